/*
 * A host with no driver: it puts literal bytes on a simulated board's ports. The clock is manual,
 * the chip under test is named "chip", and a test fails if it leaves a violation unclaimed.
 */
#pragma once

#include "bus/backend.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define FIXTURE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_open, fixture_close)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define ON_I2C ((struct segpanel_config){.device = "/dev/i2c-1", .key_int = "INT"})
#define ON_SPI ((struct segpanel_config){.device = "/dev/spidev0.0"})
#define ON_GPIO ((struct segpanel_config){.cs = "CS", .clk = "CLK", .data = "DATA"})

extern struct fixture {
    struct segpanel_board *board;
    struct backend *backend;
    struct segpanel_config config;
    struct bus_clock *clock;
    struct i2c_port *i2c;
    struct spi_port *spi;
    struct gpio_line *cs, *clk, *data, *key_int, *reset;

    /* How the host behaves. It starts out correct for every chip. */
    struct spi_settings settings; /* see reopen_spi(); the mode is also used on GPIO */
    uint16_t after_select_us, between_bytes_us, before_deselect_us, after_deselect_us;
    uint32_t half_period_us, after_write_us;
} fixture;

int fixture_open(void **state);
int fixture_close(void **state);
/* Starts again on a new board with this one chip, and opens its ports. */
void attach(const char *model, struct segpanel_config config);
int attach_another(const char *name, const char *model, struct segpanel_config config);
void reopen_spi(void);
void use_address(unsigned address);

void sim(const char *command);
void pause_us(uint32_t duration_us);
void set_pin(struct gpio_line *line, enum gpio_mode mode);
bool has_edge(int within_ms);
bool key_int_is_low(void);

/* Bytes are in hexadecimal, as in "10 3F"; the first is the register. */
int try_write(const char *bytes);
void i2c_write(const char *bytes);
const char *i2c_read(uint8_t reg, size_t count);
/* Reads one byte with no register written first. */
const char *i2c_receive(void);
/* One frame on SPI or GPIO, in wire order. Returns the `reads` bytes that follow `bytes`. */
const char *frame(const char *bytes, size_t reads);
/* The same for a chip that takes the lowest bit first, with the bytes as in its datasheet. */
const char *lsb_frame(const char *bytes, size_t reads);
void bang_byte(uint8_t byte);

/* A member of a command's reply, as compact JSON. */
const char *reply_member(const char *command, const char *member);
#define assert_dump(member, json) assert_string_equal(reply_member("chip dump", member), json)
#define assert_log(json) assert_string_equal(reply_member("chip log", "wire"), json)
/* Checks that this is the only violation, and claims it. */
void assert_violation(const char *text);
