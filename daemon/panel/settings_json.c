/* Settings as the fields of a JSON object. */
#include "panel/settings.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"

#define TOGGLE "toggle"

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
    int result =
        refuse(cause, "the panel has no LED \"%.*s\"", utf8_fit(name, MAX_NAME_LENGTH), name);
    for (unsigned i = 0; i < layout->led_count; i++) {
        size_t used = strlen(cause->text);
        snprintf(cause->text + used, sizeof cause->text - used, "%s%s", i ? ", " : "; it has ",
                 layout->leds[i].name);
    }
    return result;
}

int settings_read_led(struct settings_change *change, struct field led,
                      const struct panel_layout *layout, struct cause *cause)
{
    int index = find_led(layout, led.name);
    if (index < 0)
        return refuse_led(layout, led.name, cause);
    if (layout->leds[index].follow)
        return refuse(cause, "LED %s follows %s, so it takes no commands", led.name,
                      layout->leds[index].follow->topic);
    change->has_leds = change->has_led[index] = true;
    if (field_is_word(led, TOGGLE)) {
        change->toggles_a_led = change->toggles_led[index] = true;
        return 0;
    }
    return led_state_read(led, &change->to.leds[index], cause);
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

int settings_read(struct settings_change *change, const json_t *object, unsigned width,
                  struct cause *cause)
{
    struct field flash = field_of(object, "flash"), blank = field_of(object, "blank");
    struct field power = field_of(object, "power"), brightness = field_of(object, "brightness");
    double percent = 0;
    change->toggles_flash = field_is_word(flash, TOGGLE);
    change->toggles_power = field_is_word(power, TOGGLE);
    if ((!change->toggles_flash && flash_read(&change->to.flash, flash, width, cause) < 0) ||
        field_digits(blank, width, &change->to.blank, cause) < 0 ||
        (!change->toggles_power && field_bool(power, &change->to.power, cause) < 0) ||
        field_percent(brightness, &percent, cause) < 0)
        return -EINVAL;
    /* Only 0 is dark. */
    change->to.brightness = (unsigned)(percent < 1 ? ceil(percent) : round(percent));
    change->has_flash = flash.value;
    change->has_blank = blank.value;
    change->has_power = power.value;
    change->has_brightness = brightness.value;
    return 0;
}

json_t *leds_json(const struct settings *settings, const struct panel_layout *layout)
{
    static const char *const names[] = {[LED_OFF] = "off", [LED_ON] = "on", [LED_FLASH] = "flash"};
    json_t *leds = allocated(json_object());
    for (unsigned i = 0; i < layout->led_count; i++)
        json_object_set_new(leds, layout->leds[i].name, json_string(names[settings->leds[i]]));
    return leds;
}
