#pragma once

#include "config/layout.h"

/*
 * Helps a person to map a board's digits, segments, LEDs and keys, and offers to write the result
 * into the file; `as_board` prints a file for boards/ instead. Returns the exit status.
 */
int identify_run(const struct layout *layout, const char *config_path, struct segpanel_board *board,
                 bool simulated, bool as_board);
