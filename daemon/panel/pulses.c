#include "panel/pulses.h"

#include <stdlib.h>

#include "base/memory.h"

static void remove_pulse(struct pulses *pulses, unsigned index)
{
    pulses->list[index] = pulses->list[--pulses->count];
}

void pulses_apply(struct pulses *pulses, struct settings *settings,
                  const struct settings_change *change, int64_t now)
{
    if (!change->has_leds)
        return;
    for (unsigned i = pulses->count; i--;) {
        const struct pulse *pulse = &pulses->list[i];
        if (change->toggles_led[pulse->led] && now < pulse->end)
            settings->leds[pulse->led] = LED_ON;
        if (change->has_led[pulse->led])
            remove_pulse(pulses, i);
    }
    for (unsigned led = 0; led < MAX_PANEL_LEDS; led++)
        if (change->pulse_lengths[led])
            *APPEND(pulses->list, pulses->count) =
                (struct pulse){.led = led, .length = change->pulse_lengths[led], .end = NEVER};
}

int64_t pulses_advance(struct pulses *pulses, int64_t now)
{
    int64_t next = NEVER;
    for (unsigned i = pulses->count; i--;) {
        struct pulse *pulse = &pulses->list[i];
        if (pulse->was_rendered)
            pulse->end = earlier(pulse->end, now + pulse->length);
        pulse->was_rendered = true;
        if (now >= pulse->end)
            remove_pulse(pulses, i);
        else
            next = earlier(next, pulse->end == NEVER ? now + 1 : pulse->end);
    }
    return next;
}

void pulses_show(const struct pulses *pulses, struct view *view)
{
    for (unsigned i = 0; i < pulses->count; i++)
        view->leds[pulses->list[i].led] = LED_ON;
}

void pulses_rebind(struct pulses *pulses, const struct panel_layout *old,
                   const struct panel_layout *layout)
{
    for (unsigned i = pulses->count; i--;) {
        struct pulse *pulse = &pulses->list[i];
        int index = find_led(layout, old->leds[pulse->led].name);
        if (index < 0 || led_is_followed(&layout->leds[index]))
            remove_pulse(pulses, i);
        else
            pulse->led = (unsigned)index;
    }
}

void pulses_clear(struct pulses *pulses)
{
    free(pulses->list);
    *pulses = (struct pulses){0};
}
