#include "board.h"
#include "bus.h"
#include "bus/advice.h"
#include "chip.h"
#include "display.h"
#include "ports.h"
#include "record.h"

#include <errno.h>
#include <stdlib.h>

enum {
    UNPACED_HZ = 100000,
    BITS_A_BYTE = 9,
};

struct sim_i2c_port {
    struct i2c_port port;
    struct sim_bus *bus;
    unsigned address;
};

/* Spends the time of `bytes`, and returns the chip that acknowledged them, or sets `*result`. */
static struct sim_chip *address_chip(struct sim_i2c_port *port, size_t bytes, int64_t *start,
                                     int *result, struct segpanel_error *error)
{
    struct sim_bus *bus = port->bus;
    if ((*result = sim_bus_require_enabled(bus, bus->name, error)) < 0)
        return NULL;
    uint32_t pace_hz = bus->pace_hz;
    *start = sim_bus_spend(bus, sim_bits_us(bytes * BITS_A_BYTE, pace_hz ? pace_hz : UNPACED_HZ));

    struct sim_chip *chip = bus->chips;
    while (chip && !sim_chip_answers_at(chip, port->address))
        chip = chip->next_on_bus;
    if (chip && chip->timeout_ms) {
        *result = sim_board_block(chip, error);
        return NULL;
    }
    if (chip && chip->stretches_clock) {
        *result = error_set(error, -EIO,
                            "I/O error at 0x%02x on %s: a clock-stretch time-out, so slow the bus",
                            port->address, bus->name);
        return NULL;
    }
    if (!chip || !sim_chip_begin_access(chip, *start)) {
        *result = error_no_acknowledge(error, port->address, bus->name);
        return NULL;
    }
    sim_require_speed(chip, pace_hz, chip->model->i2c->max_hz);
    return chip;
}

/* The byte that a chip with no address takes as a command. */
static unsigned address_byte(const struct sim_i2c_port *port, bool reading)
{
    return port->address << 1 | reading;
}

static void take_write(const struct sim_i2c_port *port, struct sim_chip *chip, uint8_t reg,
                       const uint8_t *bytes, size_t count)
{
    const struct sim_i2c_rules *rules = chip->model->i2c;
    struct sim_access access = {0};
    if (rules->takes_command)
        access.bytes[access.sent++] = address_byte(port, false);
    access.bytes[access.sent++] = reg;
    for (size_t i = 0; i < count && access.sent < sizeof access.bytes; i++)
        access.bytes[access.sent++] = bytes[i];
    sim_record_access(&chip->record, &access);
    chip->i2c_pointer = reg;

    struct sim_look before = sim_display_look(chip);
    if (rules->takes_command)
        rules->write(chip, access.bytes[0], access.bytes + 1, access.sent - 1);
    else if (count || rules->has_one_byte_commands)
        rules->write(chip, reg, bytes, count);
    sim_display_written(chip, before);
    sim_chip_sync(chip);
}

static int write_registers(struct i2c_port *base, uint8_t reg, const uint8_t *bytes, size_t count,
                           struct segpanel_error *error)
{
    struct sim_i2c_port *port = (struct sim_i2c_port *)base;
    int result = 0;
    int64_t start;
    sim_board_lock(port->bus->board);
    struct sim_chip *chip = address_chip(port, 2 + count, &start, &result, error);
    if (chip) {
        if (chip->write_spacing_us && start < chip->writable_at)
            sim_violation(chip, "no pause of %u us between writes", chip->write_spacing_us);
        chip->writable_at = sim_bus_now(port->bus) + chip->write_spacing_us;
        take_write(port, chip, reg, bytes, count);
    }
    sim_board_unlock(port->bus->board);
    return result;
}

/* `reg` is the byte that the host writes first, or NULL if it only reads. */
static void take_read(const struct sim_i2c_port *port, struct sim_chip *chip, const uint8_t *reg,
                      uint8_t *bytes, size_t count)
{
    const struct sim_i2c_rules *rules = chip->model->i2c;
    if (reg && rules->takes_command)
        take_write(port, chip, *reg, NULL, 0);
    else if (reg)
        chip->i2c_pointer = *reg;
    unsigned first = rules->takes_command ? address_byte(port, true) : chip->i2c_pointer;
    if (rules->check_read)
        rules->check_read(chip, first, count);
    for (unsigned i = 0; i < count; i++)
        bytes[i] = chip->floating ? sim_chip_noise(chip) : rules->read(chip, first + i);
    sim_record_access(&chip->record, &(struct sim_access){{first}, .sent = 1, .read = count});
    sim_chip_sync(chip);
}

static int read_message(struct sim_i2c_port *port, const uint8_t *reg, uint8_t *bytes, size_t count,
                        struct segpanel_error *error)
{
    if (count == 0 || count > UINT8_MAX)
        return error_set(error, -EINVAL, "an I2C read takes 1 to 255 bytes");
    int result = 0;
    int64_t start;
    sim_board_lock(port->bus->board);
    struct sim_chip *chip = address_chip(port, (reg ? 3 : 1) + count, &start, &result, error);
    if (chip)
        take_read(port, chip, reg, bytes, count);
    sim_board_unlock(port->bus->board);
    return result;
}

static int read_registers(struct i2c_port *base, uint8_t reg, uint8_t *bytes, size_t count,
                          struct segpanel_error *error)
{
    return read_message((struct sim_i2c_port *)base, &reg, bytes, count, error);
}

static int receive_byte(struct i2c_port *base, uint8_t *byte, struct segpanel_error *error)
{
    return read_message((struct sim_i2c_port *)base, NULL, byte, 1, error);
}

static void close_port(struct i2c_port *base)
{
    struct sim_i2c_port *port = (struct sim_i2c_port *)base;
    sim_bus_close(port->bus);
    free(port);
}

int sim_open_i2c(struct backend *backend, const char *device, unsigned address,
                 struct i2c_port **result, struct segpanel_error *error)
{
    struct sim_i2c_port *port = malloc(sizeof *port);
    if (!port)
        return error_no_memory(error);
    struct sim_bus *bus = NULL;
    int status = sim_bus_open(backend, SEGPANEL_BUS_I2C, device, &bus, error);
    if (status < 0) {
        free(port);
        return status;
    }
    *port = (struct sim_i2c_port){{.write = write_registers,
                                   .read = read_registers,
                                   .close = close_port,
                                   .receive = receive_byte},
                                  bus,
                                  address};
    *result = &port->port;
    return 0;
}
