/* The lists of `match` and `map`. */
#include <fnmatch.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"
#include "ini/quoting.h"
#include "ini/spelling.h"
#include "ini/values.h"

#define MAX_LIST_LENGTH 4096
#define MAX_FACTOR 1e30
#define COMPARE_ADVICE                                                                             \
    "compare, as in <10=Lo, <=80=, *=Hi, or put quotes round a value that is spelt so"

bool take_decimal(const char **at, double *number)
{
    const char *start = *at + strspn(*at, " ");
    char *end;
    *number = strtod(start, &end);
    *at = end + strspn(end, " ");
    return end > start && end == start + strspn(start, "0123456789+-.eE") &&
           (*number == 0 || (fabs(*number) <= MAX_FACTOR && fabs(*number) >= 1 / MAX_FACTOR));
}

static const char *example_of(bool is_map)
{
    return is_map ? "true=SHUt, false=OPEn" : "idx=84, channel=1";
}

/* One side of a pair, up to the next ',' or '='. Quotes round it protect those, and spaces. */
static char *take_side(const char **at, bool *is_quoted)
{
    const char *start = *at + strspn(*at, " ");
    struct quotation quoted;
    const char *after =
        find_quotation(start, &quoted) ? quoted.after + strspn(quoted.after, " ") : NULL;
    *is_quoted = after && strchr(",=", *after);
    *at = *is_quoted ? after : start + strcspn(start, ",=");
    return *is_quoted ? allocated(strndup(quoted.inside, quoted.length))
                      : trimmed(start, *at - start);
}

static bool check_pair(const struct setting *setting, const struct pair_list *list, bool is_map)
{
    const struct pair *pair = &list->items[list->count - 1];
    const char *left = pair->left ? pair->left : "*";
    size_t length = strlen(left);
    if (utf8_length(pair->right) > MAX_TEXT_LENGTH)
        return refuse_setting(setting, "a value is longer than the limit of %d characters",
                              MAX_TEXT_LENGTH);
    for (const struct pair *other = list->items; other < pair; other++)
        if (!other->left == !pair->left && other->comparison == pair->comparison &&
            (is_map ? strcasecmp : strcmp)(other->left ? other->left : "*", left) == 0)
            return refuse_setting(setting, "'%s' is given twice; keep one%s", abridged(left).text,
                                  is_map ? "" : ", and use a page for each value");
    if (!is_map && length && strchr("!<>~", left[length - 1]))
        return refuse_setting(setting, "this only tests for equal values; write FIELD=VALUE");
    return true;
}

/* "0..10" or "0-10". A rising pair only, so that a button called "2-1" passes. */
static bool is_range(const char *text)
{
    char *end;
    long low = strtol(text, &end, 10);
    const char *mark = end + strspn(end, " ");
    const char *high = mark + (strncmp(mark, "..", 2) == 0 ? 2 : *mark == '-');
    return end > text && high > mark && strtol(high, &end, 10) > low && end > high && !*end;
}

/* "80+", "80..", "..5", "0.5-1.5", "1 to 5" or "≥80". A device could send these, so they pass. */
static bool resembles_range(const char *text)
{
    static const char *const marks[] = {"...", "..", "…", "+", "-", "–", "to", "≥", "≤"};
    char *end;
    double low = strtod(text, &end);
    bool has_low = end > text;
    end -= has_low && end[-1] == '.';
    const char *mark = end + strspn(end, " ");
    if (has_low && (fnmatch("*+", mark, 0) == 0 || fnmatch("*[!.]..", mark, 0) == 0))
        return true; /* also after a unit */
    for (size_t i = 0; i < ARRAY_LENGTH(marks); i++) {
        if (!starts_with(mark, marks[i]))
            continue;
        const char *rest = mark + strlen(marks[i]);
        double high = strtod(rest, &end);
        return !*end && (end == rest ? has_low : !has_low || high > low || *mark == '.');
    }
    return false;
}

/* `value` is what a message is compared with, and has no quotes round it. */
static bool check_plain_value(const struct setting *setting, const char *value, bool is_map)
{
    if (is_map && is_range(value))
        return refuse_setting(setting, "a map has no ranges; " COMPARE_ADVICE);
    if (strpbrk(value, "*|"))
        return refuse_setting(setting,
                              "'%s' is compared as it is spelt, not as a pattern; %s, or put "
                              "quotes round it if it is spelt so",
                              abridged(value).text,
                              is_map ? "list each value" : "use a page for each value");
    if (is_map && resembles_range(value))
        warn_setting(setting,
                     "'%s' matches only that text, as a map has no ranges; " COMPARE_ADVICE,
                     abridged(value).text);
    return true;
}

static bool is_below(enum comparison comparison)
{
    return comparison == COMPARE_BELOW || comparison == COMPARE_AT_MOST;
}

/* Whether every number that fits the later comparison has already fitted the earlier. */
static bool hides(const struct pair *earlier, const struct pair *later)
{
    if (!earlier->comparison || is_below(earlier->comparison) != is_below(later->comparison))
        return false;
    if (earlier->bound == later->bound)
        return earlier->comparison >= later->comparison;
    return is_below(later->comparison) == (later->bound < earlier->bound);
}

/* As in "<=80", up to the '=' that ends it. */
static bool read_comparison(const struct setting *setting, const char **at, struct pair_list *list)
{
    struct pair *pair = &list->items[list->count - 1];
    const char *start = *at;
    bool or_equal = start[1] == '=';
    pair->comparison = (*start == '<' ? COMPARE_BELOW : COMPARE_ABOVE) + or_equal;
    *at += 1 + or_equal;
    if (!take_decimal(at, &pair->bound) || **at != '=')
        return refuse_setting(setting, "a '%c' needs a plain number; " COMPARE_ADVICE, *start);
    pair->left = keep_with(setting, trimmed(start, *at - start));
    const struct pair *other = list->items;
    while (other < pair && !hides(other, pair))
        other++;
    if (other < pair)
        warn_setting(setting, "'%s' is never reached, as '%s' fits first; swap the two",
                     abridged(pair->left).text, abridged(other->left).text);
    return true;
}

static bool read_left(const struct setting *setting, const char **at, struct pair *pair,
                      bool is_map)
{
    bool is_quoted;
    pair->left = keep_with(setting, take_side(at, &is_quoted));
    if (**at != '=' || (!*pair->left && !is_quoted))
        return refuse_setting(setting, "write pairs with commas between, as in %s",
                              example_of(is_map));
    if (setting->quoted && !is_quoted && strchr("\"'", pair->left[strlen(pair->left) - 1]))
        return refuse_setting(
            setting,
            "a list that starts with a quote needs the other kind of quote round all of it");
    if (is_map && !is_quoted && strcmp(pair->left, "*") == 0)
        pair->left = NULL;
    return !is_map || is_quoted || !pair->left || check_plain_value(setting, pair->left, true);
}

static bool read_pair(const struct setting *setting, const char **at, struct pair_list *list,
                      bool is_map)
{
    struct pair *pair = APPEND(list->items, list->count);
    *at += strspn(*at, " ");
    bool is_quoted, compares = is_map && strspn(*at, "<>");
    if (!(compares ? read_comparison(setting, at, list) : read_left(setting, at, pair, is_map)))
        return false;
    ++*at;
    pair->right = keep_with(setting, take_side(at, &is_quoted));
    if (**at == '=' || (!is_quoted && *pair->right == '>'))
        return refuse_setting(setting,
                              "use one '=' in each pair and commas between, as in %s; put quotes "
                              "round a value that holds either",
                              example_of(is_map));
    if (!is_map && !is_quoted && !*pair->right)
        return refuse_setting(setting, "'%s' has no value; give one, or \"\" for an empty string",
                              abridged(pair->left).text);
    if (!is_map && !is_quoted && !check_plain_value(setting, pair->right, false))
        return false;
    *at += strspn(*at, ", ");
    return check_pair(setting, list, is_map);
}

static void write_side(FILE *stream, const char *side, bool needs_quotes)
{
    size_t length = strlen(side);
    bool is_plain = !needs_quotes && !strpbrk(side, ",=") && strcmp(side, "*") != 0 &&
                    (!length || (*side != ' ' && side[length - 1] != ' '));
    const char *quote = is_plain ? "" : strchr(side, '"') ? "'" : "\"";
    fprintf(stream, "%s%s%s", quote, side, quote);
}

static char *spell_pairs(const struct pair_list *list, bool is_map)
{
    char *text;
    size_t size;
    FILE *stream = allocated(open_memstream(&text, &size));
    for (unsigned i = 0; i < list->count; i++) {
        const struct pair *pair = &list->items[i];
        fputs(i ? ", " : "", stream);
        if (!pair->left || pair->comparison)
            fputs(pair->left ? pair->left : "*", stream);
        else
            write_side(stream, pair->left, is_map && strspn(pair->left, "<>"));
        fputc('=', stream);
        write_side(stream, pair->right, false);
    }
    fclose(stream);
    return text;
}

void read_pairs(const struct setting *setting, struct pair_list *list, bool is_map)
{
    const char *at = value_text(setting, MAX_LIST_LENGTH);
    if (!at)
        return;
    bool is_sound;
    do
        is_sound = read_pair(setting, &at, list, is_map);
    while (is_sound && *at);
    keep_with(setting, list->items);
    list->text = is_sound ? keep_with(setting, spell_pairs(list, is_map)) : NULL;
}
