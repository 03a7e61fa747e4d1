#include "fixture.h"

static void digits_are_raw_or_decoded(void **state)
{
    (void)state;
    attach("zlg7289", ON_SPI);
    frame("C8 88", 0);
    frame("91 08", 0);
    frame("92 30", 0);
    frame("83 0A", 0);
    frame("84 84", 0);
    frame("CD 0A", 0);
    frame("86 0E", 0);
    assert_dump("lit", "[255,8,6,64,230,119,115,0]");
    assert_dump("ram", "[255,8,48,1,179,119,103,0]");
}

static void leds_count_from_segment_g(void **state)
{
    (void)state;
    attach("zlg7289", ON_GPIO);
    frame("E0 00", 0);
    frame("E0 06", 0);
    frame("E0 3F", 0);
    assert_dump("lit", "[65,0,0,0,0,0,0,128]");
    frame("C0 00", 0);
    assert_dump("lit", "[1,0,0,0,0,0,0,128]");
}

static void masks_are_active_low(void **state)
{
    (void)state;
    attach("zlg7289", ON_SPI);
    frame("90 7E", 0);
    frame("91 7E", 0);
    frame("88 FC", 0);
    frame("98 FE", 0);
    assert_dump("flash", "3");
    assert_dump("lit", "[0,63,0,0,0,0,0,0]");
    frame("98 00", 0);
    assert_dump("blank", "1");
    assert_violation("blank mask 00 is not accepted");
}

static void shifts_move_one_digit(void **state)
{
    (void)state;
    attach("zlg7289", ON_SPI);
    frame("90 01", 0);
    frame("97 08", 0);
    frame("A3", 0);
    assert_dump("ram", "[8,1,0,0,0,0,0,0]");
    frame("A2", 0);
    frame("A1", 0);
    assert_dump("ram", "[0,1,0,0,0,0,0,0]");
    frame("A0", 0);
    assert_dump("ram", "[1,0,0,0,0,0,0,0]");
}

static void reset_ends_test_mode_and_takes_25_ms(void **state)
{
    (void)state;
    attach("zlg7289", ON_SPI);
    frame("BF", 0);
    assert_dump("test", "true");
    frame("A4", 0);
    assert_dump("test", "false");
    pause_us(25000);
    frame("A4", 0);
    assert_dump("violations", "[]");
    pause_us(24000);
    frame("90 00", 0);
    assert_violation("no pause of 25000 us after reset");
}

static void one_key_is_given_while_it_is_held(void **state)
{
    (void)state;
    struct segpanel_config wirings[] = {ON_SPI, ON_GPIO};
    for (size_t i = 0; i < COUNT(wirings); i++) {
        wirings[i].key_int = "KEY";
        attach("zlg7289", wirings[i]);
        assert_string_equal(frame("15", 1), "FF");
        sim("chip key k37 down");
        sim("chip key k0 down");
        assert_string_equal(frame("15", 1), "25");
        assert_true(key_int_is_low());
        sim("chip key k37 up");
        assert_string_equal(frame("15", 1), "00");
        sim("chip key k0 up");
        assert_false(key_int_is_low());
        assert_dump("keys_reported", "2");
    }
}

static int sample_first_bit_after(uint32_t high_us)
{
    attach("zlg7289", ON_GPIO);
    sim("chip key k0 down");
    set_pin(fixture.cs, GPIO_OUTPUT_LOW);
    pause_us(60);
    bang_byte(0x15);
    set_pin(fixture.data, GPIO_INPUT);
    pause_us(60);
    set_pin(fixture.clk, GPIO_OUTPUT_HIGH);
    pause_us(high_us);
    return fixture.data->get(fixture.data, NULL);
}

static void the_reply_is_valid_only_late_in_clock_high(void **state)
{
    (void)state;
    assert_int_equal(sample_first_bit_after(5), 0);
    assert_int_equal(sample_first_bit_after(4), 1);
    assert_violation("reply sampled before the clock had been high for 5 us");
    sample_first_bit_after(5);
    set_pin(fixture.data, GPIO_OUTPUT_HIGH);
    assert_violation("contention: the host drove DATA during the reply");
}

static void a_slow_host_is_not_blamed(void **state)
{
    (void)state;
    attach("zlg7289", ON_GPIO);
    fixture.half_period_us = fixture.after_select_us = fixture.between_bytes_us = 1000;
    frame("90 7E", 0);
    assert_dump("lit", "[63,0,0,0,0,0,0,0]");
}

static void illegal_frames_are_violations(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"A5", "illegal command A5"},
        {"89 00", "illegal command 89"},
        {"90", "command 90 has length 1, not 2"},
        {"A1 A1", "command A1 has length 2, not 1"},
        {"15", "key command ended before its reply"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        attach("zlg7289", ON_SPI);
        frame(cases[i][0], 0);
        assert_violation(cases[i][1]);
    }
    attach("zlg7289", ON_SPI);
    frame("15", 2);
    assert_violation("read more than 1 byte");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(digits_are_raw_or_decoded),
        FIXTURE_TEST(leds_count_from_segment_g),
        FIXTURE_TEST(masks_are_active_low),
        FIXTURE_TEST(shifts_move_one_digit),
        FIXTURE_TEST(reset_ends_test_mode_and_takes_25_ms),
        FIXTURE_TEST(one_key_is_given_while_it_is_held),
        FIXTURE_TEST(the_reply_is_valid_only_late_in_clock_high),
        FIXTURE_TEST(a_slow_host_is_not_blamed),
        FIXTURE_TEST(illegal_frames_are_violations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
