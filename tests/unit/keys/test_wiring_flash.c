/* Who flashes, the chip or the daemon, and when. */
#include "fixture.h"

#define DP 7

static int64_t next_blink_ms(int64_t now_ms)
{
    int64_t next = wiring_next_blink(&panel, &view, now_ms * MILLISECOND);
    return next == NEVER ? NEVER : next / MILLISECOND;
}

/* Shows 11 with the left digit flashing. */
static struct chip_layout *flash_left_digit(const char *model)
{
    struct chip_layout *chip = add_chip(model);

    add_digits(chip, 0, 1);
    show(0x06, 0x06);
    view.flash = 1;
    return chip;
}

static void assert_software_flashing(const struct chip_layout *chip)
{
    int64_t dark_ms = view.flash_on / MILLISECOND + 1;

    assert_int_equal(paint(chip, 0).flash, 0);
    assert_int_equal(paint(chip, 0).digits[0] & 0x7F, 0x06);
    assert_int_equal(paint(chip, dark_ms).digits[0] & 0x7F, 0);
    assert_int_equal(wiring_next_blink(&panel, &view, 0), view.flash_on);
}

static void a_chip_that_keeps_the_rate_flashes_alone(void **state)
{
    (void)state;
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    view.flash_on = 150 * MILLISECOND;
    view.flash_off = 900 * MILLISECOND;
    struct segpanel_wide_frame frame = paint(chip, 200);

    assert_lit(chip, 200, 0x06, 0x06);
    assert_int_equal(frame.flash, 1);
    assert_int_equal(frame.flash_on_ms, 150);
    assert_int_equal(frame.flash_off_ms, 900);
    assert_int_equal(next_blink_ms(0), NEVER);
}

static void dark_digits_stay_in_the_chips_mask(void **state)
{
    (void)state;
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    show(0, 0x06);
    assert_int_equal(paint(chip, 0).flash, 1);
}

static void other_rates_are_played_in_software(void **state)
{
    (void)state;
    static const int64_t rates[] = {100000, 175000, 500001, 950000, 65536000 + 500000};
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    for (size_t i = 0; i < sizeof(rates) / sizeof(rates[0]); i++) {
        view.flash_on = rates[i];
        assert_software_flashing(chip);
    }
}

static void two_chips_would_drift_apart(void **state)
{
    (void)state;
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    add_digits(add_chip("zlg72128"), 0, 0);
    assert_software_flashing(chip);
}

static void a_second_chip_with_only_keys_does_not_matter(void **state)
{
    (void)state;
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    add_key(add_chip("zlg7289"), "k0", "k0");
    assert_int_equal(paint(chip, 0).flash, 1);
    assert_int_equal(next_blink_ms(0), NEVER);
}

static void a_shared_chip_has_only_one_rate(void **state)
{
    (void)state;
    struct chip_layout *chip = flash_left_digit("zlg72128");
    chip->lit_by_panels = 2;
    assert_software_flashing(chip);
}

static void a_steady_led_never_flashes_with_its_digit(void **state)
{
    (void)state;
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    add_led(chip, 0, DP);
    assert_int_equal(paint(chip, 0).flash, 1);

    view.leds[0] = LED_ON;
    assert_software_flashing(chip);
    assert_lit(chip, 500, 0x80, 0x06);

    show(0, 0x06);
    assert_int_equal(paint(chip, 0).flash, 0);
    assert_int_equal(next_blink_ms(0), NEVER);
}

static void a_flashing_led_keeps_step_with_the_digits(void **state)
{
    (void)state;
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    add_led(chip, 2, 0);
    view.leds[0] = LED_FLASH;
    assert_software_flashing(chip);
    assert_lit(chip, 499, 0x06, 0x06, 0x01);
    assert_lit(chip, 500, 0, 0x06, 0);

    view.flash = 0;
    assert_lit(chip, 500, 0x06, 0x06, 0);
    assert_int_equal(next_blink_ms(500), 1000);
}

static void a_colon_flashes_when_both_its_neighbours_do(void **state)
{
    (void)state;
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    add_colon(1, chip, 0, DP);
    view.colons = 1 << 0;
    assert_software_flashing(chip);
    assert_lit(chip, 500, 0x80, 0x06);

    view.flash = 3;
    assert_int_equal(paint(chip, 500).flash, 3);
    panel.colons[0].lamp.digit = 5;
    assert_int_equal(paint(chip, 500).flash, 0x23);
    view.flash = 2;
    assert_int_equal(paint(chip, 500).flash, 2);
}

static void an_upside_down_dot_flashes_with_the_digit_it_follows(void **state)
{
    (void)state;
    const struct chip_layout *chip = flash_left_digit("zlg72128");
    panel.upside_down = true;
    show(0x86, 0x06);
    assert_int_equal(paint(chip, 0).flash, 0);
    assert_lit(chip, 0, 0x30, 0xB0);
    assert_lit(chip, 500, 0, 0x30);
}

static void phases_count_from_the_start_in_both_directions(void **state)
{
    (void)state;
    static const int64_t cases[][3] = {
        {9600, 0x06, 9700},   {9999, 0, 10000},  {10000, 0x06, 10100},
        {10099, 0x06, 10100}, {10100, 0, 10400}, {400000010399, 0, 400000010400},
    };
    const struct chip_layout *chip = flash_left_digit("fzh100");
    view.flash_start = 10 * SECOND;
    view.flash_on = 100 * MILLISECOND;
    view.flash_off = 300 * MILLISECOND;
    for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
        assert_lit(chip, cases[i][0], cases[i][1], 0x06);
        assert_int_equal(next_blink_ms(cases[i][0]), cases[i][2]);
    }
}

static void nothing_wakes_unless_something_lit_flashes(void **state)
{
    (void)state;
    flash_left_digit("fzh100");
    assert_int_equal(next_blink_ms(0), 500);
    show(0, 0x06);
    assert_int_equal(next_blink_ms(0), NEVER);
    show(0x06, 0x06);
    view.flash = 0;
    assert_int_equal(next_blink_ms(0), NEVER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(a_chip_that_keeps_the_rate_flashes_alone),
        fixture_test(dark_digits_stay_in_the_chips_mask),
        fixture_test(other_rates_are_played_in_software),
        fixture_test(two_chips_would_drift_apart),
        fixture_test(a_second_chip_with_only_keys_does_not_matter),
        fixture_test(a_shared_chip_has_only_one_rate),
        fixture_test(a_steady_led_never_flashes_with_its_digit),
        fixture_test(a_flashing_led_keeps_step_with_the_digits),
        fixture_test(a_colon_flashes_when_both_its_neighbours_do),
        fixture_test(an_upside_down_dot_flashes_with_the_digit_it_follows),
        fixture_test(phases_count_from_the_start_in_both_directions),
        fixture_test(nothing_wakes_unless_something_lit_flashes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
