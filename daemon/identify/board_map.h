/* What --identify has learnt about a board, and the configuration lines that say it. */
#pragma once

#include <stdio.h>

#include "identify/probe.h"

struct mapped_digit {
    struct probe *probe;
    unsigned digit;
    bool has_dot;
};

struct mapped_lamp {
    char *name; /* ":2" for the colon after the second digit */
    struct probe *probe;
    unsigned digit, output;
};

/* Each probe holds its own chip's segment order or wiring, and its pressed keys. */
struct board_map {
    const char *panel_name;
    struct probe *probes;
    struct mapped_digit *digits; /* left to right */
    struct mapped_lamp *lamps;
    unsigned probe_count, digit_count, lamp_count;
    bool knows_dots;
};

/* Forgets the digits and lamps. */
void board_map_clear(struct board_map *map);
bool board_map_is_empty(const struct board_map *map);
/* Of its digits; seven if it has none. */
const struct face *board_map_face(const struct board_map *map);

/* Lines for the chip's own section: a matrix's, or those that differ from what it has now. */
void board_map_print_chip(const struct board_map *map, const struct probe *probe, FILE *stream);
/* Lines for the panel's section, without its heading and without the names of keys. */
void board_map_print_panel(const struct board_map *map, FILE *stream);
/* Everything, to paste. */
void board_map_print(const struct board_map *map, FILE *stream);
/* A whole file for boards/, which has no pins. The map must be of one chip. */
void board_map_print_board_file(const struct board_map *map, FILE *stream);
