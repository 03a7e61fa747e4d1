/* Buttons, an encoder, an input device and outputs, each facing its simulated twin. */
#include "fixture.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>

#define LINES(...)                                                                                 \
    .lines = (const char *const[])                                                                 \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }
#define PAD .device = "/dev/input/by-id/pad"
#define START(model, ...) start_wired(&(struct wiring){model, {__VA_ARGS__}})

static void wiring_is_completed_with_defaults(void **state)
{
    (void)state;
    START("buttons", LINES("A", "B", "C"));
    assert_int_equal(config.bus, SEGPANEL_BUS_LINES);
    assert_int_equal(config.active, SEGPANEL_ACTIVE_LOW);
    assert_int_equal(config.debounce_ms, 10);
    assert_int_equal(segpanel_config_key_count(&config), 3);
    assert_int_equal(segpanel_config_digits(&config) + segpanel_config_outputs(&config), 0);
    assert_int_equal(segpanel_chip_set_digit(chip, 0, 0, &error), -EINVAL);
    assert_says("has no digits");

    START("encoder", LINES("A", "B"));
    assert_int_equal(config.steps, 4);
    assert_int_equal(segpanel_config_key_count(&config), 2);
    assert_int_equal(segpanel_model_key_traits(config.model, 1), SEGPANEL_KEY_IS_STEP);
    assert_int_equal(segpanel_model_key_traits(config.model, 2), SEGPANEL_KEY_HAS_RELEASE);

    START("outputs", LINES("A", "B", "C"));
    assert_int_equal(config.active, SEGPANEL_ACTIVE_HIGH);
    assert_int_equal(segpanel_config_output_mask(&config), 0x07);
    assert_int_equal(segpanel_config_key_count(&config), 0);
    assert_int_equal(segpanel_chip_key_fd(chip), -1);
}

static void bad_wiring_is_refused_by_its_field(void **state)
{
    (void)state;
    const struct {
        struct wiring wiring;
        const char *field, *words;
    } cases[] = {
        {{"buttons", {0}}, "lines", "needs its GPIO lines"},
        {{"buttons", {LINES("A", "")}}, "lines", "line 2 is empty"},
        {{"buttons", {LINES("A"), .active = 3}}, "active", "low or high"},
        {{"buttons", {LINES("A"), .debounce_ms = 1001}}, "debounce", "at most 1s"},
        {{"buttons", {LINES("A"), .bus = SEGPANEL_BUS_GPIO}}, "bus", "takes no bus"},
        {{"encoder", {LINES("A", "B", "C", "D")}}, "lines", "a and b"},
        {{"evdev", {PAD, LINES("A")}}, "lines", "takes no lines"},
        {{"tm1650", {.device = "/dev/i2c-1", LINES("A")}}, "lines", "is a chip on a bus"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct segpanel_config bad = config_of(&cases[i].wiring);
        const char *field = NULL;
        assert_int_equal(segpanel_config_resolve(&bad, &field, &error), -EINVAL);
        assert_string_equal(field, cases[i].field);
        assert_says(cases[i].words);
    }
}

static void a_press_counts_when_its_first_edge_is_as_old_as_the_debounce_time(void **state)
{
    (void)state;
    for (unsigned active = SEGPANEL_ACTIVE_LOW; active <= SEGPANEL_ACTIVE_HIGH; active++) {
        START("buttons", LINES("A", "B"), .active = active, .debounce_ms = 7);
        assert_string_equal(read_once(), "");
        assert_int_equal(segpanel_chip_key_recheck_us(chip), 0);
        sim("c chatter 5");
        sim("c key k2 down");
        sim("clock advance 6");
        assert_true(dumped("edges_waiting") >= 3);
        assert_string_equal(read_once(), "");
        assert_int_equal(segpanel_chip_key_recheck_us(chip), 1000);
        sim("clock advance 1");
        assert_string_equal(read_once(), "+k2");
        assert_int_equal(segpanel_chip_key_recheck_us(chip), 0);
    }
}

static void a_button_that_is_held_at_the_start_is_pressed(void **state)
{
    (void)state;
    START("buttons", LINES("A", "B"));
    segpanel_chip_close(chip);
    sim("c key k2 down");
    sim("clock advance 100");
    assert_ok(segpanel_chip_open(board, &config, &chip, &error));
    sim("clock advance 100");
    sim("c key k2 up");
    sim("clock advance 100");
    assert_string_equal(read_once(), "+k2 -k2");
}

static void a_release_whose_edges_were_lost_is_found_by_its_level(void **state)
{
    (void)state;
    START("buttons", LINES("A"));
    sim("c edge-queue 1");
    assert_string_equal(read_once(), "");
    sim("c key k1 tap");
    sim("clock advance 100");
    assert_string_equal(poll_every(5, 50), "+k1 -k1");
}

/* A KY-040 goes through four states for each detent, and some encoders through two. */
static void a_detent_counts_when_the_knob_comes_to_rest(void **state)
{
    (void)state;
    START("encoder", LINES("A", "B"));
    sim("c chatter off");
    sim("c key cw tap");
    static const int states[] = {0x1, 0x3, 0x2, 0x0};
    for (size_t i = 0; i < LENGTH(states); i++) {
        assert_int_equal(dumped("closed"), states[i]);
        assert_string_equal(read_once(), i == 3 ? "+cw" : "");
        sim("clock advance 5");
    }

    START("encoder", LINES("A", "B"), .steps = 2);
    sim("c key ccw tap");
    assert_string_equal(poll_every(5, 50), "+ccw");
    assert_int_equal(dumped("closed"), 0x3);
    sim("c key cw tap");
    assert_string_equal(poll_every(5, 50), "+cw");
}

/* Turns 1,000 detents in 20 s, reading at this period. Returns how many counted. */
static unsigned count_turn(const char *key, unsigned period_ms)
{
    unsigned counted = 0;
    for (unsigned i = 0; i < 1000; i++)
        sim("c key %s tap", key);
    for (unsigned ms = 0; ms < 20000 + period_ms; ms += period_ms) {
        sim("clock advance %u", period_ms);
        do {
            struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
            int count = segpanel_chip_read_keys(chip, events, &error);
            assert_ok(count);
            for (int i = 0; i < count; i++)
                assert_string_equal(segpanel_model_key_name(config.model, events[i].key), key);
            counted += count;
        } while (segpanel_chip_key_recheck_us(chip));
    }
    return counted;
}

static void fifty_detents_a_second_fit_a_queue_of_16_edges(void **state)
{
    (void)state;
    for (uint8_t steps = 2; steps <= 4; steps += 2) {
        START("encoder", LINES("A", "B"), .steps = steps);
        sim("c edge-queue 16");
        assert_int_equal(count_turn("cw", 20), 1000);
        assert_int_equal(count_turn("ccw", 7), 1000);
    }
}

static void more_detents_than_one_read_holds_come_with_the_next(void **state)
{
    (void)state;
    START("encoder", LINES("A", "B"));
    assert_int_equal(count_turn("cw", 1400), 1000);
}

static void a_knob_whose_edges_overflow_loses_detents_but_never_counts_backwards(void **state)
{
    (void)state;
    for (uint8_t steps = 2; steps <= 4; steps += 2) {
        for (unsigned period_ms = 81; period_ms < 200; period_ms += 3) {
            START("encoder", LINES("A", "B"), .steps = steps);
            sim("c edge-queue 16");
            assert_in_range(count_turn(period_ms % 2 ? "cw" : "ccw", period_ms), 1, 999);
        }
    }
}

static void bounce_that_overflows_the_queue_loses_no_detent(void **state)
{
    (void)state;
    START("encoder", LINES("A", "B"));
    sim("c edge-queue 2");
    assert_int_equal(count_turn("cw", 1), 1000);
}

static bool is_readable(void)
{
    return poll(&(struct pollfd){.fd = segpanel_chip_key_fd(chip), .events = POLLIN}, 1, 0) > 0;
}

static void every_key_of_an_input_device_has_the_kernels_name(void **state)
{
    (void)state;
    START("evdev", PAD);
    const char *name;
    unsigned key = 2;
    for (; (name = segpanel_model_key_name(config.model, key)); key++) {
        char expected[64];
        snprintf(expected, sizeof expected, "+%s -%s", name, name);
        sim("c key %s tap", name);
        assert_string_equal(read_once(), expected);
        assert_int_equal(segpanel_model_key_find(config.model, name), key);
        assert_int_equal(segpanel_model_key_traits(config.model, key), SEGPANEL_KEY_HAS_RELEASE);
    }
    assert_in_range(key, 200, 256);
    assert_string_equal(
        segpanel_model_key_name(config.model, segpanel_config_key_count(&config) - 1), "numeric_9");
}

static void an_unplugged_device_releases_more_keys_than_one_read_holds(void **state)
{
    (void)state;
    START("evdev", PAD);
    struct segpanel_key_event events[SEGPANEL_MAX_KEYS];
    int held = 0, count;
    for (unsigned key = 2; key < 152; key++) {
        sim("c key %s down", segpanel_model_key_name(config.model, key));
        held += segpanel_chip_read_key_events(chip, events, LENGTH(events), &error);
    }
    assert_int_equal(held, 150);
    sim("c power off");
    while ((count = segpanel_chip_read_key_events(chip, events, LENGTH(events), &error)) > 0)
        for (int i = 0; i < count; i++)
            held -= events[i].action == SEGPANEL_KEY_UP;
    assert_int_equal(held, 0);
    assert_int_equal(count, -ENOENT);
    assert_false(is_readable());
    sim("c power on");
    assert_true(is_readable());
}

static void outputs_are_off_from_their_request_and_after_closing(void **state)
{
    (void)state;
    for (unsigned active = SEGPANEL_ACTIVE_LOW; active <= SEGPANEL_ACTIVE_HIGH; active++) {
        START("outputs", LINES("A", "B", "C"), .active = active);
        struct segpanel_frame dark = {0}, frame = {.digits = {0x05}};
        assert_ok(segpanel_chip_show(chip, &dark, &error));
        assert_int_equal(dumped("times_lit"), 0);
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        assert_lit(&frame);
        assert_ok(segpanel_chip_reset(chip, &error));
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        assert_int_equal(dumped("times_lit"), 2);
        segpanel_chip_close(chip);
        chip = NULL;
        assert_lit(&dark);
    }
}

static void a_line_in_use_is_refused_and_the_others_are_given_back(void **state)
{
    (void)state;
    START("outputs", LINES("B"));
    struct segpanel_chip *other = NULL;
    struct segpanel_config both = {.model = config.model, LINES("A", "B")};
    assert_int_equal(segpanel_chip_open(board, &both, &other, &error), -EBUSY);
    assert_ok(segpanel_chip_open(
        board, &(struct segpanel_config){.model = config.model, LINES("A")}, &other, &error));
    segpanel_chip_close(other);
}

static void a_twin_that_is_detached_while_open_fails_its_reads(void **state)
{
    (void)state;
    const struct wiring wired[] = {{"encoder", {LINES("A", "B")}}, {"evdev", {PAD}}};
    for (size_t i = 0; i < LENGTH(wired); i++) {
        start_wired(&wired[i]);
        assert_string_equal(read_once(), "");
        segpanel_sim_detach(board, "c");
        struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
        assert_int_equal(segpanel_chip_read_keys(chip, events, &error), -ENODEV);
        assert_ok(segpanel_sim_attach(board, "c", &config, &error));
    }
}

static void a_twin_refuses_what_it_lacks(void **state)
{
    (void)state;
    START("encoder", LINES("A", "B"));
    assert_int_equal(segpanel_sim_command(board, "c key push tap", NULL, &error), -ENOENT);
    assert_says("its keys are cw and ccw");
    assert_int_equal(segpanel_sim_command(board, "c scramble 1", NULL, &error), -ENOTSUP);
    START("evdev", PAD);
    assert_int_equal(segpanel_sim_command(board, "c key kp11 tap", NULL, &error), -ENOENT);
    assert_int_equal(segpanel_sim_command(board, "c chatter 1", NULL, &error), -ENOTSUP);
    assert_int_equal(segpanel_sim_command(board, "c edge-queue 1", NULL, &error), -ENOTSUP);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(wiring_is_completed_with_defaults),
        CHIP_TEST(bad_wiring_is_refused_by_its_field),
        CHIP_TEST(a_press_counts_when_its_first_edge_is_as_old_as_the_debounce_time),
        CHIP_TEST(a_button_that_is_held_at_the_start_is_pressed),
        CHIP_TEST(a_release_whose_edges_were_lost_is_found_by_its_level),
        CHIP_TEST(a_detent_counts_when_the_knob_comes_to_rest),
        CHIP_TEST(fifty_detents_a_second_fit_a_queue_of_16_edges),
        CHIP_TEST(more_detents_than_one_read_holds_come_with_the_next),
        CHIP_TEST(a_knob_whose_edges_overflow_loses_detents_but_never_counts_backwards),
        CHIP_TEST(bounce_that_overflows_the_queue_loses_no_detent),
        CHIP_TEST(every_key_of_an_input_device_has_the_kernels_name),
        CHIP_TEST(an_unplugged_device_releases_more_keys_than_one_read_holds),
        CHIP_TEST(outputs_are_off_from_their_request_and_after_closing),
        CHIP_TEST(a_line_in_use_is_refused_and_the_others_are_given_back),
        CHIP_TEST(a_twin_that_is_detached_while_open_fails_its_reads),
        CHIP_TEST(a_twin_refuses_what_it_lacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
