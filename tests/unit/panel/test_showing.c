#include "fixture.h"

PANEL_TEST(it_is_the_whole_text_and_stays_while_that_scrolls_or_ticks)
{
    static const char *const cases[][2] = {
        {JSON({"text" : "a long text"}), "a long text"},
        {JSON({"number" : 21.46, "decimals" : 1, "prefix" : "t", "suffix" : "°C"}), "t21.5°C"},
        {JSON({"number" : null, "suffix" : "°C"}), "----"},
        {JSON({"number" : "-0.0", "decimals" : 1}), "0.0"},
        {JSON({"text" : "12.50pm", "decimals" : 0}), "12.50pm"},
        {JSON({"bar" : 60}), "60%"},
        {JSON({"clock" : "%T"}), "clock"},
        {JSON({"countdown" : 100}), "countdown"},
        {JSON({"segments" : [1]}), "segments"},
        {JSON({"text" : ""}), ""},
    };
    fixture_start(FOUR_DIGITS);
    for (size_t i = 0; i < COUNT(cases); i++) {
        accepts("", cases[i][0]);
        for (int step = 0; step < 5; step++, advance(0.7))
            assert_showing(cases[i][1]);
    }
}

PANEL_TEST(it_follows_notifications_expiry_and_power)
{
    fixture_start(FOUR_DIGITS "lifetime = 10s\n");
    accepts("display", "1");
    accepts("notify", "door");
    assert_showing("door");
    advance(5);
    assert_showing("1");
    advance(5);
    assert_showing("----");
    accepts("power", "off");
    assert_showing("");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(it_is_the_whole_text_and_stays_while_that_scrolls_or_ticks),
        panel_test(it_follows_notifications_expiry_and_power),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
