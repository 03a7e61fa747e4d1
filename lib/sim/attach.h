#pragma once

#include "state.h"

/* Returns NULL if the board is real. */
struct sim_board *sim_board_of(struct segpanel_board *board);
