/*
 * Frames, byte by byte, whether an SPI controller or GPIO pins clock them. Times are
 * on the bus's clock, and the top bit of a byte is the first on the wire.
 */
#pragma once

#include "record.h"

struct sim_frame {
    bool active; /* the chip is selected, and no fault has made it miss part of the frame */
    struct sim_access access;
    int64_t last_edge_at; /* of the select or the clock */
    int64_t deselected_at;

    /* For bit-banged pins. */
    bool idles_high;
    bool may_be_abandoned; /* a pause may have been too long, so the host may stop anywhere */
    unsigned bits;
    uint8_t shifter;
    bool reply_loaded, driving, driven_bit;
    int64_t rose_at;
};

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
