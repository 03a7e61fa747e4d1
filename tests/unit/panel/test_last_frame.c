/* What a stop leaves on the chips must stay true for any length of time. */
#include "fixture.h"

static const char *last_frame(void)
{
    look();
    panel_render_last(fixture.panel, fixture.now, &fixture.view);
    assert_int_equal(fixture.view.flash, 0);
    assert_false(fixture.view.is_lamp_test);
    return picture_of_view(&fixture.view, 4);
}

PANEL_TEST(what_is_steady_stays_and_the_rest_becomes_dashes)
{
    static const char *const cases[][3] = {
        {"display", "21.5", "_21.5"},
        {"display", "", "____"},
        {"display", "-1234", "----"},
        {"display", "a long text", "----"},
        {"", JSON({"number" : 1, "lifetime" : 60}), "----"},
        {"", JSON({"clock" : true}), "----"},
        {"", JSON({"countdown" : 60}), "----"},
        {"", JSON({"countdown" : 0}), "_0.00"},
        {"", JSON({"number" : 1, "flash" : true}), "___1"},
        {"", JSON({"clock" : true, "power" : false}), "____"},
        {"page/x", JSON({"text" : "Err", "priority" : 1, "lifetime" : 60}), "----"},
        {"notify", JSON({"text" : "door", "hold" : true, "flash" : true}), "__42"},
        {"test", "", "__42"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fixture_start(FOUR_DIGITS);
        accepts("display", "42");
        accepts(cases[i][0], cases[i][1]);
        assert_string_equal(last_frame(), cases[i][2]);
    }
}

PANEL_TEST(a_flashing_led_stays_on_and_one_with_a_lifetime_goes_off)
{
    fixture_start(FOUR_DIGITS LEDS "[led p/ready]\ntopic = ready\nlifetime = 1h\n");
    accepts("led/alarm", "flash");
    give(fixture.values, fixture.layout->panels->leds[1].value, "on");
    look();
    assert_int_equal(fixture.view.leds[1], LED_ON);
    last_frame();
    assert_int_equal(fixture.view.leds[0], LED_ON);
    assert_int_equal(fixture.view.leds[1], LED_OFF);
}

PANEL_TEST(the_value_is_still_saved)
{
    fixture_start(FOUR_DIGITS "lifetime = 60s\n");
    accepts("display", "1");
    assert_string_equal(last_frame(), "----");
    fixture_reboot(FOUR_DIGITS "lifetime = 60s\n", 1, true);
    shows("___1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(what_is_steady_stays_and_the_rest_becomes_dashes),
        panel_test(a_flashing_led_stays_on_and_one_with_a_lifetime_goes_off),
        panel_test(the_value_is_still_saved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
