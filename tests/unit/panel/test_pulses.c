#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "fixture.h"

static enum led_state led(unsigned index)
{
    look();
    return fixture.view.leds[index];
}

/* The second render is the one that follows the chips' taking the first. */
static void light(const char *path, const char *payload)
{
    accepts(path, payload);
    look();
    look();
}

PANEL_TEST(a_pulse_lasts_its_time_and_leaves_the_led_off)
{
    static const struct {
        const char *path, *payload;
        int ms;
    } cases[] = {
        {"led/alarm", "pulse", 200},
        {"led/alarm", " Pulse  2\n", 2000},
        {"", JSON({"leds" : {"alarm" : "pulse 0.05"}}), 50},
        {"led/alarm", "pulse 500ms", 500},
    };
    fixture_start(FOUR_DIGITS LEDS);
    for (size_t i = 0; i < COUNT(cases); i++) {
        accepts("led/alarm", "flash");
        light(cases[i].path, cases[i].payload);
        assert_int_equal(sleep_ms(), cases[i].ms);
        assert_int_equal(led(0), LED_ON);
        assert_int_equal(led(1), LED_OFF);
        advance(cases[i].ms / 1000.0);
        assert_int_equal(led(0), LED_OFF);
        assert_int_equal(sleep_ms(), -1);
    }
}

PANEL_TEST(a_slow_bus_does_not_shorten_it)
{
    fixture_start(FOUR_DIGITS LEDS);
    accepts("led/alarm", "pulse");
    advance(1);
    assert_int_equal(sleep_ms(), 0);
    assert_int_equal(fixture.view.leds[0], LED_ON);
    advance(1);
    assert_int_equal(sleep_ms(), 200);
    assert_int_equal(fixture.view.leds[0], LED_ON);
}

PANEL_TEST(the_next_command_for_that_led_takes_its_place)
{
    static const struct {
        const char *payload;
        enum led_state at_once, later;
    } cases[] = {
        {"on", LED_ON, LED_ON},
        {"off", LED_OFF, LED_OFF},
        {"toggle", LED_OFF, LED_OFF},
        {"pulse 0.5", LED_ON, LED_OFF},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fixture_start(FOUR_DIGITS LEDS);
        light("", JSON({"leds" : {"alarm" : "pulse 5", "ready" : "pulse 5"}}));
        light("led/alarm", cases[i].payload);
        assert_int_equal(led(0), cases[i].at_once);
        advance(1);
        assert_int_equal(led(0), cases[i].later);
        assert_int_equal(led(1), LED_ON);
        advance(5);
        assert_int_equal(led(0), cases[i].later);
    }
}

PANEL_TEST(it_outlives_neither_a_stop_nor_a_crash)
{
    fixture_start(FOUR_DIGITS LEDS);
    light("led/alarm", "pulse 60");
    panel_render_last(fixture.panel, fixture.now, &fixture.view);
    assert_int_equal(fixture.view.leds[0], LED_OFF);
    accepts("led/alarm", "on");
    light("led/alarm", "pulse 60");
    fixture_reboot(FOUR_DIGITS LEDS, 0, true);
    assert_int_equal(led(0), LED_OFF);
}

PANEL_TEST(a_reload_keeps_it_with_its_led)
{
    fixture_start(FOUR_DIGITS LEDS);
    light("", JSON({"leds" : {"alarm" : "pulse 9", "ready" : "pulse 2"}}));
    advance(1);
    fixture_reload(FOUR_DIGITS "led.ready = dims:4.b\nled.other = dims:4.c\n");
    assert_int_equal(led(0), LED_ON);
    assert_int_equal(led(1), LED_OFF);
    assert_int_equal(sleep_ms(), 1000);
    fixture_reload(FOUR_DIGITS "led.ready = dims:4.b\n[led p/ready]\ntopic = t\n");
    assert_int_equal(led(0), LED_OFF);
}

PANEL_TEST(it_is_lit_by_night_but_not_on_a_panel_that_is_off)
{
    setenv("TZ", "UTC0", 1);
    tzset();
    fixture_start(FOUR_DIGITS LEDS "night = 22:00-07:00\n");
    light("", JSON({"number" : 1, "leds" : {"alarm" : "pulse", "ready" : "on"}}));
    shows("____");
    assert_int_equal(led(0), LED_ON);
    assert_int_equal(led(1), LED_OFF);
    accepts("power", "off");
    assert_int_equal(led(0), LED_OFF);
}

PANEL_TEST(a_bad_one_is_refused_whole)
{
    static const char *const lengths[] = {"pulse 0", "pulse -1", "pulse 2x", "pulse 3601"};
    fixture_start(FOUR_DIGITS LEDS);
    for (size_t i = 0; i < COUNT(lengths); i++)
        assert_non_null(strstr(attempt("led/alarm", lengths[i]),
                               "a pulse must be a number of seconds from 0.05 to 3600"));
    assert_non_null(strstr(attempt("", JSON({"leds" : {"alarm" : "pulse", "ready" : "pulse2"}})),
                           "ready must be on, off, flash, toggle or pulse"));
    assert_int_equal(led(0), LED_OFF);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_pulse_lasts_its_time_and_leaves_the_led_off),
        panel_test(a_slow_bus_does_not_shorten_it),
        panel_test(the_next_command_for_that_led_takes_its_place),
        panel_test(it_outlives_neither_a_stop_nor_a_crash),
        panel_test(a_reload_keeps_it_with_its_led),
        panel_test(it_is_lit_by_night_but_not_on_a_panel_that_is_off),
        panel_test(a_bad_one_is_refused_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
