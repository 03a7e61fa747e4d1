/* The board of real devices, and real time. */
#include "delay.h"
#include "linux.h"

#include <stdlib.h>

static int64_t now_us(struct bus_clock *clock)
{
    (void)clock;
    return monotonic_ns() / 1000;
}

static void sleep_us(struct bus_clock *clock, uint32_t duration_us)
{
    (void)clock;
    delay_us(duration_us);
}

static bool sleeps_take_time(struct bus_clock *clock)
{
    (void)clock;
    return true;
}

static void close_clock(struct bus_clock *clock)
{
    (void)clock;
}

struct linux_backend {
    struct backend backend;
    struct bus_clock clock;
};

static int open_clock(struct backend *backend, const struct segpanel_config *config,
                      struct bus_clock **clock, struct segpanel_error *error)
{
    (void)config;
    (void)error;
    *clock = &((struct linux_backend *)backend)->clock;
    return 0;
}

static void free_backend(struct backend *backend)
{
    free(backend);
}

struct segpanel_board *segpanel_board_new(void)
{
    struct linux_backend *real = malloc(sizeof *real);
    if (!real)
        return NULL;
    real->backend = (struct backend){
        .open_clock = open_clock,
        .open_i2c = linux_i2c_open,
        .open_spi = linux_spi_open,
        .open_gpio = linux_gpio_open,
        .open_input = linux_input_open,
        .free = free_backend,
    };
    real->clock = (struct bus_clock){
        .now_us = now_us,
        .sleep_us = sleep_us,
        .sleeps_take_time = sleeps_take_time,
        .close = close_clock,
    };
    return board_new(&real->backend);
}
