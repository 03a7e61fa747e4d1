/* [panel NAME], and the default panel of a chip that needs no such section. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"
#include "ini/names.h"
#include "ini/spelling.h"
#include "ini/values.h"

#define MAX_GROUPS 32
#define MINUTES_A_DAY (24 * 60)
#define DIGIT_STEP (300 * MILLISECOND)
#define COLUMN_STEP (40 * MILLISECOND)

static struct panel_layout *add_panel(struct layout *layout, const struct section *section)
{
    static const char *const reserved[] = {"status", "info", "stats"};
    if (!is_fit_name(section->name))
        refuse_section(section, "this name is unfit for a topic; " NAME_RULE);
    for (size_t i = 0; i < ARRAY_LENGTH(reserved); i++) {
        if (strcmp(section->name, reserved[i]) == 0)
            refuse_section(section, "'%s' is reserved for a topic of the node; choose another name",
                           reserved[i]);
    }
    name_table_add(&layout->panel_names, section->name, layout->panel_count);
    struct panel_layout *panel = &layout->panels[layout->panel_count++];
    panel->name = section->name;
    panel->face = &seven_face;
    return panel;
}

static bool check_group(const struct setting *setting, const struct panel_layout *panel,
                        const char *group)
{
    if (!is_fit_name(group))
        return refuse_setting(setting, "'%s' is unfit for a topic; " NAME_RULE,
                              abridged(group).text);
    for (unsigned i = 0; i < panel->group_count; i++) {
        if (strcmp(panel->groups[i], group) == 0)
            return refuse_setting(setting, "'%s' is there twice; keep one", group);
    }
    return panel->group_count < MAX_GROUPS ||
           refuse_setting(setting, "more than the limit of %d groups a panel", MAX_GROUPS);
}

static void read_groups(const struct setting *setting, struct panel_layout *panel)
{
    char **groups = panel->groups = value_list(setting);
    while (groups[panel->group_count] && check_group(setting, panel, groups[panel->group_count]))
        panel->group_count++;
}

/* "7:00" or "22:30", and "24:00" as midnight. Returns what follows it, or NULL. */
static const char *read_time(const char *text, int *minutes)
{
    char hour[3], tens[2], ones[2];
    int length;
    if (sscanf(text, " %2[0-9]:%1[0-5]%1[0-9] %n", hour, tens, ones, &length) != 3)
        return NULL;
    int total = (int)strtol(hour, NULL, 10) * 60 + (*tens - '0') * 10 + *ones - '0';
    *minutes = total % MINUTES_A_DAY;
    return total <= MINUTES_A_DAY ? text + length : NULL;
}

static void read_night(const struct setting *setting, struct night_layout *night)
{
    if (!setting)
        return;
    const char *rest = read_time(setting->value, &night->start);
    /* Text that is pasted from a document has an en dash. */
    const char *dash = rest && *rest == '-' ? "-" : "–";
    bool has_dash = rest && starts_with(rest, dash);
    rest = has_dash ? read_time(rest + strlen(dash), &night->end) : NULL;
    if (!rest || *rest)
        refuse_setting(setting, "give its start and end on the 24-hour clock, as in 22:00-07:00");
    else if (night->start == night->end)
        refuse_setting(setting, "it starts when it ends; give two different times");
}

static void check_night(const struct section *section, const struct panel_layout *panel)
{
    const struct setting *hours = section_find(section, "night");
    const struct setting *brightness = section_find(section, "night_brightness");
    const struct setting *wake = section_find(section, "night_wake");
    bool has_cap = section_find(section, "max_brightness");
    if (!hours && (brightness || (wake && !has_cap)))
        refuse_setting(brightness ? brightness : wake,
                       "the panel has no night; add a line such as 'night = 22:00-07:00'");
    else if (hours && !panel->digit_count && !panel->led_count)
        refuse_setting(hours, "the panel has no digits or LEDs to darken; remove the line");
    else if (panel->night.brightness && !panel->can_dim)
        refuse_setting(brightness, "a chip of this panel cannot dim; use 0, which is dark");
    else if (panel->night.brightness && wake && !has_cap)
        refuse_setting(wake, "this applies only to a panel that is dark at night; remove the line "
                             "or set 'night_brightness = 0'");
}

/* With no section, these are the defaults. */
static void read_options(struct section *section, struct panel_layout *panel)
{
    panel->publish_frames = value_boolean(section_take(section, "publish_frames"), true);
    panel->scroll_step =
        value_duration(section_take(section, "scroll_step"), 10 * MILLISECOND, HOUR,
                       panel->face == &matrix_face ? COLUMN_STEP : DIGIT_STEP);
    panel->lifetime = value_duration(section_take(section, "lifetime"), 0, MAX_DURATION, 0);
    panel->rotate = value_boolean(section_take(section, "rotate"), true);
    read_night(section_take(section, "night"), &panel->night);
    panel->night.brightness = value_integer(section_take(section, "night_brightness"), 0, 100, 0);
    panel->night.wake = value_duration(section_take(section, "night_wake"), 0, HOUR, 10 * SECOND);
    section_take(section, "max_brightness"); /* read once the values have their names */
    read_groups(section_take(section, "groups"), panel);
}

static void note_chips(struct layout *layout, struct panel_layout *panel)
{
    for (unsigned i = 0; i < panel->digit_count; i++)
        list_chip_once(&panel->chips, &panel->chip_count, panel->digits[i].chip);
    for (unsigned i = 0; i < panel->colon_count; i++)
        list_chip_once(&panel->chips, &panel->chip_count, panel->colons[i].lamp.chip);
    for (unsigned i = 0; i < panel->led_count; i++)
        list_chip_once(&panel->chips, &panel->chip_count, panel->leds[i].lamp.chip);

    /* So far these are the chips that it lights. */
    unsigned displays = 0, dimmable = 0;
    for (unsigned i = 0; i < panel->chip_count; i++) {
        struct chip_layout *chip = &layout->chips[panel->chips[i]->index];
        *APPEND(chip->panels, chip->lit_by_panels) = panel - layout->panels;
        displays += !chip_is_outputs(chip);
        dimmable += segpanel_model_brightness_steps(chip->config.model) > 0;
    }
    panel->can_dim = displays && dimmable == displays;
    for (unsigned i = 0; i < panel->key_count; i++) {
        list_chip_once(&panel->chips, &panel->chip_count, panel->keys[i].chip);
        layout->chips[panel->keys[i].chip->index].keys_used = true;
    }
}

static enum digit_dot find_dot(const struct builder *builder, const struct panel_layout *panel,
                               const struct digit_layout *digit)
{
    const struct chip_layout *chip = digit->chip;
    bool is_dotless = chip->dotless >> digit->digit & 1;
    if (!builder->claims[chip->index]
             .lamp_lines[digit->digit][chip->output_of_segment[dot_segment(chip->face)]])
        return is_dotless ? DOT_ABSENT : DOT_PRESENT;
    for (unsigned i = 0; i < panel->colon_count; i++) {
        if (lamp_is_dot_of(&panel->colons[i].lamp, digit))
            return is_dotless ? DOT_IS_COLON : DOT_WITH_COLON;
    }
    return DOT_ABSENT;
}

static void add_default_panel(struct builder *builder, const struct chip_layout *chip)
{
    const struct chip_claims *claims = &builder->claims[chip->index];
    struct panel_layout *panel = add_panel(builder->layout, claims->section);
    use_all_digits(builder, panel, chip);
    read_options(NULL, panel);
    if (chip_is_outputs(chip))
        use_all_outputs(builder, panel, chip);
    if (!claims->board)
        use_all_keys(builder, panel, chip, NULL);
}

/* A board keeps its default panel beside the [panel] sections, until one of them uses it. */
static bool gets_default_panel(const struct builder *builder, const struct chip_layout *chip)
{
    const struct chip_claims *claims = &builder->claims[chip->index];
    return !builder->document->sections[SECTION_PANEL] ||
           (claims->board && !claims->is_mentioned && builder->layout->panel_count < MAX_PANELS &&
            name_table_find(builder->layout->panel_names, chip->name) < 0);
}

static void read_digits(struct builder *builder, struct section *section)
{
    struct layout *layout = builder->layout;
    if (layout->panel_count == MAX_PANELS) {
        refuse_section(section, "more than the limit of %d panels", MAX_PANELS);
        return;
    }
    builder->panel_sections[layout->panel_count] = section;
    struct panel_layout *panel = add_panel(layout, section);
    panel->upside_down = value_boolean(section_find(section, "upside_down"), false);
    build_digits(builder, panel, section_find(section, "digits"));
}

/* Returns NULL unless exactly one chip has digits. */
static const struct chip_layout *only_display(const struct layout *layout)
{
    const struct chip_layout *found = NULL;
    for (unsigned i = 0; i < layout->chip_count; i++) {
        if (found && layout->chips[i].digit_count)
            return NULL;
        found = layout->chips[i].digit_count ? &layout->chips[i] : found;
    }
    return found;
}

/* With no `digits` line, a panel shows the board of its own name, or the file's only display. */
static void inherit_digits(struct builder *builder, const struct section *section,
                           struct panel_layout *panel)
{
    const struct layout *layout = builder->layout;
    const struct chip_layout *chip = chip_named(layout, panel->name);
    if (!chip && layout->panel_count == 1)
        chip = only_display(layout);
    if (!chip || !chip->board || section_find(section, "digits") ||
        builder->claims[chip->index].is_mentioned)
        return;
    builder->claims[chip->index].is_mentioned = true;
    use_all_digits(builder, panel, chip);
}

static void read_panel(struct builder *builder, struct section *section, struct panel_layout *panel)
{
    section_take(section, "digits");
    section_take(section, "upside_down");
    read_options(section, panel);
    build_keys(builder, panel, section);
    build_lamps(builder, panel, section);
    section_finish(section);
}

/* Each pass needs the one before it to have seen every panel. */
static void read_panels(struct builder *builder)
{
    struct layout *layout = builder->layout;
    const bool *failed = &builder->document->failed;
    struct section *section = builder->document->sections[SECTION_PANEL];
    for (; section && !*failed; section = section->next)
        read_digits(builder, section);
    for (unsigned i = 0; i < layout->panel_count && !*failed; i++)
        inherit_digits(builder, builder->panel_sections[i], &layout->panels[i]);
    for (unsigned i = 0; i < layout->panel_count && !*failed; i++)
        read_panel(builder, builder->panel_sections[i], &layout->panels[i]);
}

static void finish_panel(struct builder *builder, struct panel_layout *panel)
{
    struct layout *layout = builder->layout;
    const struct section *section = builder->panel_sections[panel - layout->panels];
    inherit_from_boards(builder, panel);
    name_keys(builder, panel);
    for (unsigned i = 0; i < panel->digit_count; i++) {
        panel->digits[i].dot = find_dot(builder, panel, &panel->digits[i]);
        panel->has_a_dot |= panel->digits[i].dot == DOT_PRESENT;
    }
    note_chips(layout, panel);
    if (section && !panel->digit_count && !panel->led_count && !panel->key_count)
        refuse_section(section,
                       "the panel has no digits, keys or LEDs; add a line such as 'digits = %s'",
                       layout->chips[0].name);
    check_night(section, panel);
}

void build_panels(struct builder *builder)
{
    struct layout *layout = builder->layout;
    const struct document *document = builder->document;
    size_t most = MIN(document->section_counts[SECTION_PANEL] + layout->chip_count, MAX_PANELS);
    layout->panels = xcalloc(most, sizeof *layout->panels);
    builder->key_names = xcalloc(most, sizeof *builder->key_names);
    builder->panel_sections = xcalloc(most, sizeof *builder->panel_sections);
    read_panels(builder);
    for (unsigned i = 0; i < layout->chip_count && !document->failed; i++) {
        if (gets_default_panel(builder, &layout->chips[i]))
            add_default_panel(builder, &layout->chips[i]);
    }
    for (unsigned i = 0; i < layout->panel_count && !document->failed; i++)
        finish_panel(builder, &layout->panels[i]);
}
