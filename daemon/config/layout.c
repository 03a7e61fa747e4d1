#include "config/layout.h"

#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

const char *const align_names[ALIGN_RIGHT + 1] = {
    [ALIGN_LEFT] = "left", [ALIGN_CENTER] = "center", [ALIGN_RIGHT] = "right"};

const struct panel_layout *layout_find_panel(const struct layout *layout, const char *name)
{
    int index = name_table_find(layout->panel_names, name);
    return index >= 0 && same_text(layout->panels[index].name, name) ? &layout->panels[index]
                                                                     : NULL;
}

struct value_layout *layout_find_value(const struct layout *layout, const char *name)
{
    int index = name_table_find(layout->value_names, name);
    return index < 0 ? NULL : layout->values[index];
}

const struct value_layout *panel_find_control(const struct panel_layout *panel, const char *name)
{
    for (unsigned i = 0; i < panel->control_count; i++)
        if (same_text(panel->controls[i]->name, name))
            return panel->controls[i];
    return NULL;
}

const struct key_binding *panel_find_binding(const struct panel_layout *panel, unsigned key,
                                             unsigned partner)
{
    for (unsigned i = 0; i < panel->binding_count; i++) {
        const struct key_binding *binding = &panel->bindings[i];
        if ((binding->key == key && binding->partner == partner) ||
            (binding->key == partner && binding->partner == key))
            return binding;
    }
    return NULL;
}

const struct value_layout *page_adjusts(const struct page_layout *page)
{
    return page && page->value ? page->value->adjusted : NULL;
}

const struct value_layout *panel_find_adjusted(const struct panel_layout *panel, const char *name)
{
    for (unsigned i = 0; i < panel->page_count; i++) {
        const struct value_layout *value = page_adjusts(&panel->pages[i]);
        if (value && (!name || same_text(value->name, name)))
            return value;
    }
    return NULL;
}

bool panel_sends_codes(const struct panel_layout *panel)
{
    return panel->entry.enabled && !panel->entry.into;
}

bool led_is_followed(const struct led_layout *led)
{
    return led->value || led->when || led->flash;
}

bool chip_is_plain(const struct chip_layout *chip)
{
    return chip->config.bus == SEGPANEL_BUS_LINES || chip->config.bus == SEGPANEL_BUS_INPUT;
}

bool chip_is_outputs(const struct chip_layout *chip)
{
    return segpanel_model_features(chip->config.model) & SEGPANEL_FEATURE_OUTPUTS;
}

char *lamp_name(const struct lamp_layout *lamp, const uint8_t *output_of_segment)
{
    if (chip_is_outputs(lamp->chip))
        return xasprintf("%s:%u", lamp->chip->name, lamp->output + 1);
    return xasprintf("%s:%u.%s", lamp->chip->name, lamp->digit,
                     output_name(lamp->chip->face, output_of_segment, lamp->output));
}

bool lamp_is_dot_of(const struct lamp_layout *lamp, const struct digit_layout *digit)
{
    return lamp->chip == digit->chip && lamp->digit == digit->digit &&
           lamp->output == digit->chip->output_of_segment[dot_segment(digit->chip->face)];
}

static bool same_lines(const char *const *a, const char *const *b)
{
    for (; a && b && *a && same_text(*a, *b); a++)
        b++;
    return a && b ? !*a && !*b : a == b;
}

bool chip_carries_on(const struct chip_layout *old, const struct chip_layout *next)
{
    struct segpanel_config unlisted = next->config;
    unlisted.lines = old->config.lines; /* they are compared by name, not by address */
    const struct segpanel_config *a = &old->config, *b = &unlisted;
    return strcmp(old->name, next->name) == 0 && a->model == b->model && a->bus == b->bus &&
           same_text(a->device, b->device) && a->address == b->address &&
           a->speed_hz == b->speed_hz && a->three_wire == b->three_wire &&
           same_text(a->cs, b->cs) && same_text(a->clk, b->clk) && same_text(a->data, b->data) &&
           same_text(a->key_int, b->key_int) && same_text(a->reset, b->reset) &&
           a->write_delay_us == b->write_delay_us && a->grids == b->grids &&
           a->common_anode == b->common_anode && same_lines(a->lines, next->config.lines) &&
           /* The library's ABI is fixed, so `chain` and every later setting lie in this space. */
           memcmp(a->reserved, b->reserved, sizeof a->reserved) == 0;
}

void panel_layout_clear(struct panel_layout *panel)
{
    free(panel->digits);
    free(panel->colons);
    free(panel->leds);
    free(panel->keys);
    free(panel->pages);
    free(panel->bindings);
    free(panel->controls);
    free(panel->followers);
    free(panel->chips);
}

void layout_free(struct layout *layout)
{
    if (!layout)
        return;
    for (unsigned i = 0; i < layout->panel_count; i++)
        panel_layout_clear(&layout->panels[i]);
    for (unsigned i = 0; i < layout->chip_count; i++)
        free(layout->chips[i].panels);
    for (unsigned i = 0; i < layout->value_count; i++) {
        pattern_free(layout->values[i]->pattern);
        free(layout->values[i]->readers);
    }
    free(layout->values);
    free(layout->controls);
    free(layout->rules);
    free(layout->action_lists);
    json_decref(layout->value_names);
    interpreter_free(layout->interpreter);
    pool_clear(&layout->pool);
    free(layout->warnings);
    json_decref(layout->chip_names);
    json_decref(layout->panel_names);
    broker_settings_clear(&layout->broker);
    free(layout->panels);
    free(layout->chips);
    free(layout->node);
    free(layout->state_dir);
    free(layout->discovery_prefix);
    free(layout);
}
