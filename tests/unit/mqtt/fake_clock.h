/* Replaces base/instant.c and loop/timer.c. Time passes only when a test says so. */
#pragma once

#include "base/instant.h"
#include "loop/timer.h"

/* Moves the clock on, and runs each timer at its deadline. */
void let_pass(int64_t duration);
/* Moves the clock on with no timer running, as while the daemon is busy or frozen. */
void stall_for(int64_t duration);
