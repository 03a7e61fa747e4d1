/* The ZLG7290. It is slow, so it gets one register a write, and a rest after each. */
#include "key_registers.h"
#include "keys.h"

enum {
    REG_COMMAND = 0x07,
    REG_FLASH_TIMING = 0x0C,
    REG_LAST_SCANNED = 0x0D,
    REG_DIGITS = 0x10,
};

enum {
    COMMAND_SEGMENT = 0x01,
    COMMAND_SHIFT_LEFT = 0x10,
    COMMAND_SHIFT_RIGHT = 0x20,
    COMMAND_ROTATE_LEFT = 0x30,
    COMMAND_ROTATE_RIGHT = 0x40,
    COMMAND_SYSTEM_BIT = 0x50,
    COMMAND_DECODE = 0x60,
    COMMAND_FLASH = 0x70,
};

enum {
    SAW_KEY_CLEARED,
    SAW_KEY_STAY_SET,
    SAW_FUNCTION_CODE,
};

static const char *const observations[] = {
    [SAW_KEY_CLEARED] = "reading the Key register cleared it",
    [SAW_KEY_STAY_SET] = "the Key register stayed set after it was read",
    [SAW_FUNCTION_CODE] = "a function key also appeared in the Key register, as 57 to 64",
};

/* Some chips also put the function keys in Key, as 57 to 64. */
#define HIGHEST_KEY_CODE 64
#define RELEASE_POLL_US 50000

static int write_register(struct segpanel_chip *chip, uint8_t reg, uint8_t value,
                          struct segpanel_error *error)
{
    return wire_i2c_write(&chip->wire, reg, &value, 1, error);
}

static int write_command(struct segpanel_chip *chip, uint8_t command, uint8_t operand,
                         struct segpanel_error *error)
{
    return wire_i2c_write(&chip->wire, REG_COMMAND, (uint8_t[]){command, operand}, 2, error);
}

static int read_registers(struct segpanel_chip *chip, uint8_t reg, uint8_t *bytes, size_t count,
                          struct segpanel_error *error)
{
    return wire_i2c_read(&chip->wire, reg, bytes, count, error);
}

static int decode(struct segpanel_chip *chip, unsigned digit, unsigned code, unsigned flags,
                  struct segpanel_error *error)
{
    return write_command(chip, COMMAND_DECODE | digit, decode_operand(code, flags), error);
}

static int set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error)
{
    return write_register(chip, REG_DIGITS + digit, reverse_bits(segments), error);
}

static int read_digit(struct segpanel_chip *chip, unsigned digit, uint16_t *segments,
                      struct segpanel_error *error)
{
    uint8_t byte = 0;
    int result = read_registers(chip, REG_DIGITS + digit, &byte, 1, error);
    *segments = reverse_bits(byte);
    return result;
}

static int probe(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return key_registers_probe(chip, read_registers, error);
}

static int set_segment(struct segpanel_chip *chip, unsigned digit, unsigned segment, bool on,
                       struct segpanel_error *error)
{
    return write_command(chip, COMMAND_SEGMENT, on << 7 | digit << 3 | segment, error);
}

static int shift(struct segpanel_chip *chip, enum segpanel_direction direction, unsigned count,
                 bool rotate, struct segpanel_error *error)
{
    static const uint8_t commands[2][2] = {
        [SEGPANEL_LEFT] = {COMMAND_SHIFT_LEFT, COMMAND_ROTATE_LEFT},
        [SEGPANEL_RIGHT] = {COMMAND_SHIFT_RIGHT, COMMAND_ROTATE_RIGHT},
    };
    return write_register(chip, REG_COMMAND, commands[direction][rotate] | (count - 1), error);
}

static int set_system_bit(struct segpanel_chip *chip, unsigned bit, bool on,
                          struct segpanel_error *error)
{
    return write_register(chip, REG_COMMAND, COMMAND_SYSTEM_BIT | on << 3 | bit, error);
}

static int set_flash_timing(struct segpanel_chip *chip, uint16_t timing,
                            struct segpanel_error *error)
{
    return write_register(chip, REG_FLASH_TIMING, timing, error);
}

static int set_flash(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error)
{
    return write_command(chip, COMMAND_FLASH, mask, error);
}

static int set_scan_count(struct segpanel_chip *chip, uint16_t digits, struct segpanel_error *error)
{
    return write_register(chip, REG_LAST_SCANNED, digits - 1, error);
}

/*
 * On some boards Key stays set while its key is held, so a function key's change makes the old
 * press look new. Read Key again: if it is still set, this is such a board, and the press is the
 * old one.
 */
static int drop_old_press(struct segpanel_chip *chip, struct key_reading *reading,
                          struct segpanel_error *error)
{
    if (!reading->code || reading->functions == keys_modifiers(chip) ||
        reading->repeats != chip->keys.hold.chip_repeats ||
        !key_registers_continue_hold(chip, reading))
        return 0;
    uint8_t again;
    int result = read_registers(chip, REG_KEY, &again, 1, error);
    if (result >= 0 && again == reading->code)
        reading->code = 0;
    return result;
}

static int observe_key_register(struct segpanel_chip *chip, const struct key_reading *reading,
                                struct segpanel_error *error)
{
    if (reading->is_function_code)
        chip->observed |= BIT(SAW_FUNCTION_CODE);
    if (!reading->code)
        return 0;
    uint8_t again;
    int result = read_registers(chip, REG_KEY, &again, 1, error);
    if (result >= 0 && (!again || again == reading->code))
        chip->observed |= BIT(again ? SAW_KEY_STAY_SET : SAW_KEY_CLEARED);
    return result;
}

static int read_new_key(struct segpanel_chip *chip, struct key_reading *reading,
                        struct segpanel_error *error)
{
    int result = key_registers_read(chip, read_registers, HIGHEST_KEY_CODE, reading, error);
    if (result >= 0 && chip->observing)
        result = observe_key_register(chip, reading, error);
    if (result < 0)
        return result;
    bool may_be_old = chip->keys.key_was_set;
    chip->keys.key_was_set = reading->code;
    return may_be_old ? drop_old_press(chip, reading, error) : 0;
}

/*
 * Key is read only when SystemReg says that it is new, which makes one press one event whether or
 * not reading clears it. The datasheet promises neither that flag nor an interrupt for a function
 * key's release, so that is polled for.
 */
static int read_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    uint8_t system = 0;
    struct key_reading reading = {0};
    int result = 0;
    if (keys_modifiers(chip))
        result = key_registers_read_functions(chip, read_registers, &reading.functions, error);
    if (result >= 0)
        result = key_registers_begin(chip, read_registers, &system, error);
    if (result >= 0 && system & SYSTEM_KEY_AVAILABLE)
        result = read_new_key(chip, &reading, error);
    if (result < 0)
        return result;
    key_registers_report(chip, &reading);
    if (keys_modifiers(chip))
        chip->keys.recheck_us = RELEASE_POLL_US;
    return 0;
}

const struct driver zlg7290_driver = {
    .rules = {.nack_retries = 2, .reset_rest_us = 300000},
    .font_size = 32,
    .decode_flags = SEGPANEL_DECODE_DOT | SEGPANEL_DECODE_FLASH,
    .min_scan_count = 1,
    .observations = observations,
    .paint = paint_one_cell,
    .read_keys = read_keys,
    .probe = probe,
    .read_digit = read_digit,
    .decode = decode,
    .set_digit = set_digit,
    .set_segment = set_segment,
    .shift = shift,
    .set_system_bit = set_system_bit,
    .set_flash_timing = set_flash_timing,
    .set_flash = set_flash,
    .set_scan_count = set_scan_count,
};
