#pragma once

#include <stddef.h>

/* Reads one byte past `limit` at most, to show that there is more. Returns NULL with errno set. */
char *read_bounded(const char *path, size_t limit, size_t *length);
