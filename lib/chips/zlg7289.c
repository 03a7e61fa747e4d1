/* The ZLG7289BS. */
#include "driver.h"
#include "keys.h"

enum {
    COMMAND_READ_KEY = 0x15,
    COMMAND_DECODE_BCD = 0x80,
    COMMAND_FLASH = 0x88,
    COMMAND_RAW = 0x90,
    COMMAND_BLANK = 0x98,
    COMMAND_SHIFT_RIGHT = 0xA0,
    COMMAND_SHIFT_LEFT = 0xA1,
    COMMAND_ROTATE_RIGHT = 0xA2,
    COMMAND_ROTATE_LEFT = 0xA3,
    COMMAND_RESET = 0xA4,
    COMMAND_TEST = 0xBF,
    COMMAND_SEGMENT_OFF = 0xC0,
    COMMAND_DECODE_HEX = 0xC8,
    COMMAND_SEGMENT_ON = 0xE0,
};

#define ALL_DIGITS 0xFF
#define NO_KEY 0xFF
/* A quarter of all noise bytes look like keys, so one second reading would not be enough. */
#define STEADY_READINGS 4
#define STEADY_READINGS_AFTER_NOISE 6

static int write_command(struct segpanel_chip *chip, uint8_t command, struct segpanel_error *error)
{
    return wire_serial_write(&chip->wire, &command, 1, error);
}

static int write_data(struct segpanel_chip *chip, uint8_t command, uint8_t data,
                      struct segpanel_error *error)
{
    return wire_serial_write(&chip->wire, (uint8_t[]){command, data}, 2, error);
}

static int reset(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return wire_serial_reset(&chip->wire, COMMAND_RESET, error);
}

static int test(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return write_command(chip, COMMAND_TEST, error);
}

static int decode(struct segpanel_chip *chip, unsigned digit, unsigned code, unsigned flags,
                  struct segpanel_error *error)
{
    uint8_t command = flags & SEGPANEL_DECODE_BCD ? COMMAND_DECODE_BCD : COMMAND_DECODE_HEX;
    return write_data(chip, command | digit, decode_operand(code, flags), error);
}

static int set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error)
{
    return write_data(chip, COMMAND_RAW | digit, segments_from_g_to_a(segments), error);
}

static int set_segment(struct segpanel_chip *chip, unsigned digit, unsigned segment, bool on,
                       struct segpanel_error *error)
{
    unsigned led = digit << 3 | lowest_bit(segments_from_g_to_a(BIT(segment)));
    return write_data(chip, on ? COMMAND_SEGMENT_ON : COMMAND_SEGMENT_OFF, led, error);
}

static int shift(struct segpanel_chip *chip, enum segpanel_direction direction, unsigned count,
                 bool rotate, struct segpanel_error *error)
{
    static const uint8_t commands[2][2] = {
        [SEGPANEL_LEFT] = {COMMAND_SHIFT_LEFT, COMMAND_ROTATE_LEFT},
        [SEGPANEL_RIGHT] = {COMMAND_SHIFT_RIGHT, COMMAND_ROTATE_RIGHT},
    };
    int result = 0;
    for (unsigned i = 0; i < count && result >= 0; i++)
        result = write_command(chip, commands[direction][rotate], error);
    return result;
}

static int set_flash(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error)
{
    return write_data(chip, COMMAND_FLASH, (uint8_t)~mask, error);
}

static int set_blank(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error)
{
    if (mask != ALL_DIGITS)
        return write_data(chip, COMMAND_BLANK, (uint8_t)~mask, error);
    /* The chip ignores a mask that blanks every digit, so clear them. */
    int result = 0;
    for (unsigned digit = 0; digit < chip->digits && result >= 0; digit++)
        result = set_digit(chip, digit, 0, error);
    return result;
}

static int read_reply(struct segpanel_chip *chip, uint8_t command, uint8_t *bytes, size_t count,
                      struct segpanel_error *error)
{
    return wire_serial_read(&chip->wire, command, bytes, count, error);
}

static int read_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    const struct key_state *keys = &chip->keys;
    uint8_t code, known = keys->down ? (uint8_t)lowest_bit(keys->down) : NO_KEY;
    int result = read_reply(chip, COMMAND_READ_KEY, &code, 1, error);
    if (result < 0 || (code == known && !keys->after_noise))
        return result;
    unsigned times = keys->after_noise ? STEADY_READINGS_AFTER_NOISE : STEADY_READINGS;
    result = keys_read_steady(chip, read_reply, COMMAND_READ_KEY, &code, 1, times, error);
    if (result < 0)
        return result;
    if (code != NO_KEY && code >= chip->model->ordinary_keys)
        return keys_refuse_noise(chip, error);
    keys_update(chip, code == NO_KEY ? 0 : BIT64(code));
    return 0;
}

const struct driver zlg7289_driver = {
    /* A key read is 15 FF. A chip that lost count after five bits would see BF, its test mode. */
    .rules = {.select_pause_us = 60,
              .byte_pause_us = 60,
              .reply_pause_us = 60,
              .bitbang = {.mode = 0, .longest_gap_us = 250},
              .reset_rest_us = 25000},
    .font_size = 16,
    .decode_flags = SEGPANEL_DECODE_DOT | SEGPANEL_DECODE_BCD,
    .paint = paint_one_cell,
    .read_keys = read_keys,
    .reset = reset,
    .test = test,
    .decode = decode,
    .set_digit = set_digit,
    .set_segment = set_segment,
    .shift = shift,
    .set_flash = set_flash,
    .set_blank = set_blank,
};
