#include "fixture.h"

PANEL_TEST(power_flash_and_leds_toggle)
{
    fixture_start(FOUR_DIGITS LEDS);
    accepts("display", "1");
    accepts("power", "toggle");
    shows("____");
    accepts("", JSON({"power" : "TOGGLE", "flash" : "toggle", "leds" : {"alarm" : "toggle"}}));
    shows("___1");
    assert_string_equal(state_of("flash"), "[0,1,2,3]");
    assert_int_equal(fixture.view.leds[0], LED_ON);
    accepts("flash", "[1]");
    accepts("flash", "toggle");
    assert_string_equal(state_of("flash"), "[]");
    accepts("led/ready", "flash");
    accepts("led/ready", "toggle");
    assert_string_equal(state_of("leds"), "{\"alarm\":\"on\",\"ready\":\"off\"}");
}

PANEL_TEST(a_flash_that_has_run_out_toggles_on)
{
    fixture_start(FOUR_DIGITS);
    accepts("flash", JSON({"duration" : 1}));
    advance(2);
    accepts("flash", "toggle");
    assert_string_equal(state_of("flash"), "[0,1,2,3]");
}

PANEL_TEST(switching_on_at_brightness_0_brings_the_last_brightness_back)
{
    static const char *const words[] = {"on", "toggle"};
    fixture_start(FOUR_DIGITS);
    accepts("", JSON({"number" : 1, "brightness" : 40}));
    for (size_t i = 0; i < COUNT(words); i++) {
        accepts("brightness", "0");
        shows("____");
        accepts("power", words[i]);
        shows("___1");
        assert_int_equal(fixture.view.brightness, 40);
    }
    accepts("", JSON({"power" : true, "brightness" : 0}));
    fixture_reboot(FOUR_DIGITS, 0, true);
    shows("____");
    accepts("power", "on");
    assert_string_equal(state_of("brightness"), "40");
}

PANEL_TEST(a_refused_command_toggles_nothing)
{
    fixture_start(FOUR_DIGITS);
    assert_string_not_equal(attempt("", JSON({"power" : "toggle", "blank" : "toggle"})), "");
    assert_string_equal(state_of("power"), "true");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(power_flash_and_leds_toggle),
        panel_test(a_flash_that_has_run_out_toggles_on),
        panel_test(switching_on_at_brightness_0_brings_the_last_brightness_back),
        panel_test(a_refused_command_toggles_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
