/* The keys of a [value] that people change: a number, a choice, a timer, or a device's set-point.
 */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"
#include "ini/values.h"

#define MAX_OPTIONS_LENGTH 1024
#define MAX_OPTIONS 64
#define SMALLEST_STEP 1e-6

static const char *const control_keys[] = {"initial", "min",   "max",    "step",    "wrap",
                                           "options", "timer", "settle", "confirm", NULL};

/* The keys, which end with NULL, have no meaning in this section. */
#define REFUSE_KEYS(section, why, ...)                                                             \
    refuse_keys(section, why, (const char *const[]){__VA_ARGS__, NULL})

static void refuse_keys(const struct section *section, const char *why, const char *const *keys)
{
    const struct setting *setting = section_find_any(section, keys);
    if (setting)
        refuse_setting(setting, "%s; remove the line", why);
}

static double read_number(const struct setting *setting, double fallback)
{
    const char *at = value_word(setting);
    double number = fallback;
    if (at && (!take_decimal(&at, &number) || *at || fabs(number) > LARGEST_HELD_NUMBER))
        refuse_setting(setting, "use a number with a point and no unit, as in 21.5, of at most %g",
                       LARGEST_HELD_NUMBER);
    return number;
}

static double read_seconds(const struct setting *setting, double fallback)
{
    unsigned seconds;
    if (setting && parse_index(setting->value, &seconds) && seconds <= MAX_DURATION / SECOND)
        return seconds;
    return setting ? (double)value_duration(setting, 0, MAX_DURATION, 0) / SECOND : fallback;
}

static void check_range(const struct section *section, const struct control_layout *control)
{
    const struct setting *initial = section_find(section, "initial");
    if (control->min >= control->max)
        refuse_setting(section_find_any(section, (const char *const[]){"max", "min", NULL}),
                       "this leaves no range; 'max' must be above %.15g", control->min);
    else if (control->step < SMALLEST_STEP)
        refuse_setting(section_find(section, "step"), "use a step of at least %f", SMALLEST_STEP);
    else if (initial && (control->initial < control->min || control->initial > control->max))
        refuse_setting(initial, "this is %s %.15g",
                       control->initial < control->min ? "below 'min', which is"
                                                       : "above 'max', which is",
                       control->initial < control->min ? control->min : control->max);
}

static void read_held_number(const struct section *section, struct control_layout *control)
{
    const struct setting *min = section_find(section, "min"), *max = section_find(section, "max");
    control->kind = CONTROL_NUMBER;
    control->initial = read_number(section_find(section, "initial"), 0);
    control->min = read_number(min, -LARGEST_HELD_NUMBER);
    control->max = read_number(max, LARGEST_HELD_NUMBER);
    control->step = read_number(section_find(section, "step"), 1);
    control->wrap = value_boolean(section_find(section, "wrap"), false);
    check_range(section, control);
    if (control->wrap && !(min && max))
        refuse_setting(section_find(section, "wrap"), "this needs both 'min' and 'max'");
    if (!control->is_set_point && !section_find(section, "initial"))
        refuse_section(section, "the value has nothing to start from; add 'initial = 0', or for a "
                                "device's set-point a 'topic' and 'change'");
}

static void read_timer(const struct section *section, struct control_layout *control)
{
    static const char *const directions[] = {"down", "up"};
    bool counts_up = value_choice(section_find(section, "timer"), directions, 2, 0);
    control->kind = counts_up ? CONTROL_STOPWATCH : CONTROL_TIMER;
    REFUSE_KEYS(section, "this does not apply to a timer", "options", "min", "wrap");
    if (counts_up)
        REFUSE_KEYS(section, "a timer that counts up has no end", "max", "done");
    control->initial = read_seconds(section_find(section, "initial"), 0);
    control->max = read_seconds(section_find(section, "max"), (double)MAX_DURATION / SECOND);
    control->step = read_seconds(section_find(section, "step"), 60);
    check_range(section, control);
}

static void read_options(const struct setting *setting, struct control_layout *control)
{
    warn_if_cut(setting);
    char *rest = keep_with(setting, xstrdup(value_text(setting, MAX_OPTIONS_LENGTH)));
    control->options = keep_with(setting, xcalloc(MAX_OPTIONS, sizeof *control->options));
    for (const char *item; (item = strsep(&rest, ","));) {
        const char *option = keep_with(setting, trimmed(item, strlen(item)));
        if (!*option || utf8_length(option) > MAX_TEXT_LENGTH || strchr("[{\"", *option))
            refuse_setting(setting,
                           "write words of 1 to %d characters between commas, with no quotes or "
                           "brackets, as in OFF, HEAt, Auto",
                           MAX_TEXT_LENGTH);
        else if (find_word(option, control->options, control->option_count) >= 0)
            refuse_setting(setting, "'%s' is there twice; case does not count",
                           abridged(option).text);
        else if (control->option_count == MAX_OPTIONS)
            refuse_setting(setting, "more than the limit of %d options", MAX_OPTIONS);
        else
            control->options[control->option_count++] = option;
    }
    if (control->option_count < 2)
        refuse_setting(setting, "give at least two options, with commas between them");
}

static void read_choice(const struct section *section, struct control_layout *control)
{
    const struct setting *initial = section_find(section, "initial");
    control->kind = CONTROL_CHOICE;
    REFUSE_KEYS(section, "this does not apply to 'options'", "min", "max", "step");
    read_options(section_find(section, "options"), control);
    control->max = control->option_count - 1.0;
    control->step = 1;
    control->wrap = value_boolean(section_find(section, "wrap"), true);
    control->initial =
        initial ? find_word(initial->value, control->options, control->option_count) : 0;
    if (initial && control->initial < 0)
        refuse_setting(initial, "use %s", listed(control->options, control->option_count).text);
}

static void read_set_point(const struct section *section, const struct value_layout *value,
                           struct control_layout *control)
{
    if (!value->topic || !control->change)
        refuse_section(section, "a device's set-point has a 'topic' on which the device reports "
                                "it, and a 'change' that asks for a new one; a value that the "
                                "panel holds has no source");
    REFUSE_KEYS(section, "a set-point is what its device says", "initial", "timer");
    for (unsigned i = 0; control->change && i < control->change->count; i++)
        if (control->change->items[i].is_publish &&
            same_text(control->change->items[i].where, value->topic))
            warn_section(
                section,
                "'change' publishes to the value's own 'topic', so each wish would confirm itself; "
                "publish to the device's command topic, which often ends in /set");
    if (value->format != FORMAT_PLAIN && value->format != FORMAT_TEXT)
        REFUSE_KEYS(section, "a set-point's format belongs on the page that shows it", "format");
    control->settle = value_duration(section_find(section, "settle"), 0, HOUR, SECOND);
    control->confirm =
        value_duration(section_find(section, "confirm"), 100 * MILLISECOND, DAY, 10 * SECOND);
}

struct control_layout *take_control_keys(struct builder *builder, struct section *section,
                                         struct value_layout *value)
{
    for (const char *const *key = control_keys; *key; key++)
        section_take(section, *key);
    struct control_layout control = {0};
    control.change = read_actions(builder, section, "change", value->panel, value);
    control.done = read_actions(builder, section, "done", value->panel, value);
    if (!control.change && !control.done && !section_find_any(section, control_keys))
        return NULL;
    return memcpy(pool_keep(&builder->document->pool, xcalloc(1, sizeof control)), &control,
                  sizeof control);
}

void read_control(struct builder *builder, const struct section *section,
                  struct value_layout *value, struct control_layout *control)
{
    /* PANEL/value/set would be a command. */
    if (same_text(value->name, "set"))
        refuse_section(section, "'set' ends the topic of a command; choose another name");
    control->is_set_point = value->origin || value->expression;
    if (control->is_set_point) {
        read_set_point(section, value, control);
    } else {
        REFUSE_KEYS(section, "this is for a device's set-point, which has a 'topic'", "settle",
                    "confirm");
        REFUSE_KEYS(section, "this belongs on the page that shows the value", "map", "scale",
                    "offset", "format", "lifetime");
        refuse_value_steps(section);
    }
    if (section_find(section, "timer"))
        read_timer(section, control);
    else if (section_find(section, "options"))
        read_choice(section, control);
    else
        read_held_number(section, control);
    if (control->kind != CONTROL_TIMER)
        REFUSE_KEYS(section, "only a value with 'timer = down' is ever done", "done");
    if (control_counts_time(control))
        value->format = FORMAT_DURATION;
    value->control = control;
    struct layout *layout = builder->layout;
    struct panel_layout *panel = &layout->panels[value->panel];
    *APPEND(panel->controls, panel->control_count) = value;
    *APPEND(layout->controls, layout->control_count) = value;
}
