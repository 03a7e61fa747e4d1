/* When the runner of buttons, an encoder, an input device or outputs asks to be woken. */
#include "fixture.h"

#include <string.h>

#define BUTTONS "model = buttons\nlines = GPIO5\n"
#define PAD "model = evdev\ndevice = /dev/input/event0\n"

static void none_has_anything_to_do_while_idle(void **state)
{
    (void)state;
    static const char *const wired[][2] = {
        {BUTTONS, "keys = c\n"},
        {"model = encoder\na = GPIO5\nb = GPIO6\nbutton = GPIO7\n", "keys = c\n"},
        {PAD, "keys = c\n"},
        {"model = outputs\nlines = GPIO5\n", "led.a = c:1\n"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(wired); i++) {
        start(wired[i][0], wired[i][1]);
        assert_true(take_turn() == NEVER);
    }
}

static void an_absent_device_is_awaited_with_no_timer(void **state)
{
    (void)state;
    prepare(PAD, "keys = c\n");
    sim("c power off");
    run_for(SECOND);
    assert_int_equal(status()->health, HEALTH_OFFLINE);
    assert_int_equal(logged("is online"), 0);
    assert_true(take_turn() == NEVER);

    sim("c power on");
    sim("c key cw tap");
    run_for(SECOND);
    assert_string_equal(take_keys(), "+cw");
    assert_int_equal(status()->health, HEALTH_ONLINE);
    assert_string_equal(status()->problem, "");
    assert_true(take_turn() == NEVER);
}

static void a_device_that_is_away_only_briefly_still_releases_its_keys(void **state)
{
    (void)state;
    start(PAD, "keys = c\n");
    sim("c key kp1 down");
    run_for(MILLISECOND);
    sim("c power off");
    sim("c power on");
    run_for(SECOND);
    assert_string_equal(take_keys(), "+kp1 -kp1");
    assert_int_equal(logged("is offline"), 0);
}

/* Their descriptors are readable for ever. */
static void lines_that_have_gone_are_tried_once_each_refresh(void **state)
{
    (void)state;
    start(BUTTONS, "keys = c\n");
    sim("c power off");
    run_for(60 * SECOND);
    uint64_t errors = counters().bus_errors;
    run_for(50 * SECOND);
    assert_in_range(counters().bus_errors - errors, 9, 11);
    sim("c power on");
    run_for(6 * SECOND);
    assert_int_equal(status()->health, HEALTH_ONLINE);
    assert_true(take_turn() == NEVER);
}

static void an_output_that_could_not_be_set_is_set_once_it_can(void **state)
{
    (void)state;
    start("model = outputs\nlines = GPIO5\n", "led.a = c:1\n");
    sim("c power off");
    show(&(struct segpanel_wide_frame){.digits = {1}});
    run_for(20 * SECOND);
    assert_non_null(strstr(status()->problem, "cannot use GPIO line GPIO5"));
    sim("c power on");
    run_for(6 * SECOND);
    assert_int_equal(lit(0), 1);
    assert_int_equal(status()->health, HEALTH_ONLINE);
    assert_true(take_turn() == NEVER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RUNNER_TEST(none_has_anything_to_do_while_idle),
        RUNNER_TEST(an_absent_device_is_awaited_with_no_timer),
        RUNNER_TEST(a_device_that_is_away_only_briefly_still_releases_its_keys),
        RUNNER_TEST(lines_that_have_gone_are_tried_once_each_refresh),
        RUNNER_TEST(an_output_that_could_not_be_set_is_set_once_it_can),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
