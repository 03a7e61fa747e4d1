#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fixture.h"

#define DEVICE(lines)                                                                              \
    FOUR_DIGITS "[page p/t]\nvalue = t\n[value p/t]\ntopic = trv\nchange = publish s ${t}\n" lines \
                "\n"
#define VALVE DEVICE("min = 5\nmax = 30\nstep = 0.5\nlifetime = 1h")

#define flashes(picture) (shows(picture), assert_int_equal(fixture.view.flash, 0xF))
#define stands(picture) (shows(picture), assert_int_equal(fixture.view.flash, 0))
#define after(seconds, events) (advance(seconds), assert_events(events))

static void start_valve(const char *report)
{
    fixture_start(VALVE);
    publish("trv", report);
}

PANEL_TEST(several_steps_ask_once_and_flash_until_the_device_agrees)
{
    start_valve("21");
    stands("_21.0");
    for (int i = 0; i < 3; i++) {
        accepts("value/t", "up");
        look();
        assert_int_equal(fixture.view.flash_start, fixture.now.mono);
        after(0.9, "");
    }
    after(0.1, "change t");
    publish("trv", "21");
    after(9, "");
    flashes("_22.5");
    publish("trv", "22.5 °C");
    after(0, "");
    stands("_22.5");
    publish("trv", "19");
    after(60, "");
    stands("_19.0");
}

PANEL_TEST(a_device_that_does_not_agree_has_the_last_word)
{
    start_valve("21");
    accepts("value/t", "25");
    after(1, "change t");
    publish("trv", "23");
    after(9.999, "");
    flashes("_25.0");
    after(0.001, "unconfirmed t");
    stands("_23.0");
    panel_show_error(fixture.panel, fixture.now);
    shows("Err_");
    accepts("adjust", "up");
    flashes("_23.5");
}

PANEL_TEST(going_back_while_a_request_is_under_way_asks_again)
{
    start_valve("21");
    accepts("value/t", "up");
    after(1, "change t");
    accepts("value/t", "down");
    after(1, "change t");
    stands("_21.0");
    publish("trv", "21.5");
    after(1, "");
    flashes("_21.0");
    after(9, "unconfirmed t");
    accepts("value/t", "down");
    accepts("value/t", "up");
    after(1, "change t");
    after(60, "");
    stands("_21.5");
}

PANEL_TEST(a_step_needs_the_devices_value)
{
    fixture_start(VALVE);
    assert_non_null(strstr(attempt("value/t", "up"), "has reported no number"));
    publish("trv", "21");
    advance(3600);
    assert_non_null(strstr(attempt("value/t", "up"), "has reported no number"));
    accepts("value/t", "21");
    flashes("_21.0");
    after(1, "change t");
    after(10, "unconfirmed t");
    stands("----");
    assert_non_null(strstr(attempt("value/t", "reset"), "send a number, up or down"));
}

PANEL_TEST(a_device_beyond_the_limits_is_shown_and_only_stepped_towards_them)
{
    start_valve("35");
    accepts("value/t", "up");
    after(1, "");
    stands("_35.0");
    accepts("value/t", "down");
    flashes("_30.0");
}

PANEL_TEST(the_noise_of_a_float_confirms_and_is_not_sent_back)
{
    start_valve("21");
    accepts("value/t", "21.1");
    after(1, "change t");
    publish("trv", "21.100000381");
    after(20, "");
    accepts("value/t", "up");
    assert_string_equal(store_result(fixture.values, fixture.layout->controls[0])->value.text,
                        "21.6");
}

PANEL_TEST(a_mode_that_is_no_option_is_shown_and_can_be_left)
{
    fixture_start(DEVICE("options = OFF, HEAt"));
    publish("trv", "Auto");
    stands("Auto");
    accepts("adjust", "down");
    flashes("HEAt");
    publish("trv", "heat");
    stands("HEAt");
}

PANEL_TEST(what_rests_on_a_wish_flashes_too)
{
    fixture_start(VALVE "[page p/f]\ntext = F${t * 1.8 + 32}\npriority = 1\n");
    publish("trv", "20");
    stands("F68_");
    accepts("adjust", "25");
    flashes("F77_");
}

PANEL_TEST(a_wish_outlasts_a_reload_but_not_a_restart)
{
    start_valve("21");
    accepts("value/t", "25");
    advance(0.5);
    fixture_reload(VALVE);
    after(0.5, "change t");
    fixture_reload(VALVE);
    flashes("_25.0");
    fixture_reload(DEVICE("max = 24"));
    stands("__21");
    accepts("value/t", "22");
    fixture_reboot(VALVE, 1, true);
    after(60, "");
    stands("_21.0");
}

/* Whatever people and the device do, a value that stands still is the one last reported. */
PANEL_TEST(a_steady_value_is_always_the_devices)
{
    unsigned seed = 21;
    char report[8] = "20", picture[8];
    fixture_start(DEVICE("min = 18\nmax = 22"));
    publish("trv", report);
    int64_t last_command = fixture.now.mono;
    unsigned flashing = 0;
    for (int i = 0; i < 5000; i++) {
        int move = rand_r(&seed) % 6;
        if (move < 2) {
            accepts("value/t", move ? "up" : "down");
            last_command = fixture.now.mono;
        } else if (move == 2) {
            snprintf(report, sizeof report, "%d", 18 + rand_r(&seed) % 5);
            publish("trv", report);
        } else if (move == 3) {
            fixture_reload(DEVICE("min = 18\nmax = 22"));
        } else {
            advance(rand_r(&seed) % 60 / 10.0);
        }
        take_events();
        snprintf(picture, sizeof picture, "__%.2s", report);
        bool agrees = strcmp(look(), picture) == 0;
        assert_int_equal(fixture.view.flash, agrees ? 0 : 0xF);
        assert_true(agrees || fixture.now.mono < last_command + 11 * SECOND);
        flashing += !agrees;
    }
    assert_in_range(flashing, 500, 4500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(several_steps_ask_once_and_flash_until_the_device_agrees),
        panel_test(a_device_that_does_not_agree_has_the_last_word),
        panel_test(going_back_while_a_request_is_under_way_asks_again),
        panel_test(a_step_needs_the_devices_value),
        panel_test(a_device_beyond_the_limits_is_shown_and_only_stepped_towards_them),
        panel_test(the_noise_of_a_float_confirms_and_is_not_sent_back),
        panel_test(a_mode_that_is_no_option_is_shown_and_can_be_left),
        panel_test(what_rests_on_a_wish_flashes_too),
        panel_test(a_wish_outlasts_a_reload_but_not_a_restart),
        panel_test(a_steady_value_is_always_the_devices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
