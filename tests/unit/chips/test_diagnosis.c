/* The trace, the probe, reading back, and what a driver finds out about its chip. */
#include "fixture.h"

#include <stdio.h>
#include <string.h>

static struct {
    char texts[2048]; /* joined as wire() joins them */
    char reply[64];
    unsigned replies, replies_with_keys;
    int result;
} traced;

static void record(void *context, const struct segpanel_transfer *transfer)
{
    assert_ptr_equal(context, &traced);
    size_t length = strlen(traced.texts);
    snprintf(&traced.texts[length], sizeof traced.texts - length, "%s%s", length ? "; " : "",
             transfer->text);
    snprintf(traced.reply, sizeof traced.reply, "%s", transfer->reply);
    traced.replies += transfer->reply[0] != '\0';
    traced.replies_with_keys += transfer->has_keys;
    traced.result = transfer->result;
}

static void start_traced(enum wiring_name name)
{
    start(name);
    wire();
    memset(&traced, 0, sizeof traced);
    segpanel_chip_set_trace(chip, record, &traced);
}

static void the_trace_says_what_the_simulated_chip_saw(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        start_traced(name);
        struct segpanel_frame frame = pattern(1);
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        read_once();
        assert_string_not_equal(traced.texts, "");
        assert_string_equal(traced.texts, wire());
        segpanel_chip_set_trace(chip, NULL, NULL);
        traced.texts[0] = '\0';
        assert_ok(segpanel_chip_set_digit(chip, 0, 1, &error));
        assert_string_equal(traced.texts, "");
    }
}

static void every_reply_that_could_give_a_key_away_is_marked(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < FIRST_WITHOUT_KEYS; name++) {
        start_traced(name);
        segpanel_chip_observe(chip);
        sim("c key k4 down");
        assert_string_equal(poll_every(20, 100), "+k4");
        segpanel_chip_probe(chip, NULL);
        assert_true(traced.replies);
        assert_int_equal(traced.replies_with_keys, traced.replies);
    }
}

static void a_failed_transfer_is_traced_with_no_reply(void **state)
{
    (void)state;
    uint16_t segments;
    start_traced(ZLG72128);
    assert_ok(segpanel_chip_set_digit(chip, 2, 0x5B, &error));
    assert_ok(segpanel_chip_read_digit(chip, 2, &segments, &error));
    assert_string_equal(traced.reply, "5B");
    assert_int_equal(traced.replies_with_keys, 0);
    sim("c power off");
    assert_int_equal(segpanel_chip_read_digit(chip, 2, &segments, &error), -ENXIO);
    assert_string_equal(traced.texts, "W 12 5B; W 12 / R 1; W 12 / R 1");
    assert_string_equal(traced.reply, "");
    assert_int_equal(traced.result, -ENXIO);
}

static bool is_model(const char *name)
{
    return config.model == segpanel_model_find(name);
}

static void a_probe_tells_a_chip_from_an_empty_socket(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        start(name);
        if (is_model("zlg7289") || is_model("max7219")) {
            assert_int_equal(segpanel_chip_probe(chip, &error), -ENOTSUP);
            continue;
        }
        assert_ok(segpanel_chip_probe(chip, &error));
        sim("c power off");
        bool acknowledges = config.bus == SEGPANEL_BUS_I2C || name == TM1637;
        assert_int_equal(segpanel_chip_probe(chip, &error), acknowledges ? -ENXIO : -EPROTO);
        assert_says("power");
    }
}

static void a_probe_keeps_the_display_and_a_waiting_press(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < FIRST_WITHOUT_KEYS; name++) {
        start(name);
        struct segpanel_frame frame = pattern(1);
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        sim("c key k4 down");
        sim("clock advance 100");
        segpanel_chip_probe(chip, NULL);
        assert_lit(&frame);
        unsigned traits = segpanel_model_key_traits(config.model, 0);
        if (!(traits & SEGPANEL_KEY_HAS_RELEASE) || traits & SEGPANEL_KEY_IS_STORED)
            sim("c key k4 up");
        assert_memory_equal(poll_every(20, 40), "+k4", 3);
    }
}

static void digits_read_back_where_the_chip_allows_it(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        start(name);
        struct segpanel_frame frame = pattern(2);
        unsigned digits = segpanel_config_digits(&config);
        uint16_t segments = 0;
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        if (name > ZLG7290 && !is_model("ht16k33")) {
            assert_int_equal(segpanel_chip_read_digit(chip, 0, &segments, &error), -ENOTSUP);
            continue;
        }
        for (unsigned digit = 0; digit < digits; digit++) {
            assert_ok(segpanel_chip_read_digit(chip, digit, &segments, &error));
            assert_int_equal(segments, frame.digits[digit]);
        }
        assert_int_equal(segpanel_chip_read_digit(chip, digits, &segments, &error), -EINVAL);
    }
}

static void observations_follow_what_the_chip_does(void **state)
{
    (void)state;
    const struct {
        enum wiring_name name;
        const char *behaviour, *words;
    } cases[] = {
        {ZLG7290, "key-register sticky", "stayed set"},
        {ZLG7290, "key-register clearing", "cleared it"},
        {FZH100_GPIO, "unused-key-bits high", "had 1"},
        {TM1628_SPI, "unused-key-bits low", "had 0"},
        {TM1637, "chatter off", "read as FF"},
        {HT16K33, "chatter off", "reported again"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        start(cases[i].name);
        sim("c %s", cases[i].behaviour);
        read_once();
        assert_null(segpanel_chip_observation(chip, 0));
        segpanel_chip_observe(chip);
        sim("c key k4 down");
        assert_string_equal(poll_every(20, 200), "+k4");
        assert_non_null(segpanel_chip_observation(chip, 0));
        assert_non_null(strstr(segpanel_chip_observation(chip, 0), cases[i].words));
        assert_null(segpanel_chip_observation(chip, 1));
    }
}

static void a_tm1637_names_its_lines_when_it_does_not_answer(void **state)
{
    (void)state;
    start(TM1637);
    sim("c wires swapped");
    assert_int_equal(segpanel_chip_probe(chip, &error), -ENXIO);
    assert_says("no acknowledge on clk CLK and data DATA");
    assert_says("swapped");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(the_trace_says_what_the_simulated_chip_saw),
        CHIP_TEST(every_reply_that_could_give_a_key_away_is_marked),
        CHIP_TEST(a_failed_transfer_is_traced_with_no_reply),
        CHIP_TEST(a_probe_tells_a_chip_from_an_empty_socket),
        CHIP_TEST(a_probe_keeps_the_display_and_a_waiting_press),
        CHIP_TEST(digits_read_back_where_the_chip_allows_it),
        CHIP_TEST(observations_follow_what_the_chip_does),
        CHIP_TEST(a_tm1637_names_its_lines_when_it_does_not_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
