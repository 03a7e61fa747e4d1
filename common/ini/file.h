#pragma once

#include <stddef.h>

#define MAX_CONFIG_SIZE ((size_t)1024 * 1024)

/* Reads one byte past `limit` at most, to show there is more, and adds a NUL. Or sets errno. */
char *read_bounded(const char *path, size_t limit, size_t *length);
