/* The ZLG72128, and the ZLG72128B, which adds a scan count and a three-wire interface. */
#include "chip.h"
#include "display.h"
#include "keys.h"
#include "latch.h"
#include "record.h"

enum {
    DIGITS = 12,
    REG_COMMAND = 0x07,
    REG_ARGUMENT = 0x08,
    REG_FLASH_TIMING = 0x0B,
    REG_BLANK_HIGH = 0x0C,
    REG_BLANK_LOW = 0x0D,
    REG_FLASH_HIGH = 0x0E,
    REG_FLASH_LOW = 0x0F,
    REG_DIGITS = 0x10,
    SERIAL_WRITE = 1,
    SERIAL_READ = 2,
};

static bool is_b(const struct sim_chip *chip)
{
    return chip->model == &sim_zlg72128b;
}

static void power_up(struct sim_chip *chip)
{
    chip->display.flash_timing = 0x77;
}

static uint16_t noisy_mask(struct sim_chip *chip)
{
    unsigned high = sim_chip_noise(chip) & 0x0F;
    return high << 8 | sim_chip_noise(chip);
}

static void scramble(struct sim_chip *chip)
{
    chip->display.flash = noisy_mask(chip);
    chip->display.blank = noisy_mask(chip);
    chip->display.flash_timing = sim_chip_noise(chip);
    if (is_b(chip))
        chip->display.scanned = sim_chip_noise(chip) % (DIGITS + 1);
}

static uint16_t segments(const struct sim_chip *chip, unsigned digit)
{
    return chip->display.ram[digit];
}

static bool set_segment(struct sim_chip *chip, uint8_t command, uint8_t argument)
{
    unsigned digit = argument >> 4, segment = argument & 0x0F;
    if (command > 0x11 || digit >= DIGITS || segment > 7)
        return false;
    sim_display_set_bit(chip, digit, segment, command & 1);
    return true;
}

static bool decode(struct sim_chip *chip, unsigned digit, uint8_t argument)
{
    if (digit >= DIGITS || argument & 0x20)
        return false;
    chip->display.ram[digit] = sim_font(argument) | (argument & 0x80);
    sim_display_set_flash(chip, digit, argument & 0x40);
    return true;
}

static bool run_short_command(struct sim_chip *chip, uint8_t command)
{
    int code = command >> 4, count = command & 0x0F;
    if (command == 0x30)
        sim_chip_reset_display(chip);
    else if (command == 0x40)
        chip->display.test = true;
    else if (code >= 5 && code <= 8 && count >= 1 && count < DIGITS)
        sim_display_shift(chip, code <= 6 ? count : -count, code == 6 || code == 8);
    else if (code == 9 && is_b(chip) && count <= DIGITS)
        chip->display.scanned = count;
    else
        return false;
    return true;
}

static void run_command(struct sim_chip *chip, const uint8_t *bytes, size_t count)
{
    unsigned code = bytes[0] >> 4;
    bool has_argument = code == 1 || code == 2;
    if (!sim_require_length(chip, bytes[0], count, has_argument ? 2 : 1))
        return;
    if (!has_argument) {
        if (!run_short_command(chip, bytes[0]))
            sim_violation(chip, "illegal command %02X", bytes[0]);
    } else if (!(code == 1 ? set_segment(chip, bytes[0], bytes[1])
                           : decode(chip, bytes[0] & 0x0F, bytes[1]))) {
        sim_violation(chip, "illegal command %02X %02X", bytes[0], bytes[1]);
    }
}

static void write_mask(struct sim_chip *chip, uint16_t *mask, bool high, uint8_t byte)
{
    if (high && byte > 0x0F)
        sim_violation(chip, "mask %02X names digits above 11", byte);
    *mask = high ? (byte & 0x0F) << 8 | (*mask & 0xFF) : (*mask & 0xF00) | byte;
}

static void write_register(struct sim_chip *chip, unsigned reg, uint8_t byte)
{
    struct sim_display *display = &chip->display;
    if (reg >= REG_DIGITS && reg < REG_DIGITS + DIGITS)
        display->ram[reg - REG_DIGITS] = byte;
    else if (reg == REG_FLASH_TIMING)
        display->flash_timing = byte;
    else if (reg == REG_BLANK_HIGH || reg == REG_BLANK_LOW)
        write_mask(chip, &display->blank, reg == REG_BLANK_HIGH, byte);
    else if (reg == REG_FLASH_HIGH || reg == REG_FLASH_LOW)
        write_mask(chip, &display->flash, reg == REG_FLASH_HIGH, byte);
    else
        sim_violation(chip, "illegal write to register %02X", reg);
}

static void write_registers(struct sim_chip *chip, unsigned reg, const uint8_t *bytes, size_t count)
{
    if (reg == REG_COMMAND) {
        run_command(chip, bytes, count);
        return;
    }
    for (unsigned i = 0; i < count; i++)
        write_register(chip, reg + i, bytes[i]);
}

static uint8_t read_register(struct sim_chip *chip, unsigned reg)
{
    const struct sim_display *display = &chip->display;
    if (reg <= SIM_REG_FUNCTION)
        return sim_keys_read_latch(chip, reg, is_b(chip) ? SIM_REG_SYSTEM : SIM_REG_KEY);
    if (reg >= REG_DIGITS && reg < REG_DIGITS + DIGITS)
        return display->ram[reg - REG_DIGITS];
    if (reg == REG_FLASH_TIMING)
        return display->flash_timing;
    if (reg >= REG_BLANK_HIGH && reg <= REG_FLASH_LOW) {
        uint16_t mask = reg <= REG_BLANK_LOW ? display->blank : display->flash;
        return reg == REG_BLANK_HIGH || reg == REG_FLASH_HIGH ? mask >> 8 : mask & 0xFF;
    }
    if (reg != REG_COMMAND && reg != REG_ARGUMENT)
        sim_violation(chip, "illegal read of register %02X", reg);
    return 0;
}

static bool replies(const struct sim_access *frame)
{
    return (frame->bytes[0] & 3) == SERIAL_READ;
}

static uint8_t reply(struct sim_chip *chip, const struct sim_access *frame)
{
    return chip->floating ? 0 : read_register(chip, (frame->bytes[0] >> 2) + frame->read);
}

static void execute(struct sim_chip *chip, const uint8_t *bytes, size_t count)
{
    if ((bytes[0] & 3) == SERIAL_WRITE && count > 1)
        write_registers(chip, bytes[0] >> 2, bytes + 1, count - 1);
    else
        sim_violation(chip, "illegal frame: %02X neither writes nor reads data", bytes[0]);
}

#define COMMON_TO_BOTH                                                                             \
    .digits = DIGITS, .ram_size = DIGITS, .first_key = 1, .ordinary_keys = 24, .function_keys = 8, \
    .key_style = SIM_KEYS_LATCHED, .reset_pulse_us = 10000, .reset_wait_us = 10000,                \
    .power_up = power_up, .scramble = scramble, .segments = segments

const struct sim_model sim_zlg72128 = {
    .name = "zlg72128",
    .i2c = &(const struct sim_i2c_rules){.address = 0x60 >> 1,
                                         .max_hz = 100000,
                                         .write = write_registers,
                                         .read = read_register},
    COMMON_TO_BOTH,
};

static const struct sim_serial_rules serial_rules = {
    .max_hz = 50000,
    .after_select_us = 50,
    .between_bytes_us = 50,
    .before_reply_us = 50,
    .replies = replies,
    .reply = reply,
    .execute = execute,
};

const struct sim_model sim_zlg72128b = {
    .name = "zlg72128b",
    .i2c = &(const struct sim_i2c_rules){.address = 0x60 >> 1,
                                         .strapped_address = 0x40 >> 1,
                                         .max_hz = 400000,
                                         .write = write_registers,
                                         .read = read_register},
    .serial = &serial_rules,
    COMMON_TO_BOTH,
};
