/* The real board, where no hardware is needed to see what it says. */
#include "fixture.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

static void assert_cannot_open(const struct wiring *wiring, int code, const char *advice)
{
    struct segpanel_config described = config_of(wiring);
    if (!board)
        board = segpanel_board_new();
    assert_int_equal(segpanel_chip_open(board, &described, &chip, &error), code);
    assert_null(chip);
    assert_says(advice);
}

static void a_missing_device_says_how_to_enable_its_bus(void **state)
{
    (void)state;
    assert_cannot_open(&(struct wiring){"zlg7290", {.device = "/nonexistent/i2c-1"}}, -ENOENT,
                       "modprobe i2c-dev");
    assert_cannot_open(&(struct wiring){"fzh100", {.device = "/nonexistent/spidev0.0"}}, -ENOENT,
                       "dtparam=spi=on");
}

static void a_device_of_the_wrong_kind_is_named(void **state)
{
    (void)state;
    assert_cannot_open(&(struct wiring){"zlg7290", {.device = "/dev/null"}}, -ENOTTY,
                       "/dev/null is not an I2C bus");
    assert_cannot_open(&(struct wiring){"fzh100", {.device = "/dev/null"}}, -ENOTTY,
                       "/dev/null is not an SPI device");
}

static void a_gpio_line_that_is_not_there_is_named(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"gpiochip999:1", "/dev/gpiochip999 does not exist"},
        {"/nonexistent/chip:1", "/nonexistent/chip does not exist"},
        {"/dev/null:1", "/dev/null is not a GPIO chip"},
    };
    struct segpanel_key_line *line = NULL;
    board = segpanel_board_new();
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_true(segpanel_key_line_open(board, cases[i][0], &line, &error) < 0);
        assert_says(cases[i][1]);
    }
    assert_null(line);
}

static void a_long_name_costs_neither_the_remedy_nor_half_a_character(void **state)
{
    (void)state;
    assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
    for (int padding = 0; padding < 3; padding++) {
        char device[512];
        int length = snprintf(device, sizeof device, "/nonexistent/%.*s", padding, "xx");
        for (unsigned i = 0; i < 60; i++)
            length += snprintf(&device[length], sizeof device - length, "面");
        snprintf(&device[length], sizeof device - length, "%.*s", padding, "xx");
        assert_cannot_open(&(struct wiring){"zlg7290", {.device = device}}, -ENOENT,
                           "does not exist: enable the I2C bus");
        assert_says("/nonexistent/");
        assert_says("modprobe i2c-dev");
        assert_int_not_equal(mbstowcs(NULL, error.message, 0), (size_t)-1);
    }
}

static void a_bad_configuration_opens_nothing(void **state)
{
    (void)state;
    assert_cannot_open(&(struct wiring){"zlg7290", {.device = "/dev/null", .address = 0x70}},
                       -EINVAL, "use 0x38");
    assert_cannot_open(&(struct wiring){"zlg7290", {.device = "/dev/null", .reserved[7] = &error}},
                       -EINVAL, "reserved is not zero");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(a_missing_device_says_how_to_enable_its_bus),
        CHIP_TEST(a_device_of_the_wrong_kind_is_named),
        CHIP_TEST(a_gpio_line_that_is_not_there_is_named),
        CHIP_TEST(a_long_name_costs_neither_the_remedy_nor_half_a_character),
        CHIP_TEST(a_bad_configuration_opens_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
