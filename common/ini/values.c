#include "ini/values.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/spelling.h"
#include "protocol/limits.h"

#define DECIMAL "0123456789"
#define HEXADECIMAL DECIMAL "abcdefABCDEF"
#define MAX_WORD_LENGTH 255

static bool check_present(const struct setting *setting)
{
    if (*setting->value)
        return true;
    if (setting->comment != COMMENT_NONE)
        return refuse_setting(setting, "has only a comment; give it a value, in quotes if it "
                                       "starts with '#' or ';'");
    return refuse_setting(setting, "has no value; give it one, or remove the line");
}

/* Dashes and full-width punctuation look right on the page, so say which character is wrong. */
static bool check_ascii(const struct setting *setting)
{
    for (const uint8_t *at = (const uint8_t *)setting->value; *at; at++) {
        int32_t character;
        if (*at >= 0x80 && utf8proc_iterate(at, -1, &character) > 0)
            return refuse_setting(setting, "U+%04X is not plain ASCII; retype it",
                                  (unsigned)character);
    }
    return true;
}

/* Only text and passwords can really hold what looks like a comment. */
static bool check_no_comment(const struct setting *setting)
{
    if (strstr(setting->value, " #") || strstr(setting->value, " ;"))
        return refuse_setting(setting, "a comment is inside the quotes; close them before it");
    return true;
}

static bool check_word(const struct setting *setting)
{
    if (!check_present(setting) || !check_no_comment(setting) || !check_ascii(setting))
        return false;
    if (strlen(setting->value) > MAX_WORD_LENGTH)
        return refuse_setting(setting, "longer than the limit of %d characters", MAX_WORD_LENGTH);
    if (!setting->quoted && (strpbrk(setting->value, "#;") || strstr(setting->value, " //")))
        return refuse_setting(setting, "start a comment with a space and '#', or put quotes round "
                                       "the value");
    return true;
}

const char *value_word(const struct setting *setting)
{
    return setting && check_word(setting) ? setting->value : NULL;
}

const char *value_text(const struct setting *setting, size_t max_characters)
{
    if (!setting || (!setting->quoted && !check_present(setting)))
        return NULL;
    if (utf8_length(setting->value) <= max_characters)
        return setting->value;
    refuse_setting(setting, "longer than the limit of %zu characters", max_characters);
    return NULL;
}

void warn_if_cut(const struct setting *setting)
{
    if (setting && setting->comment != COMMENT_NONE && setting->comment != COMMENT_CLEAR)
        warn_setting(setting,
                     "the value ends at the '#' or ';', which starts a comment; to keep the rest, "
                     "put %squotes round the whole value%s",
                     strchr(setting->value, '"') ? "single " : "",
                     setting->quoted ? "" : "; if it is a comment, put two spaces before it");
}

const char *value_label(const struct setting *setting)
{
    warn_if_cut(setting);
    if (!setting || setting->comment != COMMENT_NUMBERED)
        return value_text(setting, MAX_TEXT_LENGTH);
    refuse_setting(setting, "the '#' and number that follow could be a comment or more of the "
                            "text; put quotes round the value");
    return NULL;
}

static bool check_password(const struct setting *setting)
{
    if (setting->comment == COMMENT_TIGHT || setting->comment == COMMENT_NUMBERED)
        return refuse_setting(setting, "a '#' or ';' after a space could be a comment or part of "
                                       "the password; put quotes round the password");
    if (setting->blanks_folded)
        return refuse_setting(setting, "holds a tab or an unusual space; retype it, or put quotes "
                                       "round the password");
    if (strlen(setting->value) > MAX_PASSWORD_LENGTH)
        return refuse_setting(setting, "longer than the limit of %d bytes", MAX_PASSWORD_LENGTH);
    return check_present(setting);
}

const char *value_password(const struct setting *setting)
{
    warn_if_cut(setting);
    return setting && check_password(setting) ? setting->value : NULL;
}

char *value_path(const struct setting *setting)
{
    const char *path = value_text(setting, PATH_MAX);
    if (!path || !check_present(setting) || !check_no_comment(setting))
        return NULL;
    if (*path == '~' || *path == '$') {
        refuse_setting(setting, "'~' and variables are not expanded; write the path in full");
        return NULL;
    }
    const char *file = setting->section->document->path, *slash = strrchr(file, '/');
    return xasprintf("%.*s%s", slash && *path != '/' ? (int)(slash + 1 - file) : 0, file, path);
}

int value_choice(const struct setting *setting, const char *const *choices, size_t count,
                 int fallback)
{
    const char *word = value_word(setting);
    int index = word ? find_word(word, choices, count) : -1;
    if (word && index < 0)
        refuse_setting(setting, "use %s", listed(choices, count).text);
    return index < 0 ? fallback : index;
}

bool value_is_none(const struct setting *setting)
{
    return setting && strcasecmp(setting->value, "none") == 0;
}

bool value_boolean(const struct setting *setting, bool fallback)
{
    static const char *const words[] = {"no", "yes", "off", "on", "false", "true", "0", "1"};
    const char *word = value_word(setting);
    int index = word ? find_word(word, words, ARRAY_LENGTH(words)) : -1;
    if (word && index < 0)
        refuse_setting(setting, "use yes or no");
    return index < 0 ? fallback : index % 2;
}

bool parse_index(const char *text, unsigned *index)
{
    size_t length = strspn(text, DECIMAL);
    if (length == 0 || length > 9 || text[length])
        return false;
    *index = strtoul(text, NULL, 10);
    return true;
}

bool parse_range(char *text, unsigned *first, unsigned *last)
{
    const char *start = strsep(&text, "-");
    return parse_index(start, first) && parse_index(text ? text : start, last);
}

/* "48", "0x30" or "30h". A leading zero is not octal. What overflows is out of any range. */
static bool parse_integer(const char *word, long long *number)
{
    const char *digits = word + (*word == '-' || *word == '+');
    bool prefixed = strncasecmp(digits, "0x", 2) == 0;
    digits += prefixed ? 2 : 0;
    size_t length = strspn(digits, HEXADECIMAL);
    bool suffixed = strcasecmp(digits + length, "h") == 0;
    if (!prefixed && !suffixed)
        length = strspn(digits, DECIMAL);
    *number = strtoll(word, NULL, prefixed || suffixed ? 16 : 10);
    return length > 0 && (suffixed || !digits[length]);
}

int value_integer(const struct setting *setting, int min, int max, int fallback)
{
    const char *word = value_word(setting);
    long long number;
    if (!word)
        return fallback;
    if (parse_integer(word, &number) && number >= min && number <= max)
        return number;
    refuse_setting(setting, "use a whole number from %d to %d, with no unit or separator", min,
                   max);
    return fallback;
}

static const struct {
    const char *name;
    int64_t size;
} units[] = {
    {"d", DAY},          {"h", HOUR}, {"min", 60 * SECOND}, {"m", 60 * SECOND}, {"s", SECOND},
    {"ms", MILLISECOND}, {"us", 1},
};

struct phrase format_duration(int64_t duration)
{
    size_t unit = 0;
    while (duration % units[unit].size)
        unit++;
    struct phrase result;
    snprintf(result.text, sizeof result.text, "%" PRId64 "%s", duration / units[unit].size,
             duration ? units[unit].name : "");
    return result;
}

bool parse_duration(const char *text, double *duration)
{
    char *unit;
    *duration = strtod(text, &unit);
    bool has_number = unit > text && unit == text + strspn(text, DECIMAL ".");
    unit += strspn(unit, " ");
    for (size_t i = 0; has_number && i < ARRAY_LENGTH(units); i++) {
        if (strcasecmp(unit, units[i].name) == 0) {
            *duration = round(*duration * (double)units[i].size);
            return true;
        }
    }
    return has_number && !*unit && *duration == 0;
}

static bool read_duration(const struct setting *setting, double *duration)
{
    if (parse_duration(setting->value, duration))
        return true;
    if (*duration > 0 && !setting->value[strspn(setting->value, DECIMAL ".")])
        return refuse_setting(setting, "a duration needs a unit, as in %gs or %gms", *duration,
                              *duration);
    return refuse_setting(setting, "use a number and one unit (us, ms, s, min, h or d), as in "
                                   "300ms or 1.5s");
}

int64_t value_duration(const struct setting *setting, int64_t min, int64_t max, int64_t fallback)
{
    double duration;
    if (!value_word(setting) || !read_duration(setting, &duration))
        return fallback;
    if (duration >= (double)min && duration <= (double)max)
        return (int64_t)duration;
    refuse_setting(setting, "use a duration from %s to %s", format_duration(min).text,
                   format_duration(max).text);
    return fallback;
}

char **value_list(const struct setting *setting)
{
    static char *nothing[1];
    if (!setting || !check_present(setting) || !check_no_comment(setting) || !check_ascii(setting))
        return nothing;
    size_t length = strlen(setting->value);
    char *text = keep_with(setting, xcalloc(length + 1, 1)), *end = text;
    char **items = keep_with(setting, xcalloc(length / 2 + 2, sizeof *items));
    for (const char *at = setting->value; *at;) {
        size_t blanks = strspn(at, " \t");
        at += blanks;
        if (!blanks)
            *end++ = *at++;
        else if (end > text && !strchr(":-", end[-1]) && !strchr(":-", *at))
            *end++ = ',';
    }
    for (char **item = items; (*item = strtok_r(text, ",", &text));)
        item++;
    if (!*items)
        refuse_setting(setting, "the list is empty; fill it in, or remove the line");
    return items;
}
