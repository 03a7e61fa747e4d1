/* Puts what --identify found into the configuration file, and keeps the file's other lines. */
#pragma once

#include "base/cause.h"
#include "identify/board_map.h"

/* Returns the file's new text, which is a valid configuration, or NULL. It writes nothing. */
char *config_with_map(const char *path, const struct board_map *map, struct cause *cause);
/* Replaces the file in one step. Returns the path of the old file's copy, or NULL. */
char *config_replace(const char *path, const char *text, struct cause *cause);
