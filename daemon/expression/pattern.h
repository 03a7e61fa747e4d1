/* The PCRE2 pattern of `extract`. */
#pragma once

#include "base/cause.h"

#define MAX_PATTERN_LENGTH 1024

struct pattern;

/* Returns NULL with a cause. */
struct pattern *pattern_compile(const char *text, struct cause *cause);
void pattern_free(struct pattern *pattern);
/*
 * Sets `group`, which the caller frees, to the first group of the first match in a UTF-8 text, or
 * to NULL if there is none. It fails rather than take long.
 */
int pattern_extract(const struct pattern *pattern, const char *text, char **group,
                    struct cause *cause);
