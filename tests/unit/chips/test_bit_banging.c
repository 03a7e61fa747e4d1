/* Buses on GPIO lines: their time limits, and how busy they keep the processor. */
#include "fixture.h"

#include "bus/backend.h"

#include <string.h>

/* What is allowed for, beside the busy waits: a system call on a line, and going to sleep. */
#define LINE_CALL_US 2
#define SLEEP_US 10

/* Stands between the driver and the simulated board, and counts. */
static struct spy {
    struct backend real_backend;
    struct bus_clock real_clock, *clock;
    struct spied_line {
        struct gpio_line line, *real;
    } lines[3];
    unsigned line_count;

    unsigned busy_us, longest_busy_us, sleeps, line_calls, driven_high;
    unsigned line_call_us; /* how long each call takes, as on a GPIO expander */
    unsigned late_frames;  /* this many frames more lose 400 us once the chip is selected */
    unsigned late_call;    /* the call with this number loses 400 us before it acts */
    const struct gpio_line *stuck_low;
} spy;

static void spy_sleep(struct bus_clock *clock, uint32_t duration_us)
{
    if (duration_us > LONGEST_BUSY_WAIT_US) {
        spy.sleeps++;
    } else {
        spy.busy_us += duration_us;
        spy.longest_busy_us = duration_us > spy.longest_busy_us ? duration_us : spy.longest_busy_us;
    }
    spy.real_clock.sleep_us(clock, duration_us);
}

static struct gpio_line *count_call(struct gpio_line *line)
{
    if (++spy.line_calls == spy.late_call)
        spy.real_clock.sleep_us(spy.clock, 400);
    if (spy.line_call_us)
        spy.real_clock.sleep_us(spy.clock, spy.line_call_us);
    return ((struct spied_line *)line)->real;
}

static int spy_set(struct gpio_line *line, enum gpio_mode mode, struct segpanel_error *cause)
{
    struct gpio_line *real = count_call(line);
    spy.driven_high += mode == GPIO_OUTPUT_HIGH;
    int result = real->set(real, mode, cause);
    bool selects = line == &spy.lines[0].line && mode == GPIO_OUTPUT_LOW;
    if (selects && spy.late_frames) {
        spy.late_frames--;
        spy.real_clock.sleep_us(spy.clock, 400);
    }
    return result;
}

static int spy_get(struct gpio_line *line, struct segpanel_error *cause)
{
    struct gpio_line *real = count_call(line);
    return line == spy.stuck_low ? 0 : real->get(real, cause);
}

static void spy_close(struct gpio_line *line)
{
    struct gpio_line *real = ((struct spied_line *)line)->real;
    real->close(real);
}

static int spy_open_gpio(struct backend *backend, const char *name, enum gpio_mode mode,
                         struct gpio_line **line, struct segpanel_error *cause)
{
    assert_true(spy.line_count < LENGTH(spy.lines));
    struct spied_line *spied = &spy.lines[spy.line_count++];
    spied->line = (struct gpio_line){spy_set, spy_get, spy_close, .edge_fd = -1};
    spy.driven_high += mode == GPIO_OUTPUT_HIGH;
    *line = &spied->line;
    return spy.real_backend.open_gpio(backend, name, mode, &spied->real, cause);
}

static int spy_open_clock(struct backend *backend, const struct segpanel_config *wiring,
                          struct bus_clock **clock, struct segpanel_error *cause)
{
    assert_ok(spy.real_backend.open_clock(backend, wiring, clock, cause));
    spy.clock = *clock;
    spy.real_clock = **clock;
    spy.clock->sleep_us = spy_sleep;
    return 0;
}

/* A `speed_hz` of 0 is the default. */
static void start_spied(enum wiring_name name, uint32_t speed_hz)
{
    struct wiring wiring = wirings[name];
    wiring.config.speed_hz = speed_hz;
    start_unreset(&wiring);
    segpanel_chip_close(chip);
    struct backend *backend = board_backend(board);
    spy = (struct spy){.real_backend = *backend};
    backend->open_gpio = spy_open_gpio;
    backend->open_clock = spy_open_clock;
    assert_ok(segpanel_chip_open(board, &config, &chip, &error));
    sim("clock advance 1000");
}

static void assert_idle_poll_is_under_2_percent(void)
{
    poll_every(100, 100);
    spy.busy_us = spy.sleeps = spy.line_calls = 0;
    assert_string_equal(poll_every(100, 100), "");
    unsigned cost_us = spy.busy_us + spy.line_calls * LINE_CALL_US + spy.sleeps * SLEEP_US;
    assert_in_range(cost_us, 0, segpanel_config_poll_us(&config) / 50 - 1);
}

static void an_idle_keypad_costs_under_2_percent_of_a_core(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < FIRST_WITHOUT_KEYS; name++) {
        start_spied(name, 0);
        assert_idle_poll_is_under_2_percent();
    }
}

static void a_tm1637_sleeps_through_its_long_waits_at_any_speed(void **state)
{
    (void)state;
    for (uint32_t speed_hz = 500; speed_hz <= 250000; speed_hz += speed_hz / 4) {
        start_spied(TM1637, speed_hz);
        sim("c rise-time 1");
        assert_idle_poll_is_under_2_percent();
        assert_in_range(spy.longest_busy_us, 0, 20);
    }
}

/* 10 kOhm and 10 nF reach 0.7 VDD, the chip's high level, after 120 us. */
static void a_tm1637_is_open_drain_and_suits_10_nanofarads_by_default(void **state)
{
    (void)state;
    start_spied(TM1637, 0);
    sim("c rise-time 120");
    for (unsigned seed = 0; seed < 20; seed++) {
        struct segpanel_frame frame = pattern(seed);
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        assert_lit(&frame);
    }
    sim("c key k11 down");
    assert_string_equal(poll_every(20, 100), "+k11");
    assert_int_equal(spy.driven_high, 0);
}

static void a_tm1637s_data_line_stuck_low_is_no_acknowledge(void **state)
{
    (void)state;
    start_spied(TM1637, 0);
    spy.stuck_low = &spy.lines[1].line;
    assert_int_equal(segpanel_chip_probe(chip, &error), -EPROTO);
    assert_says("data line DATA stays low");
    spy.stuck_low = NULL;
    assert_ok(segpanel_chip_probe(chip, &error));
}

/* A key read is 15 FF. From its sixth bit that is BF, the command for test mode. */
static void a_zlg7289_frame_that_stalls_at_any_bit_is_sent_again(void **state)
{
    (void)state;
    for (unsigned pulses = 1; pulses < 16; pulses++) {
        start(ZLG7289_GPIO);
        struct segpanel_frame frame = pattern(1);
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        assert_null(segpanel_chip_observation(chip, 0));
        sim("c stall %u 400", pulses);
        assert_string_equal(read_once(), "");
        assert_false(dumped("test"));
        assert_non_null(segpanel_chip_observation(chip, 0));
        assert_non_null(strstr(segpanel_chip_observation(chip, 0), "sent again in time"));

        frame.digits[3] ^= 0x55;
        sim("c stall %u 400", pulses);
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        assert_lit(&frame);

        sim("c key k9 down");
        sim("clock advance 100");
        sim("c stall %u 400", pulses);
        assert_string_equal(read_once(), "+k9");
    }
}

static void a_stall_inside_the_call_for_the_last_edge_is_noticed(void **state)
{
    (void)state;
    start_spied(ZLG7289_GPIO, 0);
    assert_ok(segpanel_chip_set_digit(chip, 1, 0x08, &error));
    spy.line_calls = 0;
    assert_ok(segpanel_chip_set_digit(chip, 1, 0x08, &error));
    /* After the last rising edge, only the clock's fall and the deselect remain. */
    spy.late_call = 2 * spy.line_calls - 2;
    assert_ok(segpanel_chip_set_digit(chip, 1, 0x08, &error));
    assert_non_null(segpanel_chip_observation(chip, 0));
}

/* The model objects to any frame within 25 ms of a reset. */
static void a_reset_that_may_have_arrived_gets_its_rest_before_it_is_sent_again(void **state)
{
    (void)state;
    start_spied(ZLG7289_GPIO, 0);
    assert_ok(segpanel_chip_reset(chip, &error));
    spy.line_calls = 0;
    assert_ok(segpanel_chip_reset(chip, &error));
    spy.late_call = 2 * spy.line_calls - 2;
    assert_ok(segpanel_chip_reset(chip, &error));
    assert_non_null(segpanel_chip_observation(chip, 0));
}

static void a_stall_within_the_limit_costs_nothing(void **state)
{
    (void)state;
    start(ZLG7289_GPIO);
    wire();
    sim("c stall 5 150");
    read_once();
    assert_string_equal(wire(), "[15, read 1]");
    assert_null(segpanel_chip_observation(chip, 0));
}

static void the_zlg7289s_lowest_speed_is_not_taken_for_a_stall(void **state)
{
    (void)state;
    start_spied(ZLG7289_GPIO, 2000);
    assert_sends(segpanel_chip_set_digit(chip, 1, 0x08, &error), "[91 08]");
    assert_null(segpanel_chip_observation(chip, 0));
}

static void a_busy_host_goes_on_trying_to_be_in_time(void **state)
{
    (void)state;
    start_spied(ZLG7289_GPIO, 0);
    for (unsigned frame = 0; frame < 3; frame++) {
        spy.late_frames = 19;
        assert_string_equal(read_once(), "");
        assert_int_equal(spy.late_frames, 0);
        assert_non_null(strstr(segpanel_chip_observation(chip, 0), "sent again in time"));
    }
}

static void a_host_that_is_always_late_still_sends_and_says_so(void **state)
{
    (void)state;
    start_spied(ZLG7289_GPIO, 0);
    spy.line_call_us = 300;
    assert_ok(segpanel_chip_set_digit(chip, 1, 0x08, &error));
    assert_non_null(strstr(wire(), "[91 08]"));
    assert_non_null(strstr(segpanel_chip_observation(chip, 0), "not on an expander"));
    spy.late_frames = 10;
    assert_ok(segpanel_chip_set_digit(chip, 2, 0x08, &error));
    assert_int_equal(spy.late_frames, 10 - 3); /* it now gives up after two timed tries */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(an_idle_keypad_costs_under_2_percent_of_a_core),
        CHIP_TEST(a_tm1637_sleeps_through_its_long_waits_at_any_speed),
        CHIP_TEST(a_tm1637_is_open_drain_and_suits_10_nanofarads_by_default),
        CHIP_TEST(a_tm1637s_data_line_stuck_low_is_no_acknowledge),
        CHIP_TEST(a_zlg7289_frame_that_stalls_at_any_bit_is_sent_again),
        CHIP_TEST(a_stall_inside_the_call_for_the_last_edge_is_noticed),
        CHIP_TEST(a_reset_that_may_have_arrived_gets_its_rest_before_it_is_sent_again),
        CHIP_TEST(a_stall_within_the_limit_costs_nothing),
        CHIP_TEST(the_zlg7289s_lowest_speed_is_not_taken_for_a_stall),
        CHIP_TEST(a_busy_host_goes_on_trying_to_be_in_time),
        CHIP_TEST(a_host_that_is_always_late_still_sends_and_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
