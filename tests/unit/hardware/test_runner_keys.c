/* When the runner reads the keys, and what it makes of KEY_INT. */
#include "fixture.h"

#include <string.h>

#define UNWIRED "key_int GPIO17 did not signal"

static const struct keypad {
    const char *chip, *one_press;
} keypads[] = {
    {ZLG72128 KEY_INT, "+k2"},    {"model = zlg72128b\ndevice = /dev/i2c-1\n" KEY_INT, "+k2"},
    {ZLG7290 KEY_INT, "+k2"},     {ZLG7289 KEY_INT, "+k2 -k2"},
    {HT16K33 KEY_INT, "+k2 -k2"},
};

static int64_t reads_in(int64_t duration)
{
    int64_t before = dumped("reads");
    run_for(duration);
    return dumped("reads") - before;
}

/* The presses drift across the refreshes. */
static void assert_no_press_is_lost(const struct keypad *keypad)
{
    for (int64_t turn = 0; turn < 60; turn++) {
        press("k2");
        assert_string_equal(take_keys(), keypad->one_press);
        run_for(turn * 7 * MILLISECOND);
    }
}

static void keys_are_polled_only_if_a_panel_uses_them(void **state)
{
    (void)state;
    start(TM1638 "poll = 50ms\n", WITH_KEYS);
    assert_in_range(reads_in(4 * SECOND), 78, 81);
    start(TM1638, WITHOUT_KEYS);
    assert_int_equal(reads_in(20 * SECOND), 0);
}

static void a_wired_key_int_gives_no_warning_and_no_polling(void **state)
{
    (void)state;
    for (size_t i = 0; i < ARRAY_LENGTH(keypads); i++) {
        const struct keypad *keypad = &keypads[i];
        start(keypad->chip, WITH_KEYS);
        assert_no_press_is_lost(keypad);
        assert_int_equal(logged("key_int"), 0);
        assert_string_equal(status()->problem, "");
        assert_in_range(reads_in(20 * SECOND), 4, 16); /* a few at each refresh */
    }
}

static void an_unwired_key_int_gives_one_warning_and_then_polling(void **state)
{
    (void)state;
    for (size_t i = 0; i < ARRAY_LENGTH(keypads); i++) {
        const struct keypad *keypad = &keypads[i];
        start(keypad->chip, WITH_KEYS);
        sim("c key-int unwired");
        press("k2");
        run_for(5 * SECOND);
        assert_string_equal(take_keys(), keypad->one_press);
        assert_non_null(strstr(status()->problem, UNWIRED));
        assert_no_press_is_lost(keypad);
        assert_int_equal(logged(UNWIRED), 1);
        assert_int_equal(status()->health, HEALTH_ONLINE);
    }
}

static void a_key_int_with_no_edges_gives_one_warning_and_then_polling(void **state)
{
    (void)state;
    for (size_t i = 0; i < ARRAY_LENGTH(keypads); i++) {
        const struct keypad *keypad = &keypads[i];
        start(keypad->chip, WITH_KEYS);
        sim("c key-int mute");
        press("k2");
        run_for(5 * SECOND);
        assert_string_equal(take_keys(), keypad->one_press);
        assert_no_press_is_lost(keypad);
        assert_non_null(strstr(status()->problem, UNWIRED));
        assert_int_equal(logged(UNWIRED), 1);
    }
}

/* The chip shows a function key only while it is held, so no refresh would find its press. */
static void a_panel_with_only_function_keys_loses_no_press_to_an_unwired_key_int(void **state)
{
    (void)state;
    start(ZLG72128 KEY_INT, "key.ok = c:f0\n");
    sim("c key-int unwired");
    press("f0");
    assert_string_equal(take_keys(), "+f0 -f0");
    assert_int_equal(logged(UNWIRED), 1);

    start(ZLG72128 KEY_INT, "key.ok = c:f0\n");
    press("f0");
    assert_string_equal(take_keys(), "+f0 -f0");
    assert_int_equal(logged(UNWIRED), 0);
    assert_int_equal(reads_in(4 * SECOND), 0);
}

static void a_loose_key_int_is_a_problem_while_it_is_off_and_is_polled_for_good(void **state)
{
    (void)state;
    start(keypads[0].chip, WITH_KEYS);
    press("k1");
    sim("c key-int unwired");
    press("k2");
    run_for(5 * SECOND);
    assert_non_null(strstr(status()->problem, UNWIRED));
    sim("c key-int normal");
    press("k3");
    assert_string_equal(status()->problem, "");
    sim("c key-int unwired");
    press("k4");
    assert_string_equal(take_keys(), "+k1 +k2 +k3 +k4");
    assert_int_equal(logged(UNWIRED), 1);
}

static void a_press_during_an_outage_says_nothing_about_key_int(void **state)
{
    (void)state;
    start(keypads[0].chip, WITH_KEYS);
    sim("c refuse on");
    press("k1");
    sim("c refuse off");
    run_for(SECOND);
    assert_string_equal(take_keys(), "+k1");
    assert_int_equal(logged(UNWIRED), 0);
}

/* An HT16K33 signals only new presses, so a key that an earlier daemon read is down with no signal.
 */
static void a_key_that_is_down_at_the_start_says_nothing_about_key_int(void **state)
{
    (void)state;
    prepare(HT16K33 KEY_INT, WITH_KEYS);
    sim("c key-int unwired");
    sim("c key k1 down");
    run_for(SECOND);
    assert_int_equal(counters().dropped_keys, 1);
    assert_int_equal(logged(UNWIRED), 0);
}

/* A read that is under way as a key goes down releases the line before anyone sees it low. */
static void a_pulse_counts_as_a_signal(void **state)
{
    (void)state;
    struct key_int_sample before, after;
    start(keypads[0].chip, WITH_KEYS);
    key_int_read(key_int(), NEVER, &before, NULL);
    sim("c key-int stuck");
    sim("c key-int normal");
    key_int_read(key_int(), NEVER, &after, NULL);
    assert_false(after.low);
    assert_int_equal(after.signals, before.signals + 1);
}

static void a_stuck_key_int_is_polled_and_is_a_problem_until_it_rises(void **state)
{
    (void)state;
    start(ZLG72128 KEY_INT "refresh = 1s\n", WITH_KEYS);
    sim("c key-int stuck");
    run_for(1900 * MILLISECOND);
    assert_string_equal(status()->problem, "");
    assert_in_range(reads_in(SECOND), 50, 110);
    assert_non_null(strstr(status()->problem, "key_int GPIO17 stays low"));
    sim("c key-int normal");
    run_for(100 * MILLISECOND);
    assert_string_equal(status()->problem, "");
    assert_int_equal(logged("stays low"), 1);
}

static void a_press_kept_for_longer_than_key_max_age_is_dropped_and_counted(void **state)
{
    (void)state;
    start(ZLG72128 "refresh = 1s\n", WITH_KEYS);
    for (int64_t outage = 3; outage <= 6; outage += 3) {
        sim("c refuse on");
        press("k1");
        run_for(outage * SECOND);
        sim("c refuse off");
        run_for(2 * SECOND);
        assert_string_equal(take_keys(), outage < 5 ? "+k1" : "");
    }
    assert_int_equal(counters().dropped_keys, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RUNNER_TEST(keys_are_polled_only_if_a_panel_uses_them),
        RUNNER_TEST(a_wired_key_int_gives_no_warning_and_no_polling),
        RUNNER_TEST(an_unwired_key_int_gives_one_warning_and_then_polling),
        RUNNER_TEST(a_key_int_with_no_edges_gives_one_warning_and_then_polling),
        RUNNER_TEST(a_panel_with_only_function_keys_loses_no_press_to_an_unwired_key_int),
        RUNNER_TEST(a_loose_key_int_is_a_problem_while_it_is_off_and_is_polled_for_good),
        RUNNER_TEST(a_press_during_an_outage_says_nothing_about_key_int),
        RUNNER_TEST(a_key_that_is_down_at_the_start_says_nothing_about_key_int),
        RUNNER_TEST(a_pulse_counts_as_a_signal),
        RUNNER_TEST(a_stuck_key_int_is_polled_and_is_a_problem_until_it_rises),
        RUNNER_TEST(a_press_kept_for_longer_than_key_max_age_is_dropped_and_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
