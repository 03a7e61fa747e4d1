/*
 * One simulated chip, named "chip", and the host's side of its wires. host.py calls these, for
 * another project's driver or for ours. A failure that no test expects ends the process.
 */
#pragma once

#include "bus/backend.h"

enum host_pin {
    HOST_CLK,
    HOST_DATA,
    HOST_CS,
    HOST_PINS,
};

struct host {
    struct segpanel_board *board;
    struct segpanel_config config;
    struct bus_clock *clock;
    struct gpio_line *pins[HOST_PINS];
    struct segpanel_chip *driver; /* ours, once it has been used */
    char *reply;
    int64_t first_access_ns, last_access_ns;
};

/* The lines are named after the pins. `speed_hz` is for our driver, and 0 is its default. */
struct host *host_new(const char *model, enum segpanel_bus bus, unsigned address, unsigned chain,
                      uint32_t speed_hz);
void host_free(struct host *host);
/* The reply lasts until the next command. */
const char *host_command(struct host *host, const char *command);

/* For other projects' drivers. */
void host_set_pin(struct host *host, enum host_pin pin, enum gpio_mode mode);
int host_get_pin(struct host *host, enum host_pin pin);
void host_pause(struct host *host, uint32_t duration_us);
int host_i2c_write(struct host *host, unsigned address, const uint8_t *bytes, size_t count);
int host_i2c_receive(struct host *host, unsigned address);
int host_i2c_read(struct host *host, unsigned address, uint8_t pointer, uint8_t *bytes,
                  size_t count);
void host_spi_write(struct host *host, uint32_t speed_hz, const uint8_t *bytes, size_t count);

/* For ours. */
void host_show(struct host *host, const uint16_t *digits, size_t count);
/* Returns the index of a key that has gone down, or -1. */
int host_read_keys(struct host *host);

/* From the start of the first access to the end of the last, since this was last called. */
int64_t host_take_busy_ns(struct host *host);

/* Records the pins in a VCD file. Start before our driver is first used, on one host at a time. */
void host_start_waveform(struct host *host, const char *path);
void host_end_waveform(void);

/* Chooses the host that the stand-ins for the bcm2835 library work on. */
void host_lend_to_bcm2835(struct host *host);
