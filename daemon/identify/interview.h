#pragma once

#include "identify/board_map.h"
#include "identify/session.h"

/*
 * Asks a person at the terminal what they see, on standard error, and fills in the map. Returns
 * whether they confirmed it. If they stop early, it holds what was settled by then.
 */
bool interview_run(struct identify_session *session, struct board_map *map);
/* Its step that finds a matrix's wiring and its chain, and adds the modules to the map. */
void matrix_search_run(struct identify_session *session, struct probe *probe,
                       struct board_map *map);
/* Its step that names the colons and LEDs, and finds their outputs. The digits are known. */
void lamp_search_run(struct identify_session *session, struct board_map *map);
