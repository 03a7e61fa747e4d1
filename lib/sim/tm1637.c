/* The TM1637: six grids of eight segments, and one key at a time. two_wire.c has its pins. */
#include "keys.h"
#include "tm_commands.h"

enum {
    GRIDS = 6,
    KEYS_ON_A_LINE = 8,
    NO_KEY = 0xFF,
    K1_SG1 = 0xF7,
    K2_SG1 = 0xEF,
};

static unsigned grid_outputs(const struct sim_chip *chip, unsigned grid)
{
    return chip->display.ram[grid];
}

static bool replies(const struct sim_access *frame)
{
    return frame->read == 0 && sim_tm_replies(frame);
}

/* One driver's author found that a held key reads only once, until another command comes. */
static uint8_t reply(struct sim_chip *chip, const struct sim_access *frame)
{
    bool is_repeated = chip->state.tm.key_was_just_read;
    sim_tm_set_data_command(chip, frame->bytes[0]);
    if (is_repeated || chip->floating)
        return NO_KEY;
    int key = sim_keys_first_of(&chip->keys, sim_keys_contacts(chip));
    sim_keys_were_read(chip, UINT64_MAX, key < 0 ? 0 : SIM_KEY_BIT(key));
    if (key < 0)
        return NO_KEY;
    chip->state.tm.key_was_just_read = true;
    return (key < KEYS_ON_A_LINE ? K1_SG1 : K2_SG1) - key % KEYS_ON_A_LINE;
}

static const struct sim_serial_rules serial_rules = {
    .two_wire = true,
    .max_hz = 500000,
    .max_reply_hz = 250000,
    .lsb_first = true,
    .replies = replies,
    .reply = reply,
    .execute = sim_tm_execute,
};

const struct sim_model sim_tm1637 = {
    .name = "tm1637",
    .digits = GRIDS,
    .ram_size = GRIDS,
    .first_key = 1,
    .ordinary_keys = 2 * KEYS_ON_A_LINE,
    .key_style = SIM_KEYS_RAW,
    .serial = &serial_rules,
    .tm = &(const struct sim_tm_rules){.grid_outputs = grid_outputs},
    .power_up = sim_tm_power_up,
    .scramble = sim_tm_scramble,
    .segments = sim_tm_segments,
};
