/*
 * The TM1637's CLK and DIO at pin level. A line falls at once, and rises at once if the host drives
 * it high. A line that is only released rises after `rise_us`, as its capacitor charges.
 *
 *   CLK  ---.   .-.   .-.       .-.   .-.     .-----
 *           '---' '---' '- ... -' '---' '-----'
 *   DIO  -.    bit 0 bit 1     bit 7   ack      .---
 *         '- start                         stop-'
 */
#pragma once

#include "state.h"

/* Follows the lines up to now. Call it when the host changes one, and when time has passed. */
void sim_two_wire_update(struct sim_chip *chip);
/* The level that the host reads on this pin now. */
bool sim_two_wire_sample(const struct sim_pin *pin);
