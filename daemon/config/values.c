/* [value PANEL/NAME], and a panel's `max_brightness`. */
#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"
#include "ini/names.h"

static bool check_name(const struct layout *layout, const struct section *section, const char *name)
{
    const struct value_layout *twin = layout_find_value(layout, name);
    if (!is_fit_name(name) || strchr(name, '-') || isdigit((unsigned char)*name))
        return refuse_section(section, "an expression could not read this name; use 1 to 64 "
                                       "letters, digits or '_', and start with a letter");
    if (is_reserved_name(name))
        return refuse_section(section,
                              "'%s' already has a meaning in expressions; choose another "
                              "name",
                              name);
    if (twin)
        return refuse_section(section,
                              "line %u has a value of this name, and every panel can read that "
                              "one; remove one of the two, or rename it",
                              twin->line);
    return layout->value_count < MAX_NAMED_VALUES ||
           refuse_section(section, "more than the limit of %d values", MAX_NAMED_VALUES);
}

static void name_value(struct builder *builder, const struct section *section)
{
    struct layout *layout = builder->layout;
    const char *name;
    const struct panel_layout *panel = require_section_panel(builder, section, "room", &name);
    if (!panel || !check_name(layout, section, name))
        return;
    struct value_layout *value = add_value(builder, panel, section, name, NULL);
    name_table_add(&layout->value_names, name, value->index);
    value->format = read_format(section); /* which decides how it may be compared */
}

static void read_named_value(struct builder *builder, struct section *section,
                             struct value_layout *value)
{
    struct setting *source = take_value_keys(section);
    struct control_layout *control = take_control_keys(builder, section, value);
    if (!section_finish(section))
        return;
    if (source)
        read_value(builder, source, value);
    if (control)
        read_control(builder, section, value, control);
    else if (!source)
        refuse_section(section, "the value comes from nowhere; add one of topic, file, system or "
                                "value, or for one that people change, initial, options or timer");
}

static void read_max_brightness(struct builder *builder, struct panel_layout *panel,
                                const struct section *section)
{
    const struct setting *setting = section_find(section, "max_brightness");
    const struct expression *expression = read_expression(builder, setting, false, NULL);
    if (!expression)
        return;
    if (!panel->can_dim)
        warn_setting(setting, "this panel cannot dim, so only 0, which is dark, has an effect");
    panel->max_brightness = add_value(builder, panel, section, panel->name, "max_brightness");
    panel->max_brightness->line = setting->line;
    panel->max_brightness->expression = expression;
    panel->max_brightness->use = USE_BRIGHTNESS;
}

/* An expression may name a value that stands further down. */
void build_values(struct builder *builder)
{
    const struct document *document = builder->document;
    struct layout *layout = builder->layout;
    struct section *first = document->sections[SECTION_VALUE];
    for (const struct section *at = first; at && !document->failed; at = at->next)
        name_value(builder, at);
    unsigned index = 0;
    for (struct section *at = first; at && !document->failed; at = at->next)
        read_named_value(builder, at, layout->values[index++]);
    for (unsigned i = 0; i < layout->panel_count && !document->failed; i++)
        read_max_brightness(builder, &layout->panels[i], builder->panel_sections[i]);
}
