#include "bus.h"

#include "board.h"
#include "bus/advice.h"
#include "bus/delay.h"
#include "errors.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

int64_t sim_bits_us(size_t bits, uint32_t hz)
{
    return ((int64_t)bits * 1000000 + hz - 1) / hz;
}

int64_t sim_bus_now(const struct sim_bus *bus)
{
    return sim_board_now(bus->board) + bus->skipped_us;
}

/* It waits as a real board does, so that it costs the same processor time. */
static void sleep_unlocked(struct sim_board *board, int64_t duration_us)
{
    sim_board_unlock(board);
    delay_us(duration_us);
    sim_board_lock(board);
}

int64_t sim_bus_spend(struct sim_bus *bus, int64_t duration_us)
{
    int64_t start = sim_bus_now(bus);
    int64_t passed_us = 0;
    if (bus->pace_hz) {
        sleep_unlocked(bus->board, duration_us);
        passed_us = sim_bus_now(bus) - start;
    }
    if (passed_us < duration_us)
        bus->skipped_us += duration_us - passed_us;
    bus->spent_us += duration_us;
    return start;
}

void sim_bus_skip(struct sim_bus *bus, int64_t duration_us)
{
    bus->skipped_us += duration_us;
    bus->spent_us += duration_us;
}

static struct sim_bus *add_bus(struct sim_board *board, enum segpanel_bus kind, const char *name,
                               size_t length)
{
    struct sim_bus *bus = calloc(1, sizeof *bus + length + 1);
    if (!bus)
        return NULL;
    bus->board = board;
    bus->kind = kind;
    memcpy(bus->name, name, length);
    bus->next = board->buses;
    board->buses = bus;
    return bus;
}

/* A host that tries the wires the other way round must share the time of the chip that it finds. */
static struct sim_bus *find_by_swapped_clock(const struct sim_board *board, const char *name)
{
    for (const struct sim_chip *chip = board->chips; chip; chip = chip->next) {
        const struct sim_line *clock = chip->pins[SIM_PIN_CLK].line;
        if (chip->swapped && clock && strcmp(clock->name, name) == 0)
            return chip->bus;
    }
    return NULL;
}

struct sim_bus *sim_bus_acquire(struct sim_board *board, enum segpanel_bus kind, const char *name)
{
    /* /dev/spidev0.0 and /dev/spidev0.1 are two selects of one controller. */
    const char *select = kind == SEGPANEL_BUS_SPI ? strrchr(name, '.') : NULL;
    size_t length = select ? (size_t)(select - name) : strlen(name);

    struct sim_bus *bus = board->buses;
    while (bus && (bus->kind != kind || strncmp(bus->name, name, length) != 0 || bus->name[length]))
        bus = bus->next;
    if (!bus && kind == SEGPANEL_BUS_GPIO)
        bus = find_by_swapped_clock(board, name);
    if (!bus)
        bus = add_bus(board, kind, name, length);
    if (bus)
        bus->users++;
    return bus;
}

const char *sim_bus_name(const struct segpanel_config *config)
{
    if (config->bus == SEGPANEL_BUS_LINES)
        return config->lines[0];
    return config->bus == SEGPANEL_BUS_GPIO ? config->clk : config->device;
}

void sim_bus_release(struct sim_bus *bus)
{
    if (--bus->users > 0)
        return;
    SIM_UNLINK(&bus->board->buses, bus, next);
    free(bus);
}

int sim_bus_require_enabled(const struct sim_bus *bus, const char *device,
                            struct segpanel_error *error)
{
    if (!bus->disabled)
        return 0;
    return error_set(error, -ENOENT, "%s does not exist: %s", device,
                     bus->kind == SEGPANEL_BUS_I2C ? advice_enable_i2c(device)
                                                   : advice_enable_spi(device));
}

int sim_bus_open(struct backend *backend, enum segpanel_bus kind, const char *name,
                 struct sim_bus **bus, struct segpanel_error *error)
{
    struct sim_board *board = (struct sim_board *)backend;
    sim_board_lock(board);
    *bus = sim_bus_acquire(board, kind, name);
    int result = *bus ? sim_bus_require_enabled(*bus, name, error) : error_no_memory(error);
    if (*bus && result < 0)
        sim_bus_release(*bus);
    sim_board_unlock(board);
    return result;
}

void sim_bus_close(struct sim_bus *bus)
{
    struct sim_board *board = bus->board;
    sim_board_lock(board);
    sim_bus_release(bus);
    sim_board_unlock(board);
}
