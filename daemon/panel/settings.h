/* Flash, blank, power, brightness and LEDs: what applies whichever page is shown. */
#pragma once

#include "panel/field.h"
#include "panel/view.h"
#include "value/age.h"

#define SETTINGS_FIELDS "flash, blank, power, brightness, leds"

struct flash {
    uint64_t digits;
    int64_t on, off;
    int64_t duration; /* 0 for ever */
};

#define NO_FLASH ((struct flash){.on = 500 * MILLISECOND, .off = 500 * MILLISECOND})

/* Reads a boolean, a list of positions or an object. */
int flash_read(struct flash *flash, struct field field, unsigned width, struct cause *cause);
json_t *flash_json(const struct flash *flash);

struct settings {
    struct flash flash;
    struct age flash_age;
    int64_t flash_start; /* of its rhythm, which asking again does not disturb */
    uint64_t blank;
    bool power;
    unsigned brightness;          /* 0 to 100 */
    unsigned lit_brightness;      /* the latest above 0 */
    uint8_t leds[MAX_PANEL_LEDS]; /* enum led_state */
};

/* All zeros changes nothing. */
struct settings_change {
    struct settings to;
    bool has_flash, has_blank, has_power, has_brightness, has_leds;
    bool has_led[MAX_PANEL_LEDS];
    /* These take the place of the values in `to`. */
    bool toggles_flash, toggles_power;
    bool toggles_led[MAX_PANEL_LEDS];
    /* These two are for brightness_step() and pulses_apply(), and 0 if they are not asked for. */
    int brightness_step;
    int64_t pulse_lengths[MAX_PANEL_LEDS];
};

/* Whether applying it twice differs from applying it once. */
bool settings_change_is_action(const struct settings_change *change);

struct settings settings_default(struct instant now);
void settings_apply(struct settings *settings, const struct settings_change *change,
                    struct instant now);
/* Neither switched off nor at brightness 0. */
bool settings_are_lit(const struct settings *settings);
bool settings_blank_all(const struct settings *settings, const struct panel_layout *layout);
/* Ends a timed flash. Returns when that is next due, or NEVER. */
int64_t settings_advance(struct settings *settings, int64_t now);
/* The flash to show: none while a timed one awaits the clock. */
struct flash settings_flash(const struct settings *settings);
/* Keeps what a reloaded layout still has. */
void settings_rebind(struct settings *settings, const struct panel_layout *old,
                     const struct panel_layout *layout);
/* Drops the digits and the dimming that the layout lacks. */
void settings_fit(struct settings *settings, const struct panel_layout *layout);
/*
 * Adds LEDs and brightness, at most `cap`, to a view, and darkens what is blanked or off. Returns
 * whether the panel is lit.
 */
bool settings_show(const struct settings *settings, const struct panel_layout *layout, unsigned cap,
                   struct view *view);

/* Reads those of flash, blank, power and brightness that `object` has. */
int settings_read(struct settings_change *change, const json_t *object, unsigned width,
                  struct cause *cause);
int settings_read_led(struct settings_change *change, struct field led,
                      const struct panel_layout *layout, struct cause *cause);
int settings_read_leds(struct settings_change *change, struct field field,
                       const struct panel_layout *layout, struct cause *cause);
/* Returns an LED's index in the layout, or a negative number. */
int find_led(const struct panel_layout *layout, const char *name);
int led_state_read(struct field field, uint8_t *state, struct cause *cause);
json_t *leds_json(const uint8_t *states, const struct panel_layout *layout);
