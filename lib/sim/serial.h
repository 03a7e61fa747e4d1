/*
 * Frames, byte by byte, whether an SPI controller or GPIO pins clock them. Times are
 * on the bus's clock, and the top bit of a byte is the first on the wire.
 */
#pragma once

#include "state.h"

void sim_serial_select(struct sim_chip *chip, int64_t at);
void sim_serial_deselect(struct sim_chip *chip, int64_t at);
void sim_serial_require_mode(struct sim_chip *chip, unsigned mode);
void sim_serial_begin_byte(struct sim_chip *chip, int64_t at);
bool sim_serial_replies(const struct sim_chip *chip);
uint8_t sim_serial_reply(struct sim_chip *chip);
void sim_serial_receive(struct sim_chip *chip, uint8_t byte);
/* A bit has been clocked on the bus, whether or not this chip is selected. */
void sim_serial_overhear(struct sim_chip *chip, bool bit);
void sim_serial_contention(struct sim_chip *chip);
