/*
 * The kinds of value. Each function takes NULL for a setting that is absent. For that, or after
 * refusing the value, it returns the fallback or NULL.
 */
#pragma once

#include <stdint.h>

#include "base/instant.h"
#include "ini/document.h"
#include "ini/spelling.h"

#define HOUR (3600 * SECOND)
#define DAY (24 * HOUR)
#define MAX_PASSWORD_LENGTH 65535 /* MQTT's own limit */

/* Plain ASCII that is the configuration's own syntax, such as a model or a pin. */
const char *value_word(const struct setting *setting);
/* Anything that a person might write, which may be empty if quoted. */
const char *value_text(const struct setting *setting, size_t max_characters);
/* For free text, in which what looks like a comment could as well be more of the text. */
void warn_if_cut(const struct setting *setting);
/* Text for a panel to show. */
const char *value_label(const struct setting *setting);
const char *value_password(const struct setting *setting);
/* Relative to the configuration file. The caller frees it. */
char *value_path(const struct setting *setting);

/* Returns the index of a choice. */
int value_choice(const struct setting *setting, const char *const *choices, size_t count,
                 int fallback);
/* Whether the value is the word "none". It refuses nothing. */
bool value_is_none(const struct setting *setting);
bool value_boolean(const struct setting *setting, bool fallback);
int value_integer(const struct setting *setting, int min, int max, int fallback);
int64_t value_duration(const struct setting *setting, int64_t min, int64_t max, int64_t fallback);

/* Items between commas or spaces, and then NULL. Spaces round ':' and '-' do not count. */
char **value_list(const struct setting *setting);

/* Whether all of `text` is decimal digits, and few enough of them. */
bool parse_index(const char *text, unsigned *index);
/* "1.5s" or "0", in microseconds. */
bool parse_duration(const char *text, double *duration);
/* "7-0" or "3". It cuts `text` at the dash. */
bool parse_range(char *text, unsigned *first, unsigned *last);

/* "300ms", in the largest unit that is exact. */
struct phrase format_duration(int64_t duration);
