/* --doctor's checks of one chip, from its device to its display memory. */
#pragma once

#include "config/layout.h"
#include "doctor/findings.h"

struct chip_check {
    struct findings *findings;
    struct segpanel_board *board;
    const struct layout *layout;
    const struct chip_layout *chip;
    bool in_use;           /* by a running service: write nothing, read no key and claim no line */
    bool holder_is_unseen; /* only the broker says so */
    bool has_person; /* standard input is a terminal, so someone can be asked to press a key */
};

void check_chip(const struct chip_check *check);
