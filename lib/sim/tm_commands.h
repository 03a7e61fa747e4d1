/*
 * The command set of the TM1628, TM1637, TM1638 and FZH100: a mode, a data command, an address
 * followed by data, and display control.
 */
#pragma once

#include "state.h"

struct sim_tm_rules {
    bool has_modes;        /* commands 00 to 03 choose 4 to 7 grids */
    bool needs_filled_ram; /* the datasheet wants all of it written before the display is on */
    /* The segment outputs that are active while a grid is scanned. */
    unsigned (*grid_outputs)(const struct sim_chip *chip, unsigned grid);

    /* Key byte n holds the keys of KS(2n + 1) and KS(2n + 2). Keys are numbered K line by K line.
     */
    unsigned key_bytes;
    uint8_t k_line_bits[3];  /* for the odd KS line */
    unsigned even_ks_offset; /* how many bits higher the even one is */
};

void sim_tm_power_up(struct sim_chip *chip);
void sim_tm_scramble(struct sim_chip *chip);
/* On a common-anode board the grids are the segments, and the segment outputs are the digits. */
uint16_t sim_tm_segments(const struct sim_chip *chip, unsigned digit);
void sim_tm_execute(struct sim_chip *chip, const uint8_t *bytes, size_t count);
bool sim_tm_replies(const struct sim_access *frame);
void sim_tm_set_data_command(struct sim_chip *chip, uint8_t command);
uint8_t sim_tm_reply_with_matrix(struct sim_chip *chip, const struct sim_access *frame);
