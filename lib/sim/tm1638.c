/* The TM1638: eight grids of ten segments, and three lines of eight keys. */
#include "display.h"
#include "tm_commands.h"

enum {
    GRIDS = 8,
    SEGMENTS = 10,
};

static unsigned grid_outputs(const struct sim_chip *chip, unsigned grid)
{
    return sim_display_word(chip, grid) & ((1U << SEGMENTS) - 1);
}

static unsigned wired_digits(const struct sim_chip *chip)
{
    return chip->common_anode ? SEGMENTS : GRIDS;
}

/* Before the reply, the datasheet's text asks for 2 us and its table for 1. */
static const struct sim_serial_rules serial_rules = {
    .max_hz = 1000000,
    .takes_mode_3 = true,
    .lsb_first = true,
    .open_drain = true,
    .before_reply_us = 2,
    .before_deselect_us = 1,
    .after_deselect_us = 1,
    .replies = sim_tm_replies,
    .reply = sim_tm_reply_with_matrix,
    .execute = sim_tm_execute,
};

static const struct sim_tm_rules tm_rules = {
    .needs_filled_ram = true,
    .grid_outputs = grid_outputs,
    .key_bytes = 4,
    .k_line_bits = {2, 1, 0},
    .even_ks_offset = 4,
};

const struct sim_model sim_tm1638 = {
    .name = "tm1638",
    .digits = GRIDS,
    .ram_size = 2 * GRIDS,
    .first_key = 1,
    .ordinary_keys = 24,
    .key_style = SIM_KEYS_RAW,
    .serial = &serial_rules,
    .tm = &tm_rules,
    .power_up = sim_tm_power_up,
    .scramble = sim_tm_scramble,
    .segments = sim_tm_segments,
    .wired_digits = wired_digits,
};
