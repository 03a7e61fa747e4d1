/* The TM1650. Each of its commands is an I2C address: 48 is 0x24, and 68 is 0x34. */
#include "fixture.h"

#include <errno.h>

#define POLLED ((struct segpanel_config){.device = "/dev/i2c-1"})

static void write_to(unsigned address, const char *bytes)
{
    use_address(address);
    i2c_write(bytes);
}

static const char *read_key(void)
{
    use_address(0x27);
    return i2c_receive();
}

static void start(void)
{
    attach("tm1650", POLLED);
    write_to(0x34, "06");
    write_to(0x35, "5B");
    write_to(0x36, "4F");
    write_to(0x37, "66");
    write_to(0x24, "01");
}

static void it_shows_digits_and_brightness_0_is_the_brightest(void **state)
{
    (void)state;
    attach("tm1650", POLLED);
    assert_dump("lit", "[0,0,0,0]");
    start();
    assert_dump("lit", "[6,91,79,102]");
    assert_dump("brightness", "7");
    assert_log("[\"[68 06]\",\"[6A 5B]\",\"[6C 4F]\",\"[6E 66]\",\"[48 01]\"]");
    write_to(0x24, "11");
    assert_dump("brightness", "0");
    write_to(0x27, "71");
    assert_dump("brightness", "6");
    write_to(0x24, "05");
    assert_dump("lit", "[0,0,0,0]");
}

static void it_takes_eight_addresses_and_no_other(void **state)
{
    (void)state;
    start();
    static const unsigned others[] = {0x23, 0x28, 0x33, 0x38};
    for (size_t i = 0; i < COUNT(others); i++) {
        use_address(others[i]);
        assert_int_equal(try_write("00"), -ENXIO);
    }
    assert_int_equal(attach_another("twin", "tm1650", POLLED), -EEXIST);
    assert_int_equal(attach_another("other", "zlg72128", POLLED), 0);
    assert_int_equal(segpanel_sim_command(fixture.board, "other address 0x36", NULL, NULL),
                     -EEXIST);
}

static void a_released_key_keeps_its_code(void **state)
{
    (void)state;
    attach("tm1650", POLLED);
    assert_string_equal(read_key(), "2E");
    assert_log("[\"[4F, read 1]\"]");
    start();
    sim("chip key k1 down");
    assert_string_equal(read_key(), "44");
    sim("chip key k5 down");
    assert_string_equal(read_key(), "7C");
    sim("chip key k5 up");
    sim("chip key k1 up");
    assert_string_equal(read_key(), "04");
    sim("chip key k28 down");
    assert_string_equal(read_key(), "77");
    use_address(0x24);
    assert_string_equal(i2c_receive(), "77");
}

static void keys_are_scanned_only_while_the_display_is_on(void **state)
{
    (void)state;
    start();
    write_to(0x24, "00");
    sim("chip key k2 tap");
    assert_string_equal(read_key(), "2E");
    write_to(0x24, "01");
    assert_string_equal(read_key(), "45");
}

static void with_seven_segments_the_points_are_lit_until_a_press(void **state)
{
    (void)state;
    start();
    write_to(0x24, "09");
    assert_dump("lit", "[134,219,207,230]");
    sim("chip key k1 down");
    assert_dump("key_int_low", "true");
    assert_dump("lit", "[6,91,79,102]");
    read_key();
    assert_dump("key_int_low", "false");
}

static void illegal_messages_are_violations(void **state)
{
    (void)state;
    start();
    write_to(0x34, "06 5B");
    assert_violation("command 68 has length 3, not 2");
    start();
    write_to(0x24, "81");
    assert_violation("illegal command 48 81");
    start();
    use_address(0x34);
    i2c_receive();
    assert_violation("illegal command 69");
    start();
    i2c_read(0x01, 2);
    assert_violation("read more than 1 byte");
    start();
    sim("chip pace 400000");
    read_key();
    assert_violation("clock of 400000 Hz is above 100000 Hz");
}

static void a_register_read_overwrites_the_control_byte(void **state)
{
    (void)state;
    start();
    i2c_read(0x00, 1);
    assert_dump("on", "false");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(it_shows_digits_and_brightness_0_is_the_brightest),
        FIXTURE_TEST(it_takes_eight_addresses_and_no_other),
        FIXTURE_TEST(a_released_key_keeps_its_code),
        FIXTURE_TEST(keys_are_scanned_only_while_the_display_is_on),
        FIXTURE_TEST(with_seven_segments_the_points_are_lit_until_a_press),
        FIXTURE_TEST(illegal_messages_are_violations),
        FIXTURE_TEST(a_register_read_overwrites_the_control_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
