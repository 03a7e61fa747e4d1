/* state.json on disk. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "base/cause.h"
#include "config/layout.h"

/*
 * Returns the snapshot and the wall time at which it was written, or NULL if there is none. A
 * damaged file, or one far too large for so many panels, is set aside with a warning.
 */
json_t *state_file_load(const struct layout *layout, int64_t *written);
void state_file_set_aside(const char *directory, const struct cause *damage);
/* Replaces the file atomically and durably. This blocks, for seconds on a tired SD card. */
int state_file_replace(const char *directory, const char *text, struct cause *cause);
