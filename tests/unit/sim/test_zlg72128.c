#include "fixture.h"

#include <errno.h>

static void digits_are_written_singly_or_in_bursts(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    i2c_write("10 3F");
    i2c_write("1A 06 C0");
    assert_dump("lit", "[63,0,0,0,0,0,0,0,0,0,6,192]");
    assert_string_equal(i2c_read(0x1A, 2), "06 C0");
    assert_log("[\"W 10 3F\",\"W 1A 06 C0\",\"W 1A / R 2\"]");
    assert_dump("writes", "2");
    assert_dump("bytes_written", "5");
    assert_dump("reads", "1");
}

static void commands_decode_and_address_segments(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    i2c_write("07 2A C1");
    i2c_write("15 7F");
    i2c_write("07 10 56");
    i2c_write("07 11 07");
    i2c_write("07 21 11");
    assert_dump("lit", "[128,118,0,0,0,63,0,0,0,0,134,0]");
    assert_dump("flash", "1024");
}

static void masks_put_the_high_nibble_first(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    assert_dump("flash_timing", "119");
    i2c_write("0B 12 08 01 00 F0 06 5B");
    assert_dump("flash_timing", "18");
    assert_dump("blank", "2049");
    assert_dump("flash", "240");
    assert_dump("lit", "[0,91,0,0,0,0,0,0,0,0,0,0]");
    assert_dump("ram", "[6,91,0,0,0,0,0,0,0,0,0,0]");
    assert_string_equal(i2c_read(0x0B, 5), "12 08 01 00 F0");
}

static void left_is_towards_higher_digits(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    i2c_write("10 01 02 03 04 05 06 07 08 09 0A 0B 0C");
    i2c_write("07 62");
    assert_dump("ram", "[11,12,1,2,3,4,5,6,7,8,9,10]");
    i2c_write("07 81");
    assert_dump("ram", "[12,1,2,3,4,5,6,7,8,9,10,11]");
    i2c_write("07 53");
    assert_dump("ram", "[0,0,0,12,1,2,3,4,5,6,7,8]");
    i2c_write("07 7B");
    assert_dump("ram", "[8,0,0,0,0,0,0,0,0,0,0,0]");
}

static void only_reset_ends_test_mode(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    i2c_write("07 30");
    assert_dump("flickers", "0");
    i2c_write("07 40");
    i2c_write("10 06");
    assert_dump("test", "true");
    assert_dump("lit", "[255,255,255,255,255,255,255,255,255,255,255,255]");
    i2c_write("07 30");
    assert_dump("lit", "[0,0,0,0,0,0,0,0,0,0,0,0]");
    assert_dump("flickers", "1");
}

static void blanking_everything_for_a_while_flickers(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    i2c_write("10 06");
    i2c_write("0C 0F FF");
    i2c_write("0C 00 00");
    assert_dump("flickers", "1");
}

static void the_b_scans_fewer_digits(void **state)
{
    (void)state;
    attach("zlg72128b", ON_I2C);
    i2c_write("17 06 06");
    i2c_write("07 98");
    assert_dump("lit", "[0,0,0,0,0,0,0,6,0,0,0,0]");
}

static void the_original_releases_key_int_when_key_is_read(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip key k24 down");
    assert_string_equal(i2c_read(0x00, 1), "01");
    assert_true(key_int_is_low());
    assert_string_equal(i2c_read(0x01, 3), "18 00 FF");
    assert_false(key_int_is_low());
    assert_string_equal(i2c_read(0x00, 4), "00 00 00 FF");
    sim("chip key k24 up");
    assert_false(key_int_is_low());
    assert_dump("keys_reported", "1");
}

static void the_b_releases_key_int_when_the_system_register_is_read(void **state)
{
    (void)state;
    attach("zlg72128b", ON_I2C);
    sim("chip key k1 down");
    assert_string_equal(i2c_read(0x01, 3), "01 00 FF");
    assert_dump("key_int_low", "true");
    assert_string_equal(i2c_read(0x00, 1), "01");
    assert_dump("key_int_low", "false");
}

static void function_keys_interrupt_on_both_edges(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip key f1 down");
    assert_string_equal(i2c_read(0x00, 4), "01 00 00 FD");
    sim("chip key F1 up");
    assert_string_equal(i2c_read(0x00, 4), "01 00 00 FF");
}

static void the_b_speaks_spi(void **state)
{
    (void)state;
    attach("zlg72128b", ON_SPI);
    frame("41 3F 06", 0);
    assert_dump("lit", "[63,6,0,0,0,0,0,0,0,0,0,0]");
    frame("1D 30", 0);
    assert_dump("lit", "[0,0,0,0,0,0,0,0,0,0,0,0]");
    sim("chip key k5 down");
    assert_string_equal(frame("02", 1), "01");
    assert_string_equal(frame("06", 3), "05 00 FF");
    assert_log("[\"[41 3F 06]\",\"[1D 30]\",\"[02, read 1]\",\"[06, read 3]\"]");
    frame("43 00", 0);
    assert_violation("illegal frame: 43 neither writes nor reads data");
}

static void illegal_writes_are_violations(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"07 00", "illegal command 00"},
        {"07 31", "illegal command 31"},
        {"07 50", "illegal command 50"},
        {"07 8C", "illegal command 8C"},
        {"07 98", "illegal command 98"},
        {"07 12 00", "illegal command 12 00"},
        {"07 11 C0", "illegal command 11 C0"},
        {"07 11 08", "illegal command 11 08"},
        {"07 2C 00", "illegal command 2C 00"},
        {"07 20 20", "illegal command 20 20"},
        {"07 20", "command 20 has length 1, not 2"},
        {"07 30 00", "command 30 has length 2, not 1"},
        {"0C 10 00", "mask 10 names digits above 11"},
        {"01 00", "illegal write to register 01"},
        {"1B 00 00", "illegal write to register 1C"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        attach("zlg72128", ON_I2C);
        i2c_write(cases[i][0]);
        assert_violation(cases[i][1]);
    }
}

static void reading_too_far_is_a_violation(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    i2c_read(0x01, 4);
    assert_violation("illegal read of register 04");
}

static void attach_and_pulse_reset(uint32_t low_us, uint32_t wait_us)
{
    attach("zlg72128", (struct segpanel_config){.device = "/dev/i2c-1", .reset = "RST"});
    i2c_write("10 06 06");
    set_pin(fixture.reset, GPIO_OUTPUT_LOW);
    pause_us(low_us);
    set_pin(fixture.reset, GPIO_OUTPUT_HIGH);
    pause_us(wait_us);
    i2c_write("10 3F");
}

static void the_reset_pin_takes_its_time(void **state)
{
    (void)state;
    attach_and_pulse_reset(10000, 10000);
    assert_dump("lit", "[63,0,0,0,0,0,0,0,0,0,0,0]");
    assert_dump("flickers", "1");
    attach_and_pulse_reset(9999, 10000);
    assert_violation("no pause of 10000 us with reset low");
    attach_and_pulse_reset(10000, 9999);
    assert_violation("no pause of 10000 us after reset");
    attach_and_pulse_reset(10000, 10000);
    set_pin(fixture.reset, GPIO_OUTPUT_LOW);
    assert_int_equal(try_write("10 00"), -ENXIO);
    assert_violation("accessed while held in reset");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(digits_are_written_singly_or_in_bursts),
        FIXTURE_TEST(commands_decode_and_address_segments),
        FIXTURE_TEST(masks_put_the_high_nibble_first),
        FIXTURE_TEST(left_is_towards_higher_digits),
        FIXTURE_TEST(only_reset_ends_test_mode),
        FIXTURE_TEST(blanking_everything_for_a_while_flickers),
        FIXTURE_TEST(the_b_scans_fewer_digits),
        FIXTURE_TEST(the_original_releases_key_int_when_key_is_read),
        FIXTURE_TEST(the_b_releases_key_int_when_the_system_register_is_read),
        FIXTURE_TEST(function_keys_interrupt_on_both_edges),
        FIXTURE_TEST(the_b_speaks_spi),
        FIXTURE_TEST(illegal_writes_are_violations),
        FIXTURE_TEST(reading_too_far_is_a_violation),
        FIXTURE_TEST(the_reset_pin_takes_its_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
