/* Delays against the kernel's timer slack. The clock and the sleep replace the C library's. */
#include "bus/delay.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <sys/prctl.h>
#include <time.h>

#define US INT64_C(1000)
#define SECOND INT64_C(1000000000)

static struct kernel {
    int64_t now_ns;
    int64_t overrun_ns; /* how much of the slack a sleep takes */
    unsigned sleeps;
} kernel;

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    (void)clock_id;
    kernel.now_ns += 100;
    *tp = (struct timespec){.tv_sec = (time_t)(kernel.now_ns / SECOND),
                            .tv_nsec = (long)(kernel.now_ns % SECOND)};
    return 0;
}

int clock_nanosleep(clockid_t clock_id, int flags, const struct timespec *req, struct timespec *rem)
{
    (void)clock_id, (void)rem;
    assert_int_equal(flags, TIMER_ABSTIME);
    int64_t wakes_at = req->tv_sec * SECOND + req->tv_nsec + kernel.overrun_ns;
    if (wakes_at > kernel.now_ns)
        kernel.now_ns = wakes_at;
    kernel.sleeps++;
    return 0;
}

/* Returns the microseconds that it took. It starts just before a second ends. */
static int64_t measure(int64_t duration_us, int64_t slack_us, int64_t overrun_us)
{
    const int64_t start_ns = 5 * SECOND - 100 * US;
    assert_int_equal(prctl(PR_SET_TIMERSLACK, (unsigned long)(slack_us * US), 0L, 0L, 0L), 0);
    kernel = (struct kernel){.now_ns = start_ns, .overrun_ns = overrun_us * US};
    delay_us(duration_us);
    assert_int_equal(prctl(PR_GET_TIMERSLACK, 0L, 0L, 0L, 0L), slack_us * US);
    return (kernel.now_ns - start_ns) / US;
}

static void a_sleep_that_takes_all_its_slack_ends_on_time(void **state)
{
    (void)state;
    assert_int_equal(measure(129, 50, 50), 129);
    assert_int_equal(kernel.sleeps, 1);
    assert_int_equal(measure(129, 1000, 1000), 129);
    assert_int_equal(kernel.sleeps, 1);
}

static void a_sleep_that_is_woken_early_sleeps_the_rest(void **state)
{
    (void)state;
    assert_int_equal(measure(129, 50, 0), 129);
    assert_int_equal(kernel.sleeps, 2);
    assert_int_equal(measure(129, 50, 20), 149);
    assert_int_equal(kernel.sleeps, 2);
}

static void a_short_delay_is_exact_and_does_not_sleep(void **state)
{
    (void)state;
    assert_int_equal(measure(60, 50, 50), 60);
    assert_int_equal(kernel.sleeps, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sleep_that_takes_all_its_slack_ends_on_time),
        cmocka_unit_test(a_sleep_that_is_woken_early_sleeps_the_rest),
        cmocka_unit_test(a_short_delay_is_exact_and_does_not_sleep),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
