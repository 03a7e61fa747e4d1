/* A bus's time, as the host reads it and waits in it. */
#include "board.h"
#include "bus.h"
#include "errors.h"
#include "ports.h"
#include "two_wire.h"

#include <errno.h>

static int64_t clock_now(struct bus_clock *clock)
{
    struct sim_bus *bus = (struct sim_bus *)clock;
    sim_board_lock(bus->board);
    int64_t now = sim_bus_now(bus);
    sim_board_unlock(bus->board);
    return now;
}

static void clock_sleep(struct bus_clock *clock, uint32_t duration_us)
{
    struct sim_bus *bus = (struct sim_bus *)clock;
    sim_board_lock(bus->board);
    sim_bus_spend(bus, duration_us);
    for (struct sim_chip *chip = bus->chips; chip; chip = chip->next_on_bus)
        sim_two_wire_update(chip);
    sim_board_unlock(bus->board);
}

static bool clock_is_paced(struct bus_clock *clock)
{
    struct sim_bus *bus = (struct sim_bus *)clock;
    sim_board_lock(bus->board);
    bool paced = bus->pace_hz > 0;
    sim_board_unlock(bus->board);
    return paced;
}

static void clock_close(struct bus_clock *clock)
{
    sim_bus_close((struct sim_bus *)clock);
}

int sim_open_clock(struct backend *backend, const struct segpanel_config *config,
                   struct bus_clock **clock, struct segpanel_error *error)
{
    if (!config->bus || !sim_bus_name(config))
        return error_set(error, -EINVAL, "a clock needs a bus, and its device or clk");
    struct sim_bus *bus = NULL;
    int result = sim_bus_open(backend, config->bus, sim_bus_name(config), &bus, error);
    if (result < 0)
        return result;
    sim_board_lock(bus->board);
    if (!bus->clock.close) /* another thread may be using it already */
        bus->clock = (struct bus_clock){clock_now, clock_sleep, clock_is_paced, clock_close};
    sim_board_unlock(bus->board);
    *clock = &bus->clock;
    return 0;
}
