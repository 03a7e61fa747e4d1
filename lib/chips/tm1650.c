/* The TM1650. Its command takes the place of the I2C address, and one byte follows. */
#include "driver.h"
#include "keys.h"

enum {
    COMMAND_CONTROL = 0x48,
    COMMAND_READ_KEY = 0x4F,
    COMMAND_DIGIT = 0x68, /* plus 2 for each digit */
};

#define DISPLAY_ON 0x01
#define KEY_IS_DOWN 0x40
#define KEY_FIXED_BITS 0xC4 /* in the code of a key that is down, these are 44 */
#define KEYS_IN_A_ROW 4
#define ROW_OF_TWO_KEYS 7 /* KI1 and KI2 together */
/* Most noise bytes are valid codes, so one second reading would not be enough. */
#define STEADY_READINGS 4
#define STEADY_READINGS_AFTER_NOISE 6

static int set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error)
{
    return wire_i2c_command(&chip->wire, COMMAND_DIGIT + 2 * digit, &(uint8_t){segments}, error);
}

/* Levels 1 to 7 ascend, and 0 is the brightest. A display that is off scans no keys. */
static int set_brightness(struct segpanel_chip *chip, bool on, unsigned step,
                          struct segpanel_error *error)
{
    uint8_t control = on ? (step + 1) % 8 << 4 | DISPLAY_ON : 0;
    return wire_i2c_command(&chip->wire, COMMAND_CONTROL, &control, error);
}

static int write_digits(struct segpanel_chip *chip, const uint16_t *segments, uint64_t digits,
                        struct segpanel_error *error)
{
    int result = 0;
    for (; digits && result >= 0; digits &= digits - 1)
        result = set_digit(chip, lowest_bit(digits), segments[lowest_bit(digits)], error);
    return result;
}

/* The chip may have lost power unseen, so the display is never turned on before all its digits. */
static int write_everything(struct segpanel_chip *chip, const uint16_t *segments,
                            struct segpanel_error *error)
{
    int result = write_digits(chip, segments, chip->cells.digits, error);
    return result < 0 ? result : set_brightness(chip, true, chip->wanted[CELL_BRIGHTNESS], error);
}

static int reset(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return write_everything(chip, (uint16_t[CELL_COUNT]){0}, error);
}

static int paint(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                 struct segpanel_error *error)
{
    (void)cell;
    if (!cell_set_has(*cells, CELL_BRIGHTNESS))
        return write_digits(chip, chip->wanted, cells->digits, error);
    *cells = chip->cells;
    return write_everything(chip, chip->wanted, error);
}

static int read_code(struct segpanel_chip *chip, uint8_t command, uint8_t *code, size_t count,
                     struct segpanel_error *error)
{
    (void)count;
    return wire_i2c_command(&chip->wire, command, code, error);
}

/* After a release only bit 6 is sure to clear: the rest may still be the last key's. */
static bool is_valid(uint8_t code)
{
    return code < KEY_IS_DOWN || (code & KEY_FIXED_BITS) == 0x44;
}

static uint64_t keys_of(uint8_t code)
{
    unsigned row = code >> 3 & 7, column = code & 3;
    if (!(code & KEY_IS_DOWN))
        return 0;
    if (row == ROW_OF_TWO_KEYS)
        return BIT64(column) | BIT64(KEYS_IN_A_ROW + column);
    return BIT64(KEYS_IN_A_ROW * row + column);
}

/* The chip debounces, and reading clears nothing. */
static int read_checked_code(struct segpanel_chip *chip, bool always_confirm, uint8_t *code,
                             struct segpanel_error *error)
{
    int result = read_code(chip, COMMAND_READ_KEY, code, 1, error);
    if (result < 0 || (!always_confirm && is_valid(*code) && keys_of(*code) == chip->keys.down))
        return result;
    unsigned times = chip->keys.after_noise ? STEADY_READINGS_AFTER_NOISE : STEADY_READINGS;
    result = keys_read_steady(chip, read_code, COMMAND_READ_KEY, code, 1, times, error);
    return result >= 0 && !is_valid(*code) ? keys_refuse_noise(chip, error) : result;
}

static int read_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    uint8_t code = 0;
    int result = read_checked_code(chip, chip->keys.after_noise, &code, error);
    if (result >= 0)
        keys_update(chip, keys_of(code));
    return result;
}

static int probe(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return read_checked_code(chip, true, &(uint8_t){0}, error);
}

const struct driver tm1650_driver = {
    .rules.i2c_commands = {COMMAND_CONTROL, COMMAND_READ_KEY, COMMAND_DIGIT, COMMAND_DIGIT + 2,
                           COMMAND_DIGIT + 4, COMMAND_DIGIT + 6},
    .paint = paint,
    .read_keys = read_keys,
    .probe = probe,
    .reset = reset,
    .set_digit = set_digit,
    .set_brightness = set_brightness,
};
