#include "fixture.h"

#define OUT "[page p/out]\ntopic = t\nlabel = Hot\nduration = 2s\nlifetime = 10s\n"
#define OTHER "[page p/other]\ntext = 1234\nduration = 3s\n"

PANEL_TEST(a_label_comes_before_a_whole_turn)
{
    fixture_start(FOUR_DIGITS OUT OTHER);
    publish("t", "21");
    shows("Hot_");
    assert_int_equal(sleep_ms(), 1000);
    shows_after(1, "__21");
    assert_int_equal(sleep_ms(), 2000);
    shows_after(2, "1234");
    shows_after(3, "Hot_");
}

PANEL_TEST(a_label_goes_with_its_value)
{
    fixture_start(FOUR_DIGITS OUT OTHER);
    shows("1234");
    publish("t", "unavailable");
    shows_after(3, "----");
    shows_after(2, "1234");
    fixture_reload(FOUR_DIGITS OUT "expired = dashes\n" OTHER);
    shows_after(60, "----");
    shows_after(2, "1234");
}

PANEL_TEST(the_next_page_does_not_pass_for_a_value_that_went_after_its_label)
{
    for (int tenths = 5; tenths < 20; tenths += 10) {
        fixture_start(FOUR_DIGITS OUT OTHER);
        publish("t", "21");
        shows("Hot_");
        advance(tenths / 10.0);
        look();
        publish("t", "");
        shows("----");
        shows_after(0.9, "----");
        shows_after(0.1, "1234");
    }
}

PANEL_TEST(a_lone_page_shows_its_label_when_its_value_comes)
{
    fixture_start(FOUR_DIGITS OUT);
    shows("----");
    advance(5);
    publish("t", "21");
    shows("Hot_");
    shows_after(1, "__21");
    publish("t", "22");
    shows("__22");
    fixture_reload(FOUR_DIGITS OUT);
    shows("__22");
    assert_int_equal(sleep_ms(), 10000);
}

PANEL_TEST(after_a_notification_the_label_comes_again)
{
    fixture_start(FOUR_DIGITS OUT OTHER);
    publish("t", "21");
    look();
    shows_after(1.5, "__21");
    accepts("notify", JSON({"text" : "Err", "duration" : 1}));
    shows("Err_");
    shows_after(1, "Hot_");
    shows_after(1, "__21");
    assert_int_equal(sleep_ms(), 1500);
}

PANEL_TEST(what_cuts_a_label_short_does_not_pass_for_its_value)
{
    static const char *const commands[][2] = {
        {"notify", "77"}, {"display", "77"}, {"page/x", JSON({"text" : "77", "priority" : 1})}};
    for (size_t i = 0; i < COUNT(commands); i++) {
        fixture_start(FOUR_DIGITS OUT OTHER);
        publish("t", "21");
        shows("Hot_");
        accepts(commands[i][0], commands[i][1]);
        shows("----");
        shows_after(0.3, "__77");
    }
    fixture_start(FOUR_DIGITS OUT OTHER);
    publish("t", "21");
    shows("Hot_");
    accepts("turn", "next");
    shows("1234");
}

PANEL_TEST(a_long_label_scrolls_through_and_may_hold_a_value)
{
    fixture_start(FOUR_DIGITS "[value p/place]\ntopic = place\n"
                              "[page p/out]\ntopic = t\nlabel = ${place}\n");
    publish("place", "Honor");
    publish("t", "21");
    shows("Hono");
    shows_after(1.7, "or__");
    shows_after(0.1, "__21");
    publish("place", "unavailable");
    accepts("turn", "out");
    shows("__21");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_label_comes_before_a_whole_turn),
        panel_test(a_label_goes_with_its_value),
        panel_test(the_next_page_does_not_pass_for_a_value_that_went_after_its_label),
        panel_test(a_lone_page_shows_its_label_when_its_value_comes),
        panel_test(after_a_notification_the_label_comes_again),
        panel_test(what_cuts_a_label_short_does_not_pass_for_its_value),
        panel_test(a_long_label_scrolls_through_and_may_hold_a_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
