/* The simulated board's struct backend. These take the lock. */
#pragma once

#include "bus/backend.h"

int sim_open_clock(struct backend *backend, const struct segpanel_config *config,
                   struct bus_clock **clock, struct segpanel_error *error);
int sim_open_i2c(struct backend *backend, const char *device, unsigned address,
                 struct i2c_port **result, struct segpanel_error *error);
int sim_open_spi(struct backend *backend, const char *device, const struct spi_settings *settings,
                 struct spi_port **result, struct segpanel_error *error);
int sim_open_input(struct backend *backend, const char *device, struct input_port **port,
                   struct segpanel_error *error);
int sim_open_gpio(struct backend *backend, const char *name, enum gpio_mode mode,
                  struct gpio_line **port, struct segpanel_error *error);
