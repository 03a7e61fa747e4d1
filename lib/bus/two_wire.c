/*
 * A line is pulled low or let go, never driven high. It falls at once, but on a board with
 * capacitors it takes 100 us to rise. So the clock is low only briefly, and most of each period is
 * one sleep while it rises. The data line gets a wait of its own only when it too must rise: if it
 * were still rising with the clock high, the chip would see a stop.
 */
#include "two_wire.h"

#include "errors.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_FALL_US 5
#define LONGEST_SPIN_US 20
#define BITS_WITH_ACKNOWLEDGE 9

struct two_wire {
    struct bus_clock *clock;
    struct gpio_line *clk, *data;
    uint32_t fall_us, clk_rise_us, data_rise_us;
    bool pulls_data;   /* this host holds the data line low */
    bool data_was_low; /* in the last bit, whoever held it */
    bool is_idle;      /* the last transfer ended with a stop */
    char *clk_name, *data_name;
};

/* The chip has no upper limits, so a long wait is lengthened until it sleeps and does not spin. */
static void wait_us(const struct two_wire *bus, uint32_t duration_us)
{
    if (duration_us > LONGEST_SPIN_US && duration_us <= LONGEST_BUSY_WAIT_US)
        duration_us = LONGEST_BUSY_WAIT_US + 1;
    bus->clock->sleep_us(bus->clock, duration_us);
}

static int set_clock(struct two_wire *bus, bool high, struct segpanel_error *error)
{
    int result = bus->clk->set(bus->clk, high ? GPIO_INPUT : GPIO_OUTPUT_LOW, error);
    wait_us(bus, high ? bus->clk_rise_us : bus->fall_us);
    return result;
}

static int pull_data(struct two_wire *bus, struct segpanel_error *error)
{
    bus->data_was_low = true;
    if (bus->pulls_data)
        return 0;
    bus->pulls_data = true;
    int result = bus->data->set(bus->data, GPIO_OUTPUT_LOW, error);
    wait_us(bus, bus->fall_us);
    return result;
}

static int release_data(struct two_wire *bus, uint32_t rise_us, struct segpanel_error *error)
{
    int result = bus->pulls_data ? bus->data->set(bus->data, GPIO_INPUT, error) : 0;
    if (result < 0)
        return result;
    if (bus->data_was_low)
        wait_us(bus, rise_us);
    bus->pulls_data = bus->data_was_low = false;
    return 0;
}

/* Leaves the clock high. */
static int clock_bit(struct two_wire *bus, bool one, uint32_t data_rise_us,
                     struct segpanel_error *error)
{
    int result = set_clock(bus, false, error);
    if (result >= 0)
        result = one ? release_data(bus, data_rise_us, error) : pull_data(bus, error);
    return result < 0 ? result : set_clock(bus, true, error);
}

/* Returns the level. */
static int read_bit(struct two_wire *bus, uint32_t data_rise_us, struct segpanel_error *error)
{
    int level = clock_bit(bus, true, data_rise_us, error);
    if (level >= 0)
        level = bus->data->get(bus->data, error);
    bus->data_was_low = level <= 0;
    return level;
}

static int write_byte(struct two_wire *bus, uint8_t byte, struct segpanel_error *error)
{
    int result = 0;
    for (unsigned bit = 0; bit < 8 && result >= 0; bit++)
        result = clock_bit(bus, byte >> bit & 1, bus->data_rise_us, error);
    /* The chip already holds the line low for its acknowledge, so there is no rise to wait for. */
    if (result < 0 || (result = read_bit(bus, bus->fall_us, error)) <= 0)
        return result;
    return error_set(error, -ENXIO,
                     "no acknowledge on clk %s and data %s: check the chip's power, that the two "
                     "are not swapped, and their pull-ups, or lower the speed",
                     bus->clk_name, bus->data_name);
}

static int read_byte(struct two_wire *bus, uint8_t *byte, struct segpanel_error *error)
{
    unsigned bits = 0;
    for (unsigned bit = 0; bit < BITS_WITH_ACKNOWLEDGE; bit++) {
        int level = read_bit(bus, bus->data_rise_us, error);
        if (level < 0)
            return level;
        bits |= (unsigned)level << bit;
    }
    *byte = (uint8_t)bits;
    return 0;
}

static int stop(struct two_wire *bus, struct segpanel_error *error)
{
    int result = clock_bit(bus, false, 0, error);
    if (result >= 0)
        result = release_data(bus, bus->clk_rise_us, error);
    bus->is_idle = result >= 0;
    return result;
}

/*
 * Returns the data line's level once the chip has let go of it. A program that ended in the middle
 * of a byte can leave the chip holding it low, until that byte has been clocked out.
 */
static int free_bus(struct two_wire *bus, struct segpanel_error *error)
{
    bus->pulls_data = false;
    int level = bus->data->set(bus->data, GPIO_INPUT, error);
    if (level >= 0)
        level = set_clock(bus, true, error);
    if (level >= 0)
        level = bus->data->get(bus->data, error);
    for (unsigned bit = 0; bit < BITS_WITH_ACKNOWLEDGE + 1 && level == 0; bit++) {
        bus->data_was_low = true;
        level = read_bit(bus, bus->data_rise_us, error);
    }
    return level;
}

/* A data line that is stuck low would pass for an acknowledge, so it is checked first. */
static int start(struct two_wire *bus, struct segpanel_error *error)
{
    int level = bus->is_idle ? bus->data->get(bus->data, error) : 0;
    bus->is_idle = false;
    if (level == 0)
        level = free_bus(bus, error);
    if (level == 0)
        return error_set(error, -EPROTO,
                         "data line %s stays low: check the chip's power, the line's pull-up, "
                         "and for a short to ground",
                         bus->data_name);
    return level < 0 ? level : pull_data(bus, error);
}

int two_wire_transfer(struct two_wire *bus, const uint8_t *sent, size_t sent_count, uint8_t *reply,
                      size_t reply_count, struct segpanel_error *error)
{
    int result = start(bus, error);
    if (result < 0)
        return result;
    for (size_t i = 0; i < sent_count && result >= 0; i++)
        result = write_byte(bus, sent[i], error);
    for (size_t i = 0; i < reply_count && result >= 0; i++)
        result = read_byte(bus, &reply[i], error);
    /* A line that has timed out would only make the stop wait as long again. */
    if (result < 0 && result != -ENXIO)
        return result;
    int stopped = stop(bus, result < 0 ? NULL : error);
    return result < 0 ? result : stopped;
}

void two_wire_close(struct two_wire *bus)
{
    if (!bus)
        return;
    if (bus->clk)
        bus->clk->close(bus->clk);
    if (bus->data)
        bus->data->close(bus->data);
    free(bus->clk_name);
    free(bus->data_name);
    free(bus);
}

int two_wire_open(struct backend *backend, const struct segpanel_config *config,
                  struct bus_clock *clock, struct two_wire **bus, struct segpanel_error *error)
{
    struct two_wire *opened = malloc(sizeof *opened);
    if (!opened)
        return error_no_memory(error);
    uint32_t period_us = (1000000 + config->speed_hz - 1) / config->speed_hz;
    uint32_t fall_us = period_us / 2 < LONGEST_FALL_US ? period_us / 2 : LONGEST_FALL_US;
    *opened = (struct two_wire){
        .clock = clock,
        .fall_us = fall_us,
        .clk_rise_us = period_us - fall_us,
        /* The data line goes on rising while the clock does, so it needs only a head start. */
        .data_rise_us = period_us * 3 / 5,
        .clk_name = strdup(config->clk),
        .data_name = strdup(config->data),
    };
    int result = opened->clk_name && opened->data_name ? 0 : error_no_memory(error);
    if (result >= 0)
        result = backend->open_gpio(backend, config->clk, GPIO_INPUT, &opened->clk, error);
    if (result >= 0)
        result = backend->open_gpio(backend, config->data, GPIO_INPUT, &opened->data, error);
    if (result < 0) {
        two_wire_close(opened);
        return result;
    }
    *bus = opened;
    return 0;
}
