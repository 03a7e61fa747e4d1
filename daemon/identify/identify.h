#pragma once

#include "config/layout.h"

struct identify_options {
    const char *config_path; /* which it offers to write the result into */
    bool simulated;
    bool as_board; /* print a file for boards/ instead */
};

/* Helps a person to map a board's digits, segments, LEDs and keys. Returns the exit status. */
int identify_run(const struct layout *layout, struct segpanel_board *board,
                 const struct identify_options *options);
