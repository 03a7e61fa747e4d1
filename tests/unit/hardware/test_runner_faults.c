/* When the runner calls a chip offline, what it tries meanwhile, and when it is online again. */
#include "fixture.h"

#include <string.h>

static uint64_t awaited_errors;
static int64_t reads_before;

static bool has_awaited_errors(void)
{
    return counters().bus_errors >= awaited_errors;
}

static void run_until_errors(uint64_t count)
{
    awaited_errors = count;
    run_until(has_awaited_errors);
}

static bool has_been_read(void)
{
    return dumped("reads") > reads_before;
}

static bool is_online(void)
{
    return status()->health == HEALTH_ONLINE;
}

static void the_third_failed_write_makes_it_offline(void **state)
{
    (void)state;
    start(ZLG72128, WITHOUT_KEYS);
    sim("c refuse on");
    show(&(struct segpanel_wide_frame){.digits = {0x06}});
    run_until_errors(2);
    assert_true(is_online());
    assert_string_equal(status()->problem, "");
    run_until_errors(3);
    assert_int_equal(status()->health, HEALTH_OFFLINE);
    assert_true(status()->failing);
    assert_non_null(strstr(status()->problem, "chip c is offline: no acknowledge from 0x30"));
    run_for(60 * SECOND);
    assert_int_equal(logged("is offline"), 1);
}

static void two_lost_acknowledges_cost_only_a_delay(void **state)
{
    (void)state;
    start(ZLG72128, WITHOUT_KEYS);
    sim("c refuse on");
    uint64_t number = show(&(struct segpanel_wide_frame){.digits = {0x06}});
    run_until_errors(2);
    assert_int_not_equal(status()->shown, number);
    sim("c refuse off");
    run_for(50 * MILLISECOND);
    assert_int_equal(lit(0), 0x06);
    assert_int_equal(status()->shown, number);
    assert_int_equal(logged("offline"), 0);
}

static void an_absent_chip_is_never_called_online(void **state)
{
    (void)state;
    prepare(ZLG72128, WITH_KEYS);
    sim("c power off");
    run_until_errors(2);
    assert_int_equal(status()->health, HEALTH_UNKNOWN);
    run_for(10 * SECOND);
    assert_int_equal(status()->health, HEALTH_OFFLINE);
    assert_int_equal(logged("is online"), 0);
}

static void retries_slow_to_one_a_refresh_however_many_frames_come(void **state)
{
    (void)state;
    start(ZLG72128 "refresh = 1s\n", WITH_KEYS);
    sim("c power off");
    run_for(10 * SECOND);
    uint64_t errors = counters().bus_errors;
    for (uint16_t frame = 1; frame <= 100; frame++) {
        show(&(struct segpanel_wide_frame){.digits = {frame}});
        run_for(100 * MILLISECOND);
    }
    assert_in_range(counters().bus_errors - errors, 9, 11);

    sim("c power on");
    run_for(1100 * MILLISECOND);
    assert_true(is_online());
    assert_false(status()->failing);
    assert_string_equal(status()->problem, "");
    assert_int_equal(lit(0), 100);
}

static void a_bus_that_is_enabled_later_is_opened(void **state)
{
    (void)state;
    prepare(ZLG7290, WITH_KEYS);
    sim("c bus off");
    show(&(struct segpanel_wide_frame){.digits = {0x5B}});
    run_for(20 * SECOND);
    assert_non_null(strstr(status()->problem, "/dev/i2c-1 does not exist: enable the I2C bus"));
    sim("c bus on");
    run_until(is_online);
    assert_int_equal(lit(0), 0x5B);
}

static void the_problem_follows_the_cause(void **state)
{
    (void)state;
    prepare(ZLG72128, WITHOUT_KEYS);
    sim("c bus off");
    sim("c power off");
    run_for(SECOND);
    sim("c bus on");
    run_for(10 * SECOND);
    assert_non_null(strstr(status()->problem, "no acknowledge"));
}

/* With no acknowledge, only the keys show that the chip has gone, and it comes back blank. */
static void after_failed_reads_it_is_online_only_once_repainted(void **state)
{
    (void)state;
    start(TM1638 "refresh = 1min\n", WITH_KEYS);
    show(&(struct segpanel_wide_frame){.digits = {0x4F}});
    run_for(100 * MILLISECOND);
    sim("c power off");
    run_until_errors(2);
    assert_true(is_online());
    run_until_errors(3);
    assert_int_equal(status()->health, HEALTH_OFFLINE);
    assert_false(status()->failing);

    sim("c power on");
    reads_before = dumped("reads");
    int64_t mended_at = monotonic_now();
    run_until(has_been_read);
    run_for(30 * MILLISECOND); /* which has room for one more poll */
    assert_false(is_online());
    run_until(is_online);
    assert_int_equal(lit(0), 0x4F);
    assert_true(monotonic_now() - mended_at < SECOND);
}

static void failing_reads_get_one_reset_however_long_they_last(void **state)
{
    (void)state;
    start("model = zlg72128b\ndevice = /dev/spidev0.0\nreset = GPIO4\nrefresh = 1s\n", WITH_KEYS);
    show(&(struct segpanel_wide_frame){.digits = {0x06}});
    run_for(100 * MILLISECOND);
    sim("c float on");
    run_for(30 * SECOND);
    assert_int_equal(dumped("flickers"), 1);
    assert_int_equal(lit(0), 0x06);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RUNNER_TEST(the_third_failed_write_makes_it_offline),
        RUNNER_TEST(two_lost_acknowledges_cost_only_a_delay),
        RUNNER_TEST(an_absent_chip_is_never_called_online),
        RUNNER_TEST(retries_slow_to_one_a_refresh_however_many_frames_come),
        RUNNER_TEST(a_bus_that_is_enabled_later_is_opened),
        RUNNER_TEST(the_problem_follows_the_cause),
        RUNNER_TEST(after_failed_reads_it_is_online_only_once_repainted),
        RUNNER_TEST(failing_reads_get_one_reset_however_long_they_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
