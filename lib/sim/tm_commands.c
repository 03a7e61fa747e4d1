#include "tm_commands.h"

#include "display.h"
#include "keys.h"
#include "record.h"

#include <string.h>

enum {
    MODE = 0x00,
    DATA = 0x40,
    CONTROL = 0x80,
    ADDRESS = 0xC0,
    DATA_READ = 0x02,
    DATA_FIXED = 0x04,
    CONTROL_ON = 0x08,
    SEVEN_GRIDS = 3,
};

void sim_tm_power_up(struct sim_chip *chip)
{
    sim_display_power_up_with_noise(chip);
    chip->state.tm.mode = SEVEN_GRIDS;
}

void sim_tm_scramble(struct sim_chip *chip)
{
    chip->display.on = sim_chip_noise(chip) & 1;
    chip->display.brightness = sim_chip_noise(chip) & 7;
    chip->state.tm.mode = sim_chip_noise(chip) & 3;
    chip->state.tm.data_command = DATA | (sim_chip_noise(chip) & DATA_FIXED);
}

uint16_t sim_tm_segments(const struct sim_chip *chip, unsigned digit)
{
    const struct sim_tm_rules *rules = chip->model->tm;
    if (!chip->common_anode)
        return rules->grid_outputs(chip, digit);
    unsigned lit = 0, grids = rules->has_modes ? chip->grids : chip->model->digits;
    for (unsigned grid = 0; grid < grids; grid++)
        lit |= (rules->grid_outputs(chip, grid) >> digit & 1) << grid;
    return lit;
}

void sim_tm_set_data_command(struct sim_chip *chip, uint8_t command)
{
    chip->state.tm.data_command = command;
    chip->state.tm.faults_at_data_command = chip->faults;
}

/* The datasheets promise to keep the RAM only if the mode stays the same. */
static void set_mode(struct sim_chip *chip, uint8_t mode)
{
    if (mode != chip->state.tm.mode)
        memset(chip->display.written, 0, sizeof chip->display.written);
    chip->state.tm.mode = mode;
    chip->display.on = false;
}

static void set_control(struct sim_chip *chip, uint8_t command)
{
    chip->display.on = command & CONTROL_ON;
    chip->display.brightness = command & 7;
    if (chip->display.on && chip->model->tm->needs_filled_ram)
        sim_display_require_filled_ram(chip);
}

static void check_data_command(struct sim_chip *chip, size_t count)
{
    uint8_t command = chip->state.tm.data_command;
    if (chip->state.tm.faults_at_data_command != chip->faults)
        return;
    if (count > 0 && command & DATA_READ)
        sim_violation(chip, "data written in key-read mode");
    else if (count > 1 && command & DATA_FIXED)
        sim_violation(chip, "several bytes written to a fixed address");
}

static void write_ram(struct sim_chip *chip, unsigned address, const uint8_t *bytes, size_t count)
{
    uint8_t command = chip->state.tm.data_command;
    check_data_command(chip, count);
    if (command & DATA_READ)
        return;
    for (size_t i = 0; i < count; i++) {
        if (address >= chip->model->ram_size) {
            sim_violation(chip, "data written past address %02X", chip->model->ram_size - 1);
            return;
        }
        sim_display_store(chip, address, bytes[i]);
        address += !(command & DATA_FIXED);
    }
}

static bool is_legal(const struct sim_model *model, uint8_t command)
{
    switch (command & 0xC0) {
    case MODE:
        return model->tm->has_modes && command <= SEVEN_GRIDS;
    case DATA:
        return (command & ~(DATA_READ | DATA_FIXED)) == DATA;
    case CONTROL:
        return command <= (CONTROL | 0x0F);
    default:
        return command < ADDRESS + model->ram_size;
    }
}

void sim_tm_execute(struct sim_chip *chip, const uint8_t *bytes, size_t count)
{
    uint8_t command = bytes[0];
    chip->state.tm.key_was_just_read = false;
    if (!is_legal(chip->model, command)) {
        sim_violation(chip, "illegal command %02X", command);
    } else if (command >= ADDRESS) {
        write_ram(chip, command - ADDRESS, bytes + 1, count - 1);
    } else if (!sim_require_length(chip, command, count, 1)) {
        return;
    } else if (command >= CONTROL) {
        set_control(chip, command);
    } else if (command >= DATA) {
        sim_tm_set_data_command(chip, command);
    } else {
        set_mode(chip, command);
    }
}

bool sim_tm_replies(const struct sim_access *frame)
{
    return (frame->bytes[0] & ~DATA_FIXED) == (DATA | DATA_READ);
}

uint8_t sim_tm_reply_with_matrix(struct sim_chip *chip, const struct sim_access *frame)
{
    const struct sim_tm_rules *rules = chip->model->tm;
    sim_tm_set_data_command(chip, frame->bytes[0]);
    if (frame->read >= rules->key_bytes) {
        sim_violation(chip, "read more than %u bytes", rules->key_bytes);
        return 0xFF;
    }
    unsigned byte = chip->sets_unused_key_bits ? chip->model->unused_key_bits : 0;
    unsigned ks_lines = 2 * rules->key_bytes;
    uint64_t contacts = sim_keys_contacts(chip), covered = 0;
    for (unsigned k_line = 0; k_line < chip->model->ordinary_keys / ks_lines; k_line++) {
        unsigned odd = k_line * ks_lines + 2 * frame->read, bit = rules->k_line_bits[k_line];
        covered |= SIM_KEY_BIT(odd) | SIM_KEY_BIT(odd + 1);
        byte |= (contacts >> odd & 1) << bit;
        byte |= (contacts >> (odd + 1) & 1) << (bit + rules->even_ks_offset);
    }
    if (!chip->floating)
        sim_keys_were_read(chip, covered, contacts & covered);
    return byte;
}
