/*
 * A board for the test VM: I2C adapters, SPI controllers and a GPIO chip that have no hardware.
 * The bridge, a program that simulates the chips, answers each access. It is never unloaded.
 */
#pragma once

#include <linux/device.h>
#include <linux/seq_file.h>

#include "protocol.h"

/* They follow the bridge's lines, and are answered in the kernel. */
#define PLAIN_LINES 8

/* What a plain line's switch joins it to. */
enum contact {
    CONTACT_OPEN = 'z',
    CONTACT_GROUND = '0',
    CONTACT_SUPPLY = '1',
};

/* Sleeps until the bridge has filled in `access`, and returns its result. */
int testboard_relay(struct bridge_access *access);
int testboard_raise_edge(const struct bridge_edge *edge);

int pin_access(unsigned line, enum bridge_gpio_action action);
int pin_configure(unsigned line, unsigned long config);
void pin_switch(unsigned line, enum contact contact);
void pins_reset(void);
void pins_describe(struct seq_file *file);

int testboard_add_i2c(struct device *parent);
int testboard_add_spi(struct device *parent);
int testboard_add_gpio(struct device *parent);
int testboard_add_hand(void);
