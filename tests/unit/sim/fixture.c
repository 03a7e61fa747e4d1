#include "fixture.h"

#include <jansson.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_BYTES = 40
};

struct fixture fixture;
static bool violations_claimed;

#define CLOSE(port) ((port) ? (port)->close(port) : (void)0)

int fixture_open(void **state)
{
    (void)state;
    fixture = (struct fixture){
        .board = segpanel_board_new_simulated(),
        .settings = {.speed_hz = 25000},
        .after_select_us = 60,
        .between_bytes_us = 60,
        .before_deselect_us = 1,
        .after_deselect_us = 60,
        .half_period_us = 20,
        .after_write_us = 5000,
    };
    fixture.backend = board_backend(fixture.board);
    violations_claimed = false;
    sim("clock manual");
    return 0;
}

int fixture_close(void **state)
{
    (void)state;
    if (fixture.config.model && !violations_claimed)
        assert_dump("violations", "[]");
    struct gpio_line *lines[] = {fixture.cs, fixture.clk, fixture.data, fixture.key_int,
                                 fixture.reset};
    for (size_t i = 0; i < COUNT(lines); i++)
        CLOSE(lines[i]);
    CLOSE(fixture.i2c);
    CLOSE(fixture.spi);
    CLOSE(fixture.clock);
    segpanel_board_free(fixture.board);
    return 0;
}

static struct gpio_line *open_line(const char *name, enum gpio_mode mode)
{
    struct gpio_line *line = NULL;
    if (name)
        assert_int_equal(fixture.backend->open_gpio(fixture.backend, name, mode, &line, NULL), 0);
    return line;
}

void reopen_spi(void)
{
    CLOSE(fixture.spi);
    assert_int_equal(fixture.backend->open_spi(fixture.backend, fixture.config.device,
                                               &fixture.settings, &fixture.spi, NULL),
                     0);
}

void use_address(unsigned address)
{
    CLOSE(fixture.i2c);
    assert_int_equal(fixture.backend->open_i2c(fixture.backend, fixture.config.device, address,
                                               &fixture.i2c, NULL),
                     0);
}

int attach_another(const char *name, const char *model, struct segpanel_config config)
{
    config.model = segpanel_model_find(model);
    return segpanel_sim_attach(fixture.board, name, &config, NULL);
}

void attach(const char *model, struct segpanel_config config)
{
    fixture_close(NULL);
    fixture_open(NULL);
    assert_int_equal(attach_another("chip", model, config), 0);
    config.model = segpanel_model_find(model);
    assert_int_equal(segpanel_config_resolve(&config, NULL, NULL), 0);
    fixture.config = config;

    assert_int_equal(fixture.backend->open_clock(fixture.backend, &config, &fixture.clock, NULL),
                     0);
    fixture.settings.three_wire = config.three_wire;
    if (config.bus == SEGPANEL_BUS_SPI)
        reopen_spi();
    if (config.bus == SEGPANEL_BUS_I2C)
        use_address(config.address);
    fixture.cs = open_line(config.cs, GPIO_OUTPUT_HIGH);
    fixture.clk = open_line(config.clk, GPIO_OUTPUT_LOW);
    fixture.data = open_line(config.data, GPIO_INPUT);
    fixture.key_int = open_line(config.key_int, GPIO_EDGES);
    fixture.reset = open_line(config.reset, GPIO_OUTPUT_HIGH);
}

void sim(const char *command)
{
    struct segpanel_error error;
    if (segpanel_sim_command(fixture.board, command, NULL, &error) < 0)
        fail_msg("%s: %s", command, error.message);
}

void pause_us(uint32_t duration_us)
{
    fixture.clock->sleep_us(fixture.clock, duration_us);
}

void set_pin(struct gpio_line *line, enum gpio_mode mode)
{
    assert_int_equal(line->set(line, mode, NULL), 0);
}

bool has_edge(int within_ms)
{
    return poll(&(struct pollfd){.fd = fixture.key_int->edge_fd, .events = POLLIN}, 1, within_ms) ==
           1;
}

bool key_int_is_low(void)
{
    return fixture.key_int->get(fixture.key_int, NULL) == 0;
}

static size_t parse_hex(const char *text, uint8_t *bytes)
{
    size_t count = 0;
    for (char *end; *text; text = end)
        bytes[count++] = (uint8_t)strtoul(text, &end, 16);
    return count;
}

static const char *format_hex(const uint8_t *bytes, size_t count)
{
    static char text[3 * MAX_BYTES + 1];
    for (size_t i = 0; i < count; i++)
        snprintf(text + 3 * i, 4, " %02X", bytes[i]);
    return count ? text + 1 : "";
}

int try_write(const char *bytes)
{
    uint8_t message[MAX_BYTES] = {0};
    size_t count = parse_hex(bytes, message);
    int result = fixture.i2c->write(fixture.i2c, message[0], message + 1, count - 1, NULL);
    pause_us(fixture.after_write_us);
    return result;
}

void i2c_write(const char *bytes)
{
    assert_int_equal(try_write(bytes), 0);
}

const char *i2c_read(uint8_t reg, size_t count)
{
    uint8_t bytes[MAX_BYTES];
    assert_int_equal(fixture.i2c->read(fixture.i2c, reg, bytes, count, NULL), 0);
    return format_hex(bytes, count);
}

const char *i2c_receive(void)
{
    uint8_t byte;
    assert_int_equal(fixture.i2c->receive(fixture.i2c, &byte, NULL), 0);
    return format_hex(&byte, 1);
}

/* Samples at the end of clock-high. */
static unsigned clock_bit(enum gpio_mode data)
{
    set_pin(fixture.clk, GPIO_OUTPUT_LOW);
    set_pin(fixture.data, data);
    pause_us(fixture.half_period_us);
    set_pin(fixture.clk, GPIO_OUTPUT_HIGH);
    pause_us(fixture.half_period_us);
    unsigned level = fixture.data->get(fixture.data, NULL) == 1;
    if (fixture.settings.mode == 0)
        set_pin(fixture.clk, GPIO_OUTPUT_LOW);
    return level;
}

void bang_byte(uint8_t byte)
{
    for (int bit = 7; bit >= 0; bit--)
        clock_bit(byte >> bit & 1 ? GPIO_OUTPUT_HIGH : GPIO_OUTPUT_LOW);
}

static void bang_steps(struct spi_step *steps, size_t count)
{
    for (struct spi_step *step = steps; step < steps + count; step++) {
        if (step->action == SPI_WRITE)
            bang_byte(step->byte);
        for (int bit = 0; bit < 8 && step->action == SPI_READ; bit++)
            step->byte = (uint8_t)(step->byte << 1 | clock_bit(GPIO_INPUT));
        pause_us(step->delay_after_us);
    }
}

static void run_steps(struct spi_step *steps, size_t count)
{
    if (fixture.clk)
        set_pin(fixture.clk, fixture.settings.mode == 3 ? GPIO_OUTPUT_HIGH : GPIO_OUTPUT_LOW);
    if (fixture.cs)
        set_pin(fixture.cs, GPIO_OUTPUT_LOW);
    if (fixture.spi)
        assert_int_equal(fixture.spi->transfer(fixture.spi, steps, count, NULL), 0);
    else
        bang_steps(steps, count);
    if (fixture.cs)
        set_pin(fixture.cs, GPIO_OUTPUT_HIGH);
    pause_us(fixture.after_deselect_us);
}

const char *frame(const char *bytes, size_t reads)
{
    uint8_t wire[MAX_BYTES] = {0};
    size_t writes = parse_hex(bytes, wire);
    struct spi_step steps[MAX_BYTES + 1] = {{SPI_PAUSE, 0, fixture.after_select_us}};
    for (size_t i = 0; i < writes + reads; i++)
        steps[1 + i] =
            (struct spi_step){i < writes ? SPI_WRITE : SPI_READ, wire[i], fixture.between_bytes_us};
    steps[writes + reads].delay_after_us = fixture.before_deselect_us;
    run_steps(steps, 1 + writes + reads);
    for (size_t i = 0; i < reads; i++)
        wire[i] = steps[1 + writes + i].byte;
    return format_hex(wire, reads);
}

static const char *reverse_each(const char *text)
{
    uint8_t bytes[MAX_BYTES], reversed[MAX_BYTES] = {0};
    size_t count = parse_hex(text, bytes);
    for (size_t i = 0; i < count; i++)
        for (int bit = 0; bit < 8; bit++)
            reversed[i] = (uint8_t)(reversed[i] << 1 | (bytes[i] >> bit & 1));
    return format_hex(reversed, count);
}

const char *lsb_frame(const char *bytes, size_t reads)
{
    return reverse_each(frame(reverse_each(bytes), reads));
}

const char *reply_member(const char *command, const char *member)
{
    static char text[2048];
    char *reply = NULL;
    assert_int_equal(segpanel_sim_command(fixture.board, command, &reply, NULL), 0);
    json_t *object = json_loads(reply, JSON_REJECT_DUPLICATES, NULL);
    free(reply);
    size_t length = json_dumpb(json_object_get(object, member), text, sizeof text,
                               JSON_COMPACT | JSON_ENCODE_ANY);
    json_decref(object);
    assert_in_range(length, 1, sizeof text - 1);
    text[length] = '\0';
    return text;
}

void assert_violation(const char *text)
{
    char expected[128];
    snprintf(expected, sizeof expected, "[\"%s\"]", text);
    violations_claimed = true;
    assert_dump("violations", expected);
}
