/* Wrong wiring, and what real chips and hosts may do beyond the usual. */
#include "fixture.h"

#include <errno.h>
#include <string.h>

static int refusal(const char *command)
{
    return segpanel_sim_command(fixture.board, command, NULL, NULL);
}

static void an_unwired_key_int_stays_high_while_the_chip_pulls_its_pin(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip key-int unwired");
    sim("chip key k1 down");
    assert_false(has_edge(0));
    assert_false(key_int_is_low());
    assert_dump("key_int_low", "true");
    sim("chip key-int normal");
    assert_true(has_edge(0));
    assert_true(key_int_is_low());
}

static void a_bus_that_is_off_has_no_device(void **state)
{
    (void)state;
    struct segpanel_error error;
    struct i2c_port *i2c;
    attach("zlg72128", ON_I2C);
    sim("chip bus off");
    assert_int_equal(fixture.backend->open_i2c(fixture.backend, "/dev/i2c-1", 0x30, &i2c, &error),
                     -ENOENT);
    assert_non_null(strstr(error.message, "/dev/i2c-1 does not exist: enable the I2C bus"));
    assert_int_equal(try_write("10 06"), -ENOENT);
    sim("chip bus on");
    i2c_write("10 06");

    struct spi_port *spi;
    attach("zlg7289", ON_SPI);
    sim("chip bus off");
    assert_int_equal(fixture.backend->open_spi(fixture.backend, "/dev/spidev0.0", &fixture.settings,
                                               &spi, &error),
                     -ENOENT);
    assert_non_null(strstr(error.message, "/dev/spidev0.0 does not exist: enable the SPI bus"));
    attach("zlg7289", ON_GPIO);
    assert_int_equal(refusal("chip bus off"), -ENOTSUP);
}

static void a_chip_answers_only_at_the_address_that_it_was_moved_to(void **state)
{
    (void)state;
    attach("zlg72128b", ON_I2C);
    assert_int_equal(attach_another("other", "zlg7290", ON_I2C), 0);
    assert_int_equal(refusal("chip address 0x38"), -EEXIST);
    assert_int_equal(refusal("chip address 0x78"), -EINVAL);
    assert_int_equal(refusal("chip address 32"), -EINVAL);
    i2c_write("10 06");
    sim("chip address 0x20");
    assert_int_equal(try_write("10 3F"), -ENXIO);
    use_address(0x20);
    assert_string_equal(i2c_read(0x10, 1), "06");
}

static void swapped_wires_silence_a_chip_on_a_controller(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip wires swapped");
    assert_int_equal(try_write("10 06"), -ENXIO);
    sim("chip wires normal");
    i2c_write("10 06");

    attach("fzh100", ON_SPI);
    sim("chip wires swapped");
    assert_string_equal(frame("42", 5), "FF FF FF FF FF");
}

static void swapped_gpio_lines_work_the_other_way_round(void **state)
{
    (void)state;
    attach("zlg7289", ON_GPIO);
    sim("chip key k9 down");
    sim("chip wires swapped");
    assert_string_equal(frame("15", 1), "FF");
    struct gpio_line *clk = fixture.clk;
    fixture.clk = fixture.data;
    fixture.data = clk;
    assert_string_equal(frame("15", 1), "09");
}

static void a_select_swapped_with_the_clock_works_the_other_way_round(void **state)
{
    (void)state;
    attach("zlg7289", ON_GPIO);
    sim("chip key k9 down");
    sim("chip wires swapped");
    sim("chip wires cs-clk");
    assert_string_equal(frame("15", 1), "FF");
    struct gpio_line *clk = fixture.clk;
    fixture.clk = fixture.cs;
    fixture.cs = clk;
    fixture.cs->set(fixture.cs, GPIO_OUTPUT_HIGH, NULL);
    fixture.clk->set(fixture.clk, GPIO_OUTPUT_LOW, NULL);
    assert_string_equal(frame("15", 1), "09");
}

static void a_stretched_clock_is_an_io_error(void **state)
{
    (void)state;
    attach("zlg72128b", ON_I2C);
    sim("chip stretch on");
    assert_int_equal(try_write("10 06"), -EIO);
    sim("chip stretch off");
    i2c_write("10 06");
}

static void an_fzh100_may_set_its_unused_key_bits(void **state)
{
    (void)state;
    attach("fzh100", ON_SPI);
    sim("chip key k1 down");
    sim("chip unused-key-bits high");
    assert_string_equal(frame("42", 5), "A4 24 24 24 24");
    attach("zlg7289", ON_SPI);
    assert_int_equal(refusal("chip unused-key-bits high"), -ENOTSUP);
}

static void a_long_stall_turns_a_zlg7289_key_read_into_test_mode(void **state)
{
    (void)state;
    attach("zlg7289", ON_GPIO);
    sim("chip stall 5 200");
    frame("15", 1);
    assert_dump("test", "false");
    sim("chip stall 5 300");
    frame("15", 1);
    assert_dump("test", "true");
}

static void a_host_may_abandon_a_stalled_frame(void **state)
{
    (void)state;
    attach("zlg7289", ON_GPIO);
    sim("chip stall 8 200");
    frame("90", 0);
    assert_dump("violations", "[]");
    frame("90", 0);
    assert_violation("command 90 has length 1, not 2");
}

static void the_dump_times_the_bus_and_the_latest_change(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    i2c_write("10 00");
    assert_dump("bus_us", "5270"); /* 27 bits at 100 kHz, and the fixture's 5 ms */
    assert_dump("lit_at_us", "0");
    assert_dump("pressed_at_us", "0");
    i2c_write("10 06");
    sim("chip key k1 down");
    assert_string_not_equal(reply_member("chip dump", "lit_at_us"), "0");
    assert_string_not_equal(reply_member("chip dump", "pressed_at_us"), "0");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(an_unwired_key_int_stays_high_while_the_chip_pulls_its_pin),
        FIXTURE_TEST(a_bus_that_is_off_has_no_device),
        FIXTURE_TEST(a_chip_answers_only_at_the_address_that_it_was_moved_to),
        FIXTURE_TEST(swapped_wires_silence_a_chip_on_a_controller),
        FIXTURE_TEST(swapped_gpio_lines_work_the_other_way_round),
        FIXTURE_TEST(a_select_swapped_with_the_clock_works_the_other_way_round),
        FIXTURE_TEST(a_stretched_clock_is_an_io_error),
        FIXTURE_TEST(an_fzh100_may_set_its_unused_key_bits),
        FIXTURE_TEST(a_long_stall_turns_a_zlg7289_key_read_into_test_mode),
        FIXTURE_TEST(a_host_may_abandon_a_stalled_frame),
        FIXTURE_TEST(the_dump_times_the_bus_and_the_latest_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
