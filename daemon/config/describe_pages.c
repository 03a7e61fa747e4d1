#include "config/describe_pages.h"

#include "ini/values.h"

#define LABEL "  %-14s "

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

static void describe_steps(FILE *stream, const struct follow_layout *follow)
{
    describe_text(stream, "match", follow->match.text);
    describe_text(stream, "json", follow->json_path);
    describe_text(stream, "map", follow->map.text);
    if (follow->is_scaled) {
        describe_fraction(stream, "scale", follow->scale);
        describe_fraction(stream, "offset", follow->offset);
    }
    if (follow->format != FORMAT_PLAIN)
        fprintf(stream, ", format %s", follow_format_names[follow->format]);
}

static void describe_lifetime(FILE *stream, int64_t lifetime)
{
    if (lifetime)
        fprintf(stream, ", lifetime %s", format_duration(lifetime).text);
}

static void describe_page(FILE *stream, const struct page_layout *page)
{
    static const char *const sources[] = {
        [PAGE_TEXT] = "text", [PAGE_CLOCK] = "clock", [PAGE_TOPIC] = "topic"};
    fprintf(stream, LABEL "%s: %s \"%s\"", "page", page->name, sources[page->source], page->value);
    if (page->follow)
        describe_steps(stream, page->follow);
    if (page->decimals >= 0)
        fprintf(stream, ", decimals %d", page->decimals);
    describe_text(stream, "prefix", page->prefix);
    describe_text(stream, "suffix", page->suffix);
    if (page->blink_colon)
        fputs(", blink_colon", stream);
    describe_lifetime(stream, page->lifetime);
    fprintf(stream, ", duration %s, priority %d\n", format_duration(page->duration).text,
            page->priority);
}

static void describe_led(FILE *stream, const struct led_layout *led)
{
    fprintf(stream, LABEL "%s: topic \"%s\"", "led", led->name, led->follow->topic);
    describe_steps(stream, led->follow);
    describe_lifetime(stream, led->follow->lifetime);
    fputc('\n', stream);
}

static void describe_action(FILE *stream, const struct panel_layout *panel,
                            const struct action_layout *action)
{
    fprintf(stream, LABEL "%s: on %s, %s \"%s\" to %s\n", "key", panel->keys[action->key].name,
            action->event_type, action->is_publish ? "publish" : "send", action->payload,
            *action->where ? action->where : "set");
}

void describe_pages_and_actions(FILE *stream, const struct panel_layout *panel)
{
    for (unsigned i = 0; i < panel->page_count; i++)
        describe_page(stream, &panel->pages[i]);
    for (unsigned i = 0; i < panel->led_count; i++)
        if (panel->leds[i].follow)
            describe_led(stream, &panel->leds[i]);
    for (unsigned i = 0; i < panel->action_count; i++)
        describe_action(stream, panel, &panel->actions[i]);
}
