/*
 * GPIO through libgpiod 1 on Linux before 5.5, which many boards' vendors still ship. These
 * functions replace libgpiod's, and refuse what that kernel does: bias, and changing a held line.
 * It also stamps edges with the time of day.
 */
#include "bus/delay.h"
#include "bus/gpiod_compat.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <errno.h>
#include <stdlib.h>
#include <time.h>

static struct gpiod_line {
    bool is_held;
    int type, level;
} pin;

static int refuse(int code)
{
    errno = code;
    return -1;
}

struct gpiod_line *gpiod_chip_get_line(struct gpiod_chip *chip, unsigned offset)
{
    (void)chip, (void)offset;
    return &pin;
}

int gpiod_line_request(struct gpiod_line *line, const struct gpiod_line_request_config *config,
                       int default_val)
{
    if (line->is_held)
        return refuse(EBUSY);
    if (config->flags & GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP)
        return refuse(EINVAL);
    *line = (struct gpiod_line){true, config->request_type, default_val};
    return 0;
}

int gpiod_line_set_config(struct gpiod_line *line, int direction, int flags, int value)
{
    (void)line, (void)direction, (void)flags, (void)value;
    return refuse(EINVAL);
}

void gpiod_line_release(struct gpiod_line *line)
{
    line->is_held = false;
}

int gpiod_line_event_wait(struct gpiod_line *line, const struct timespec *timeout)
{
    (void)line, (void)timeout;
    return 1;
}

/* One edge, 3 s old by the time of day. */
int gpiod_line_event_read_multiple(struct gpiod_line *line, struct gpiod_line_event *events,
                                   unsigned num_events)
{
    (void)line, (void)num_events;
    events->event_type = GPIOD_LINE_EVENT_RISING_EDGE;
    clock_gettime(CLOCK_REALTIME, &events->ts);
    events->ts.tv_sec -= 3;
    return 1;
}

static void assert_held_as(int type, int level)
{
    assert_true(pin.is_held);
    assert_int_equal(pin.type, type);
    assert_int_equal(pin.level, level);
}

static void a_key_line_opens_without_its_pull_up(void **state)
{
    (void)state;
    struct line_claim *claim = claim_new(NULL, 0, GPIO_EDGES);
    assert_non_null(claim);
    assert_held_as(GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES, 0);
    claim_free(claim);
    assert_false(pin.is_held);
}

static void a_data_line_turns_round(void **state)
{
    (void)state;
    struct line_claim *claim = claim_new(NULL, 0, GPIO_OUTPUT_LOW);
    assert_non_null(claim);
    assert_int_equal(claim_reconfigure(claim, GPIO_INPUT), 0);
    assert_held_as(GPIOD_LINE_REQUEST_DIRECTION_INPUT, 0);
    assert_int_equal(claim_reconfigure(claim, GPIO_OUTPUT_HIGH), 0);
    assert_held_as(GPIOD_LINE_REQUEST_DIRECTION_OUTPUT, 1);
    claim_free(claim);
}

static void an_edges_time_of_day_becomes_a_time_since_boot(void **state)
{
    (void)state;
    struct line_claim *claim = claim_new(NULL, 0, GPIO_CONTACT_PULLED_UP);
    struct gpio_edge edges[EDGES_PER_READ];
    int64_t before_us = monotonic_ns() / 1000;
    assert_int_equal(claim_read_edges(claim, edges), 1);
    int64_t took_us = monotonic_ns() / 1000 - before_us + 2;
    assert_true(edges[0].high);
    assert_true(llabs(edges[0].at_us - (before_us - 3000000)) <= took_us);
    claim_free(claim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_key_line_opens_without_its_pull_up),
        cmocka_unit_test(a_data_line_turns_round),
        cmocka_unit_test(an_edges_time_of_day_becomes_a_time_since_boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
