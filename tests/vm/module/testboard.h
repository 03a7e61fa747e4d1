/*
 * A board for the test VM: I2C adapters, SPI controllers and a GPIO chip that have no hardware.
 * The bridge, a program that simulates the chips, answers each access. It is never unloaded.
 */
#pragma once

#include <linux/device.h>

#include "protocol.h"

/* Sleeps until the bridge has filled in `access`, and returns its result. */
int testboard_relay(struct bridge_access *access);
int testboard_raise_edge(const struct bridge_edge *edge);

int testboard_add_i2c(struct device *parent);
int testboard_add_spi(struct device *parent);
int testboard_add_gpio(struct device *parent);
