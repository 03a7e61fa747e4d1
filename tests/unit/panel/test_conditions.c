/* `when`, `flash`, `max_brightness`, and the keys that style a page's value. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "fixture.h"

#define LEVEL "[value p/level]\ntopic = t\nlifetime = 10s\n"

PANEL_TEST(a_page_takes_turns_only_while_its_condition_is_true)
{
    static const char *const cases[][2] = {
        {"1", "Err_"},   {"-0.5", "Err_"},  {"ON", "Err_"},   {"true", "Err_"},   {"0", "____"},
        {"OFF", "____"}, {"false", "____"}, {"null", "____"}, {"closed", "____"}, {"", "____"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fixture_start(FOUR_DIGITS LEVEL "[page p/a]\ntext = Err\nwhen = level\n");
        publish("t", cases[i][0]);
        shows(cases[i][1]);
        shows_after(10, "____");
    }
}

PANEL_TEST(a_hidden_page_gives_dashes_only_if_its_own_value_is_overdue)
{
    fixture_start(FOUR_DIGITS "[page p/a]\ntopic = t\nscale = 0.1\nlifetime = 10s\n"
                              "when = value > 0\nflash = value > 80\n");
    shows("----");
    publish("t", "0");
    shows("____");
    assert_non_null(strstr(attempt("turn", "a"), "nothing to show"));
    publish("t", "800");
    shows("__80");
    assert_int_equal(fixture.view.flash, 0);
    publish("t", "810");
    shows("__81");
    assert_int_equal(fixture.view.flash, 0xF);
    assert_string_equal(state_of("flash"), "[]");
    accepts("notify", "Err");
    shows("Err_");
    assert_int_equal(fixture.view.flash, 0);
    shows_after(10, "----");
    assert_int_equal(fixture.view.flash, 0);
}

PANEL_TEST(an_led_follows_its_conditions)
{
    static const struct {
        const char *lines, *payload;
        enum led_state state;
    } cases[] = {
        {"when = level > 5\nflash = level > 8", "5", LED_OFF},
        {"when = level > 5\nflash = level > 8", "6", LED_ON},
        {"when = level > 5\nflash = level > 8", "9", LED_FLASH},
        {"when = not (level > 5)", "null", LED_OFF},
        {"topic = t\nlifetime = 10s\nscale = 2\nwhen = value > 5", "3", LED_ON},
        {"topic = t\nlifetime = 10s\nflash = value > 5", "1", LED_OFF},
        {"topic = t\nlifetime = 10s\nflash = hour > 5", "on", LED_ON},
        {"topic = t\nwhen = hour > 5", "on", LED_OFF},
        {"value = level", "flash", LED_FLASH},
        {"value = level\nmap = >80=flash, >60=on, *=off", "61", LED_ON},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char *lines = xasprintf(FOUR_DIGITS LEDS LEVEL "[led p/alarm]\n%s\n", cases[i].lines);
        fixture.now = (struct instant){0};
        fixture_start(lines);
        free(lines);
        publish("t", cases[i].payload);
        look();
        assert_int_equal(fixture.view.leds[0], cases[i].state);
        assert_non_null(strstr(attempt("led/alarm", "on"), "takes no commands"));
        advance(10);
        look();
        assert_int_equal(fixture.view.leds[0], LED_OFF);
    }
}

PANEL_TEST(the_lowest_cap_holds_and_a_key_lifts_only_darkness)
{
    fixture_start(FOUR_DIGITS "max_brightness = level / 5\nnight = 23:00-01:00\n"
                              "night_brightness = 30\n" LEVEL);
    accepts("display", "8");
    static const struct {
        const char *lux;
        unsigned brightness;
    } cases[] = {{"9000", 30}, {"100", 20}, {"0.1", 1}, {"unavailable", 30}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        publish("t", cases[i].lux);
        shows("___8");
        assert_int_equal(fixture.view.brightness, cases[i].brightness);
    }
    publish("t", "0");
    shows("____");
    panel_wake(fixture.panel, fixture.now.mono);
    shows("___8");
    assert_int_equal(fixture.view.brightness, 30);
    assert_string_equal(state_of("brightness"), "100");
}

PANEL_TEST(a_page_styles_its_value)
{
    static const char *const cases[][3] = {
        {"zeros = 4", "111", "0111"},
        {"zeros = 4", "-5", "-005"},
        {"zeros = 4", "21.5", "021.5"},
        {"zeros = 4\ndecimals = 0", "999.6", "1000"},
        {"zeros = 2", "Err", "Err_"},
        {"align = left", "7", "7___"},
        {"align = center", "Lo", "_Lo_"},
        {"format = text", "007", "_007"},
        {"format = time", "2024-03-31T18:05:00+02:00", "16.05"},
        {"format = time\nclock = %I%M\npm_dot = yes", "1711888200", "1230."},
        {"format = time\nclock = %I%M\npm_dot = yes", "11:59", "1159"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char *lines = xasprintf(FOUR_DIGITS "[page p/a]\ntopic = t\n%s\n", cases[i][0]);
        fixture_start(lines);
        free(lines);
        publish("t", cases[i][1]);
        shows(cases[i][2]);
        assert_int_equal(sleep_ms(), -1);
    }
}

PANEL_TEST(a_name_alone_keeps_its_format_and_a_time_of_day_its_day)
{
    static const char lines[] = FOUR_DIGITS "[value p/bus]\ntopic = t\nformat = until\n"
                                            "[page p/a]\nvalue = bus\nflash = value - now < 60\n";
    fixture_start(lines);
    publish("t", "00:25");
    shows("25.00");
    shows_after(24 * 60 + 1, "_0.59");
    assert_int_equal(fixture.view.flash, 0xF);
    fixture_reboot(lines, 3 * 3600, true);
    shows("_0.00");
    fixture_reload(lines);
    shows("_0.00");
}

PANEL_TEST(a_fixed_time_of_day_moves_on_to_the_next_day)
{
    fixture_start(FOUR_DIGITS "[page p/a]\nvalue = (\"00:25\")\nformat = until\n");
    shows("25.00");
    shows_after(85 * 60, "_0.00");
    shows_after(22 * 3600 + 50 * 60, "10.00");
}

PANEL_TEST(what_begins_to_flash_is_lit_at_once_and_what_joins_it_keeps_time)
{
    fixture_start(FOUR_DIGITS LEDS "[value p/t]\ntopic = t\n[led p/alarm]\nflash = t > 1\n"
                                   "[led p/ready]\nflash = t > 2\n");
    shows_after(0.7, "____");
    int64_t began = fixture.now.mono;
    for (int i = 0; i < 2; i++) {
        publish("t", i ? "3" : "2");
        look();
        assert_int_equal(fixture.view.flash_start, began);
        advance(0.7);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_page_takes_turns_only_while_its_condition_is_true),
        panel_test(a_hidden_page_gives_dashes_only_if_its_own_value_is_overdue),
        panel_test(an_led_follows_its_conditions),
        panel_test(the_lowest_cap_holds_and_a_key_lifts_only_darkness),
        panel_test(a_page_styles_its_value),
        panel_test(a_name_alone_keeps_its_format_and_a_time_of_day_its_day),
        panel_test(a_fixed_time_of_day_moves_on_to_the_next_day),
        panel_test(what_begins_to_flash_is_lit_at_once_and_what_joins_it_keeps_time),
    };
    setenv("TZ", "UTC", 1);
    tzset();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
