#include "fixture.h"

static void segment_a_is_the_top_bit(void **state)
{
    (void)state;
    attach("zlg7290", ON_I2C);
    i2c_write("10 FC");
    i2c_write("17 DA");
    assert_dump("lit", "[63,0,0,0,0,0,0,91]");
    assert_string_equal(i2c_read(0x17, 1), "DA");
    i2c_write("0D 03");
    assert_dump("lit", "[63,0,0,0,0,0,0,0]");
    i2c_write("0C 21");
    assert_string_equal(i2c_read(0x0C, 2), "21 03");
}

static void commands_decode_light_and_flash(void **state)
{
    (void)state;
    attach("zlg7290", ON_I2C);
    i2c_write("07 60 0C");
    i2c_write("07 61 C1");
    assert_dump("ram", "[156,97,0,0,0,0,0,0]");
    assert_dump("flash", "2");
    i2c_write("07 60 1F");
    i2c_write("07 01 86");
    i2c_write("07 01 A6");
    i2c_write("07 01 0F");
    assert_dump("lit", "[64,6,0,0,64,0,0,0]");
    i2c_write("07 70 18");
    assert_dump("flash", "24");
}

static void shifts_move_one_more_than_their_count(void **state)
{
    (void)state;
    attach("zlg7290", ON_I2C);
    i2c_write("10 01 02 03 04 05 06 07 08");
    i2c_write("07 30");
    assert_dump("ram", "[8,1,2,3,4,5,6,7]");
    i2c_write("07 41");
    assert_dump("ram", "[2,3,4,5,6,7,8,1]");
    i2c_write("07 11");
    i2c_write("07 20");
    assert_dump("ram", "[0,2,3,4,5,6,7,0]");
}

static void system_bits_can_be_set(void **state)
{
    (void)state;
    attach("zlg7290", ON_I2C);
    assert_string_equal(i2c_read(0x00, 4), "F0 00 00 FF");
    i2c_write("07 59");
    i2c_write("07 57");
    assert_string_equal(i2c_read(0x00, 1), "72");
}

static void a_clearing_key_register_reads_once(void **state)
{
    (void)state;
    attach("zlg7290", ON_I2C);
    sim("chip key k56 down");
    assert_string_equal(i2c_read(0x00, 4), "F1 38 00 FF");
    assert_string_equal(i2c_read(0x00, 4), "F0 00 00 FF");
}

static void a_sticky_key_register_lasts_until_read_and_released(void **state)
{
    (void)state;
    attach("zlg7290", ON_I2C);
    sim("chip key-register sticky");
    sim("chip brownout");
    sim("chip key k3 down");
    assert_string_equal(i2c_read(0x00, 2), "F1 03");
    assert_false(key_int_is_low());
    assert_string_equal(i2c_read(0x00, 2), "F0 03");
    sim("chip key k3 up");
    assert_string_equal(i2c_read(0x00, 2), "F0 00");
    sim("chip key k4 down");
    sim("chip key k4 up");
    assert_string_equal(i2c_read(0x00, 2), "F1 04");
    assert_string_equal(i2c_read(0x00, 2), "F0 00");
    assert_dump("keys_reported", "2");
}

static void function_keys_may_have_codes(void **state)
{
    (void)state;
    attach("zlg7290", ON_I2C);
    sim("chip key f7 down");
    assert_string_equal(i2c_read(0x01, 3), "00 00 7F");
    sim("chip function-codes on");
    sim("chip key f0 down");
    assert_string_equal(i2c_read(0x01, 3), "39 00 7E");
}

static void write_twice(uint32_t write_delay_us, uint32_t apart_us)
{
    attach("zlg7290",
           (struct segpanel_config){.device = "/dev/i2c-1", .write_delay_us = write_delay_us});
    fixture.after_write_us = apart_us;
    i2c_write("10 FC");
    i2c_write("11 FC");
}

static void writes_must_be_spaced(void **state)
{
    (void)state;
    write_twice(0, 5000);
    write_twice(1000, 1000);
    write_twice(SEGPANEL_NO_WRITE_DELAY, 0);
    write_twice(0, 4999);
    assert_violation("no pause of 5000 us between writes");
    write_twice(1000, 999);
    assert_violation("no pause of 1000 us between writes");
}

static void a_fast_bus_is_a_violation(void **state)
{
    (void)state;
    attach("zlg7290", ON_I2C);
    sim("chip pace 32000");
    i2c_write("10 FC");
    sim("chip pace 100000");
    i2c_write("10 FC");
    assert_violation("clock of 100000 Hz is above 32000 Hz");
}

static void illegal_accesses_are_violations(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"07 80", "illegal command 80"},
        {"07 18", "illegal command 18"},
        {"07 01 40", "illegal command 01 40"},
        {"07 68 00", "illegal command 68 00"},
        {"07 60 20", "illegal command 60 20"},
        {"07 70", "command 70 has length 1, not 2"},
        {"0D 08", "illegal write of 08 to register 0D"},
        {"18 00", "illegal write of 00 to register 18"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        attach("zlg7290", ON_I2C);
        i2c_write(cases[i][0]);
        assert_violation(cases[i][1]);
    }
    attach("zlg7290", ON_I2C);
    i2c_read(0x17, 2);
    assert_violation("illegal read of register 18");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(segment_a_is_the_top_bit),
        FIXTURE_TEST(commands_decode_light_and_flash),
        FIXTURE_TEST(shifts_move_one_more_than_their_count),
        FIXTURE_TEST(system_bits_can_be_set),
        FIXTURE_TEST(a_clearing_key_register_reads_once),
        FIXTURE_TEST(a_sticky_key_register_lasts_until_read_and_released),
        FIXTURE_TEST(function_keys_may_have_codes),
        FIXTURE_TEST(writes_must_be_spaced),
        FIXTURE_TEST(a_fast_bus_is_a_violation),
        FIXTURE_TEST(illegal_accesses_are_violations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
