#include "board.h"
#include "bus.h"
#include "errors.h"
#include "ports.h"
#include "record.h"
#include "serial.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* The least time for which a controller keeps its select high between two frames. */
enum {
    SELECT_TURNAROUND_US = 1
};

struct sim_spi_port {
    struct spi_port port;
    struct sim_bus *bus;
    struct spi_settings settings;
    char device[];
};

static bool has_controller_select(const struct sim_spi_port *port, const struct sim_chip *chip)
{
    return !chip->pins[SIM_PIN_CS].line && strcmp(chip->device, port->device) == 0;
}

static bool is_selected(const struct sim_spi_port *port, const struct sim_chip *chip)
{
    return has_controller_select(port, chip) || sim_pin_is_low(&chip->pins[SIM_PIN_CS]);
}

static int64_t byte_us(const struct sim_spi_port *port, const struct spi_step *step)
{
    return step->action == SPI_PAUSE ? 0 : sim_bits_us(8, port->settings.speed_hz);
}

static void exchange(const struct sim_spi_port *port, struct sim_chip *chip, struct spi_step *step)
{
    bool reading = step->action == SPI_READ;
    if (!sim_serial_replies(chip)) {
        sim_serial_receive(chip, reading ? 0xFF : step->byte);
        return;
    }
    uint8_t reply = sim_serial_reply(chip);
    if (!reading && (port->settings.three_wire || step->byte != 0xFF))
        sim_serial_contention(chip);
    else if (reading && chip->three_wire && !port->settings.three_wire)
        sim_violation(chip, "read from MISO, which is not wired");
    else if (reading)
        step->byte &= reply;
}

static void clock_chip(const struct sim_spi_port *port, struct sim_chip *chip,
                       struct spi_step *steps, size_t count, int64_t at)
{
    sim_serial_require_mode(chip, port->settings.mode);
    sim_require_speed(chip, port->settings.speed_hz, chip->model->serial->max_hz);
    for (struct spi_step *step = steps; step < steps + count; step++) {
        if (step->action != SPI_PAUSE) {
            sim_serial_begin_byte(chip, at);
            exchange(port, chip, step);
            at += byte_us(port, step);
            chip->frame.last_edge_at = at;
        }
        at += step->delay_after_us;
    }
}

static void overhear(struct sim_chip *chip, const struct spi_step *steps, size_t count)
{
    for (const struct spi_step *step = steps; step < steps + count; step++)
        for (unsigned bit = 0x80; bit && step->action != SPI_PAUSE; bit >>= 1)
            sim_serial_overhear(chip, step->byte & bit);
}

static int run_frame(struct sim_spi_port *port, struct spi_step *steps, size_t count,
                     int64_t duration_us, struct segpanel_error *error)
{
    int64_t start = sim_bus_spend(port->bus, duration_us + SELECT_TURNAROUND_US);
    struct sim_chip *chips = port->bus->chips;
    for (struct sim_chip *chip = chips; chip; chip = chip->next_on_bus)
        if (chip->timeout_ms && is_selected(port, chip))
            return sim_board_block(chip, error);
    for (struct sim_chip *chip = chips; chip; chip = chip->next_on_bus)
        if (has_controller_select(port, chip))
            sim_serial_select(chip, start);
    for (struct sim_chip *chip = chips; chip; chip = chip->next_on_bus) {
        overhear(chip, steps, count);
        if (chip->frame.active)
            clock_chip(port, chip, steps, count, start);
    }
    for (struct sim_chip *chip = chips; chip; chip = chip->next_on_bus)
        if (has_controller_select(port, chip))
            sim_serial_deselect(chip, start + duration_us);
    return 0;
}

static int transfer(struct spi_port *base, struct spi_step *steps, size_t count,
                    struct segpanel_error *error)
{
    struct sim_spi_port *port = (struct sim_spi_port *)base;
    int64_t duration_us = 0;
    for (size_t i = 0; i < count; i++) {
        duration_us += byte_us(port, &steps[i]) + steps[i].delay_after_us;
        if (steps[i].action == SPI_READ)
            steps[i].byte = 0xFF;
    }
    sim_board_lock(port->bus->board);
    int result = sim_bus_require_enabled(port->bus, port->device, error);
    if (result == 0)
        result = run_frame(port, steps, count, duration_us, error);
    sim_board_unlock(port->bus->board);
    return result;
}

static void close_port(struct spi_port *base)
{
    struct sim_spi_port *port = (struct sim_spi_port *)base;
    sim_bus_close(port->bus);
    free(port);
}

int sim_open_spi(struct backend *backend, const char *device, const struct spi_settings *settings,
                 struct spi_port **result, struct segpanel_error *error)
{
    if (!settings->speed_hz)
        return error_set(error, -EINVAL, "%s needs a speed", device);
    size_t size = strlen(device) + 1;
    struct sim_spi_port *port = malloc(sizeof *port + size);
    if (!port)
        return error_no_memory(error);
    struct sim_bus *bus = NULL;
    int status = sim_bus_open(backend, SEGPANEL_BUS_SPI, device, &bus, error);
    if (status < 0) {
        free(port);
        return status;
    }
    port->port = (struct spi_port){transfer, close_port};
    port->bus = bus;
    port->settings = *settings;
    memcpy(port->device, device, size);
    *result = &port->port;
    return 0;
}
