#include "fixture.h"

static uint64_t flashing(void)
{
    look();
    return fixture.view.flash;
}

PANEL_TEST(flash_takes_a_boolean_or_positions)
{
    fixture_start(FOUR_DIGITS);
    accepts("flash", "on");
    assert_int_equal(flashing(), 0xF);
    assert_int_equal(fixture.view.flash_on, 500000);
    assert_int_equal(fixture.view.flash_off, 500000);
    assert_int_equal(sleep_ms(), -1);
    assert_string_equal(state_of("flash"), "[0,1,2,3]");
    accepts("flash", "[3, 0]");
    assert_int_equal(flashing(), 0x9);
    assert_string_equal(state_of("flash"), "[0,3]");
    accepts("flash", "0");
    assert_int_equal(flashing(), 0);
}

PANEL_TEST(a_timed_flash_ends_by_itself)
{
    fixture_start(FOUR_DIGITS);
    accepts("flash", JSON({"digits" : [ 0, 1 ], "on" : 0.3, "off" : 0.1, "duration" : 10}));
    assert_int_equal(flashing(), 0x3);
    assert_int_equal(fixture.view.flash_on, 300000);
    assert_int_equal(fixture.view.flash_off, 100000);
    assert_int_equal(sleep_ms(), 10000);
    advance(10);
    assert_string_equal(state_of("flash"), "[]");
    assert_int_equal(fixture.view.flash_on, 500000);
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(asking_again_keeps_the_rhythm_and_renews_the_time)
{
    fixture_start(FOUR_DIGITS);
    advance(1);
    int64_t start = fixture.now.mono;
    accepts("flash", JSON({"duration" : 2}));
    advance(0.7);
    accepts("flash", JSON({"duration" : 2}));
    assert_int_equal(sleep_ms(), 2000);
    assert_int_equal(fixture.view.flash_start, start);
    accepts("flash", "[1]");
    look();
    assert_int_equal(fixture.view.flash_start, fixture.now.mono);
}

PANEL_TEST(blank_keeps_the_content)
{
    fixture_start(FOUR_DIGITS COLON LEDS);
    accepts("", JSON({"text" : "12:34", "flash" : true, "leds" : {"alarm" : true}}));
    accepts("blank", "[0,3]");
    shows("_2:3_");
    assert_int_equal(fixture.view.flash, 0x6);
    assert_string_equal(state_of("blank"), "[0,3]");
    accepts("blank", "yes");
    shows("____");
    assert_int_equal(fixture.view.leds[0], LED_ON);
    accepts("blank", "no");
    shows("12:34");
}

PANEL_TEST(power_keeps_content_and_brightness)
{
    fixture_start(FOUR_DIGITS LEDS);
    accepts("", JSON({"brightness" : 30, "leds" : {"ready" : "flash"}}));
    accepts("power", "off");
    accepts("display", "42");
    shows("____");
    assert_int_equal(fixture.view.leds[1], LED_OFF);
    assert_string_equal(state_of("power"), "false");
    accepts("power", "on");
    shows("__42");
    assert_int_equal(fixture.view.brightness, 30);
    assert_int_equal(fixture.view.leds[1], LED_FLASH);
}

PANEL_TEST(booleans_come_in_many_spellings)
{
    fixture_start(FOUR_DIGITS);
    static const char *const pairs[][2] = {
        {"OFF", "ON"},         {"False", "True"},         {"no", "YES"}, {"0", "1"}, {"0.0", "1.0"},
        {"\"off\"", "\"on\""}, {" off \r\n", "\ton\n\n"},
    };
    for (size_t i = 0; i < COUNT(pairs); i++) {
        accepts("power", pairs[i][0]);
        assert_string_equal(state_of("power"), "false");
        accepts("power", pairs[i][1]);
        assert_string_equal(state_of("power"), "true");
    }
}

PANEL_TEST(only_brightness_0_is_dark)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "8");
    static const char *const cases[][2] = {
        {"50.0", "50"}, {"\"75\"", "75"}, {"49.6", "50"}, {"0.2", "1"}, {"100\n", "100"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        accepts("brightness", cases[i][0]);
        assert_string_equal(state_of("brightness"), cases[i][1]);
        shows("___8");
    }
    accepts("brightness", "0");
    shows("____");
    assert_int_equal(fixture.view.brightness, 1);
    assert_string_equal(state_of("brightness"), "0");
}

PANEL_TEST(a_panel_may_be_all_leds)
{
    fixture_start(LEDS);
    accepts("led/alarm", "FLASH");
    accepts("led/ready", "1");
    assert_string_equal(state_of("leds"), "{\"alarm\":\"flash\",\"ready\":\"on\"}");
    assert_int_equal(fixture.view.flash_on, 500000);
    accepts("", JSON({"leds" : {"ready" : false}}));
    assert_string_equal(state_of("leds"), "{\"alarm\":\"flash\",\"ready\":\"off\"}");
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(a_lamp_test_lights_everything_for_three_seconds)
{
    fixture_start(FOUR_DIGITS COLON LEDS);
    accepts("", JSON({"number" : 5, "flash" : true, "blank" : [0], "power" : false}));
    accepts("test", "");
    shows("8.8.:8.8.");
    assert_int_equal(fixture.view.flash, 0);
    assert_int_equal(fixture.view.leds[0], LED_ON);
    assert_int_equal(fixture.view.leds[1], LED_ON);
    assert_int_equal(sleep_ms(), 3000);
    shows_after(3, "____");
    accepts("power", "on");
    accepts("test", "PRESS");
    accepts("reset", "");
    shows("___5");
}

static void assert_abilities(const char *const *expected)
{
    unsigned i = 0;
    for (; expected[i]; i++)
        assert_string_equal(command_ability(fixture.layout->panels, i), expected[i]);
    assert_null(command_ability(fixture.layout->panels, i));
}

PANEL_TEST(abilities_follow_the_hardware)
{
    fixture_start(FOUR_DIGITS LEDS);
    assert_abilities((const char *[]){"display", "flash", "blank", "power", "brightness",
                                      "segments", "led", "page", "notify", "turn", "shift", "test",
                                      "reset", NULL});
    fixture_start("led.a = plain:0.a\n");
    assert_abilities((const char *[]){"power", "led", "test", "reset", NULL});
    fixture_start("keys = plain\n");
    assert_abilities((const char *[]){"reset", NULL});
}

PANEL_TEST(actions_are_told_from_settings)
{
    static const char *const actions[] = {"notify", "turn", "shift", "test", "reset"};
    static const char *const others[] = {"", "display", "flash", "page/test", "led/reset", "tes"};
    for (size_t i = 0; i < COUNT(actions); i++)
        assert_int_not_equal(command_kind_of(actions[i]), COMMAND_CHANGE);
    for (size_t i = 0; i < COUNT(others); i++)
        assert_int_equal(command_kind_of(others[i]), COMMAND_CHANGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(flash_takes_a_boolean_or_positions),
        panel_test(a_timed_flash_ends_by_itself),
        panel_test(asking_again_keeps_the_rhythm_and_renews_the_time),
        panel_test(blank_keeps_the_content),
        panel_test(power_keeps_content_and_brightness),
        panel_test(booleans_come_in_many_spellings),
        panel_test(only_brightness_0_is_dark),
        panel_test(a_panel_may_be_all_leds),
        panel_test(a_lamp_test_lights_everything_for_three_seconds),
        panel_test(abilities_follow_the_hardware),
        panel_test(actions_are_told_from_settings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
