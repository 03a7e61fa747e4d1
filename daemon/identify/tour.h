#pragma once

#include "identify/session.h"

/* Shows each chip's indexes, segments and dots in turn, printing keys, until stopped. */
void tour_run(struct identify_session *session);
