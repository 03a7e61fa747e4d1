#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <errno.h>

#include "base/instant.h"
#include "hardware/fault_counter.h"

static int64_t fail_at(struct fault_counter *fault, int64_t now)
{
    return fault_counter_note_failure(fault, -ENXIO, &(struct segpanel_error){"silent"}, now,
                                      SECOND);
}

static void the_third_failure_in_a_row_is_a_fault(void **state)
{
    (void)state;
    struct fault_counter fault = {0};
    fail_at(&fault, 100);
    assert_false(fault.declared);
    fail_at(&fault, 200);
    assert_false(fault.declared);
    fail_at(&fault, 300);
    assert_true(fault.declared);
    assert_int_equal(fault.since, 100);
    assert_string_equal(fault.error.message, "silent");
}

static void failures_with_successes_between_are_no_fault(void **state)
{
    (void)state;
    struct fault_counter fault = {0};
    for (int64_t now = 0; now < 10; now++) {
        assert_int_equal(fail_at(&fault, now), 20 * MILLISECOND);
        fail_at(&fault, now);
        assert_false(fault.declared);
        assert_int_equal(fault.since, now);
        fault_counter_note_success(&fault, 1);
    }
}

static void the_wait_doubles_to_its_limit_and_stays_there(void **state)
{
    (void)state;
    struct fault_counter fault = {0};
    for (int64_t wait = 20; wait <= 640; wait *= 2)
        assert_int_equal(fail_at(&fault, 0), wait * MILLISECOND);
    for (unsigned i = 0; i < 1000; i++)
        assert_int_equal(fail_at(&fault, 0), SECOND);
    assert_true(fault.declared);
}

static void one_timeout_is_a_fault_with_the_longest_wait(void **state)
{
    (void)state;
    const int64_t day = 86400 * SECOND;
    struct fault_counter fault = {0};
    assert_int_equal(
        fault_counter_note_failure(&fault, -ETIMEDOUT, &(struct segpanel_error){"slow"}, 0, day),
        day);
    assert_true(fault.declared);
}

static void only_successes_in_a_row_end_a_fault(void **state)
{
    (void)state;
    struct fault_counter fault = {0};
    for (unsigned i = 0; i < 3; i++) {
        fail_at(&fault, 0);
        fault_counter_note_success(&fault, 3);
        fault_counter_note_success(&fault, 3);
    }
    assert_true(fault.declared);
    fault_counter_note_success(&fault, 3);
    assert_false(fault.declared);
    assert_int_equal(fault.failures, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_third_failure_in_a_row_is_a_fault),
        cmocka_unit_test(failures_with_successes_between_are_no_fault),
        cmocka_unit_test(the_wait_doubles_to_its_limit_and_stays_there),
        cmocka_unit_test(one_timeout_is_a_fault_with_the_longest_wait),
        cmocka_unit_test(only_successes_in_a_row_end_a_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
