#include "fixture.h"

PANEL_TEST(notifications_queue_over_the_pages)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "1");
    accepts("notify", "door");
    accepts("notify", JSON({"number" : 2, "duration" : 1}));
    accepts("display", "3");
    shows("door");
    assert_string_equal(state_of("page"), "\"main\"");
    assert_int_equal(sleep_ms(), 5000);
    shows_after(5, "___2");
    shows_after(1, "___3");
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(the_queue_moves_while_nobody_looks)
{
    fixture_start(FOUR_DIGITS);
    accepts("notify", "1");
    accepts("notify", "2");
    accepts("notify", "3");
    shows_after(11, "___3");
    assert_int_equal(sleep_ms(), 4000);
}

PANEL_TEST(a_held_notification_stays_until_dismissed)
{
    fixture_start(FOUR_DIGITS);
    accepts("notify", JSON({"text" : "HELP", "hold" : true}));
    assert_int_equal(sleep_ms(), -1);
    shows_after(3600, "HELP");
    accepts("notify", "2");
    accepts("notify", "");
    shows("___2");
    accepts("notify", "");
    accepts("notify", "");
    shows("____");
}

PANEL_TEST(one_that_waited_a_minute_is_dropped_unless_held)
{
    fixture_start(FOUR_DIGITS);
    accepts("notify", JSON({"number" : 1, "duration" : 61}));
    accepts("notify", "2");
    accepts("notify", JSON({"number" : 3, "hold" : "true"}));
    advance(30);
    accepts("notify", "4");
    shows_after(31, "___3");
    accepts("notify", "");
    shows("___4");
}

PANEL_TEST(at_most_32_wait)
{
    fixture_start(FOUR_DIGITS);
    accepts("notify", JSON({"number" : 1, "hold" : true}));
    for (int i = 0; i < 32; i++)
        accepts("notify", "2");
    assert_string_equal(attempt("notify", "3"), "the limit is 32 waiting notifications a panel");
    advance(61);
    accepts("notify", "4");
    accepts("notify", "");
    shows("___4");
}

PANEL_TEST(its_flash_replaces_the_panels_for_its_time)
{
    fixture_start(FOUR_DIGITS);
    accepts("flash", "[0]");
    accepts("notify", JSON({"text" : "A", "flash" : {"on" : 0.1, "duration" : 2}}));
    accepts("notify", JSON({"text" : "b", "flash" : false}));
    assert_int_equal(sleep_ms(), 2000);
    assert_int_equal(fixture.view.flash, 0xF);
    assert_int_equal(fixture.view.flash_on, 100000);
    assert_string_equal(state_of("flash"), "[0]");
    shows_after(2, "A___");
    assert_int_equal(fixture.view.flash, 0x1);
    shows_after(3, "b___");
    assert_int_equal(fixture.view.flash, 0);
    shows_after(5, "____");
    assert_int_equal(fixture.view.flash, 0x1);
}

PANEL_TEST(a_long_one_is_read_to_its_end)
{
    fixture_start(FOUR_DIGITS);
    accepts("notify", JSON({"text" : "AbCdEF", "duration" : 0.1}));
    accepts("notify", "AbCdEF");
    shows("AbCd");
    shows_after(1.2, "CdEF");
    shows_after(0.9, "AbCd");
}

PANEL_TEST(a_countdown_stays_until_it_is_over)
{
    fixture_start(FOUR_DIGITS COLON);
    accepts("notify", JSON({"countdown" : 30}));
    shows_after(30, "_0:00");
    shows_after(1, "____");
}

PANEL_TEST(the_page_beneath_gets_the_rest_of_its_turn_afterwards)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "1");
    accepts("page/b", "2");
    shows("___2");
    advance(4);
    accepts("notify", "door");
    shows("door");
    shows_after(5, "___2");
    assert_int_equal(sleep_ms(), 1000);
}

PANEL_TEST(its_time_runs_on_a_panel_that_is_off)
{
    fixture_start(FOUR_DIGITS);
    accepts("power", "off");
    accepts("notify", JSON({"text" : "door", "flash" : true}));
    shows_after(4, "____");
    assert_int_equal(fixture.view.flash, 0);
    accepts("power", "on");
    shows("door");
    assert_int_equal(fixture.view.flash, 0xF);
    shows_after(1, "____");
}

PANEL_TEST(replace_takes_the_place_of_all_the_others)
{
    fixture_start(FOUR_DIGITS);
    accepts("notify", JSON({"number" : 1, "hold" : true}));
    accepts("notify", JSON({"number" : 2, "hold" : true}));
    assert_string_not_equal(
        attempt("notify", JSON({"number" : 3, "replace" : true, "duration" : 0})), "");
    shows("___1");
    accepts("notify", JSON({"number" : 3, "replace" : true}));
    shows("___3");
    shows_after(5, "____");

    while (!*attempt("notify", "4"))
        continue;
    accepts("notify", JSON({"number" : 5, "replace" : true}));
    accepts("notify", JSON({"number" : 6, "replace" : false}));
    shows("___5");
    accepts("notify", JSON({"text" : "", "replace" : true}));
    shows("____");
}

PANEL_TEST(an_error_cuts_in_and_does_not_pile_up)
{
    fixture_start(FOUR_DIGITS);
    accepts("notify", JSON({"number" : 1, "duration" : 100}));
    shows_after(90, "___1");
    accepts("notify", "2");
    panel_show_error(fixture.panel, fixture.now);
    shows("Err_");
    advance(1);
    panel_show_error(fixture.panel, fixture.now);
    assert_int_equal(sleep_ms(), 3000);
    shows_after(3, "___1");
    assert_int_equal(sleep_ms(), 10000);
    shows_after(10, "___2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(replace_takes_the_place_of_all_the_others),
        panel_test(an_error_cuts_in_and_does_not_pile_up),
        panel_test(notifications_queue_over_the_pages),
        panel_test(the_queue_moves_while_nobody_looks),
        panel_test(a_held_notification_stays_until_dismissed),
        panel_test(one_that_waited_a_minute_is_dropped_unless_held),
        panel_test(at_most_32_wait),
        panel_test(its_flash_replaces_the_panels_for_its_time),
        panel_test(a_long_one_is_read_to_its_end),
        panel_test(a_countdown_stays_until_it_is_over),
        panel_test(the_page_beneath_gets_the_rest_of_its_turn_afterwards),
        panel_test(its_time_runs_on_a_panel_that_is_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
