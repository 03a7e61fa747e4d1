#pragma once

#include <errno.h>
#include <segpanel.h>

/*
 * Fills `error`, which may be NULL, and returns `code`, a negative errno value. A message names the
 * cause and then the remedy. One that is too long loses its middle, so that both stay.
 */
int error_set(struct segpanel_error *error, int code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline int error_no_memory(struct segpanel_error *error)
{
    error_set(error, -ENOMEM, "out of memory: free some, or raise this program's limit");
    return -ENOMEM;
}
