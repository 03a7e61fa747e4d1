/* Whether it is night, by the local time on the wall. */
#pragma once

#include "base/instant.h"
#include "config/night_layout.h"

/* Sets `*next` to when the answer may next change, or NEVER. */
bool night_has_fallen(const struct night_layout *night, struct instant now, int64_t *next);
