/* The keys that [page] and [led] share: `topic`, and the steps from a message to a value. */
#include <fnmatch.h>
#include <math.h>
#include <mosquitto.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"
#include "ini/quoting.h"
#include "ini/spelling.h"
#include "ini/values.h"
#include "protocol/topics.h"

#define MAX_LIST_LENGTH 4096
#define MAX_FACTOR 1e30

const char *const follow_format_names[FORMAT_BAR + 1] = {
    [FORMAT_PLAIN] = "plain", [FORMAT_DURATION] = "duration", [FORMAT_UNTIL] = "until",
    [FORMAT_SINCE] = "since", [FORMAT_BAR] = "bar",
};

static const char *const steps[] = {"match", "json", "map", "scale", "offset", "format"};
#define STEPS_OF_AN_LED 3

void take_follow_steps(struct section *section)
{
    bool is_page = section->type == SECTION_PAGE;
    warn_if_cut(section_find(section, "match"));
    warn_if_cut(is_page ? section_find(section, "map") : NULL);
    for (size_t i = 0; i < (is_page ? ARRAY_LENGTH(steps) : STEPS_OF_AN_LED); i++)
        section_take(section, steps[i]);
}

void refuse_follow_steps(const struct section *section)
{
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++)
        if (section_find(section, steps[i]))
            refuse_setting(section_find(section, steps[i]),
                           "this works on a message, so the page needs a 'topic'");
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
        if (!other->left == !pair->left &&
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
    if (is_map && (strchr("<>", *value) || is_range(value)))
        return refuse_setting(setting,
                              "a map replaces single values, not ranges; list each, and "
                              "use * for the rest, or put quotes round a value that is spelt so");
    if (strpbrk(value, "*|"))
        return refuse_setting(setting,
                              "'%s' is compared as it is spelt, not as a pattern; %s, or put "
                              "quotes round it if it is spelt so",
                              abridged(value).text,
                              is_map ? "list each value" : "use a page for each value");
    if (is_map && resembles_range(value))
        warn_setting(setting,
                     "'%s' matches only that text, as a map has no ranges; list each value and use "
                     "* for the rest, or put quotes round it if it is spelt so",
                     abridged(value).text);
    return true;
}

static bool read_pair(const struct setting *setting, const char **at, struct pair_list *list,
                      bool is_map)
{
    const char *example = is_map ? "true=SHUt, false=OPEn" : "idx=84, channel=1";
    struct pair *pair = APPEND(list->items, list->count);
    bool is_quoted;
    pair->left = keep_with(setting, take_side(at, &is_quoted));
    if (**at != '=' || (!*pair->left && !is_quoted))
        return refuse_setting(setting, "write pairs with commas between, as in %s", example);
    if (setting->quoted && !is_quoted && strchr("\"'", pair->left[strlen(pair->left) - 1]))
        return refuse_setting(
            setting,
            "a list that starts with a quote needs the other kind of quote round all of it");
    if (is_map && !is_quoted && strcmp(pair->left, "*") == 0) {
        pair->left = NULL;
    } else if (is_map && !is_quoted && !check_plain_value(setting, pair->left, true)) {
        return false;
    }
    ++*at;
    pair->right = keep_with(setting, take_side(at, &is_quoted));
    if (**at == '=' || (!is_quoted && *pair->right == '>'))
        return refuse_setting(setting,
                              "use one '=' in each pair and commas between, as in %s; put quotes "
                              "round a value that holds either",
                              example);
    if (!is_map && !is_quoted && !*pair->right)
        return refuse_setting(setting, "'%s' has no value; give one, or \"\" for an empty string",
                              abridged(pair->left).text);
    if (!is_map && !is_quoted && !check_plain_value(setting, pair->right, false))
        return false;
    *at += strspn(*at, ", ");
    return check_pair(setting, list, is_map);
}

static void write_side(FILE *stream, const char *side)
{
    size_t length = strlen(side);
    bool is_plain = !strpbrk(side, ",=") && strcmp(side, "*") != 0 &&
                    (!length || (*side != ' ' && side[length - 1] != ' '));
    const char *quote = is_plain ? "" : strchr(side, '"') ? "'" : "\"";
    fprintf(stream, "%s%s%s", quote, side, quote);
}

static char *spell_pairs(const struct pair_list *list)
{
    char *text;
    size_t size;
    FILE *stream = allocated(open_memstream(&text, &size));
    for (unsigned i = 0; i < list->count; i++) {
        fputs(i ? ", " : "", stream);
        if (list->items[i].left)
            write_side(stream, list->items[i].left);
        fputs(list->items[i].left ? "=" : "*=", stream);
        write_side(stream, list->items[i].right);
    }
    fclose(stream);
    return text;
}

static void read_pairs(const struct setting *setting, struct pair_list *list, bool is_map)
{
    const char *at = value_text(setting, MAX_LIST_LENGTH);
    if (!at)
        return;
    bool is_sound;
    do
        is_sound = read_pair(setting, &at, list, is_map);
    while (is_sound && *at);
    keep_with(setting, list->items);
    list->text = is_sound ? keep_with(setting, spell_pairs(list)) : NULL;
}

static bool take_decimal(const char **at, double *number)
{
    const char *start = *at + strspn(*at, " ");
    char *end;
    *number = strtod(start, &end);
    *at = end + strspn(end, " ");
    return end > start && end == start + strspn(start, "0123456789+-.eE") &&
           (*number == 0 || (fabs(*number) <= MAX_FACTOR && fabs(*number) >= 1 / MAX_FACTOR));
}

static struct fraction read_fraction(const struct setting *setting, double fallback)
{
    struct fraction result = {fallback, 1};
    const char *at = value_word(setting);
    if (!at)
        return result;
    bool is_sound = take_decimal(&at, &result.numerator);
    if (is_sound && *at == '/') {
        at++;
        is_sound = take_decimal(&at, &result.denominator);
    }
    if (!is_sound || *at)
        refuse_setting(setting, "use a number with a point, or a fraction, as in 0.001 or -160/9");
    else if (result.denominator == 0)
        refuse_setting(setting, "this divides by zero; put another number after the '/'");
    return result;
}

/*
 * A wildcard is part of it. An edited topic drops the value, so the retained messages that both the
 * old and the new topic match must count as new ones.
 */
static char *name_target(const struct follow_layout *follow)
{
    const char *match = follow->match.text, *wildcard = follow->has_wildcard ? follow->topic : NULL;
    return xasprintf("follow/%s%s/%s%s%s%s%s", follow->is_led ? "led:" : "", follow->name,
                     follow->json_path ? follow->json_path : "", match ? "\n" : "",
                     match ? match : "", wildcard ? "\n\n" : "", wildcard ? wildcard : "");
}

static void check_wildcard(const struct layout *layout, const struct setting *setting)
{
    if (topic_below_owner(layout->broker.prefix, setting->value, layout->node))
        refuse_setting(setting, "a wildcard never matches this node's own topics; write the one "
                                "topic in full");
    else if (topic_is_panel_leaf(layout->broker.prefix, setting->value, NULL, "entry"))
        refuse_setting(setting, "a wildcard never matches entered codes; follow another topic");
}

static bool has_star_level(const char *topic)
{
    for (const char *at = topic; (at = strchr(at, '*')); at++)
        if ((at == topic || at[-1] == '/') && (!at[1] || at[1] == '/'))
            return true;
    return false;
}

static void check_followed_topic(const struct layout *layout, const struct setting *setting)
{
    const char *topic = setting->value;
    if (!*topic || strchr(topic, '\t'))
        refuse_setting(setting, "write the topic to follow, as in zigbee2mqtt/garden, with no tab");
    else if (starts_with(topic, "$share/"))
        refuse_setting(setting, "a $share subscription gets only some of the messages; write the "
                                "topic without it");
    else if (mosquitto_sub_topic_check(topic) != MOSQ_ERR_SUCCESS)
        refuse_setting(setting, "a wildcard is a whole level: '+' for one, as in rtl/+/garden, or "
                                "'#' at the end, as in rtl/#");
    else if (topic_is_command(layout->broker.prefix, topic, layout->node))
        refuse_setting(setting, "that is one of this node's command topics; follow the topic "
                                "where the value comes from");
    else if (topic_is_panel_leaf(layout->broker.prefix, topic, layout->node, "error"))
        refuse_setting(setting, "a page reports its own faults there, which could loop without "
                                "end; follow another topic");
    else if (topic_is_panel_leaf(layout->broker.prefix, topic, layout->node, "entry"))
        refuse_setting(setting, "a page would publish and save the codes; to see them as they "
                                "are typed, set 'mask = no' in [entry]");
    else if (strpbrk(topic, "+#"))
        check_wildcard(layout, setting);
    if (has_star_level(topic))
        warn_setting(
            setting,
            "'*' is no wildcard in MQTT; write '+' for one level, or '#' for all the rest");
}

struct follow_layout *add_follower(const struct layout *layout, struct panel_layout *panel,
                                   const struct setting *topic, const char *name, unsigned index,
                                   int64_t lifetime)
{
    const struct section *section = topic->section;
    const struct setting *scale = section_find(section, "scale"),
                         *offset = section_find(section, "offset");
    struct follow_layout *follow = keep_with(topic, xcalloc(1, sizeof *follow));
    *APPEND(panel->followers, panel->follower_count) = follow;
    check_followed_topic(layout, topic);
    follow->is_led = section->type == SECTION_LED;
    follow->index = index;
    follow->name = name;
    follow->label = keep_with(topic, xasprintf("%s %s", section_type_names[section->type], name));
    follow->line = topic->line;
    follow->topic = topic->value;
    follow->has_wildcard = strpbrk(topic->value, "+#");
    follow->names_entry = topic_is_panel_leaf(layout->broker.prefix, topic->value, NULL, "entry");
    follow->lifetime = lifetime;

    read_pairs(section_find(section, "match"), &follow->match, false);
    follow->json_path = read_json_path(section_find(section, "json"));
    read_pairs(section_find(section, "map"), &follow->map, true);
    follow->is_scaled = scale || offset;
    follow->scale = read_fraction(scale, 1);
    follow->offset = read_fraction(offset, 0);
    if (follow->scale.numerator == 0)
        refuse_setting(scale, "this would turn every value into 0; use another number");
    follow->format = value_choice(section_find(section, "format"), follow_format_names,
                                  ARRAY_LENGTH(follow_format_names), FORMAT_PLAIN);

    follow->target = keep_with(topic, name_target(follow));
    return follow;
}
