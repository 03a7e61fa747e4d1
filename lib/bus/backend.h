/*
 * What a board offers the drivers: I2C, SPI, GPIO, input devices and time. Linux and the simulator
 * each implement it, so everything above it, bit-banging included, is the same code on both.
 * Each object is the first member of its implementation's own struct.
 */
#pragma once

#include <segpanel.h>

/* A wait up to this long is exact, and busy. A longer one sleeps, and may end late. */
#define LONGEST_BUSY_WAIT_US 60

/* One physical bus's time. On an unpaced simulated bus, sleeping only moves the clock. */
struct bus_clock {
    int64_t (*now_us)(struct bus_clock *clock);
    void (*sleep_us)(struct bus_clock *clock, uint32_t duration_us);
    bool (*sleeps_take_time)(struct bus_clock *clock);
    void (*close)(struct bus_clock *clock);
};

struct i2c_port {
    /* `W reg bytes...`. With a `count` of 0 it sends `reg` alone. */
    int (*write)(struct i2c_port *port, uint8_t reg, const uint8_t *bytes, size_t count,
                 struct segpanel_error *error);
    /* `W reg / R count`, with a repeated start */
    int (*read)(struct i2c_port *port, uint8_t reg, uint8_t *bytes, size_t count,
                struct segpanel_error *error);
    void (*close)(struct i2c_port *port);
    /* `R 1`, with no register before it */
    int (*receive)(struct i2c_port *port, uint8_t *byte, struct segpanel_error *error);
    bool splits_reads; /* the adapter reads two bytes at a time */
};

struct spi_settings {
    unsigned mode; /* 0 or 3; always MSB first */
    uint32_t speed_hz;
    bool three_wire;
};

enum spi_action {
    SPI_PAUSE,
    SPI_WRITE,
    SPI_READ, /* sends FF unless three_wire */
};

struct spi_step {
    enum spi_action action;
    uint8_t byte;
    uint16_t delay_after_us;
};

struct spi_port {
    /* Runs the steps as one frame of the controller's own chip select. */
    int (*transfer)(struct spi_port *port, struct spi_step *steps, size_t count,
                    struct segpanel_error *error);
    void (*close)(struct spi_port *port);
};

enum gpio_mode {
    GPIO_OUTPUT_LOW,
    GPIO_OUTPUT_HIGH,
    GPIO_INPUT, /* pulled up where the controller can */
    GPIO_EDGES, /* an input that reports both edges */
    /* Inputs that keep each edge with its time. */
    GPIO_CONTACT_PULLED_UP,
    GPIO_CONTACT_PULLED_DOWN,
};

static inline bool gpio_mode_is_contact(enum gpio_mode mode)
{
    return mode == GPIO_CONTACT_PULLED_UP || mode == GPIO_CONTACT_PULLED_DOWN;
}

#define EDGES_PER_READ 16

struct gpio_edge {
    int64_t at_us; /* on the bus's clock */
    bool high;
    /* A full queue drops its oldest edges under libgpiod 2, and new ones under libgpiod 1. */
    bool follows_gap, may_precede_gap;
};

struct gpio_line {
    /* Sets an output's level, or turns the line round. Not for one that has edges. */
    int (*set)(struct gpio_line *line, enum gpio_mode mode, struct segpanel_error *error);
    /* Returns the level, 0 or 1. With GPIO_EDGES it first discards the waiting edges. */
    int (*get)(struct gpio_line *line, struct segpanel_error *error);
    void (*close)(struct gpio_line *line);
    int edge_fd; /* with GPIO_EDGES or a contact: readable when the level may have changed */
    /* A contact's oldest edges, without blocking. Returns how many. */
    int (*read_edges)(struct gpio_line *line, struct gpio_edge edges[EDGES_PER_READ],
                      struct segpanel_error *error);
};

/* As in the kernel's struct input_event. */
struct input_report {
    uint16_t type, code;
    int32_t value;
};

/* The place of an input device, which is opened and grabbed whenever it is there. */
struct input_port {
    /* Does nothing if it is open. -ENOENT if it is absent: `fd` then tells when to try again. */
    int (*connect)(struct input_port *port, struct segpanel_error *error);
    /* These need it connected. read() returns 1, or 0 if nothing waits; a failure disconnects. */
    bool (*has_axis)(struct input_port *port, unsigned code);
    int (*read)(struct input_port *port, struct input_report *report, struct segpanel_error *error);
    void (*close)(struct input_port *port);
    int fd;
};

/* May be called from any thread. A line that is already open gives -EBUSY. */
struct backend {
    int (*open_clock)(struct backend *backend, const struct segpanel_config *config,
                      struct bus_clock **clock, struct segpanel_error *error);
    int (*open_i2c)(struct backend *backend, const char *device, unsigned address,
                    struct i2c_port **port, struct segpanel_error *error);
    int (*open_spi)(struct backend *backend, const char *device,
                    const struct spi_settings *settings, struct spi_port **port,
                    struct segpanel_error *error);
    int (*open_gpio)(struct backend *backend, const char *name, enum gpio_mode mode,
                     struct gpio_line **line, struct segpanel_error *error);
    int (*open_input)(struct backend *backend, const char *device, struct input_port **port,
                      struct segpanel_error *error);
    void (*free)(struct backend *backend);
};

/* Takes the backend, and frees it on failure. Returns NULL if `backend` is NULL. */
struct segpanel_board *board_new(struct backend *backend);
struct backend *board_backend(struct segpanel_board *board);
