/* Display memory and settings, and what a person would see of them. */
#pragma once

#include "state.h"

/* What a person sees, in brief. */
struct sim_look {
    bool any_lit;
    uint64_t hash; /* of every digit */
};

unsigned sim_display_digits(const struct sim_chip *chip);
unsigned sim_display_ram_size(const struct sim_chip *chip);
uint16_t sim_display_lit(const struct sim_chip *chip, unsigned digit);
struct sim_look sim_display_look(const struct sim_chip *chip);
/* Call after each write, with the look from before it, to count flickers and time changes. */
void sim_display_written(struct sim_chip *chip, struct sim_look before);

void sim_display_fill_with_noise(struct sim_chip *chip);
/* For a chip that starts switched off, with random RAM. */
void sim_display_power_up_with_noise(struct sim_chip *chip);
/* Call when such a chip is switched on. */
void sim_display_require_filled_ram(struct sim_chip *chip);
void sim_display_store(struct sim_chip *chip, unsigned address, uint8_t byte);
/* For a RAM with two bytes a digit, the low one first. */
unsigned sim_display_word(const struct sim_chip *chip, unsigned digit);
void sim_display_set_bit(struct sim_chip *chip, unsigned digit, unsigned bit, bool on);
void sim_display_set_flash(struct sim_chip *chip, unsigned digit, bool on);
/* Moves digit n to n + `distance`, which is negative for a move to the right. */
void sim_display_shift(struct sim_chip *chip, int distance, bool rotate);

/* The 32 characters of ZLG's decoders, with a as bit 0. */
uint8_t sim_font(unsigned code);
/* 0 to 9, then - E H L P and a blank. */
uint8_t sim_bcd_font(unsigned code);
uint8_t sim_reverse_bits(uint8_t byte);
/* Converts dp a b c d e f g, from the top bit down, to a = bit 0, and back. */
uint8_t sim_reverse_a_to_g(uint8_t byte);
