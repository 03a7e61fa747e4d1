#include "fixture.h"

#include <string.h>

struct panel_layout panel;
struct view view;

static struct chip_layout chips[RIG_CHIPS];
static const struct chip_layout *used_chips[RIG_CHIPS];
static struct digit_layout digits[MAX_PANEL_DIGITS];
static struct colon_layout colons[MAX_PANEL_DIGITS];
static struct led_layout leds[MAX_PANEL_LEDS];
static struct key_layout keys[SEGPANEL_MAX_KEYS];

int clear_fixture(void **state)
{
    (void)state;
    panel = (struct panel_layout){.face = &seven_face,
                                  .chips = used_chips,
                                  .digits = digits,
                                  .colons = colons,
                                  .leds = leds,
                                  .keys = keys};
    view = (struct view){
        .flash_on = 500 * MILLISECOND, .flash_off = 500 * MILLISECOND, .brightness = 100};
    return 0;
}

struct chip_layout *add_chip(const char *model)
{
    struct chip_layout *chip = &chips[panel.chip_count];

    *chip = (struct chip_layout){
        .name = "chip",
        .bus_name = "bus",
        .index = panel.chip_count,
        .config.model = segpanel_model_find(model),
        .face = &seven_face,
        .output_of_segment = {0, 1, 2, 3, 4, 5, 6, 7},
        .lit_by_panels = 1,
    };
    assert_non_null(chip->config.model);
    used_chips[panel.chip_count++] = chip;
    return chip;
}

void add_digits(const struct chip_layout *chip, int first, int last)
{
    int step = last < first ? -1 : 1;
    for (int digit = first; digit != last + step; digit += step)
        digits[panel.digit_count++] = (struct digit_layout){.chip = chip, .digit = digit};
}

void add_colon(unsigned after, const struct chip_layout *chip, unsigned digit, unsigned output)
{
    colons[panel.colon_count++] = (struct colon_layout){after, {chip, digit, output}};
}

void add_led(const struct chip_layout *chip, unsigned digit, unsigned output)
{
    leds[panel.led_count++] = (struct led_layout){.name = "led", .lamp = {chip, digit, output}};
}

struct key_layout *add_key(const struct chip_layout *chip, const char *key, const char *name)
{
    int index = segpanel_model_key_find(chip->config.model, key);

    assert_true(index >= 0);
    keys[panel.key_count] = (struct key_layout){.name = (char *)name, .chip = chip, .key = index};
    return &keys[panel.key_count++];
}

void show_segments(const uint8_t segments[MAX_PANEL_DIGITS])
{
    for (unsigned i = 0; i < MAX_PANEL_DIGITS; i++)
        view.lights[i] = segments[i];
}

struct segpanel_wide_frame paint(const struct chip_layout *chip, int64_t now_ms)
{
    struct segpanel_wide_frame frame = wiring_dark_frame(chip);

    wiring_paint(&panel, &view, now_ms * MILLISECOND, chip, &frame);
    return frame;
}
