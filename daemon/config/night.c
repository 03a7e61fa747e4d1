/* The keys of a [panel] that dim it at night. */
#include <ctype.h>
#include <string.h>

#include "config/builder.h"
#include "ini/values.h"

#define MINUTES_A_DAY (24 * 60)
#define DEFAULT_WAKE (10 * SECOND)

static const char *after_spaces(const char *text)
{
    return text + strspn(text, " ");
}

/* Reads "7:00" or "22:30", and "24:00" as midnight. Returns what follows it, or NULL. */
static const char *read_time(const char *text, int *minutes)
{
    size_t figures = strspn(text, "0123456789");
    const char *rest = text + figures;
    if (figures < 1 || figures > 2 || *rest != ':' || rest[1] < '0' || rest[1] > '5' ||
        !isdigit((unsigned char)rest[2]))
        return NULL;
    int hours = figures == 2 ? (text[0] - '0') * 10 + text[1] - '0' : text[0] - '0';
    int total = hours * 60 + (rest[1] - '0') * 10 + rest[2] - '0';
    *minutes = total % MINUTES_A_DAY;
    return total <= MINUTES_A_DAY ? after_spaces(rest + 3) : NULL;
}

/* Text that is pasted from a document has an en dash. Returns NULL if there is neither. */
static const char *after_dash(const char *text)
{
    if (strncmp(text, "–", strlen("–")) == 0)
        return text + strlen("–");
    return *text == '-' ? text + 1 : NULL;
}

static void read_hours(const struct setting *setting, struct night_layout *night)
{
    const char *rest = read_time(after_spaces(setting->value), &night->start);
    rest = rest ? after_dash(rest) : NULL;
    rest = rest ? read_time(after_spaces(rest), &night->end) : NULL;
    if (!rest || *rest)
        refuse_setting(setting, "give its start and end on the 24-hour clock, as in 22:00-07:00");
    else if (night->start == night->end)
        refuse_setting(setting, "it starts when it ends; give two different times");
}

void build_night(struct section *section, struct panel_layout *panel)
{
    const struct setting *hours = section_take(section, "night");
    const struct setting *brightness = section_take(section, "night_brightness");
    const struct setting *wake = section_take(section, "night_wake");
    if (hours)
        read_hours(hours, &panel->night);
    panel->night.brightness = (unsigned)value_integer(brightness, 0, 100, 0);
    panel->night.wake = value_duration(wake, 0, HOUR, DEFAULT_WAKE);
}

static void check_night(const struct section *section, const struct panel_layout *panel)
{
    const struct setting *hours = section_find(section, "night");
    const struct setting *brightness = section_find(section, "night_brightness");
    const struct setting *wake = section_find(section, "night_wake");
    if (!hours && (brightness || wake))
        refuse_setting(brightness ? brightness : wake,
                       "the panel has no night; add a line such as 'night = 22:00-07:00'");
    else if (hours && !panel->digit_count && !panel->led_count)
        refuse_setting(hours, "the panel has no digits or LEDs to darken; remove the line");
    else if (panel->night.brightness && !panel->can_dim)
        refuse_setting(brightness, "a chip of this panel cannot dim; use 0, which is dark");
    else if (panel->night.brightness && wake)
        refuse_setting(wake, "this applies only to a panel that is dark at night; remove the line "
                             "or set 'night_brightness = 0'");
}

void check_nights(struct builder *builder)
{
    const struct section *section = builder->document->sections[SECTION_PANEL];
    for (; section; section = section->next) {
        const struct panel_layout *panel = layout_find_panel(builder->layout, section->name);
        if (panel)
            check_night(section, panel);
    }
}
