#include "fixture.h"

PANEL_TEST(a_new_page_shows_at_once_and_then_takes_turns)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "1");
    shows_after(60, "___1");
    accepts("page/b", JSON({"number" : 2, "duration" : 2}));
    shows("___2");
    assert_string_equal(state_of("page"), "\"b\"");
    assert_string_equal(state_of("text"), "\"1\"");
    assert_int_equal(sleep_ms(), 2000);
    shows_after(2, "___1");
    shows_after(4.999, "___1");
    shows_after(0.001, "___2");
}

PANEL_TEST(an_update_waits_for_its_turn)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "1");
    accepts("page/b", "2");
    shows("___2");
    advance(3);
    accepts("display", "11");
    accepts("page/b", "22");
    shows("__22");
    shows_after(2, "__11");
}

PANEL_TEST(an_empty_main_takes_no_turn)
{
    fixture_start(FOUR_DIGITS "[page p/hello]\ntext = HELP\n");
    shows("HELP");
    assert_int_equal(sleep_ms(), -1);
    accepts("display", "7");
    shows("___7");
    shows_after(5, "HELP");
    shows_after(5, "___7");
    accepts("display", "");
    shows("HELP");
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(deleting_a_page_moves_on_to_the_next)
{
    fixture_start(FOUR_DIGITS);
    accepts("page/a", "1");
    accepts("page/b", "2");
    accepts("page/c", "3");
    shows("___3");
    accepts("page/a", "");
    shows("___3");
    accepts("page/c", JSON({"text" : ""}));
    shows("___2");
    accepts("page/b", "");
    accepts("page/never-there", "");
    shows("____");
    assert_string_equal(state_of("page"), "\"main\"");
}

PANEL_TEST(only_the_highest_priority_is_shown)
{
    fixture_start(FOUR_DIGITS);
    accepts("page/idle", JSON({"text" : "-", "priority" : -1}));
    shows("-___");
    accepts("display", "1");
    accepts("page/alarm", JSON({"text" : "AL", "priority" : 5, "lifetime" : 20}));
    accepts("page/b", "2");
    shows("AL__");
    assert_int_equal(sleep_ms(), 20000);
    shows_after(20, "___2");
    shows_after(5, "___1");
    shows_after(5, "___2");
}

PANEL_TEST(main_past_its_lifetime_shows_dashes)
{
    fixture_start(FOUR_DIGITS "lifetime = 2s\n");
    shows_after(10, "____");
    accepts("display", "3000");
    advance(1.5);
    accepts("display", "3000");
    assert_int_equal(sleep_ms(), 2000);
    shows_after(2, "----");
    assert_int_equal(sleep_ms(), -1);
    assert_string_equal(state_of("text"), "\"3000\"");
    accepts("display", "");
    shows_after(10, "____");
}

PANEL_TEST(a_command_may_give_main_another_lifetime)
{
    fixture_start(FOUR_DIGITS "lifetime = 2s\n");
    accepts("page/main", JSON({"number" : 1, "lifetime" : 0}));
    assert_int_equal(sleep_ms(), -1);
    accepts("", JSON({"number" : 1, "lifetime" : 9}));
    assert_int_equal(sleep_ms(), 9000);
    accepts("", JSON({"countdown" : 60}));
    shows_after(10, "_0.50");
}

PANEL_TEST(an_expired_page_leaves_the_rotation)
{
    fixture_start(FOUR_DIGITS "lifetime = 3s\n[page p/hello]\ntext = HELP\nlifetime = 60s\n");
    accepts("display", "1");
    accepts("page/rpm", JSON({"number" : 3000, "lifetime" : 2}));
    shows("3000");
    shows_after(2, "___1");
    shows_after(1, "HELP");
    assert_int_equal(sleep_ms(), 57000);
    shows_after(57, "----");
}

PANEL_TEST(a_turn_lasts_until_a_scroll_has_been_read)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "1");
    accepts("page/long", JSON({"text" : "AbCdEF", "duration" : 0.1}));
    shows("AbCd");
    shows_after(1.2, "CdEF");
    shows_after(0.9, "___1");
    shows_after(5, "AbCd");
}

PANEL_TEST(a_flash_keeps_its_rhythm_as_pages_turn)
{
    fixture_start(FOUR_DIGITS);
    accepts("", JSON({"number" : 1, "flash" : [3]}));
    accepts("page/b", JSON({"number" : 2, "duration" : 0.7}));
    shows("___2");
    int64_t start = fixture.view.flash_start;
    shows_after(0.7, "___1");
    assert_int_equal(fixture.view.flash, 0x8);
    assert_int_equal(fixture.view.flash_start, start);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_new_page_shows_at_once_and_then_takes_turns),
        panel_test(an_update_waits_for_its_turn),
        panel_test(an_empty_main_takes_no_turn),
        panel_test(deleting_a_page_moves_on_to_the_next),
        panel_test(only_the_highest_priority_is_shown),
        panel_test(main_past_its_lifetime_shows_dashes),
        panel_test(a_command_may_give_main_another_lifetime),
        panel_test(an_expired_page_leaves_the_rotation),
        panel_test(a_turn_lasts_until_a_scroll_has_been_read),
        panel_test(a_flash_keeps_its_rhythm_as_pages_turn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
