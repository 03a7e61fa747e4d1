/* The parts of the Linux backend. */
#pragma once

#include "backend.h"

int linux_i2c_open(struct backend *backend, const char *device, unsigned address,
                   struct i2c_port **port, struct segpanel_error *error);
int linux_spi_open(struct backend *backend, const char *device, const struct spi_settings *settings,
                   struct spi_port **port, struct segpanel_error *error);
int linux_gpio_open(struct backend *backend, const char *name, enum gpio_mode mode,
                    struct gpio_line **line, struct segpanel_error *error);
int linux_input_open(struct backend *backend, const char *device, struct input_port **port,
                     struct segpanel_error *error);

/* Says what to do about a device file that would not open with `code`, and returns it. */
int device_explain(const char *path, int code, const char *if_missing,
                   struct segpanel_error *error);
/* Returns a file descriptor. */
int device_open(const char *path, const char *if_missing, struct segpanel_error *error);
