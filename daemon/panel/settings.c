#include "panel/settings.h"

#include <string.h>

struct settings settings_default(struct instant now)
{
    return (struct settings){.flash = NO_FLASH,
                             .flash_start = now.mono,
                             .power = true,
                             .brightness = 100,
                             .lit_brightness = 100};
}

static void apply_flash(struct settings *settings, struct flash flash, struct instant now)
{
    if (flash.digits != settings->flash.digits || flash.on != settings->flash.on ||
        flash.off != settings->flash.off)
        settings->flash_start = now.mono;
    settings->flash = flash;
    settings->flash_age = age_starting(now);
}

static struct flash toggled_flash(const struct settings *settings)
{
    struct flash flash = NO_FLASH;
    flash.digits = settings_flash(settings).digits ? 0 : ALL_DIGITS;
    return flash;
}

/* A panel at brightness 0 looks switched off, so switching it on must light it. */
static void apply_power(struct settings *settings, const struct settings_change *change)
{
    bool is_lit = settings->power && settings->brightness;
    settings->power = change->toggles_power ? !is_lit : change->to.power;
    if (settings->power)
        settings->brightness = settings->lit_brightness;
}

void settings_apply(struct settings *settings, const struct settings_change *change,
                    struct instant now)
{
    if (change->has_flash) {
        settings_advance(settings, now.mono);
        apply_flash(settings, change->toggles_flash ? toggled_flash(settings) : change->to.flash,
                    now);
    }
    if (change->has_blank)
        settings->blank = change->to.blank;
    if (change->has_power)
        apply_power(settings, change);
    if (change->has_brightness)
        settings->brightness = change->to.brightness;
    if (settings->brightness)
        settings->lit_brightness = settings->brightness;
    for (unsigned i = 0; change->has_leds && i < MAX_PANEL_LEDS; i++) {
        if (change->toggles_led[i])
            settings->leds[i] = settings->leds[i] == LED_OFF ? LED_ON : LED_OFF;
        else if (change->has_led[i])
            settings->leds[i] = change->to.leds[i];
    }
}

static bool flash_awaits_clock(const struct settings *settings)
{
    return settings->flash.duration && settings->flash_age.state == AGE_AWAITS_CLOCK;
}

int64_t settings_advance(struct settings *settings, int64_t now)
{
    if (flash_awaits_clock(settings))
        return NEVER;
    if (now >= age_end(&settings->flash_age, settings->flash.duration))
        settings->flash = NO_FLASH;
    return age_end(&settings->flash_age, settings->flash.duration);
}

struct flash settings_flash(const struct settings *settings)
{
    return flash_awaits_clock(settings) ? NO_FLASH : settings->flash;
}

static uint64_t narrowed(uint64_t digits, unsigned width)
{
    return digits == ALL_DIGITS ? digits : digits & digits_below(width);
}

void settings_fit(struct settings *settings, const struct panel_layout *layout)
{
    settings->flash.digits = narrowed(settings->flash.digits, layout->digit_count);
    settings->blank = narrowed(settings->blank, layout->digit_count);
    if (!layout->can_dim)
        settings->brightness = settings->lit_brightness = 100;
}

void settings_rebind(struct settings *settings, const struct panel_layout *old,
                     const struct panel_layout *layout)
{
    uint8_t leds[MAX_PANEL_LEDS] = {LED_OFF};
    for (unsigned i = 0; i < old->led_count; i++) {
        int index = find_led(layout, old->leds[i].name);
        if (index >= 0 && !old->leds[i].follow)
            leds[index] = settings->leds[i];
    }
    memcpy(settings->leds, leds, sizeof leds);
    settings_fit(settings, layout);
}

/* A colon goes dark with the digit before it, as a dot does. */
bool settings_show(const struct settings *settings, const struct panel_layout *layout, unsigned cap,
                   struct view *view)
{
    unsigned brightness = settings->brightness < cap ? settings->brightness : cap;
    bool is_lit = settings->power && brightness > 0;
    uint64_t dark = is_lit ? settings->blank : ALL_DIGITS;
    for (unsigned i = 0; i < layout->digit_count; i++)
        if (dark >> i & 1)
            view->segments[i] = 0;
    view->colons &= ~(dark << 1);
    view->flash &= ~dark & digits_below(layout->digit_count);
    if (is_lit)
        memcpy(view->leds, settings->leds, layout->led_count);
    view->brightness = brightness ? brightness : 1;
    return is_lit;
}
