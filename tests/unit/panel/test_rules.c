#include "fixture.h"
#include "value/rules.h"

#define RULE(lines)                                                                                \
    FOUR_DIGITS "[value p/t]\ntopic = t\nlifetime = 100s\n[rule p/r]\ndo = test\n" lines "\n"
#define HOT RULE("when = t > 80")

static struct rules *rules;
static int64_t due;

static void start(const char *lines)
{
    fixture_start(lines);
    rules = rules_new();
    rules_rebind(rules, fixture.layout, fixture.now.mono);
}

static int stop(void **state)
{
    rules_free(rules);
    return fixture_stop(state);
}

static void reload(const char *lines)
{
    struct layout *layout = fixture_layout(lines);
    rules_rebind(rules, layout, fixture.now.mono);
    store_rebind(fixture.values, layout, fixture.now);
    panel_rebind(fixture.panel, layout->panels, fixture.now);
    layout_free(fixture.layout);
    fixture.layout = layout;
}

static void restart(const char *lines)
{
    json_t *saved = rules_save(rules);
    struct cause cause;
    rules_free(rules);
    start(lines);
    assert_int_equal(rules_restore(rules, saved, &cause), 0);
    json_decref(saved);
}

static int count_runs(void)
{
    int runs = 0;
    store_settle(fixture.values, fixture.now);
    for (due = NEVER; rules_take_turn(rules, 0, fixture.values, fixture.now.mono, &due);)
        assert_int_equal(++runs, 1);
    return runs;
}

#define hears(payload, runs) (publish("t", payload), assert_int_equal(count_runs(), runs))
#define after(seconds, runs) (advance(seconds), assert_int_equal(count_runs(), runs))

PANEL_TEST(a_rule_runs_again_only_after_its_condition_was_false)
{
    start(HOT);
    after(5, 0);
    hears("81", 1);
    assert_int_equal(due, NEVER);
    hears("82", 0);
    hears("unavailable", 0);
    hears("82", 0);
    after(100, 0);
    hears("82", 0);
    reload(RULE("when = t > 70"));
    after(0, 0);
    restart(HOT);
    after(0, 0);
    hears("82", 0);
    hears("80", 0);
    restart(HOT);
    hears("81", 1);
}

PANEL_TEST(a_delay_starts_again_with_each_break_and_outlasts_a_reload)
{
    start(RULE("when = t > 80\nfor = 30s"));
    static const char *const breaks[] = {"80", "unavailable"};
    for (int i = 0; i < 2; i++) {
        hears("81", 0);
        after(29, 0);
        hears(breaks[i], 0);
    }
    hears("81", 0);
    after(20, 0);
    reload(RULE("when = t > 80\nfor = 30s"));
    hears("82", 0);
    assert_int_equal(due, fixture.now.mono + 10 * SECOND);
    after(10, 1);
    after(60, 0);
}

PANEL_TEST(a_period_keeps_its_rhythm_and_makes_up_for_nothing)
{
    start(RULE("every = 30s"));
    after(29, 0);
    reload(RULE("every = 30s"));
    after(2, 1);
    assert_int_equal(due, fixture.now.mono + 29 * SECOND);
    after(100, 1);
    assert_int_equal(due, fixture.now.mono + 19 * SECOND);
    reload(HOT);
    hears("81", 1);
}

PANEL_TEST(a_set_point_counts_only_once_its_device_has_it)
{
    start(FOUR_DIGITS
          "[value p/t]\ntopic = t\nchange = test\n[rule p/r]\ndo = test\nwhen = t > 80");
    hears("70", 0);
    accepts("value/t", "90");
    after(0, 0);
    hears("90", 1);
}

#define PROBE FOUR_DIGITS "[value p/f]\nfile = /f\n[rule p/r]\ndo = test\nwhen = not has(\"f\")"

PANEL_TEST(a_file_that_has_yet_to_be_read_is_no_dead_sensor)
{
    start(PROBE);
    after(0, 0);
    store_take(fixture.values, layout_find_value(fixture.layout, "f"),
               &(struct reading){json_null(), .age = age_starting(fixture.now)});
    after(0, 1);
}

PANEL_TEST(nor_is_a_topic_until_the_broker_has_had_its_time)
{
    start(RULE("when = not has(\"t\")"));
    after(4.9, 0);
    assert_int_equal(due, fixture.now.mono + 100 * MILLISECOND);
    after(0.1, 1);
}

PANEL_TEST(nor_is_a_reading_whose_age_awaits_the_clock)
{
    start(RULE("when = not has(\"t\")"));
    hears("1", 0);
    int64_t saved_at = fixture.now.wall;
    rules_free(rules);
    fixture_reboot(RULE("when = not has(\"t\")"), 10, false);
    rules = rules_new();
    rules_rebind(rules, fixture.layout, fixture.now.mono);
    after(30, 0);
    judge_ages(saved_at);
    after(0, 0);
    after(60, 1);
}

PANEL_TEST(a_restart_is_no_outage)
{
    start(RULE("when = online"));
    store_set_online(fixture.values, true);
    after(0, 1);
    restart(RULE("when = online"));
    after(1, 0);
    store_set_online(fixture.values, true);
    after(0, 0);
    store_set_online(fixture.values, false);
    after(0, 0);
    store_set_online(fixture.values, true);
    after(0, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_rule_runs_again_only_after_its_condition_was_false, stop),
        cmocka_unit_test_teardown(a_delay_starts_again_with_each_break_and_outlasts_a_reload, stop),
        cmocka_unit_test_teardown(a_period_keeps_its_rhythm_and_makes_up_for_nothing, stop),
        cmocka_unit_test_teardown(a_set_point_counts_only_once_its_device_has_it, stop),
        cmocka_unit_test_teardown(a_file_that_has_yet_to_be_read_is_no_dead_sensor, stop),
        cmocka_unit_test_teardown(nor_is_a_topic_until_the_broker_has_had_its_time, stop),
        cmocka_unit_test_teardown(nor_is_a_reading_whose_age_awaits_the_clock, stop),
        cmocka_unit_test_teardown(a_restart_is_no_outage, stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
