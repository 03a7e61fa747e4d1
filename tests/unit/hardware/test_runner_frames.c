/* How frames, refreshes and key reads share a bus. */
#include "fixture.h"

#define SLOW_ZLG7290 ZLG7290 "refresh = 1s\n"

static struct segpanel_wide_frame frame;
static uint64_t number;

static bool is_reported(void)
{
    return status()->shown == number;
}

static bool is_all_lit(void)
{
    for (unsigned digit = 0; digit < SEGPANEL_MAX_WIDE_DIGITS; digit++)
        if (lit(digit) != frame.digits[digit])
            return false;
    return true;
}

static void start_paced(const char *chip, unsigned hz)
{
    start(chip, WITH_KEYS);
    sim("c pace %u", hz);
    frame = (struct segpanel_wide_frame){.digits = {1, 2, 3, 4, 5, 6, 7, 8}};
    number = show(&frame);
    run_until(is_reported);
}

/* Returns when the run should have ended: an access may have been under way then. */
static int64_t run_to_phase(int64_t phase)
{
    int64_t now = monotonic_now(), end = (now / SECOND + 1) * SECOND + phase;
    run_for(end - now);
    return end;
}

static void a_frame_is_reported_once_all_of_it_is_lit(void **state)
{
    (void)state;
    start_paced(SLOW_ZLG7290, 32000);
    assert_true(is_all_lit());
    run_to_phase(10 * MILLISECOND);
    frame.digits[0] = frame.digits[7] = 0x7F;
    number = show(&frame);
    run_until(is_reported);
    assert_true(is_all_lit());
}

/* A refresh takes 60 ms, and the change comes at every point of one. */
static void a_change_does_not_wait_behind_a_refresh(void **state)
{
    (void)state;
    static const char *const chips[] = {SLOW_ZLG7290, SLOW_ZLG7290 KEY_INT};
    for (size_t i = 0; i < ARRAY_LENGTH(chips); i++) {
        start_paced(chips[i], 32000);
        for (int64_t phase = 0; phase < 80 * MILLISECOND; phase += 250) {
            int64_t sent_at = run_to_phase(phase);
            frame.digits[phase / 250 % 8] ^= 0x40;
            number = show(&frame);
            run_until(is_reported);
            assert_in_range(monotonic_now() - sent_at, 840, 12 * MILLISECOND);
            assert_true(is_all_lit());
        }
    }
}

static void the_next_refresh_heals(void **state)
{
    (void)state;
    start_paced(SLOW_ZLG7290 KEY_INT, 32000);
    run_to_phase(200 * MILLISECOND);
    sim("c scramble 7");
    run_to_phase(-MILLISECOND);
    assert_false(is_all_lit());
    run_for(70 * MILLISECOND);
    assert_true(is_all_lit());
}

static void a_flood_of_changes_stops_neither_healing_nor_keys(void **state)
{
    (void)state;
    start_paced(SLOW_ZLG7290 KEY_INT, 32000);
    run_to_phase(900 * MILLISECOND);
    sim("c brownout");
    sim("c key k9 tap");
    for (unsigned turn = 0; turn < 1000; turn++) {
        frame.digits[0] = 1 + turn % 255;
        show(&frame);
        run_for(MILLISECOND);
    }
    for (unsigned digit = 1; digit < 8; digit++)
        assert_int_equal(lit(digit), frame.digits[digit]);
    assert_string_equal(take_keys(), "+k9");
}

static void a_key_does_not_wait_behind_a_refresh(void **state)
{
    (void)state;
    start_paced(SLOW_ZLG7290 KEY_INT, 32000);
    run_to_phase(10 * MILLISECOND);
    sim("c key k5 down");
    run_for(12 * MILLISECOND);
    assert_string_equal(take_keys(), "+k5");
}

static void keys_that_are_always_due_leave_every_other_turn_to_writes(void **state)
{
    (void)state;
    start_paced(SLOW_ZLG7290, 32000);
    frame.digits[0] = frame.digits[7] = 0x7F;
    show(&frame);
    for (unsigned turn = 0; turn < 5; turn++)
        take_turn_then_wait(25 * MILLISECOND);
    assert_true(is_all_lit());
}

static void only_the_newest_frame_is_written(void **state)
{
    (void)state;
    start(ZLG72128, WITHOUT_KEYS);
    int64_t writes = dumped("writes");
    for (uint16_t segments = 1; segments <= 50; segments++)
        number = show(&(struct segpanel_wide_frame){.digits = {segments}});
    run_for(SECOND);
    assert_true(is_reported());
    assert_int_equal(lit(0), 50);
    assert_int_equal(dumped("writes") - writes, 1);
}

static void a_reset_is_followed_by_the_whole_frame(void **state)
{
    (void)state;
    start_paced(ZLG72128, 100000);
    request_reset();
    number++;
    run_until(is_reported);
    assert_int_equal(dumped("flickers"), 1);
    assert_true(is_all_lit());
}

static void all_64_digits_of_a_chain_are_written_and_healed(void **state)
{
    (void)state;
    start("model = max7219\ndevice = /dev/spidev0.0\nchain = 8\n", "digits = c:0-63\n");
    for (unsigned digit = 0; digit < 64; digit++)
        frame.digits[digit] = digit + 1;
    number = show(&frame);
    run_until(is_reported);
    assert_true(is_all_lit());
    sim("c brownout");
    assert_false(is_all_lit());
    run_for(5 * SECOND);
    assert_true(is_all_lit());
}

static void show_a_count_to_five(void)
{
    struct later_frames following = {
        .count = 4, .first_at = monotonic_now() + 40 * MILLISECOND, .period = 40 * MILLISECOND};
    for (uint16_t i = 0; i < 4; i++)
        following.frames[i].digits[0] = i + 2;
    number = show_and_then(&(struct segpanel_wide_frame){.digits = {1}}, &following);
}

static void later_frames_come_on_time_until_another_is_shown(void **state)
{
    (void)state;
    start(HT16K33, WITHOUT_KEYS);
    show_a_count_to_five();
    run_for(39 * MILLISECOND);
    for (unsigned count = 1; count <= 3; count++) {
        assert_int_equal(lit(0), count);
        assert_true(is_reported());
        run_for(2 * MILLISECOND);
        assert_int_equal(lit(0), count + 1);
        run_for(38 * MILLISECOND);
    }
    show(&(struct segpanel_wide_frame){.digits = {9}});
    run_for(SECOND);
    assert_int_equal(lit(0), 9);
}

static void a_chip_that_missed_later_frames_heals_to_the_last(void **state)
{
    (void)state;
    start(HT16K33 "refresh = 1s\n", WITHOUT_KEYS);
    sim("c power off");
    show_a_count_to_five();
    run_for(SECOND);
    sim("c power on");
    run_for(3 * SECOND);
    assert_int_equal(lit(0), 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RUNNER_TEST(a_frame_is_reported_once_all_of_it_is_lit),
        RUNNER_TEST(a_change_does_not_wait_behind_a_refresh),
        RUNNER_TEST(the_next_refresh_heals),
        RUNNER_TEST(a_flood_of_changes_stops_neither_healing_nor_keys),
        RUNNER_TEST(a_key_does_not_wait_behind_a_refresh),
        RUNNER_TEST(keys_that_are_always_due_leave_every_other_turn_to_writes),
        RUNNER_TEST(only_the_newest_frame_is_written),
        RUNNER_TEST(later_frames_come_on_time_until_another_is_shown),
        RUNNER_TEST(a_chip_that_missed_later_frames_heals_to_the_last),
        RUNNER_TEST(a_reset_is_followed_by_the_whole_frame),
        RUNNER_TEST(all_64_digits_of_a_chain_are_written_and_healed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
