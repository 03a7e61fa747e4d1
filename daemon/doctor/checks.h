/* The checks that --doctor makes. */
#pragma once

#include "config/layout.h"
#include "doctor/findings.h"

#define WAIT_FOR_PERSON (15 * SECOND)

/*
 * Leaves no will, no session and no retained message. Returns whether the broker says that this
 * node's service is online.
 */
bool check_brokers(struct findings *findings, const struct layout *layout);

struct chip_check {
    struct findings *findings;
    struct segpanel_board *board;
    const struct layout *layout;
    const struct chip_layout *chip;
    bool in_use;           /* by a running service: write nothing, read no key and claim no line */
    bool holder_is_unseen; /* only the broker says so */
    bool has_person; /* standard input is a terminal, so someone can be asked to press a key */
};

/* From its device to its display memory. */
void check_chip(const struct chip_check *check);
/* The same for buttons, an encoder, an input device or outputs. */
void check_plain_chip(const struct chip_check *check);
/* The first letter of what the person types, in lower case; 0 at the end of the input. */
int read_answer(void);
/* Says that a running service has the chip. */
void print_left_alone(const struct chip_check *check);

/* The part that checks a chip's keys and KEY_INT. It never says which key was pressed. */
struct key_check {
    /* The caller sets these, and leaves the rest zero. */
    struct findings *findings;
    const struct chip_layout *chip;
    struct segpanel_chip *handle;
    bool has_person; /* someone at a terminal can be asked to press a key */

    struct segpanel_key_line *line; /* or NULL */
    struct segpanel_error line_error;
    bool is_low, was_low, was_skipped;
    int64_t pressed_at, first_repeat_after; /* 0 until seen */
};

/* Starts to watch KEY_INT. Call it before any other access, which might release that line. */
void key_check_begin(struct key_check *check, struct segpanel_board *board);
/* Reads the keys for a while, and reports. `chip_answers`: it is known to be there. */
void key_check_finish(struct key_check *check, bool chip_answers);
/* Frees what key_check_begin() took. */
void key_check_end(struct key_check *check);
