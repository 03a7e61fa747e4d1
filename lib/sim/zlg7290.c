/* The ZLG7290. Its display bytes run a b c d e f g dp from the top bit down. */
#include "display.h"
#include "keys.h"
#include "latch.h"
#include "record.h"

enum {
    DIGITS = 8,
    REG_COMMAND = 0x07,
    REG_ARGUMENT = 0x08,
    REG_FLASH_TIMING = 0x0C,
    REG_LAST_SCANNED = 0x0D,
    REG_DIGITS = 0x10,
};

static void power_up(struct sim_chip *chip)
{
    chip->display.flash_timing = 0x77;
    chip->state.zlg7290_system = 0xF0;
}

static void scramble(struct sim_chip *chip)
{
    chip->display.flash = sim_chip_noise(chip);
    chip->display.flash_timing = sim_chip_noise(chip);
    chip->display.scanned = sim_chip_noise(chip) % DIGITS + 1;
}

static uint16_t segments(const struct sim_chip *chip, unsigned digit)
{
    return sim_reverse_bits(chip->display.ram[digit]);
}

static bool run_short_command(struct sim_chip *chip, uint8_t command)
{
    int code = command >> 4, count = (command & 0x0F) + 1;
    unsigned bit = 1U << (command & 7);
    uint8_t *system = &chip->state.zlg7290_system;
    if (code >= 1 && code <= 4 && count <= DIGITS)
        sim_display_shift(chip, code == 1 || code == 3 ? count : -count, code >= 3);
    else if (code == 5)
        *system = command & 8 ? *system | bit : *system & ~bit;
    else
        return false;
    return true;
}

static bool run_long_command(struct sim_chip *chip, uint8_t command, uint8_t argument)
{
    unsigned digit = command & 0x0F;
    if (command == 0x01 && !(argument & 0x40)) {
        sim_display_set_bit(chip, argument >> 3 & 7, 7 - (argument & 7), argument & 0x80);
    } else if (command >> 4 == 6 && digit < DIGITS && !(argument & 0x20)) {
        chip->display.ram[digit] = sim_reverse_bits(sim_font(argument) | (argument & 0x80));
        sim_display_set_flash(chip, digit, argument & 0x40);
    } else if (command >> 4 == 7) {
        chip->display.flash = argument;
    } else {
        return false;
    }
    return true;
}

static void run_command(struct sim_chip *chip, const uint8_t *bytes, size_t count)
{
    bool is_long = bytes[0] == 0x01 || (bytes[0] >= 0x60 && bytes[0] <= 0x7F);
    if (!sim_require_length(chip, bytes[0], count, is_long ? 2 : 1))
        return;
    if (is_long && !run_long_command(chip, bytes[0], bytes[1]))
        sim_violation(chip, "illegal command %02X %02X", bytes[0], bytes[1]);
    if (!is_long && !run_short_command(chip, bytes[0]))
        sim_violation(chip, "illegal command %02X", bytes[0]);
}

static void write_register(struct sim_chip *chip, unsigned reg, uint8_t byte)
{
    if (reg >= REG_DIGITS && reg < REG_DIGITS + DIGITS)
        chip->display.ram[reg - REG_DIGITS] = byte;
    else if (reg == REG_FLASH_TIMING)
        chip->display.flash_timing = byte;
    else if (reg == REG_LAST_SCANNED && byte < DIGITS)
        chip->display.scanned = byte + 1;
    else if (reg == SIM_REG_SYSTEM)
        chip->state.zlg7290_system = byte;
    else
        sim_violation(chip, "illegal write of %02X to register %02X", byte, reg);
}

static void write_registers(struct sim_chip *chip, unsigned reg, const uint8_t *bytes, size_t count)
{
    if (reg == REG_COMMAND)
        run_command(chip, bytes, count);
    else
        for (unsigned i = 0; i < count; i++)
            write_register(chip, reg + i, bytes[i]);
}

static uint8_t read_register(struct sim_chip *chip, unsigned reg)
{
    if (reg == SIM_REG_SYSTEM)
        return (chip->state.zlg7290_system & 0xFE) | sim_keys_read_latch(chip, reg, SIM_REG_KEY);
    if (reg <= SIM_REG_FUNCTION)
        return sim_keys_read_latch(chip, reg, SIM_REG_KEY);
    if (reg >= REG_DIGITS && reg < REG_DIGITS + DIGITS)
        return chip->display.ram[reg - REG_DIGITS];
    if (reg == REG_FLASH_TIMING)
        return chip->display.flash_timing;
    if (reg == REG_LAST_SCANNED)
        return chip->display.scanned - 1;
    if (reg != REG_COMMAND && reg != REG_ARGUMENT)
        sim_violation(chip, "illegal read of register %02X", reg);
    return 0;
}

static const struct sim_i2c_rules i2c_rules = {
    .address = 0x70 >> 1,
    .max_hz = 32000,
    .write_spacing_us = 5000,
    .write = write_registers,
    .read = read_register,
};

const struct sim_model sim_zlg7290 = {
    .name = "zlg7290",
    .digits = DIGITS,
    .ram_size = DIGITS,
    .first_key = 1,
    .ordinary_keys = 56,
    .function_keys = 8,
    .key_style = SIM_KEYS_LATCHED,
    .has_key_variants = true,
    .i2c = &i2c_rules,
    .power_up = power_up,
    .scramble = scramble,
    .segments = segments,
};
