#include <string.h>

#include "fixture.h"
#include "state/saved_values.h"

#define TIMER(lines) FOUR_DIGITS COLON "[page p/t]\nvalue = t\n[value p/t]\n" lines "\n"
#define EGG TIMER("timer = down")

#define gives(payload, picture) (accepts("value/t", payload), shows(picture))

static void start_egg(const char *time)
{
    fixture_start(EGG);
    accepts("value/t", time);
    accepts("value/t", "start");
    assert_events("change t");
}

PANEL_TEST(a_timer_reads_zero_and_is_done_only_at_its_end)
{
    start_egg("1:01");
    shows("_1:01");
    assert_showing("countdown");
    shows_after(0.999999, "_1:01");
    shows_after(0.000001, "_1:00");
    shows_after(59.75, "_0:01");
    assert_int_equal(sleep_ms(), 250);
    assert_events("");
    shows_after(0.25, "_0:00");
    assert_events("done t");
    assert_showing("0:00");
    assert_int_equal(sleep_ms(), -1);
    advance(5);
    assert_events("");
}

PANEL_TEST(a_pause_loses_nothing_and_costs_no_wake_up)
{
    start_egg("10");
    advance(0.7);
    gives("toggle", "_0:10");
    assert_int_equal(sleep_ms(), -1);
    advance(100);
    gives("up", "_1:10");
    gives("toggle", "_1:10");
    assert_int_equal(sleep_ms(), 300);
    gives("up 0:30", "_1:40");
    take_events();
    advance(99.299);
    assert_events("");
    advance(0.001);
    assert_events("done t");
}

PANEL_TEST(a_timer_that_is_cancelled_is_never_done)
{
    static const char *const cancels[] = {"reset", "0", "down"};
    for (size_t i = 0; i < 3; i++) {
        start_egg("10");
        gives(cancels[i], "_0:00");
        advance(20);
        assert_events("change t");
        gives("up", "_1:00");
        assert_int_equal(sleep_ms(), -1);
    }
}

PANEL_TEST(a_command_that_overtakes_the_end_does_not_swallow_it)
{
    start_egg("10");
    advance(10);
    gives("up", "_1:00");
    assert_events("done t, change t");
}

PANEL_TEST(a_timer_at_zero_starts_from_its_initial_time)
{
    fixture_start(EGG);
    assert_non_null(strstr(attempt("value/t", "start"), "timer t is at zero"));
    fixture_start(TIMER("timer = down\ninitial = 3m\nmax = 1h"));
    gives("start", "_3:00");
    advance(180);
    assert_events("done t, change t");
    gives("start", "_3:00");
    gives("up PT2H", "60:00");
    assert_non_null(strstr(attempt("value/t", "1:00:01"), "at most 3600"));
    assert_non_null(strstr(attempt("value/t", "1:60"), "a time such as 1:30"));
    gives("5min", "_5:00");
}

PANEL_TEST(a_stopwatch_counts_whole_seconds)
{
    fixture_start(TIMER("timer = up"));
    gives("start", "_0:00");
    assert_showing("timer");
    shows_after(0.999, "_0:00");
    shows_after(60.901, "_1:01");
    gives("stop", "_1:01");
    advance(50);
    gives("start", "_1:01");
    assert_int_equal(sleep_ms(), 100);
    gives("reset", "_0:00");
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(a_reload_and_a_clock_step_move_no_end)
{
    start_egg("10");
    advance(4.5);
    fixture_reload(TIMER("timer = down\nmax = 5"));
    fixture.now.wall += 3600 * SECOND;
    judge_ages(0);
    shows_after(5.499, "_0:01");
    assert_events("");
    advance(0.001);
    fixture_reload(EGG);
    assert_events("done t");
    fixture_reload(EGG);
    assert_events("");
}

PANEL_TEST(after_a_reboot_a_timer_waits_for_the_clock)
{
    start_egg("300");
    int64_t saved_at = fixture.now.wall;
    fixture_reboot(EGG, -86400, false);
    shows("----");
    fixture_reboot(EGG, 0, false);
    shows("----");
    fixture.now.wall = saved_at + 100 * SECOND;
    judge_ages(saved_at);
    shows("_3:20");
    fixture.now.wall += 3600 * SECOND;
    judge_ages(saved_at);
    shows("_3:20");
    advance(200);
    assert_events("done t");
}

PANEL_TEST(a_key_gives_up_a_timer_that_waits_for_the_clock)
{
    start_egg("300");
    fixture_reboot(EGG, 10, false);
    gives("up", "_1:00");
    judge_ages(0);
    shows_after(400, "_1:00");
    assert_events("change t");
}

PANEL_TEST(an_hour_meter_then_loses_only_its_last_run)
{
    fixture_start(TIMER("timer = up"));
    accepts("value/t", "90");
    accepts("value/t", "start");
    fixture_reboot(TIMER("timer = up"), 10, false);
    gives("stop", "_1:30");
}

PANEL_TEST(an_end_more_than_a_minute_ago_is_passed_over)
{
    for (int late = 60; late <= 61; late++) {
        start_egg("10");
        fixture_reboot(EGG, 10 + late, true);
        judge_ages(0);
        assert_events(late == 60 ? "done t" : "");
        shows("_0:00");
        fixture_reboot(EGG, 0, true);
        judge_ages(0);
        assert_events("");
    }
}

PANEL_TEST(within_one_boot_the_wall_clock_does_not_count)
{
    start_egg("10");
    json_t *saved = saved_values_json(fixture.values, fixture.layout, fixture.now);
    advance(4);
    fixture.now.wall -= 86400 * SECOND;
    fixture_start(EGG);
    struct cause cause;
    assert_int_equal(
        saved_values_restore(fixture.values, fixture.layout, saved, true, fixture.now, &cause), 0);
    json_decref(saved);
    shows("_0:06");
}

PANEL_TEST(a_stop_leaves_dashes_only_for_a_timer_that_runs)
{
    start_egg("10");
    for (int runs = 1; runs >= 0; runs--) {
        look();
        panel_render_last(fixture.panel, fixture.now, &fixture.view);
        assert_string_equal(picture_of_view(&fixture.view, 4), runs ? "----" : "_0:10");
        accepts("value/t", "stop");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_timer_reads_zero_and_is_done_only_at_its_end),
        panel_test(a_pause_loses_nothing_and_costs_no_wake_up),
        panel_test(a_timer_that_is_cancelled_is_never_done),
        panel_test(a_command_that_overtakes_the_end_does_not_swallow_it),
        panel_test(a_timer_at_zero_starts_from_its_initial_time),
        panel_test(a_stopwatch_counts_whole_seconds),
        panel_test(a_reload_and_a_clock_step_move_no_end),
        panel_test(after_a_reboot_a_timer_waits_for_the_clock),
        panel_test(a_key_gives_up_a_timer_that_waits_for_the_clock),
        panel_test(an_hour_meter_then_loses_only_its_last_run),
        panel_test(an_end_more_than_a_minute_ago_is_passed_over),
        panel_test(within_one_boot_the_wall_clock_does_not_count),
        panel_test(a_stop_leaves_dashes_only_for_a_timer_that_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
