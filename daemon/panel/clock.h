/* The time of day and the time left, as text. */
#pragma once

#include <stdbool.h>

#include "base/instant.h"
#include "config/clock_format.h"
#include "panel/content.h"

#define CLOCK_TEXT_SIZE 512

/* Writes the local time, or nothing if it is too long. Returns when it next changes. */
int64_t clock_text(const char *format, struct instant now, char text[CLOCK_TEXT_SIZE]);
bool clock_is_pm(struct instant now);
/* Whether it is night by the local time. Sets `*next` to when that may change, or NEVER. */
bool night_has_fallen(const struct night_layout *night, struct instant now, int64_t *next);

/* The time that a CONTENT_COUNTDOWN shows at `now`, never below 0. It was set at `since`. */
int64_t countdown_span(const struct content *content, int64_t since, struct instant now);
/* The same in whole seconds: rounded up while it runs down, so that it reads 0 only at the end. */
int64_t countdown_seconds(const struct content *content, int64_t since, struct instant now);
/* When that next changes, or NEVER. */
int64_t countdown_next_tick(const struct content *content, int64_t since, struct instant now);

/*
 * Writes seconds in the `form`-th most exact of the ways to say them. Returns false if there are
 * not that many.
 */
bool span_text(int64_t seconds, unsigned form, char text[CLOCK_TEXT_SIZE]);
