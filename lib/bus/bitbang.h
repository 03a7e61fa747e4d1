/* Chip-select frames clocked on GPIO lines. Chips with their own select may share clk and data. */
#pragma once

#include "backend.h"

struct bitbang;

struct bitbang_rules {
    unsigned mode;           /* 0 or 3 */
    uint32_t max_reply_hz;   /* or 0 if a reply may be clocked as fast as a write */
    uint16_t longest_gap_us; /* between two clock edges of a frame; 0 for no limit */
};

/* The worst that has happened to longest_gap_us. */
enum bitbang_lateness {
    NEVER_LATE,
    REDONE_IN_TIME,
    SENT_LATE,
};

/* It borrows the clock and `cs`. */
int bitbang_open(struct segpanel_board *board, const struct segpanel_config *config,
                 struct bitbang_rules rules, struct bus_clock *clock, struct gpio_line *cs,
                 struct bitbang **bus, struct segpanel_error *error);
void bitbang_close(struct bitbang *bus);

/*
 * Runs the steps as one frame. If `skipped_bits` is not 0 it is a quick one, at 250 kHz or more:
 * those bits of each byte read are given as 0, and only the others get a whole low half to rise in,
 * as they would from an SPI controller. If the frame must be sent again, `rest_us` passes first, as
 * the chip may have taken it the first time.
 */
int bitbang_transfer(struct bitbang *bus, struct spi_step *steps, size_t count,
                     uint8_t skipped_bits, uint32_t rest_us, struct segpanel_error *error);
enum bitbang_lateness bitbang_lateness(const struct bitbang *bus);
