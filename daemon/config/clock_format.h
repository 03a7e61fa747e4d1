/* The strftime formats that a clock may have, in the file and in a command. */
#pragma once

#include <stdbool.h>

#include "base/cause.h"

#define DEFAULT_CLOCK_FORMAT "%H:%M"

/* Admits strftime's portable conversions and GNU's flags, and no field widths. */
int clock_check_format(const char *format, struct cause *cause);
bool clock_format_shows_seconds(const char *format);
/* "%H:%M" for "%H:%M:%S" or the like, to be freed. NULL if it has no hours or no seconds. */
char *clock_format_without_seconds(const char *format);
