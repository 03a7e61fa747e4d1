/* `board = NAME`: the files of boards/, which the build puts into the daemon. */
#pragma once

#include <stdio.h>

#include "config/layout.h"
#include "ini/document.h"

/* The text is a comment that describes the board, one [chip] without pins, and one [panel]. */
struct board_file {
    const char *name, *text;
};

/* Sorted by name. The last has a NULL name. */
extern const struct board_file board_files[];

/* In any case. Returns NULL if there is none. */
const struct board_file *board_file_named(const char *name);
/* What --list-boards prints. */
void boards_list(FILE *stream);

/* A board as one [chip] uses it, while the configuration is being read. */
struct board {
    const struct board_file *file;
    const struct setting *setting; /* the `board` line */
    struct document document;
    struct cause cause;
    /* For one chip of a chain. It gives only numbers and names: its chip pointers are stale. */
    struct panel_layout panel;
};

/*
 * Adds the board's [chip] lines to the section of `setting`, where that lacks them. Returns NULL if
 * `setting` is NULL or is refused.
 */
struct board *board_open(const struct setting *setting);
/* Fills in `panel`, once the chip is resolved. */
void board_read_panel(struct board *board, const struct chip_layout *chip);
void board_free(struct board *board);
