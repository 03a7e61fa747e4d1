/* A value keeps its content and its true age, whatever happens to its lifetime or the clock. */
#include "fixture.h"

#define OUT "[page p/out]\ntopic = out\n"
#define MINUTE_LONG FOUR_DIGITS "lifetime = 60s\n"

static void set_clock(int seconds_ahead, int64_t saved_at)
{
    fixture.now.wall += seconds_ahead * SECOND;
    judge_ages(saved_at);
}

PANEL_TEST(a_new_lifetime_counts_from_when_the_value_came)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "1");
    advance(50);
    fixture_reload(MINUTE_LONG);
    shows("___1");
    shows_after(10, "----");
    fixture_reload(FOUR_DIGITS "lifetime = 100s\n");
    assert_int_equal(sleep_ms(), 40000);
    shows_after(40, "----");
    fixture_reload(FOUR_DIGITS);
    shows("___1");
}

PANEL_TEST(so_it_does_for_a_followed_value_and_across_reboots)
{
    fixture_start(FOUR_DIGITS OUT "lifetime = 10s\n");
    follows(0, "7");
    shows_after(20, "----");
    fixture_reboot(FOUR_DIGITS OUT "lifetime = 10s\n", 10, true);
    shows("----");
    fixture_reboot(FOUR_DIGITS OUT, 10, true);
    shows("___7");
    fixture_reboot(FOUR_DIGITS OUT "lifetime = 60s\n", 10, true);
    shows("___7");
    assert_int_equal(sleep_ms(), 10000);
}

PANEL_TEST(an_edited_conversion_applies_to_the_value_at_hand)
{
    fixture_start(FOUR_DIGITS OUT);
    follows(0, "127");
    fixture_reload(FOUR_DIGITS OUT "scale = 0.1\n");
    shows("_12.7");
    fixture_reload(FOUR_DIGITS "[page p/out]\ntopic = other\n");
    shows("----");
}

PANEL_TEST(a_countdown_returns_when_the_clock_is_right)
{
    fixture_start(FOUR_DIGITS);
    accepts("", JSON({"countdown" : 600}));
    int64_t saved_at = fixture.now.wall;
    fixture_reboot(FOUR_DIGITS, -86400, false);
    shows_after(20, "----");
    assert_true(panel_awaits_clock(fixture.panel) || store_awaits_clock(fixture.values));
    set_clock(86400 + 80, saved_at);
    assert_false(panel_awaits_clock(fixture.panel) || store_awaits_clock(fixture.values));
    shows("_8.20");
}

PANEL_TEST(so_does_one_that_counts_to_or_from_a_time_of_day)
{
    const char *const since = FOUR_DIGITS OUT "format = since\n";
    fixture_start(since);
    accepts("page/tea", JSON({"countdown" : "2024-03-31T00:10:00Z"}));
    follows(0, "2024-03-30T23:59:00Z");
    int64_t saved_at = fixture.now.wall;
    fixture_reboot(since, -86400, false);
    shows("----");
    set_clock(86400 + 100, saved_at);
    accepts("turn", "tea");
    shows("_8.20");
    accepts("turn", "out");
    shows("_2.40");
}

PANEL_TEST(a_second_correction_is_followed_but_spares_newer_values)
{
    fixture_start(MINUTE_LONG);
    accepts("display", "1");
    int64_t saved_at = fixture.now.wall;
    fixture_reboot(MINUTE_LONG, 100, false);
    set_clock(0, saved_at);
    shows("----");
    set_clock(-70, saved_at);
    assert_int_equal(sleep_ms(), 30000);
    accepts("display", "2");
    set_clock(86400, saved_at);
    assert_int_equal(sleep_ms(), 60000);
}

PANEL_TEST(pages_and_flashes_wait_through_a_second_reboot_and_a_reload)
{
    fixture_start(FOUR_DIGITS);
    accepts("page/b", JSON({"number" : 2, "lifetime" : 60}));
    accepts("flash", JSON({"duration" : 50}));
    int64_t saved_at = fixture.now.wall;
    fixture_reboot(FOUR_DIGITS, 1, false);
    shows("----");
    fixture_reboot(FOUR_DIGITS, 1, true);
    fixture_reload(FOUR_DIGITS "groups = g\n");
    shows("----");
    assert_int_equal(fixture.view.flash, 0);
    set_clock(38, saved_at);
    shows("___2");
    assert_int_equal(fixture.view.flash, 0xF);
    assert_int_equal(sleep_ms(), 10000);
}

PANEL_TEST(a_file_from_the_future_tells_no_age_even_later)
{
    fixture_start(MINUTE_LONG);
    accepts("display", "1");
    advance(30);
    int64_t saved_at = fixture.now.wall;
    fixture_reboot(MINUTE_LONG, -20, false);
    set_clock(0, saved_at);
    shows("----");
    shows_after(25, "----");
}

PANEL_TEST(a_configured_text_that_has_expired_stays_so_after_a_reload)
{
    fixture_start(FOUR_DIGITS "[page p/hi]\ntext = HI\nlifetime = 5s\n");
    accepts("display", "1");
    shows_after(6, "___1");
    fixture_reload(FOUR_DIGITS "groups = g\n[page p/hi]\ntext = HI\nlifetime = 5s\n");
    assert_int_equal(sleep_ms(), -1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_new_lifetime_counts_from_when_the_value_came),
        panel_test(so_it_does_for_a_followed_value_and_across_reboots),
        panel_test(an_edited_conversion_applies_to_the_value_at_hand),
        panel_test(a_countdown_returns_when_the_clock_is_right),
        panel_test(so_does_one_that_counts_to_or_from_a_time_of_day),
        panel_test(a_second_correction_is_followed_but_spares_newer_values),
        panel_test(pages_and_flashes_wait_through_a_second_reboot_and_a_reload),
        panel_test(a_file_from_the_future_tells_no_age_even_later),
        panel_test(a_configured_text_that_has_expired_stays_so_after_a_reload),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
