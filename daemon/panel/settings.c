#include "panel/settings.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/values.h"

#define MIN_PHASE (50 * MILLISECOND)
#define MAX_PHASE (60 * SECOND)
#define DEFAULT_PULSE (200 * MILLISECOND)
#define MAX_PULSE (3600 * SECOND)
#define TOGGLE "toggle"
#define PULSE "pulse"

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

bool settings_are_lit(const struct settings *settings)
{
    return settings->power && settings->brightness;
}

/* A panel at brightness 0 looks switched off, so switching it on must light it. */
static void apply_power(struct settings *settings, const struct settings_change *change)
{
    settings->power = change->toggles_power ? !settings_are_lit(settings) : change->to.power;
    if (settings->power)
        settings->brightness = settings->lit_brightness;
}

bool settings_change_is_action(const struct settings_change *change)
{
    for (unsigned i = 0; change->has_leds && i < MAX_PANEL_LEDS; i++)
        if (change->toggles_led[i] || change->pulse_lengths[i])
            return true;
    return change->toggles_flash || change->toggles_power || change->brightness_step;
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
        if (index >= 0 && !led_is_followed(&old->leds[i]))
            leds[index] = settings->leds[i];
    }
    memcpy(settings->leds, leds, sizeof leds);
    settings_fit(settings, layout);
}

bool settings_blank_all(const struct settings *settings, const struct panel_layout *layout)
{
    return !(digits_below(layout->digit_count) & ~settings->blank);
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
            view->lights[i] = 0;
    view->colons &= ~dark;
    view->flash &= ~dark & digits_below(layout->digit_count);
    if (is_lit)
        memcpy(view->leds, settings->leds, layout->led_count);
    view->brightness = brightness ? brightness : 1;
    return is_lit;
}

int flash_read(struct flash *flash, struct field field, unsigned width, struct cause *cause)
{
    *flash = NO_FLASH;
    if (!json_is_object(field.value))
        return field_digits(field, width, &flash->digits, cause);
    flash->digits = ALL_DIGITS;
    if (field_check_object(field, "digits, on, off, duration", cause) < 0 ||
        field_digits(field_of(field.value, "digits"), width, &flash->digits, cause) < 0 ||
        field_duration(field_of(field.value, "on"), MIN_PHASE, MAX_PHASE, &flash->on, cause) < 0)
        return -EINVAL;
    if (field_duration(field_of(field.value, "off"), MIN_PHASE, MAX_PHASE, &flash->off, cause) < 0)
        return -EINVAL;
    return field_duration(field_of(field.value, "duration"), 0, MAX_DURATION, &flash->duration,
                          cause);
}

json_t *flash_json(const struct flash *flash)
{
    return json_pack("{s:o, s:o, s:o, s:o}", "digits", digits_json(flash->digits), "on",
                     duration_json(flash->on), "off", duration_json(flash->off), "duration",
                     duration_json(flash->duration));
}

int find_led(const struct panel_layout *layout, const char *name)
{
    for (unsigned i = 0; i < layout->led_count; i++)
        if (strcmp(layout->leds[i].name, name) == 0)
            return (int)i;
    return -ENOENT;
}

int led_state_read(struct field field, uint8_t *state, struct cause *cause)
{
    bool is_on = false;
    if (field_is_word(field, "flash"))
        *state = LED_FLASH;
    else if (field_bool(field, &is_on, cause) == 0)
        *state = is_on ? LED_ON : LED_OFF;
    else
        return field_refuse(field, "on, off or flash", cause);
    return 0;
}

static int refuse_led(const struct panel_layout *layout, const char *name, struct cause *cause)
{
    refuse(cause, "the panel has no LED \"%.*s\"", utf8_fit(name, MAX_NAME_LENGTH), name);
    for (unsigned i = 0; i < layout->led_count; i++)
        cause_add(cause, "%s%s", i ? ", " : "; it has ", layout->leds[i].name);
    return -EINVAL;
}

/* What follows the word `pulse`, or NULL if the field does not start with that. */
static const char *after_pulse(struct field field)
{
    const char *text = json_string_value(field.value);
    if (!text)
        return NULL;
    text += strspn(text, " ");
    if (strncasecmp(text, PULSE, strlen(PULSE)) != 0)
        return NULL;
    text += strlen(PULSE);
    return !*text || *text == ' ' ? text + strspn(text, " ") : NULL;
}

static int read_pulse(const char *seconds, int64_t *length, struct cause *cause)
{
    double duration;
    struct field field = {NULL, "a pulse"};
    if (*seconds)
        field.value = allocated(parse_duration(seconds, &duration) && isfinite(duration)
                                    ? json_real(duration / SECOND)
                                    : json_string(seconds));
    *length = DEFAULT_PULSE;
    int result = field_duration(field, MIN_PHASE, MAX_PULSE, length, cause);
    json_decref(field.value);
    return result;
}

int settings_read_led(struct settings_change *change, struct field led,
                      const struct panel_layout *layout, struct cause *cause)
{
    int index = find_led(layout, led.name);
    if (index < 0)
        return refuse_led(layout, led.name, cause);
    const struct value_layout *value = layout->leds[index].value;
    if (led_is_followed(&layout->leds[index]))
        return refuse(cause, "LED %s follows %s, so it takes no commands", led.name,
                      value && value->origin ? value->origin : "an expression");
    change->has_leds = change->has_led[index] = true;
    const char *seconds = after_pulse(led);
    if (seconds)
        return read_pulse(seconds, &change->pulse_lengths[index], cause);
    change->toggles_led[index] = field_is_word(led, TOGGLE);
    if (!change->toggles_led[index] && led_state_read(led, &change->to.leds[index], cause) < 0)
        return field_refuse(led, "on, off, flash, toggle or pulse", cause);
    return 0;
}

int settings_read_leds(struct settings_change *change, struct field field,
                       const struct panel_layout *layout, struct cause *cause)
{
    if (!field.value)
        return 0;
    if (!json_is_object(field.value))
        return field_refuse(field, "an object such as {\"alarm\":\"on\"}", cause);
    struct field led;
    json_object_foreach(field.value, led.name, led.value)
        if (settings_read_led(change, led, layout, cause) < 0)
            return -EINVAL;
    return 0;
}

static int read_brightness(struct settings_change *change, struct field field, struct cause *cause)
{
    double percent = 0;
    change->brightness_step = field_is_word(field, "up") - field_is_word(field, "down");
    change->has_brightness = field.value && !change->brightness_step;
    if (change->has_brightness && field_percent(field, &percent, cause) < 0)
        return field_refuse(field, "a number from 0 to 100, up or down", cause);
    /* Only 0 is dark. */
    change->to.brightness = (unsigned)(percent < 1 ? ceil(percent) : round(percent));
    return 0;
}

int settings_read(struct settings_change *change, const json_t *object, unsigned width,
                  struct cause *cause)
{
    struct field flash = field_of(object, "flash"), blank = field_of(object, "blank");
    struct field power = field_of(object, "power");
    change->toggles_flash = field_is_word(flash, TOGGLE);
    change->toggles_power = field_is_word(power, TOGGLE);
    if ((!change->toggles_flash && flash_read(&change->to.flash, flash, width, cause) < 0) ||
        field_digits(blank, width, &change->to.blank, cause) < 0 ||
        (!change->toggles_power && field_bool(power, &change->to.power, cause) < 0) ||
        read_brightness(change, field_of(object, "brightness"), cause) < 0)
        return -EINVAL;
    change->has_flash = flash.value;
    change->has_blank = blank.value;
    change->has_power = power.value;
    return 0;
}

json_t *leds_json(const uint8_t *states, const struct panel_layout *layout)
{
    static const char *const names[] = {[LED_OFF] = "off", [LED_ON] = "on", [LED_FLASH] = "flash"};
    json_t *leds = allocated(json_object());
    for (unsigned i = 0; i < layout->led_count; i++)
        json_object_set_new(leds, layout->leds[i].name, json_string(names[states[i]]));
    return leds;
}
