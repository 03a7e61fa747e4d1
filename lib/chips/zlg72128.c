/* The ZLG72128, and the ZLG72128B, which adds SPI and a scan count. */
#include "key_registers.h"

#include <string.h>

#define DIGITS 12

enum {
    REG_COMMAND = 0x07,
    REG_FLASH_TIMING = 0x0B,
    REG_BLANK = 0x0C,
    REG_FLASH = 0x0E,
    REG_DIGITS = 0x10,
};

enum {
    COMMAND_SEGMENT = 0x10,
    COMMAND_DECODE = 0x20,
    COMMAND_RESET = 0x30,
    COMMAND_TEST = 0x40,
    COMMAND_SHIFT_LEFT = 0x50,
    COMMAND_ROTATE_LEFT = 0x60,
    COMMAND_SHIFT_RIGHT = 0x70,
    COMMAND_ROTATE_RIGHT = 0x80,
    COMMAND_SCAN_COUNT = 0x90,
};

/* On SPI, the first byte is the register and then one of these two bits. */
enum {
    SERIAL_WRITE = 0x01,
    SERIAL_READ = 0x02,
};

static int write_registers(struct segpanel_chip *chip, uint8_t reg, const uint8_t *bytes,
                           size_t count, struct segpanel_error *error)
{
    if (chip->wire.i2c)
        return wire_i2c_write(&chip->wire, reg, bytes, count, error);
    uint8_t frame[1 + DIGITS] = {reg << 2 | SERIAL_WRITE};
    memcpy(&frame[1], bytes, count);
    return wire_serial_write(&chip->wire, frame, 1 + count, error);
}

static int read_registers(struct segpanel_chip *chip, uint8_t reg, uint8_t *bytes, size_t count,
                          struct segpanel_error *error)
{
    if (chip->wire.i2c)
        return wire_i2c_read(&chip->wire, reg, bytes, count, error);
    return wire_serial_read(&chip->wire, reg << 2 | SERIAL_READ, bytes, count, error);
}

static int write_one(struct segpanel_chip *chip, uint8_t reg, uint8_t value,
                     struct segpanel_error *error)
{
    return write_registers(chip, reg, &value, 1, error);
}

static int write_two(struct segpanel_chip *chip, uint8_t reg, uint8_t first, uint8_t second,
                     struct segpanel_error *error)
{
    return write_registers(chip, reg, (uint8_t[]){first, second}, 2, error);
}

static int reset(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return write_one(chip, REG_COMMAND, COMMAND_RESET, error);
}

static int test(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return write_one(chip, REG_COMMAND, COMMAND_TEST, error);
}

static int decode(struct segpanel_chip *chip, unsigned digit, unsigned code, unsigned flags,
                  struct segpanel_error *error)
{
    return write_two(chip, REG_COMMAND, COMMAND_DECODE | digit, decode_operand(code, flags), error);
}

static int set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error)
{
    return write_one(chip, REG_DIGITS + digit, segments, error);
}

static int set_segment(struct segpanel_chip *chip, unsigned digit, unsigned segment, bool on,
                       struct segpanel_error *error)
{
    return write_two(chip, REG_COMMAND, COMMAND_SEGMENT | on, digit << 4 | segment, error);
}

static int shift(struct segpanel_chip *chip, enum segpanel_direction direction, unsigned count,
                 bool rotate, struct segpanel_error *error)
{
    static const uint8_t commands[2][2] = {
        [SEGPANEL_LEFT] = {COMMAND_SHIFT_LEFT, COMMAND_ROTATE_LEFT},
        [SEGPANEL_RIGHT] = {COMMAND_SHIFT_RIGHT, COMMAND_ROTATE_RIGHT},
    };
    return write_one(chip, REG_COMMAND, commands[direction][rotate] | count, error);
}

static int set_flash_timing(struct segpanel_chip *chip, uint16_t timing,
                            struct segpanel_error *error)
{
    return write_one(chip, REG_FLASH_TIMING, timing, error);
}

static int set_flash(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error)
{
    return write_two(chip, REG_FLASH, mask >> 8, mask & 0xFF, error);
}

static int set_blank(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error)
{
    return write_two(chip, REG_BLANK, mask >> 8, mask & 0xFF, error);
}

static int set_scan_count(struct segpanel_chip *chip, uint16_t digits, struct segpanel_error *error)
{
    return write_one(chip, REG_COMMAND, COMMAND_SCAN_COUNT | digits, error);
}

/* One burst from the first digit that is due to the last, so that a number changes at once. */
static int paint(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                 struct segpanel_error *error)
{
    if (!cell_is_digit(cell))
        return paint_one_cell(chip, cell, cells, error);
    unsigned first = lowest_bit(cells->digits), last = highest_bit(cells->digits);
    uint8_t bytes[DIGITS];
    for (unsigned digit = 0; digit < DIGITS; digit++)
        bytes[digit] = (uint8_t)chip->wanted[digit];
    *cells = cell_set_of_digits(first, last);
    return write_registers(chip, REG_DIGITS + first, &bytes[first], last - first + 1, error);
}

static int read_digit(struct segpanel_chip *chip, unsigned digit, uint16_t *segments,
                      struct segpanel_error *error)
{
    uint8_t byte = 0;
    int result = read_registers(chip, REG_DIGITS + digit, &byte, 1, error);
    *segments = byte;
    return result;
}

static int probe(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return key_registers_probe(chip, read_registers, error);
}

/*
 * Reading SystemReg releases the B's KEY_INT, and reading Key the original's. Key is used even if
 * SystemReg showed no key: a press can come between the two reads, and reading Key clears it.
 */
static int read_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    uint8_t system;
    struct key_reading reading;
    int result = key_registers_begin(chip, read_registers, &system, error);
    if (result < 0)
        return result;
    result = key_registers_read(chip, read_registers, chip->model->ordinary_keys, &reading, error);
    if (result < 0)
        return result;
    key_registers_report(chip, &reading);
    return 0;
}

// clang-format off
#define BOTH_VERSIONS                                                       \
    .rules = {.select_pause_us = 50, .byte_pause_us = 50,                   \
              .reply_pause_us = 50, .reset_rest_us = 10000},                \
    .font_size = 32,                                                        \
    .decode_flags = SEGPANEL_DECODE_DOT | SEGPANEL_DECODE_FLASH,            \
    .paint = paint,                                                         \
    .read_keys = read_keys,                                                 \
    .probe = probe,                                                         \
    .read_digit = read_digit,                                               \
    .reset = reset,                                                         \
    .test = test,                                                           \
    .decode = decode,                                                       \
    .set_digit = set_digit,                                                 \
    .set_segment = set_segment,                                             \
    .shift = shift,                                                         \
    .set_flash_timing = set_flash_timing,                                   \
    .set_flash = set_flash,                                                 \
    .set_blank = set_blank
// clang-format on

const struct driver zlg72128_driver = {BOTH_VERSIONS};
const struct driver zlg72128b_driver = {BOTH_VERSIONS, .set_scan_count = set_scan_count};
