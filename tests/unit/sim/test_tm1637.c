/* The TM1637, from a host that only pulls its two lines low or releases them. */
#include "fixture.h"

#include <errno.h>
#include <stdlib.h>

#define TWO_WIRE ((struct segpanel_config){.clk = "CLK", .data = "DIO"})

static enum gpio_mode clk_high, dio_high;

static void step(struct gpio_line *line, bool high)
{
    set_pin(line, !high ? GPIO_OUTPUT_LOW : line == fixture.clk ? clk_high : dio_high);
    pause_us(fixture.half_period_us);
}

/* Returns DIO's level while the clock is high. */
static bool pulse(enum gpio_mode dio)
{
    set_pin(fixture.clk, GPIO_OUTPUT_LOW);
    set_pin(fixture.data, dio);
    pause_us(fixture.half_period_us);
    step(fixture.clk, true);
    return fixture.data->get(fixture.data, NULL);
}

static void send_bits(unsigned bits, unsigned count)
{
    for (unsigned bit = 0; bit < count; bit++)
        pulse(bits >> bit & 1 ? dio_high : GPIO_OUTPUT_LOW);
}

static bool send_byte(unsigned byte)
{
    send_bits(byte, 8);
    return !pulse(GPIO_INPUT);
}

static void stop(void)
{
    pulse(GPIO_OUTPUT_LOW);
    step(fixture.data, true);
}

/* Returns whether every byte was acknowledged. */
static bool send(const char *bytes)
{
    bool acknowledged = true;
    step(fixture.data, false);
    for (char *end; *bytes; bytes = end)
        acknowledged &= send_byte((unsigned)strtoul(bytes, &end, 16));
    stop();
    return acknowledged;
}

static unsigned read_key(void)
{
    unsigned byte = 0;
    step(fixture.data, false);
    assert_true(send_byte(0x42));
    for (unsigned bit = 0; bit < 8; bit++)
        byte |= (unsigned)pulse(GPIO_INPUT) << bit;
    pulse(GPIO_INPUT);
    stop();
    return byte;
}

static void start(void)
{
    attach("tm1637", TWO_WIRE);
    clk_high = dio_high = GPIO_INPUT;
    fixture.half_period_us = 100;
    step(fixture.clk, true);
}

static void start_lit(void)
{
    start();
    assert_true(send("40") && send("C0 00 00 00 00 00 00") && send("8F"));
}

static void it_powers_up_dark_with_noise_in_ram(void **state)
{
    (void)state;
    start();
    assert_dump("lit", "[0,0,0,0,0,0]");
    assert_string_not_equal(reply_member("chip dump", "ram"), "[0,0,0,0,0,0]");
}

static void it_acknowledges_and_shows_digits(void **state)
{
    (void)state;
    start_lit();
    assert_true(send("C0 06 DB 4F 66"));
    assert_dump("lit", "[6,219,79,102,0,0]");
    assert_dump("brightness", "7");
    assert_log("[\"[40]\",\"[C0 00 00 00 00 00 00]\",\"[8F]\",\"[C0 06 DB 4F 66]\"]");
    send("44");
    send("C5 3F");
    send("88");
    assert_dump("lit", "[6,219,79,102,0,63]");
    assert_dump("brightness", "0");
    send("80");
    assert_dump("lit", "[0,0,0,0,0,0]");
}

static void an_absent_or_refusing_chip_does_not_acknowledge(void **state)
{
    (void)state;
    start_lit();
    sim("chip refuse on");
    assert_false(send("C0 06"));
    sim("chip refuse off");
    assert_dump("lit", "[0,0,0,0,0,0]");
    sim("chip power off");
    assert_false(send("40"));
    sim("chip power on");
    assert_true(send("40"));
    sim("chip timeout 1");
    assert_int_equal(fixture.data->set(fixture.data, GPIO_OUTPUT_LOW, NULL), -ETIMEDOUT);
}

static void swapped_wires_answer_only_the_other_way_round(void **state)
{
    (void)state;
    start();
    sim("chip wires swapped");
    assert_false(send("40"));
    struct gpio_line *clk = fixture.clk;
    fixture.clk = fixture.data;
    fixture.data = clk;
    stop();
    assert_true(send("40"));
}

static void keys_read_one_at_a_time(void **state)
{
    (void)state;
    static const struct {
        const char *down, *up;
        unsigned code;
    } keys[] = {
        {"chip key k1 down", "chip key k1 up", 0xF7},
        {"chip key k8 down", "chip key k8 up", 0xF0},
        {"chip key k9 down", "chip key k9 up", 0xEF},
        {"chip key k16 down", "chip key k16 up", 0xE8},
    };
    start();
    assert_int_equal(read_key(), 0xFF);
    assert_log("[\"[42, read 1]\"]");
    for (size_t i = 0; i < COUNT(keys); i++) {
        sim(keys[i].down);
        sim("chip key k3 down");
        send("40");
        assert_int_equal(read_key(), keys[i].code);
        assert_int_equal(read_key(), 0xFF);
        sim(keys[i].up);
        sim("chip key k3 up");
    }
}

static void a_released_line_needs_time_to_rise(void **state)
{
    (void)state;
    start_lit();
    fixture.half_period_us = 71;
    assert_true(send("C0 06"));
    assert_dump("violations", "[]");
    fixture.half_period_us = 69;
    step(fixture.data, false);
    assert_false(send_byte(0xC0));
    assert_violation("CLK pulled low before it had risen, which takes 70 us");

    start_lit();
    clk_high = GPIO_OUTPUT_HIGH;
    fixture.half_period_us = 10;
    step(fixture.data, false);
    send_bits(0x01, 1);
    assert_violation("CLK rose before DIO had, which takes 70 us");
}

static void a_key_bit_needs_time_to_rise(void **state)
{
    (void)state;
    start();
    step(fixture.data, false);
    send_byte(0x42);
    clk_high = GPIO_OUTPUT_HIGH;
    fixture.half_period_us = 10;
    assert_false(pulse(GPIO_INPUT));
    assert_violation("DIO sampled before it had risen, which takes 70 us");
}

static void a_board_with_small_capacitors_takes_the_datasheets_speeds(void **state)
{
    (void)state;
    start_lit();
    sim("chip rise-time 0");
    fixture.half_period_us = 1;
    assert_true(send("C0 06"));
    assert_dump("lit", "[6,0,0,0,0,0]");
    read_key();
    assert_violation("clock pulse too short for 250000 Hz");

    start();
    sim("chip rise-time 0");
    fixture.half_period_us = 0;
    send("40");
    assert_violation("clock pulse too short for 500000 Hz");
}

static void driving_dio_against_the_chip_is_contention(void **state)
{
    (void)state;
    start();
    step(fixture.data, false);
    send_bits(0x40, 8);
    pulse(GPIO_OUTPUT_HIGH);
    assert_violation("contention: the host drove DIO high during the acknowledge");

    start();
    send("42");
    assert_violation("contention: the host drove DATA during the reply");
}

static void an_interrupted_byte_is_lost_and_earlier_ones_stand(void **state)
{
    (void)state;
    start_lit();
    step(fixture.data, false);
    send_byte(0xC0);
    send_byte(0x06);
    send_bits(0x3F, 4);
    stop();
    assert_dump("lit", "[6,0,0,0,0,0]");
    assert_violation("DIO changed while CLK was high, in the middle of a byte");
}

static void illegal_frames_are_violations(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"03", "illegal command 03"},
        {"48", "illegal command 48"},
        {"C6 00", "illegal command C6"},
        {"C5 00 00", "data written past address 05"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        start();
        send(cases[i][0]);
        assert_violation(cases[i][1]);
    }
}

static void modules_may_share_a_clock_but_not_dio(void **state)
{
    (void)state;
    start();
    assert_int_equal(attach_another("same", "tm1637", TWO_WIRE), -EEXIST);
    assert_int_equal(
        attach_another("other", "tm1637", (struct segpanel_config){.clk = "CLK", .data = "DIO2"}),
        0);
    assert_true(send("40"));
    assert_string_equal(reply_member("other log", "wire"), "[]");
    assert_string_equal(reply_member("other dump", "violations"), "[]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(it_powers_up_dark_with_noise_in_ram),
        FIXTURE_TEST(it_acknowledges_and_shows_digits),
        FIXTURE_TEST(an_absent_or_refusing_chip_does_not_acknowledge),
        FIXTURE_TEST(swapped_wires_answer_only_the_other_way_round),
        FIXTURE_TEST(keys_read_one_at_a_time),
        FIXTURE_TEST(a_released_line_needs_time_to_rise),
        FIXTURE_TEST(a_key_bit_needs_time_to_rise),
        FIXTURE_TEST(a_board_with_small_capacitors_takes_the_datasheets_speeds),
        FIXTURE_TEST(driving_dio_against_the_chip_is_contention),
        FIXTURE_TEST(an_interrupted_byte_is_lost_and_earlier_ones_stand),
        FIXTURE_TEST(illegal_frames_are_violations),
        FIXTURE_TEST(modules_may_share_a_clock_but_not_dio),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
