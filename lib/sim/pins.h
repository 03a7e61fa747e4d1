/* Turns the levels on a chip's pins into frames and bytes. */
#pragma once

#include "state.h"

/* The host has changed the pin's level, or only its direction. */
void sim_pins_changed(const struct sim_pin *pin, bool level_changed);
/* The level that the host reads on DATA now: high unless the chip pulls it low. */
bool sim_pins_sample(struct sim_chip *chip);
