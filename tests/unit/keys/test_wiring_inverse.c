/* Any wiring, read back as a person would read the board, shows the view that it was given. */
#include "fixture.h"

#include <stdlib.h>

#define ROUNDS 5000
#define CHIP_DIGITS 7 /* every model has as many; the last is kept for LEDs */

static unsigned short seed[3] = {2026, 12, 20};

static unsigned pick(unsigned count)
{
    return (uint64_t)nrand48(seed) * count >> 31;
}

static void shuffle(uint8_t *values, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        values[i] = i;
    for (unsigned i = 1; i < count; i++) {
        unsigned other = pick(i + 1);
        uint8_t value = values[i];
        values[i] = values[other];
        values[other] = value;
    }
}

static void wire_at_random(void)
{
    static const char *const models[] = {"zlg72128", "zlg72128b", "zlg7290", "zlg7289", "fzh100"};
    unsigned chip_count = 1 + pick(RIG_CHIPS), place_count = chip_count * (CHIP_DIGITS - 1);
    uint8_t places[RIG_CHIPS * CHIP_DIGITS] = {0};

    for (unsigned i = 0; i < chip_count; i++) {
        struct chip_layout *chip = add_chip(models[pick(5)]);
        shuffle(chip->output_of_segment, 8);
        if (pick(2))
            add_led(chip, CHIP_DIGITS - 1, pick(8));
    }
    shuffle(places, place_count);
    for (unsigned i = 0, count = 1 + pick(place_count); i < count; i++) {
        int digit = places[i] % (CHIP_DIGITS - 1);
        add_digits(panel.chips[places[i] / (CHIP_DIGITS - 1)], digit, digit);
    }
    panel.upside_down = pick(2);
}

static void show_at_random(void)
{
    for (unsigned i = 0; i < panel.digit_count; i++) {
        view.lights[i] = pick(256);
        view.flash |= (uint64_t)pick(2) << i;
    }
    for (unsigned i = 0; i < panel.led_count; i++)
        view.leds[i] = pick(3);
    /* Upside down, no LED follows the last digit. */
    if (panel.upside_down)
        view.lights[panel.digit_count - 1] &= 0x7F;
}

/* The LEDs that glow, and have not yet been accounted for. */
static uint16_t glowing[RIG_CHIPS][SEGPANEL_MAX_WIDE_DIGITS];
static unsigned chip_flashes, software_flashes;

static void look(bool in_dark_phase)
{
    for (unsigned i = 0; i < panel.chip_count; i++) {
        struct segpanel_wide_frame frame = paint(panel.chips[i], in_dark_phase ? 750 : 250);
        for (unsigned digit = 0; digit < SEGPANEL_MAX_WIDE_DIGITS; digit++)
            glowing[i][digit] = in_dark_phase && frame.flash >> digit & 1 ? 0 : frame.digits[digit];
        chip_flashes += frame.flash != 0;
    }
    software_flashes += wiring_next_blink(&panel, &view, 0) != NEVER;
}

static unsigned take(const struct chip_layout *chip, unsigned digit, unsigned output)
{
    unsigned is_lit = glowing[chip->index][digit] >> output & 1;

    glowing[chip->index][digit] &= ~(1U << output);
    return is_lit;
}

static unsigned take_segment(unsigned position, char letter)
{
    const struct digit_layout *place = &panel.digits[position];
    return take(place->chip, place->digit, place->chip->output_of_segment[letter - 'a']);
}

/* Reads top, upper right, lower right, bottom, lower left, upper left, middle, then the dot (h). */
static unsigned read_digit(unsigned position)
{
    const char *letters = panel.upside_down ? "defabcg" : "abcdefg";
    unsigned dot_position = position + panel.upside_down;
    unsigned glyph = dot_position < panel.digit_count ? take_segment(dot_position, 'h') << 7 : 0;

    for (unsigned i = 0; i < 7; i++)
        glyph |= take_segment(position, letters[i]) << i;
    return glyph;
}

static void assert_reads_as_view(bool in_dark_phase)
{
    static const uint16_t dark[SEGPANEL_MAX_WIDE_DIGITS];

    look(in_dark_phase);
    for (unsigned i = 0; i < panel.digit_count; i++)
        assert_int_equal(read_digit(i), in_dark_phase && view.flash >> i & 1 ? 0 : view.lights[i]);
    for (unsigned i = 0; i < panel.led_count; i++) {
        const struct lamp_layout *lamp = &panel.leds[i].lamp;
        assert_int_equal(take(lamp->chip, lamp->digit, lamp->output),
                         view.leds[i] == LED_ON || (view.leds[i] == LED_FLASH && !in_dark_phase));
    }
    for (unsigned i = 0; i < panel.chip_count; i++)
        assert_memory_equal(glowing[i], dark, sizeof(dark));
}

static void any_wiring_and_its_inverse_is_the_identity(void **state)
{
    for (unsigned round = 0; round < ROUNDS; round++) {
        clear_fixture(state);
        wire_at_random();
        show_at_random();
        assert_reads_as_view(false);
        assert_reads_as_view(true);
    }
    assert_true(chip_flashes > 100 && software_flashes > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_wiring_and_its_inverse_is_the_identity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
