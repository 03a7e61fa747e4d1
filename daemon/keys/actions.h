/* The part of checking actions that needs the tables of commands and of event types. */
#pragma once

#include "base/cause.h"
#include "config/layout.h"

/*
 * Refuses an action that could never run, as "PATH:LINE: cause", and adds a warning to the layout
 * for one that looks like a slip.
 */
int actions_check(struct layout *layout, const char *path, struct cause *cause);
