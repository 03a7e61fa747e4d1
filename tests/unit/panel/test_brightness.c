/* `up` and `down`. */
#include <stdlib.h>
#include <time.h>

#include "fixture.h"

#define SIXTEEN_STEPS "[chip fine]\nmodel = ht16k33\ndevice = /dev/i2c-2\n"

static unsigned lit_after(const char *word)
{
    accepts("brightness", word);
    look();
    return fixture.view.brightness;
}

PANEL_TEST(each_step_is_one_of_the_chips_and_the_last_is_not_dark)
{
    static const unsigned levels[] = {12, 25, 37, 50, 62, 75, 87, 100};
    fixture_start(FOUR_DIGITS);
    accepts("display", "1");
    assert_int_equal(lit_after("up"), 100);
    for (size_t i = COUNT(levels) - 1; i--;)
        assert_int_equal(lit_after("down"), levels[i]);
    assert_int_equal(lit_after("down"), 12);
    shows("___1");
    for (size_t i = 1; i < COUNT(levels); i++)
        assert_int_equal(lit_after("UP"), levels[i]);
}

PANEL_TEST(a_step_starts_from_the_level_that_a_percentage_gave)
{
    fixture_start(FOUR_DIGITS);
    accepts("brightness", "38");
    assert_int_equal(lit_after("up"), 62);
    accepts("brightness", "49");
    assert_int_equal(lit_after("down"), 37);
    accepts("brightness", "0");
    accepts("brightness", "down");
    assert_string_equal(state_of("brightness"), "0");
    accepts("", JSON({"number" : 1, "brightness" : "up"}));
    shows("___1");
    accepts("power", "on");
    assert_string_equal(state_of("brightness"), "12");
}

PANEL_TEST(the_coarsest_chip_with_lights_gives_the_step)
{
    fixture_start("digits = fine:0-3\nkeys = dims\n" SIXTEEN_STEPS);
    assert_int_equal(lit_after("down"), 93);
    fixture_reload("digits = fine:0-3, dims:0-3\n" SIXTEEN_STEPS);
    assert_int_equal(lit_after("down"), 87);
    assert_int_equal(lit_after("down"), 75);
}

PANEL_TEST(under_a_cap_a_step_is_seen_or_changes_nothing)
{
    fixture_start(FOUR_DIGITS "max_brightness = cap\n[value p/cap]\ntopic = t\n");
    publish("t", "10");
    assert_int_equal(lit_after("down"), 10);
    assert_string_equal(state_of("brightness"), "100");
    publish("t", "30");
    assert_int_equal(lit_after("down"), 25);
    assert_int_equal(lit_after("up"), 30);
    assert_int_equal(lit_after("up"), 30);
    assert_string_equal(state_of("brightness"), "37");
}

PANEL_TEST(by_night_a_step_starts_from_what_a_woken_panel_shows)
{
    setenv("TZ", "UTC0", 1);
    tzset();
    fixture_start(FOUR_DIGITS "night = 22:00-07:00\nnight_brightness = 50\n");
    assert_int_equal(lit_after("down"), 37);
    fixture_start(FOUR_DIGITS "night = 22:00-07:00\n");
    accepts("brightness", "down");
    assert_string_equal(state_of("brightness"), "87");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(each_step_is_one_of_the_chips_and_the_last_is_not_dark),
        panel_test(a_step_starts_from_the_level_that_a_percentage_gave),
        panel_test(the_coarsest_chip_with_lights_gives_the_step),
        panel_test(under_a_cap_a_step_is_seen_or_changes_nothing),
        panel_test(by_night_a_step_starts_from_what_a_woken_panel_shows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
