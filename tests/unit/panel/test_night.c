#include <stdlib.h>
#include <time.h>

#include "fixture.h"

#define HOURS 3600

/* The fixture's clock starts at midnight UTC, an hour before Europe's clocks go forward. */
static void start_in(const char *zone, const char *panel_lines)
{
    setenv("TZ", zone, 1);
    tzset();
    fixture_start(panel_lines);
    accepts("display", "1");
}

PANEL_TEST(the_panel_is_dark_from_the_start_of_night_to_its_end)
{
    start_in("UTC0", FOUR_DIGITS LEDS "night = 22:00-07:00\n");
    accepts("led/alarm", "on");
    shows("____");
    assert_int_equal(fixture.view.leds[0], LED_OFF);
    shows_after(7 * HOURS - 0.25, "____");
    assert_int_equal(sleep_ms(), 250);
    shows_after(0.25, "___1");
    assert_int_equal(fixture.view.leds[0], LED_ON);
    shows_after(15 * HOURS - 1, "___1");
    shows_after(1, "____");
    assert_string_equal(state_of("power"), "true");
}

PANEL_TEST(night_is_in_local_time_and_follows_daylight_saving)
{
    start_in("CET-1CEST,M3.5.0,M10.5.0/3", FOUR_DIGITS "night = 1:30-2:30\n");
    shows("___1");
    shows_after(0.5 * HOURS, "____");
    shows_after(0.5 * HOURS, "___1");
}

PANEL_TEST(night_brightness_caps_and_never_raises)
{
    start_in("UTC0", FOUR_DIGITS "night = 0:00-7:00\nnight_brightness = 20\n");
    accepts("notify", "door");
    shows("door");
    assert_int_equal(fixture.view.brightness, 20);
    assert_string_equal(state_of("brightness"), "100");
    accepts("brightness", "10");
    look();
    assert_int_equal(fixture.view.brightness, 10);
}

PANEL_TEST(a_key_or_a_notification_lights_it_for_a_while)
{
    start_in("UTC0", "digits = plain:0-3\nnight = 22:00-07:00\n");
    panel_wake(fixture.panel, fixture.now.mono);
    shows("___1");
    advance(4);
    fixture_reload("digits = plain:0-3\nnight = 21:00-07:00\n");
    assert_int_equal(sleep_ms(), 6000);
    shows_after(6, "____");
    accepts("notify", "door");
    shows("door");
    shows_after(5, "____");
}

PANEL_TEST(nothing_lights_a_panel_that_is_switched_off)
{
    start_in("UTC0", FOUR_DIGITS "night = 22:00-07:00\n");
    accepts("power", "off");
    accepts("notify", "door");
    panel_wake(fixture.panel, fixture.now.mono);
    shows("____");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(the_panel_is_dark_from_the_start_of_night_to_its_end),
        panel_test(night_is_in_local_time_and_follows_daylight_saving),
        panel_test(night_brightness_caps_and_never_raises),
        panel_test(a_key_or_a_notification_lights_it_for_a_while),
        panel_test(nothing_lights_a_panel_that_is_switched_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
