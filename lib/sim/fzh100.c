/*
 * The FZH100, and the TM1628, which has twice the keys and no SEG11. Each grid has two bytes, and
 * the more grids there are, the fewer segments.
 */
#include "display.h"
#include "tm_commands.h"

enum {
    FEWEST_GRIDS = 4,
    OUTPUT_PINS = 18,
    SEG11 = 1 << 10,
    TM1628_COMMON_ANODE_DIGITS = 10,
};

/* Some pins are a grid or a segment by mode. They light only if the board is wired that way. */
static unsigned fzh100_outputs(const struct sim_chip *chip, unsigned grid)
{
    unsigned scanned = FEWEST_GRIDS + chip->state.tm.mode;
    unsigned outputs = OUTPUT_PINS - (scanned > chip->grids ? scanned : chip->grids);
    return grid < scanned ? sim_display_word(chip, grid) & ((1U << outputs) - 1) : 0;
}

static unsigned fzh100_digits(const struct sim_chip *chip)
{
    return chip->common_anode ? OUTPUT_PINS - chip->grids : chip->grids;
}

static unsigned tm1628_outputs(const struct sim_chip *chip, unsigned grid)
{
    return fzh100_outputs(chip, grid) & ~SEG11;
}

static unsigned tm1628_digits(const struct sim_chip *chip)
{
    return chip->common_anode ? TM1628_COMMON_ANODE_DIGITS : chip->grids;
}

#define SERIAL_RULES                                                                               \
    .max_hz = 1000000, .takes_mode_3 = true, .lsb_first = true, .before_reply_us = 2,              \
    .before_deselect_us = 1, .after_deselect_us = 1, .replies = sim_tm_replies,                    \
    .reply = sim_tm_reply_with_matrix, .execute = sim_tm_execute

#define TM_RULES                                                                                   \
    .has_modes = true, .needs_filled_ram = true, .key_bytes = 5, .k_line_bits = {0, 1},            \
    .even_ks_offset = 3

#define COMMON_TO_BOTH                                                                             \
    .ram_size = 14, .first_key = 1, .key_style = SIM_KEYS_RAW, .unused_key_bits = 0x24,            \
    .power_up = sim_tm_power_up, .scramble = sim_tm_scramble, .segments = sim_tm_segments

const struct sim_model sim_fzh100 = {
    .name = "fzh100",
    .ordinary_keys = 10,
    .serial = &(const struct sim_serial_rules){SERIAL_RULES},
    .tm = &(const struct sim_tm_rules){TM_RULES, .grid_outputs = fzh100_outputs},
    .wired_digits = fzh100_digits,
    COMMON_TO_BOTH,
};

const struct sim_model sim_tm1628 = {
    .name = "tm1628",
    .ordinary_keys = 20,
    .serial = &(const struct sim_serial_rules){SERIAL_RULES, .open_drain = true},
    .tm = &(const struct sim_tm_rules){TM_RULES, .grid_outputs = tm1628_outputs},
    .wired_digits = tm1628_digits,
    COMMON_TO_BOTH,
};
