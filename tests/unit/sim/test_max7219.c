#include "fixture.h"

#include <stdio.h>

#define DARK "0,0,0,0,0,0,0,0"

static void send_to_all(unsigned chain, unsigned reg, unsigned value)
{
    char bytes[64];
    for (unsigned i = 0; i < chain; i++)
        snprintf(bytes + 6 * i, 7, " %02X %02X", reg & 0xFF, value & 0xFF);
    frame(bytes + 1, 0);
}

static void start(struct segpanel_config config, unsigned chain)
{
    config.chain = chain;
    attach("max7219", config);
    send_to_all(chain, 0x0B, 0x07);
    for (unsigned reg = 0x01; reg <= 0x08; reg++)
        send_to_all(chain, reg, 0x00);
    send_to_all(chain, 0x0C, 0x01);
}

static void it_powers_up_shut_down_scanning_one_digit(void **state)
{
    (void)state;
    attach("max7219", ON_SPI);
    assert_dump("lit", "[" DARK "]");
    assert_dump("brightness", "0");
    frame("01 30", 0);
    frame("02 30", 0);
    frame("0C 01", 0);
    assert_dump("lit", "[6,0,0,0,0,0,0,0]");
    assert_violation("scanning fewer than 4 digits overloads their drivers");
}

static void segment_a_is_bit_6_and_the_top_four_bits_are_ignored(void **state)
{
    (void)state;
    for (int on_gpio = 0; on_gpio <= 1; on_gpio++) {
        start(on_gpio ? ON_GPIO : ON_SPI, 1);
        frame("08 30", 0);
        frame("07 ED", 0);
        frame("06 79", 0);
        frame("F5 33", 0);
        frame("0A 0F", 0);
        assert_dump("lit", "[0,0,0,0,102,79,219,6]");
        assert_dump("ram", "[0,0,0,0,51,121,237,48]");
        assert_dump("brightness", "15");
    }
}

static void it_decodes_the_digits_in_its_mask(void **state)
{
    (void)state;
    start(ON_SPI, 1);
    frame("09 0F", 0);
    frame("01 87", 0);
    frame("02 0A", 0);
    frame("03 0F", 0);
    assert_dump("lit", "[135,64,0,63,0,0,0,0]");
}

static void the_lamp_test_overrides_shutdown(void **state)
{
    (void)state;
    start(ON_SPI, 2);
    frame("0C 00 0C 00", 0);
    frame("0F 01 00 00", 0);
    assert_dump("lit", "[" DARK ",255,255,255,255,255,255,255,255]");
    assert_dump("test", "true");
    assert_dump("chain", "[{\"on\":false,\"test\":false,\"brightness\":0},{\"on\":false,\"test\":"
                         "true,\"brightness\":0}]");
}

static void the_first_word_ends_in_the_farthest_chip(void **state)
{
    (void)state;
    for (int on_gpio = 0; on_gpio <= 1; on_gpio++) {
        start(on_gpio ? ON_GPIO : ON_SPI, 8);
        frame("08 30 00 00 00 00 00 00 00 00 00 00 00 00 01 6D", 0);
        assert_dump("lit", "[91,0,0,0,0,0,0,0," DARK "," DARK "," DARK "," DARK "," DARK "," DARK
                           ",0,0,0,0,0,0,0,6]");
    }
}

static void a_short_frame_pushes_the_last_word_on(void **state)
{
    (void)state;
    start(ON_SPI, 2);
    frame("00 00 01 30", 0);
    frame("02 6D", 0);
    assert_dump("lit", "[6,91,0,0,0,0,0,0,6,0,0,0,0,0,0,0]");
    assert_violation("a frame of 2 bytes, not 4");
}

static void a_stray_load_latches_what_another_chip_was_sent(void **state)
{
    (void)state;
    start(ON_GPIO, 1);
    bang_byte(0x01);
    bang_byte(0x7E);
    assert_dump("lit", "[" DARK "]");
    frame("", 0);
    assert_dump("lit", "[63,0,0,0,0,0,0,0]");
    assert_violation("a frame of 0 bytes, not 2");
}

static void a_scramble_reaches_every_chip_of_the_chain(void **state)
{
    (void)state;
    start(ON_SPI, 2);
    sim("chip scramble 1");
    assert_string_not_equal(reply_member("chip dump", "chain"),
                            "[{\"on\":true,\"test\":false,\"brightness\":0},{\"on\":true,\"test\":"
                            "false,\"brightness\":0}]");
    sim("chip brownout");
    assert_dump("lit", "[" DARK "," DARK "]");
}

static void unknown_registers_and_a_fast_clock_are_violations(void **state)
{
    (void)state;
    start(ON_SPI, 1);
    frame("0D 0C", 0);
    assert_violation("illegal write to register 0D");
    start(ON_SPI, 1);
    fixture.settings.speed_hz = 10000001;
    reopen_spi();
    frame("00 00", 0);
    assert_violation("clock of 10000001 Hz is above 10000000 Hz");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(it_powers_up_shut_down_scanning_one_digit),
        FIXTURE_TEST(segment_a_is_bit_6_and_the_top_four_bits_are_ignored),
        FIXTURE_TEST(it_decodes_the_digits_in_its_mask),
        FIXTURE_TEST(the_lamp_test_overrides_shutdown),
        FIXTURE_TEST(the_first_word_ends_in_the_farthest_chip),
        FIXTURE_TEST(a_short_frame_pushes_the_last_word_on),
        FIXTURE_TEST(a_stray_load_latches_what_another_chip_was_sent),
        FIXTURE_TEST(a_scramble_reaches_every_chip_of_the_chain),
        FIXTURE_TEST(unknown_registers_and_a_fast_clock_are_violations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
