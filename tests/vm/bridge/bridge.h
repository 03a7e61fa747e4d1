/* Replays the test kernel module's accesses on the simulated chips. */
#pragma once

#include "../module/protocol.h"
#include "bus/backend.h"

struct bridge {
    int relay; /* the module's device */
    struct backend *backend;
};

/* Each returns the access's result. */
int replay_i2c(const struct bridge *bridge, unsigned number, struct bridge_i2c *access);
int replay_spi(const struct bridge *bridge, unsigned number, struct bridge_spi *frame);
int replay_gpio(const struct bridge *bridge, const struct bridge_gpio *access);

/* Passes the edges of a line called "GPIOn" to the kernel from now on. */
void watch_key_line(const struct bridge *bridge, const char *name);

/* After each command, update_devices() hides the files of the watched buses that are off. */
void watch_device(enum segpanel_bus bus, const char *path);
void update_devices(const struct bridge *bridge);

void start_thread(void *(*run)(void *), void *argument);
