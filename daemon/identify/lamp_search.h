#pragma once

#include "identify/board_map.h"
#include "identify/session.h"

/* Asks for the names of the colons and LEDs, and finds their outputs. The digits are known. */
void lamp_search_run(struct identify_session *session, struct board_map *map);
