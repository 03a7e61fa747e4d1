/* Where things light: digit order, segment maps, mounting, lamps and brightness. */
#include "fixture.h"

#include <string.h>

#define DP 7

static void six_digits_wired_in_two_reversed_threes_read_in_order(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("zlg72128");
    add_digits(chip, 2, 0);
    add_digits(chip, 5, 3);
    show(0x06, 0x5B, 0xCF, 0x66, 0x6D, 0x7D); /* 123.456 */
    assert_lit(chip, 0, 0xCF, 0x5B, 0x06, 0x7D, 0x6D, 0x66);

    view.flash = 1 << 0 | 1 << 3;
    assert_int_equal(paint(chip, 0).flash, 1 << 2 | 1 << 5);
}

static void a_panel_spans_chips(void **state)
{
    (void)state;
    const struct chip_layout *left = add_chip("zlg7290"), *right = add_chip("fzh100");
    add_digits(left, 1, 0);
    add_digits(right, 2, 3);
    show(0x5B, 0x06, 0x63, 0x39); /* 21°C */
    assert_lit(left, 0, 0x06, 0x5B);
    assert_lit(right, 0, 0, 0, 0x63, 0x39);
}

static void segments_go_to_the_outputs_they_are_wired_to(void **state)
{
    (void)state;
    struct chip_layout *chip = add_chip("zlg72128");
    memcpy(chip->output_of_segment, (uint8_t[]){1, 2, 3, 4, 5, 6, 7, 0}, 8);
    add_digits(chip, 0, 1);
    show(0x06, 0xC0);
    assert_lit(chip, 0, 0x0C, 0x81);
}

static void upside_down_glyphs_turn_and_dots_move_to_the_next_digit(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("zlg72128");
    add_digits(chip, 3, 0);
    panel.upside_down = true;
    show(0x07, 0x86, 0x7D, 0xE3); /* 71.6°. */
    assert_lit(chip, 0, 0x5C, 0xEF, 0x30, 0x38);
}

static void an_upside_down_dot_crosses_to_the_next_chip(void **state)
{
    (void)state;
    const struct chip_layout *left = add_chip("zlg7289"), *right = add_chip("zlg7289");
    add_digits(left, 0, 0);
    add_digits(right, 0, 0);
    panel.upside_down = true;
    show(0x80, 0x00);
    assert_lit(left, 0, 0);
    assert_lit(right, 0, 0x80);
}

static void a_colon_spends_no_digit(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("fzh100");
    add_digits(chip, 0, 3);
    add_colon(2, chip, 1, 9);
    show(0x06, 0x5B, 0x4F, 0x66);
    assert_lit(chip, 0, 0x06, 0x5B, 0x4F, 0x66);
    view.colons = 1 << 1;
    assert_lit(chip, 0, 0x06, 0x25B, 0x4F, 0x66);
}

static void a_colon_shares_a_dot(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("zlg72128");
    add_digits(chip, 0, 3);
    add_colon(2, chip, 1, DP);
    show(0, 0x86);
    assert_lit(chip, 0, 0, 0x86);
    show(0, 0x06);
    assert_lit(chip, 0, 0, 0x06);
    view.colons = 1 << 1;
    assert_lit(chip, 0, 0, 0x86);
}

static void an_led_owns_the_dot_that_it_takes(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("zlg72128");
    add_digits(chip, 0, 1);
    add_led(chip, 0, DP);
    show(0xFF, 0xFF);
    assert_lit(chip, 0, 0x7F, 0xFF);
    view.flash = 1;
    assert_lit(chip, 0, 0x7F, 0xFF);
    show(0);
    view.leds[0] = LED_ON;
    assert_lit(chip, 0, 0x80);
}

static void a_panel_may_be_all_leds(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("zlg72128");
    add_led(chip, 11, 0);
    add_led(chip, 11, 6);
    add_led(chip, 0, 2);
    view.leds[1] = view.leds[2] = LED_ON;
    assert_lit(chip, 0, [0] = 0x04, [11] = 0x40);
}

static void brightness_spreads_over_every_step(void **state)
{
    (void)state;
    static const unsigned cases[][2] = {{1, 7},  {12, 7}, {13, 6}, {25, 6}, {26, 5}, {50, 4},
                                        {51, 3}, {75, 2}, {87, 1}, {88, 0}, {100, 0}};
    const struct chip_layout *chip = add_chip("fzh100"), *fixed = add_chip("zlg7290");
    add_digits(chip, 0, 0);
    add_digits(fixed, 0, 0);
    for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
        view.brightness = cases[i][0];
        assert_int_equal(paint(chip, 0).dimming, cases[i][1]);
        assert_int_equal(paint(fixed, 0).dimming, 0);
    }
}

static void panels_on_one_chip_add_up_and_share_the_brightest(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("fzh100");
    add_digits(chip, 0, 0);
    show(0x06);
    view.brightness = 50;
    struct segpanel_wide_frame frame = paint(chip, 0);

    panel.digits[0].digit = 1;
    view.brightness = 10;
    wiring_paint(&panel, &view, 0, chip, &frame);
    assert_int_equal(frame.digits[0], 0x06);
    assert_int_equal(frame.digits[1], 0x06);
    assert_int_equal(frame.dimming, 4);
}

static void a_panel_with_only_keys_on_a_chip_does_not_brighten_it(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("fzh100");
    add_key(chip, "k1", "k1");
    assert_int_equal(paint(chip, 0).dimming, 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(six_digits_wired_in_two_reversed_threes_read_in_order),
        fixture_test(a_panel_spans_chips),
        fixture_test(segments_go_to_the_outputs_they_are_wired_to),
        fixture_test(upside_down_glyphs_turn_and_dots_move_to_the_next_digit),
        fixture_test(an_upside_down_dot_crosses_to_the_next_chip),
        fixture_test(a_colon_spends_no_digit),
        fixture_test(a_colon_shares_a_dot),
        fixture_test(an_led_owns_the_dot_that_it_takes),
        fixture_test(a_panel_may_be_all_leds),
        fixture_test(brightness_spreads_over_every_step),
        fixture_test(panels_on_one_chip_add_up_and_share_the_brightest),
        fixture_test(a_panel_with_only_keys_on_a_chip_does_not_brighten_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
