#include "fixture.h"

#include <errno.h>

#define ZEROS_16 "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00"
#define NO_KEYS "00 00 00 00 00 00"
#define FIRST_KEY "01 00 00 00 00 00"

static void start(void)
{
    attach("ht16k33", ON_I2C);
    fixture.after_write_us = 0;
    i2c_write("21");
    i2c_write("00 " ZEROS_16);
    i2c_write("81");
}

static void it_shows_sixteen_rows_on_each_common(void **state)
{
    (void)state;
    start();
    i2c_write("00 06 00 5B 00 02 00 4F 00 66 80");
    assert_dump("lit", "[6,91,2,79,32870,0,0,0]");
    assert_string_equal(i2c_read(0x02, 3), "5B 00 02");
    i2c_write("A1");
    assert_dump("lit", "[6,91,2,79,102,0,0,0]");
}

static void the_pointer_wraps(void **state)
{
    (void)state;
    start();
    i2c_write("0F 01 3F");
    assert_dump("lit", "[63,0,0,0,0,0,0,256]");
    assert_string_equal(i2c_read(0x0F, 2), "01 3F");
    i2c_write("00");
    assert_string_equal(i2c_receive(), "3F");
}

static void it_is_dark_without_its_oscillator_and_dims_and_blinks(void **state)
{
    (void)state;
    start();
    i2c_write("00 06");
    assert_dump("brightness", "15");
    i2c_write("E0");
    i2c_write("85");
    assert_dump("brightness", "0");
    assert_dump("flash", "255");
    assert_dump("flash_timing", "2");
    assert_dump("lit", "[6,0,0,0,0,0,0,0]");
    i2c_write("20");
    assert_dump("lit", "[0,0,0,0,0,0,0,0]");
    sim("chip brownout");
    i2c_write("81");
    assert_dump("on", "false");
}

static void eight_chips_share_a_bus(void **state)
{
    (void)state;
    start();
    char name[] = "c0";
    for (unsigned address = 0x71; address <= 0x77; address++) {
        name[1]++;
        use_address(address);
        assert_int_equal(try_write("21"), -ENXIO);
        assert_int_equal(
            attach_another(name, "ht16k33",
                           (struct segpanel_config){.device = "/dev/i2c-1", .address = address}),
            0);
        i2c_write("E3");
    }
    assert_string_equal(reply_member("c7 log", "wire"), "[\"W E3\"]");
    assert_dump("brightness", "15");
}

static void presses_accumulate_until_they_are_read(void **state)
{
    (void)state;
    start();
    static const char *const commands[] = {
        "chip key k1 down",  "chip key k1 up",  "chip key k13 down", "chip key k13 up",
        "chip key k14 down", "chip key k14 up", "chip key k39 down", "chip key k39 up"};
    for (size_t i = 0; i < COUNT(commands); i++)
        sim(commands[i]);
    assert_string_equal(i2c_read(0x40, 6), "01 10 01 00 00 10");
    assert_string_equal(i2c_read(0x40, 6), NO_KEYS);
}

static void a_held_key_returns_only_with_a_later_scan(void **state)
{
    (void)state;
    start();
    sim("chip key k1 down");
    assert_string_equal(i2c_read(0x40, 6), FIRST_KEY);
    pause_us(20000);
    assert_string_equal(i2c_read(0x40, 6), NO_KEYS);
    pause_us(10000);
    assert_string_equal(i2c_read(0x40, 6), FIRST_KEY);
}

static void keys_need_the_oscillator(void **state)
{
    (void)state;
    attach("ht16k33", ON_I2C);
    sim("chip key k1 down");
    assert_string_equal(i2c_read(0x40, 6), NO_KEYS);
    i2c_write("21");
    assert_string_equal(i2c_read(0x40, 6), FIRST_KEY);
}

static void int_marks_presses_once_it_is_enabled(void **state)
{
    (void)state;
    start();
    sim("chip key k1 down");
    assert_false(key_int_is_low());
    assert_string_equal(i2c_read(0x60, 1), "FF");
    i2c_write("A1");
    assert_true(key_int_is_low());
    i2c_read(0x40, 6);
    assert_false(key_int_is_low());
    sim("chip key k1 up");
    assert_false(has_edge(0));
    i2c_write("A3");
    assert_true(key_int_is_low());
}

static void illegal_messages_are_violations(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"10", "illegal command 10"},
        {"D9", "illegal command D9"},
        {"21 00", "command 21 has length 2, not 1"},
        {"40 00", "command 40 has length 2, not 1"},
        {"81", "display turned on before all of its RAM was written"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        attach("ht16k33", ON_I2C);
        i2c_write("21");
        i2c_write(cases[i][0]);
        assert_violation(cases[i][1]);
    }
    start();
    i2c_read(0x40, 2);
    assert_violation("the 6 key bytes must be read at once");
    start();
    i2c_read(0x81, 1);
    assert_violation("illegal read of register 81");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(it_shows_sixteen_rows_on_each_common),
        FIXTURE_TEST(the_pointer_wraps),
        FIXTURE_TEST(it_is_dark_without_its_oscillator_and_dims_and_blinks),
        FIXTURE_TEST(eight_chips_share_a_bus),
        FIXTURE_TEST(presses_accumulate_until_they_are_read),
        FIXTURE_TEST(a_held_key_returns_only_with_a_later_scan),
        FIXTURE_TEST(keys_need_the_oscillator),
        FIXTURE_TEST(int_marks_presses_once_it_is_enabled),
        FIXTURE_TEST(illegal_messages_are_violations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
