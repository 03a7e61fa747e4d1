#include "panel/wiring.h"

/* The outputs of one chip that one panel lights, by the chip's digit. */
struct lighting {
    uint64_t steady[SEGPANEL_MAX_WIDE_DIGITS];
    uint64_t flashing[SEGPANEL_MAX_WIDE_DIGITS];
    uint64_t flashing_digits; /* lit or not, so that new text leaves the chip's mask alone */
    bool has_flashing_led;
};

static bool has_bit(uint64_t mask, unsigned bit)
{
    return bit < 64 && (mask >> bit & 1) != 0;
}

static void light(struct lighting *lighting, unsigned digit, uint64_t outputs, bool flashes)
{
    (flashes ? lighting->flashing : lighting->steady)[digit] |= outputs;
}

/*
 * Upside down, a digit's dot is at its top left, so it stands for the dot of the digit before:
 * 21.5 reads 21'5. No LED follows the last digit, and its dot is not shown.
 */
static void light_digit(const struct panel_layout *panel, const struct view *view,
                        unsigned position, struct lighting *lighting)
{
    const struct digit_layout *place = &panel->digits[position];
    uint64_t lights = view->lights[position];
    bool flashes = has_bit(view->flash, position);
    /* A lamp test also lights the first digit's dot, which no upside-down text can. */
    bool is_turned = panel->upside_down && !view->is_lamp_test;

    light(lighting, place->digit,
          chip_outputs_of(place->chip, is_turned ? panel->face->turn(lights) : lights), flashes);
    if (is_turned && position > 0)
        light(lighting, place->digit,
              chip_outputs_of(place->chip, view->lights[position - 1] & panel->face->dot),
              has_bit(view->flash, position - 1));
    if (flashes)
        lighting->flashing_digits |= UINT64_C(1) << place->digit;
}

/* A colon that is wired to a digit's dot is lit when either of them is. */
static void light_colon(const struct panel_layout *panel, const struct view *view,
                        const struct colon_layout *colon, struct lighting *lighting)
{
    bool flashes = has_bit(view->flash, colon->after - 1) &&
                   (colon->after == panel->digit_count || has_bit(view->flash, colon->after));

    if (has_bit(view->colons, colon->after - 1))
        light(lighting, colon->lamp.digit, 1U << colon->lamp.output, flashes);
}

/* An LED owns its output: text never lights it. */
static void light_led(const struct lamp_layout *lamp, enum led_state state,
                      struct lighting *lighting)
{
    uint64_t output = 1U << lamp->output;

    lighting->steady[lamp->digit] &= ~output;
    lighting->flashing[lamp->digit] &= ~output;
    if (state != LED_OFF)
        light(lighting, lamp->digit, output, state == LED_FLASH);
    lighting->has_flashing_led |= state == LED_FLASH;
}

static struct lighting lighting_of(const struct panel_layout *panel, const struct view *view,
                                   const struct chip_layout *chip)
{
    struct lighting lighting = {0};

    for (unsigned i = 0; i < panel->digit_count; i++)
        if (panel->digits[i].chip == chip)
            light_digit(panel, view, i, &lighting);
    for (unsigned i = 0; i < panel->colon_count; i++)
        if (panel->colons[i].lamp.chip == chip)
            light_colon(panel, view, &panel->colons[i], &lighting);
    for (unsigned i = 0; i < panel->led_count; i++)
        if (panel->leds[i].lamp.chip == chip)
            light_led(&panel->leds[i].lamp, view->leds[i], &lighting);
    for (unsigned digit = 0; digit < SEGPANEL_MAX_WIDE_DIGITS; digit++)
        lighting.flashing[digit] &= ~lighting.steady[digit];
    return lighting;
}

unsigned wiring_count_lights(const struct panel_layout *panel, const struct chip_layout *chip)
{
    unsigned count = 0;

    for (unsigned i = 0; i < panel->digit_count; i++)
        count += panel->digits[i].chip == chip;
    for (unsigned i = 0; i < panel->colon_count; i++)
        count += panel->colons[i].lamp.chip == chip;
    for (unsigned i = 0; i < panel->led_count; i++)
        count += panel->leds[i].lamp.chip == chip;
    return count;
}

/* The mask of digits that have any output set. */
static uint64_t digits_in(const uint64_t outputs[SEGPANEL_MAX_WIDE_DIGITS])
{
    uint64_t digits = 0;
    for (unsigned digit = 0; digit < SEGPANEL_MAX_WIDE_DIGITS; digit++)
        if (outputs[digit])
            digits |= UINT64_C(1) << digit;
    return digits;
}

static bool is_whole_milliseconds(int64_t duration)
{
    return duration % MILLISECOND == 0 && duration / MILLISECOND <= UINT16_MAX;
}

static bool chip_keeps_rate(const struct chip_layout *chip, const struct view *view)
{
    return is_whole_milliseconds(view->flash_on) && is_whole_milliseconds(view->flash_off) &&
           segpanel_model_can_flash_at(chip->config.model, view->flash_on / MILLISECOND,
                                       view->flash_off / MILLISECOND);
}

/* A chip can flash only its own whole digits, at one rate, and cannot keep step with other chips.
 */
static bool chip_does_flashing(const struct panel_layout *panel, const struct view *view,
                               const struct chip_layout *chip, const struct lighting *lighting)
{
    return view->flash && !lighting->has_flashing_led && chip->lit_by_panels == 1 && !chip->wires &&
           wiring_count_lights(panel, chip) ==
               panel->digit_count + panel->colon_count + panel->led_count &&
           (digits_in(lighting->steady) & digits_in(lighting->flashing)) == 0 &&
           chip_keeps_rate(chip, view);
}

static void set_chip_flashing(const struct view *view, const struct lighting *lighting,
                              struct segpanel_wide_frame *frame)
{
    frame->flash =
        (lighting->flashing_digits | digits_in(lighting->flashing)) & ~digits_in(lighting->steady);
    frame->flash_on_ms = view->flash_on / MILLISECOND;
    frame->flash_off_ms = view->flash_off / MILLISECOND;
}

struct phase {
    bool is_lit;
    int64_t end;
};

static struct phase phase_of_rhythm(int64_t start, int64_t on, int64_t off, int64_t now)
{
    if (on <= 0 || off <= 0)
        return (struct phase){true, NEVER};

    int64_t period = on + off;
    int64_t elapsed = ((now - start) % period + period) % period;
    bool is_lit = elapsed < on;
    return (struct phase){is_lit, now - elapsed + (is_lit ? on : period)};
}

static struct phase phase_at(const struct view *view, int64_t now)
{
    return phase_of_rhythm(view->flash_start, view->flash_on, view->flash_off, now);
}

bool wiring_has_blinking_mark(const struct view *view)
{
    uint64_t lit = view->colons & view->blinking_colons;
    for (unsigned i = 0; i < MAX_PANEL_DIGITS && view->blinking_colons >> i; i++)
        lit |= view->lights[i] & view->blinking_lights[i];
    return lit != 0;
}

/* The phase of a clock's blinking colon. It rests while nothing of it is lit. */
static struct phase mark_phase_at(const struct view *view, int64_t now)
{
    if (!wiring_has_blinking_mark(view))
        return (struct phase){true, NEVER};
    return phase_of_rhythm(view->second_start, SECOND / 2, SECOND / 2, now);
}

static struct view without_blinking_marks(struct view view)
{
    view.colons &= ~view.blinking_colons;
    for (unsigned i = 0; i < MAX_PANEL_DIGITS; i++)
        view.lights[i] &= ~view.blinking_lights[i];
    return view;
}

/* Each of the chip's steps takes an equal share of 1 to 100. */
static uint16_t dimming_of(const struct chip_layout *chip, unsigned brightness)
{
    unsigned steps = segpanel_model_brightness_steps(chip->config.model);
    return steps - (brightness * steps + 99) / 100;
}

struct segpanel_wide_frame wiring_dark_frame(const struct chip_layout *chip)
{
    return (struct segpanel_wide_frame){.dimming = dimming_of(chip, 1)};
}

void wiring_paint(const struct panel_layout *panel, const struct view *view, int64_t now,
                  const struct chip_layout *chip, struct segpanel_wide_frame *frame)
{
    if (wiring_count_lights(panel, chip) == 0)
        return;

    struct view shown = mark_phase_at(view, now).is_lit ? *view : without_blinking_marks(*view);
    struct lighting lighting = lighting_of(panel, &shown, chip);
    bool by_chip = chip_does_flashing(panel, view, chip, &lighting);
    bool is_lit = by_chip || phase_at(view, now).is_lit;
    uint16_t dimming = dimming_of(chip, view->brightness);

    uint64_t outputs[SEGPANEL_MAX_WIDE_DIGITS];
    for (unsigned digit = 0; digit < SEGPANEL_MAX_WIDE_DIGITS; digit++)
        outputs[digit] = lighting.steady[digit] | (is_lit ? lighting.flashing[digit] : 0);
    chip_add_outputs(chip, outputs, frame);
    if (by_chip)
        set_chip_flashing(view, &lighting, frame);
    if (dimming < frame->dimming)
        frame->dimming = dimming;
}

int64_t wiring_next_blink(const struct panel_layout *panel, const struct view *view, int64_t now)
{
    int64_t next = mark_phase_at(view, now).end;
    for (unsigned i = 0; i < panel->chip_count; i++) {
        const struct chip_layout *chip = panel->chips[i];
        struct lighting lighting = lighting_of(panel, view, chip);

        if (digits_in(lighting.flashing) && !chip_does_flashing(panel, view, chip, &lighting))
            return earlier(next, phase_at(view, now).end);
    }
    return next;
}
