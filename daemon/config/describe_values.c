#include "config/describe_values.h"

#include <string.h>

#include "ini/values.h"
#include "protocol/topics.h"

static void describe_text(FILE *stream, const char *key, const char *text)
{
    if (text)
        fprintf(stream, ", %s \"%s\"", key, text);
}

static void describe_fraction(FILE *stream, const char *key, struct fraction fraction)
{
    fprintf(stream, ", %s %.15g", key, fraction.numerator);
    if (fraction.denominator != 1)
        fprintf(stream, "/%.15g", fraction.denominator);
}

static void describe_lifetime(FILE *stream, int64_t lifetime)
{
    if (lifetime)
        fprintf(stream, ", lifetime %s", format_duration(lifetime).text);
}

static void describe_value(FILE *stream, const struct value_layout *value)
{
    const struct expression *expression = value->expression;
    bool is_text = expression && expression->is_template;
    fprintf(stream, "%s \"%s\"", is_text ? "text" : value_source_names[value->source],
            value->origin || !expression ? value->origin : expression->text);
    if (value->path)
        fprintf(stream, ", every %s", format_duration(value->every).text);
    describe_text(stream, "match", value->match.text);
    describe_text(stream, "json", value->json_path);
    describe_text(stream, "extract", value->pattern_text);
    if (value->absent && (value->json_path || value->pattern))
        fprintf(stream, ", absent %s", absence_names[value->absent]);
    describe_text(stream, "value", value->origin && expression ? expression->text : NULL);
    describe_text(stream, "map", value->map.text);
    if (value->is_scaled) {
        describe_fraction(stream, "scale", value->scale);
        describe_fraction(stream, "offset", value->offset);
    }
    if (value->format != FORMAT_PLAIN)
        fprintf(stream, ", format %s", value_format_names[value->format]);
}

static void describe_conditions(FILE *stream, const struct value_layout *when,
                                const struct value_layout *flash)
{
    describe_text(stream, "when", when ? when->expression->text : NULL);
    describe_text(stream, "flash", flash ? flash->expression->text : NULL);
}

static void describe_page(FILE *stream, const struct page_layout *page)
{
    fprintf(stream, LABEL "%s: ", "page", page->name);
    if (!page->value)
        fprintf(stream, "%s \"%s\"", page->source == PAGE_TEXT ? "text" : "clock", page->text);
    else
        describe_value(stream, page->value);
    if (page->value && page->value->format == FORMAT_TIME)
        describe_text(stream, "clock", page->text);
    if (page->decimals >= 0)
        fprintf(stream, ", decimals %d", page->decimals);
    if (page->zeros)
        fprintf(stream, ", zeros %u", page->zeros);
    describe_text(stream, "prefix", page->prefix);
    describe_text(stream, "suffix", page->suffix);
    describe_text(stream, "label", page->label);
    if (page->align)
        fprintf(stream, ", align %s", align_names[page->align]);
    fputs(page->blink_colon ? ", blink_colon" : "", stream);
    fputs(page->pm_dot ? ", pm_dot" : "", stream);
    describe_conditions(stream, page->when, page->flash);
    describe_lifetime(stream, page->value ? page->value->lifetime : page->lifetime);
    fputs(page->keeps_turn ? ", expired dashes" : "", stream);
    fprintf(stream, ", duration %s, priority %d\n", format_duration(page->duration).text,
            page->priority);
}

static void describe_led(FILE *stream, const struct led_layout *led)
{
    fprintf(stream, LABEL "%s: ", "led", led->name);
    if (led->value)
        describe_value(stream, led->value);
    else
        fputs("by condition", stream);
    describe_conditions(stream, led->when, led->flash);
    describe_lifetime(stream, led->value ? led->value->lifetime : 0);
    fputc('\n', stream);
}

static void describe_range(FILE *stream, const struct control_layout *control)
{
    if (control->kind == CONTROL_NUMBER && control->min > -LARGEST_HELD_NUMBER)
        fprintf(stream, ", min %.15g", control->min);
    if (control->max <
        (control->kind == CONTROL_NUMBER ? LARGEST_HELD_NUMBER : (double)MAX_DURATION / SECOND))
        fprintf(stream, ", max %.15g", control->max);
    fprintf(stream, ", step %.15g", control->step);
}

static void describe_control(FILE *stream, const struct control_layout *control)
{
    if (control->is_set_point)
        fprintf(stream, ", settle %s, confirm %s", format_duration(control->settle).text,
                format_duration(control->confirm).text);
    else if (control->kind == CONTROL_CHOICE)
        fprintf(stream, "initial \"%s\"", control->options[(unsigned)control->initial]);
    else
        fprintf(stream, "initial %.15g", control->initial);
    if (control_counts_time(control))
        fprintf(stream, ", timer %s", control->kind == CONTROL_TIMER ? "down" : "up");
    for (unsigned i = 0; i < control->option_count; i++)
        fprintf(stream, "%s \"%s\"", i ? "" : ", options", control->options[i]);
    if (control->kind != CONTROL_CHOICE)
        describe_range(stream, control);
    fputs(control->wrap ? ", wrap" : "", stream);
}

static void describe_actions(FILE *stream, const char *label, const char *name,
                             const struct action_list *list)
{
    for (unsigned i = 0; list && i < list->count; i++) {
        const struct action_layout *action = &list->items[i];
        fprintf(stream, LABEL "%s: %s%s, %s \"%s\" to %s\n", label, name,
                strcmp(list->event, "do") == 0 ? "" : "on ", list->event,
                action->is_publish ? "publish" : "send", action->payload,
                *action->where ? action->where : "set");
    }
}

static void describe_named_value(FILE *stream, const struct value_layout *value)
{
    fprintf(stream, LABEL "%s: ", "value", value->name);
    if (value->origin || value->expression)
        describe_value(stream, value);
    describe_lifetime(stream, value->lifetime);
    if (value->control)
        describe_control(stream, value->control);
    fputc('\n', stream);
    if (value->control) {
        describe_actions(stream, "value", value->name, value->control->change);
        describe_actions(stream, "value", value->name, value->control->done);
    }
}

static void describe_rule(FILE *stream, const struct rule_layout *rule)
{
    const char *name = topic_next_level(rule->name);
    fprintf(stream, LABEL "%s: ", "rule", name);
    if (rule->when)
        fprintf(stream, "when \"%s\"%s", rule->when->expression->text, rule->delay ? ", for " : "");
    fprintf(stream, "%s%s\n", rule->when ? "" : "every ",
            rule->delay ? format_duration(rule->delay).text : "");
    describe_actions(stream, "rule", name, rule->actions);
}

void describe_values(FILE *stream, const struct layout *layout, unsigned index)
{
    const struct panel_layout *panel = &layout->panels[index];
    for (unsigned i = 0; i < layout->value_count; i++)
        if (layout->values[i]->owner == SECTION_VALUE && layout->values[i]->panel == index)
            describe_named_value(stream, layout->values[i]);
    for (unsigned i = 0; i < panel->page_count; i++)
        describe_page(stream, &panel->pages[i]);
    for (unsigned i = 0; i < panel->led_count; i++)
        if (led_is_followed(&panel->leds[i]))
            describe_led(stream, &panel->leds[i]);
    for (unsigned i = 0; i < panel->binding_count; i++)
        for (enum gesture gesture = GESTURE_PRESS; gesture < GESTURE_COUNT; gesture++)
            describe_actions(stream, "key", panel->bindings[i].name,
                             panel->bindings[i].on[gesture]);
    for (unsigned i = 0; i < layout->rule_count; i++)
        if (layout->rules[i].actions->panel == index)
            describe_rule(stream, &layout->rules[i]);
}
