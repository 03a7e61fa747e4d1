#pragma once

#include "config/layout.h"

/* Runs `--doctor`, printing its report on standard output. Returns the exit status. */
int doctor_run(const struct layout *layout, const char *config_path, struct segpanel_board *board,
               bool simulated);
