/* One chip under --identify: what it shows, and the keys that it reports. */
#pragma once

#include <stdio.h>

#include "hardware/trace.h"

/* One digit can show an index from 0 to F. */
#define INDEX_BASE 16

struct probe {
    const struct chip_layout *layout;
    /*
     * A copy that is drawn through, with the segment order or wiring that is being tried. A matrix
     * has the longest chain here, counted from the host, so that every module shows its own index.
     */
    struct chip_layout tried;
    bool is_turned;   /* a matrix that is drawn upside down */
    bool is_left_out; /* its face is not the panel's */
    bool is_one_of_several;
    const struct panel_layout *panel; /* the file's only panel, or NULL */
    struct chip_trace trace;
    struct segpanel_chip *chip;
    struct segpanel_key_line *key_line;         /* or NULL; may be another probe's too */
    uint64_t outputs[SEGPANEL_MAX_WIDE_DIGITS]; /* that are lit, by the digits of its face */
    bool is_reset, writes_fail, reads_fail;
    int64_t refresh_at;
    uint8_t keys[UINT8_MAX + 1]; /* each that was pressed, in the order of its first press */
    unsigned keys_pressed;
    bool key_line_works;
    unsigned presses;
};

/* By enum segpanel_wiring. None looks like any of them when it is mirrored or turned. */
extern const char wiring_letters[MATRIX_WIRING_COUNT];

bool probe_is_matrix(const struct probe *probe);
unsigned probe_dot_output(const struct probe *probe);
bool probe_has_dot(const struct probe *probe, unsigned digit);
/* These two ask whether any of its digits has. */
bool probe_has_output(const struct probe *probe, unsigned output);
bool probe_has_dots(const struct probe *probe);
bool probe_has_keys(const struct probe *probe);

/* Adds a hexadecimal figure to one digit. */
void probe_draw(struct probe *probe, unsigned digit, unsigned figure, bool with_dot);
/* Each digit shows one hexadecimal place of its index: `place` is 1 or INDEX_BASE. */
void probe_show_indexes(struct probe *probe, unsigned place);
/* From now on draws a matrix in this way, and shows the wiring's letter on every module. */
void probe_try_wiring(struct probe *probe, enum segpanel_wiring wiring, bool is_turned);
void probe_show_output(struct probe *probe, unsigned output);
void probe_show_lamp(struct probe *probe, unsigned digit, unsigned output);
void probe_show_nothing(struct probe *probe);

struct segpanel_wide_frame probe_frame(const struct probe *probe);
/* Brings the display up to date. A fault is logged once, and tried again at each call. */
void probe_paint(struct probe *probe);
/* Records each key that is pressed, and prints a line about it. */
void probe_read_keys(struct probe *probe, FILE *stream);
/* The name that the panel's own line or its board gives the key, or NULL. */
const char *probe_given_key_name(const struct probe *probe, unsigned key);
/* Prints "key.k5 = front:k5", with the given name if there is one. */
void probe_print_key(const struct probe *probe, unsigned key, FILE *stream);
/* Prints "keys = front, side", unless the list would be empty. */
void probes_print_keys_line(const struct probe *probes, unsigned count,
                            bool (*is_listed)(const struct probe *probe), FILE *stream);
