#include "host.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MAX_SPI_BYTES 32

static const char *const line_names[HOST_PINS] = {"CLK", "DATA", "CS"};
static struct segpanel_error failure;

static int check(int result)
{
    if (result < 0)
        errx(EXIT_FAILURE, "%s", failure.message);
    return result;
}

static void note_access(struct host *host)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    host->last_access_ns = (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
    if (!host->first_access_ns)
        host->first_access_ns = host->last_access_ns;
}

int64_t host_take_busy_ns(struct host *host)
{
    int64_t busy_ns = host->last_access_ns - host->first_access_ns;
    host->first_access_ns = host->last_access_ns = 0;
    return busy_ns;
}

struct host *host_new(const char *model, enum segpanel_bus bus, unsigned address, unsigned chain,
                      uint32_t speed_hz)
{
    struct host *host = calloc(1, sizeof *host);
    if (!host || !(host->board = segpanel_board_new_simulated()))
        errx(EXIT_FAILURE, "cannot make a simulated board");
    struct segpanel_config *config = &host->config;
    *config = (struct segpanel_config){.model = segpanel_model_find(model),
                                       .bus = bus,
                                       .address = address,
                                       .chain = chain,
                                       .speed_hz = speed_hz};
    if (bus == SEGPANEL_BUS_GPIO) {
        bool has_select = !(segpanel_model_features(config->model) & SEGPANEL_FEATURE_TWO_WIRE);
        config->clk = line_names[HOST_CLK];
        config->data = line_names[HOST_DATA];
        config->cs = has_select ? line_names[HOST_CS] : NULL;
    } else {
        config->device = bus == SEGPANEL_BUS_I2C ? "/dev/i2c-1" : "/dev/spidev0.0";
    }
    struct backend *backend = board_backend(host->board);
    check(segpanel_sim_attach(host->board, "chip", config, &failure));
    check(backend->open_clock(backend, config, &host->clock, &failure));
    return host;
}

void host_free(struct host *host)
{
    segpanel_chip_close(host->driver);
    for (enum host_pin pin = 0; pin < HOST_PINS; pin++)
        if (host->pins[pin])
            host->pins[pin]->close(host->pins[pin]);
    host->clock->close(host->clock);
    segpanel_board_free(host->board);
    free(host->reply);
    free(host);
}

const char *host_command(struct host *host, const char *command)
{
    free(host->reply);
    check(segpanel_sim_command(host->board, command, &host->reply, &failure));
    return host->reply;
}

static struct gpio_line *line_of(struct host *host, enum host_pin pin)
{
    struct backend *backend = board_backend(host->board);
    if (!host->pins[pin])
        check(backend->open_gpio(backend, line_names[pin], GPIO_INPUT, &host->pins[pin], &failure));
    return host->pins[pin];
}

void host_set_pin(struct host *host, enum host_pin pin, enum gpio_mode mode)
{
    struct gpio_line *line = line_of(host, pin);
    note_access(host);
    check(line->set(line, mode, &failure));
}

int host_get_pin(struct host *host, enum host_pin pin)
{
    struct gpio_line *line = line_of(host, pin);
    return check(line->get(line, &failure));
}

void host_pause(struct host *host, uint32_t duration_us)
{
    host->clock->sleep_us(host->clock, duration_us);
}

static struct i2c_port *open_i2c(struct host *host, unsigned address)
{
    struct backend *backend = board_backend(host->board);
    struct i2c_port *port = NULL;
    check(backend->open_i2c(backend, host->config.device, address, &port, &failure));
    note_access(host);
    return port;
}

int host_i2c_write(struct host *host, unsigned address, const uint8_t *bytes, size_t count)
{
    struct i2c_port *port = open_i2c(host, address);
    int result = port->write(port, bytes[0], bytes + 1, count - 1, NULL);
    note_access(host);
    port->close(port);
    return result;
}

int host_i2c_receive(struct host *host, unsigned address)
{
    struct i2c_port *port = open_i2c(host, address);
    uint8_t byte = 0;
    int result = port->receive(port, &byte, NULL);
    port->close(port);
    return result < 0 ? result : byte;
}

int host_i2c_read(struct host *host, unsigned address, uint8_t pointer, uint8_t *bytes,
                  size_t count)
{
    struct i2c_port *port = open_i2c(host, address);
    int result = port->read(port, pointer, bytes, count, NULL);
    port->close(port);
    return result;
}

void host_spi_write(struct host *host, uint32_t speed_hz, const uint8_t *bytes, size_t count)
{
    struct backend *backend = board_backend(host->board);
    struct spi_port *port = NULL;
    struct spi_step steps[MAX_SPI_BYTES];
    if (count > MAX_SPI_BYTES)
        errx(EXIT_FAILURE, "a frame of %zu bytes is too long", count);
    for (size_t i = 0; i < count; i++)
        steps[i] = (struct spi_step){.action = SPI_WRITE, .byte = bytes[i]};
    check(backend->open_spi(backend, host->config.device,
                            &(struct spi_settings){.speed_hz = speed_hz}, &port, &failure));
    note_access(host);
    check(port->transfer(port, steps, count, &failure));
    note_access(host);
    port->close(port);
}

static struct segpanel_chip *driver_of(struct host *host)
{
    if (!host->driver)
        check(segpanel_chip_open(host->board, &host->config, &host->driver, &failure));
    return host->driver;
}

void host_show(struct host *host, const uint16_t *digits, size_t count)
{
    struct segpanel_wide_frame frame = {0};
    memcpy(frame.digits, digits, count * sizeof *digits);
    note_access(host);
    check(segpanel_chip_show_wide(driver_of(host), &frame, &failure));
    note_access(host);
}

int host_read_keys(struct host *host)
{
    struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
    int count = check(segpanel_chip_read_keys(driver_of(host), events, &failure));
    return count && events[0].action == SEGPANEL_KEY_DOWN ? events[0].key : -1;
}
