/* The keys that [value], [page] and [led] share: a source, and the steps after it. */
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"
#include "ini/values.h"

const char *const value_source_names[SOURCE_EXPRESSION + 1] = {"topic", "file", "system", "value"};
const char *const value_format_names[FORMAT_TEXT + 1] = {"plain", "duration", "until", "since",
                                                         "bar",   "time",     "text"};
const char *const absence_names[ABSENT_SKIP + 1] = {"keep", "missing", "skip"};

static const char *const steps[] = {"every", "match", "json",   "extract", "absent",
                                    "map",   "scale", "offset", "format"};
#define STEPS_BEFORE_THE_EXPRESSION 5

struct setting *take_value_keys(struct section *section)
{
    struct setting *found = NULL;
    for (enum value_source source = 0; source <= SOURCE_EXPRESSION; source++) {
        struct setting *setting = section_take(section, value_source_names[source]);
        if (setting && found && source != SOURCE_EXPRESSION)
            refuse_setting(setting, "line %u gives '%s' too; keep one of the two", found->line,
                           found->key);
        found = found ? found : setting;
    }
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++)
        section_take(section, steps[i]);
    section_take(section, "lifetime");
    return found;
}

static void refuse_steps(const struct section *section, size_t count, const char *sources)
{
    for (size_t i = 0; i < count; i++)
        if (section_find(section, steps[i]))
            refuse_setting(section_find(section, steps[i]),
                           "this works on a message, so the %s needs a %s",
                           section_type_names[section->type], sources);
}

void refuse_value_steps(const struct section *section)
{
    refuse_steps(section, ARRAY_LENGTH(steps), "'topic', 'file', 'system' or 'value'");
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
static char *name_target(const struct value_layout *value)
{
    const char *match = value->match.text, *wildcard = value->has_wildcard ? value->topic : NULL;
    const char *kind = value->owner == SECTION_LED     ? "led:"
                       : value->owner == SECTION_VALUE ? "value:"
                                                       : "";
    return xasprintf("follow/%s%s/%s%s%s%s%s%s%s", kind, value->name,
                     value->json_path ? value->json_path : "", match ? "\n" : "",
                     match ? match : "", wildcard ? "\n\n" : "", wildcard ? wildcard : "",
                     value->pattern ? "\n\n\n" : "", value->pattern ? value->pattern_text : "");
}

static void read_pattern(const struct setting *setting, struct value_layout *value)
{
    struct cause cause;
    warn_if_cut(setting);
    value->pattern_text = value_text(setting, MAX_PATTERN_LENGTH);
    if (value->pattern_text && !(value->pattern = pattern_compile(value->pattern_text, &cause)))
        refuse_setting(setting, "%s", cause.text);
}

static void read_picking(const struct section *section, struct value_layout *value)
{
    const struct setting *absent = section_find(section, "absent");
    warn_if_cut(section_find(section, "match"));
    read_pairs(section_find(section, "match"), &value->match, false);
    value->json_path = read_json_path(section_find(section, "json"));
    read_pattern(section_find(section, "extract"), value);
    /* A device may send only what has changed, but a file is always whole. */
    value->absent = value_choice(absent, absence_names, ARRAY_LENGTH(absence_names),
                                 value->topic ? ABSENT_KEEP : ABSENT_MISSING);
    if (absent && !value->json_path && !value->pattern)
        refuse_setting(absent, "this is for a message that lacks a field; add 'json' or 'extract'");
}

enum value_format read_format(const struct section *section)
{
    return value_choice(section_find(section, "format"), value_format_names,
                        ARRAY_LENGTH(value_format_names), FORMAT_PLAIN);
}

static void read_converting(const struct section *section, struct value_layout *value)
{
    const struct setting *scale = section_find(section, "scale"),
                         *offset = section_find(section, "offset");
    warn_if_cut(value->owner == SECTION_LED ? NULL : section_find(section, "map"));
    read_pairs(section_find(section, "map"), &value->map, true);
    value->is_scaled = scale || offset;
    value->scale = read_fraction(scale, 1);
    value->offset = read_fraction(offset, 0);
    if (value->scale.numerator == 0)
        refuse_setting(scale, "this would turn every value into 0; use another number");
    value->format = read_format(section);
    value->lifetime = value_duration(section_find(section, "lifetime"), 0, MAX_DURATION, 0);
}

void read_value(struct builder *builder, struct setting *source, struct value_layout *value)
{
    const struct section *section = source->section;
    const struct setting *expression = section_find(section, "value");
    value->line = source->line;
    value->source = find_word(source->key, value_source_names, ARRAY_LENGTH(value_source_names));
    if (value->source == SOURCE_EXPRESSION)
        refuse_steps(section, STEPS_BEFORE_THE_EXPRESSION, "'topic' or a 'file'");
    read_source(builder->layout, source, value);
    read_picking(section, value);
    value->expression = read_expression(builder, expression, value->origin, NULL);
    read_converting(section, value);
    if (value->origin && value->expression && !expression_reads(value->expression, "x"))
        refuse_setting(expression,
                       "this leaves '%s' unused; what comes from that is x, as in x * 2",
                       source->key);
    if (!value->origin)
        return;
    struct panel_layout *panel = &builder->layout->panels[value->panel];
    *APPEND(panel->followers, panel->follower_count) = value;
    value->target = keep_with(source, name_target(value));
}
