/* The HT16K33. Each COM is a digit of 16 outputs. Its own blinking takes the whole display. */
#include "driver.h"
#include "errors.h"
#include "keys.h"

enum {
    REG_RAM = 0x00,
    COMMAND_OSCILLATOR_ON = 0x21,
    REG_KEYS = 0x40,
    COMMAND_DISPLAY_OFF = 0x80,
    COMMAND_DISPLAY_ON = 0x81,
    COMMAND_ROW15_IS_OUTPUT = 0xA0,
    COMMAND_ROW15_IS_LOW_INT = 0xA1,
    COMMAND_DIMMING = 0xE0,
};

#define DIGITS 8
#define RAM_SIZE (2 * DIGITS)
#define ROW15 0x8000
#define KEY_LINES 3
#define KEYS_ON_A_LINE 13
/* A read clears the keys, and a held one is set again by a later scan, within 30 ms. */
#define KEY_SCAN_US 35000
#define STEADY_READINGS 3

enum {
    SAW_HELD_KEY_AGAIN,
};

static const char *const observations[] = {
    [SAW_HELD_KEY_AGAIN] = "a held key was reported again after it had been read",
};

static struct chip_shape shape(const struct segpanel_config *config)
{
    return (struct chip_shape){DIGITS, config->key_int ? ROW15 - 1 : UINT16_MAX};
}

static int write_command(struct segpanel_chip *chip, uint8_t command, struct segpanel_error *error)
{
    return wire_i2c_write(&chip->wire, command, NULL, 0, error);
}

static int read_registers(struct segpanel_chip *chip, uint8_t reg, uint8_t *bytes, size_t count,
                          struct segpanel_error *error)
{
    return wire_i2c_read(&chip->wire, reg, bytes, count, error);
}

static uint8_t ram_byte(const uint16_t *digits, unsigned address)
{
    return (uint8_t)(digits[address / 2] >> 8 * (address % 2));
}

static int write_ram(struct segpanel_chip *chip, const uint16_t *digits, unsigned first,
                     unsigned last, struct segpanel_error *error)
{
    uint8_t ram[RAM_SIZE];
    for (unsigned address = 0; address < RAM_SIZE; address++)
        ram[address] = ram_byte(digits, address);
    return wire_i2c_write(&chip->wire, REG_RAM + first, &ram[first], last - first + 1, error);
}

static int set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error)
{
    uint16_t digits[DIGITS] = {0};
    digits[digit] = segments;
    return write_ram(chip, digits, 2 * digit, 2 * digit + 1, error);
}

static int read_digit(struct segpanel_chip *chip, unsigned digit, uint16_t *segments,
                      struct segpanel_error *error)
{
    uint8_t bytes[2] = {0};
    int result = read_registers(chip, REG_RAM + 2 * digit, bytes, sizeof bytes, error);
    *segments = (bytes[0] | bytes[1] << 8) & chip->output_mask;
    return result;
}

static int set_brightness(struct segpanel_chip *chip, bool on, unsigned step,
                          struct segpanel_error *error)
{
    int result = write_command(chip, COMMAND_DIMMING | step, error);
    if (result < 0)
        return result;
    return write_command(chip, on ? COMMAND_DISPLAY_ON : COMMAND_DISPLAY_OFF, error);
}

/* The RAM is random at power-up, so the display is turned on last. Nothing here turns it off. */
static int write_everything(struct segpanel_chip *chip, const uint16_t *digits,
                            struct segpanel_error *error)
{
    bool has_key_int = !(chip->output_mask & ROW15);
    int result = write_command(chip, COMMAND_OSCILLATOR_ON, error);
    if (result >= 0)
        result = write_ram(chip, digits, 0, RAM_SIZE - 1, error);
    if (result >= 0)
        result = write_command(
            chip, has_key_int ? COMMAND_ROW15_IS_LOW_INT : COMMAND_ROW15_IS_OUTPUT, error);
    return result < 0 ? result : set_brightness(chip, true, chip->wanted[CELL_BRIGHTNESS], error);
}

static int reset(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return write_everything(chip, (uint16_t[DIGITS]){0}, error);
}

static int paint(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                 struct segpanel_error *error)
{
    if (cell_set_any(chip->stale)) {
        *cells = chip->cells;
        return write_everything(chip, chip->wanted, error);
    }
    if (cell == CELL_BRIGHTNESS) {
        cells->digits = 0;
        return write_command(chip, COMMAND_DIMMING | chip->wanted[CELL_BRIGHTNESS], error);
    }
    uint32_t changed = 0;
    for (unsigned address = 0; address < RAM_SIZE; address++)
        if (ram_byte(chip->wanted, address) != ram_byte(chip->held, address))
            changed |= BIT(address);
    cells->settings = 0;
    return write_ram(chip, chip->wanted, lowest_bit(changed), highest_bit(changed), error);
}

/* The keys cannot be read twice, so the display's RAM shows whether the data line is steady. */
static int probe(struct segpanel_chip *chip, struct segpanel_error *error)
{
    uint8_t bytes[2];
    int result = read_registers(chip, REG_RAM, bytes, sizeof bytes, error);
    if (result < 0)
        return result;
    return keys_read_steady(chip, read_registers, REG_RAM, bytes, sizeof bytes, STEADY_READINGS,
                            error);
}

static int read_key_ram(struct segpanel_chip *chip, uint64_t *down, struct segpanel_error *error)
{
    if (chip->wire.i2c->splits_reads)
        return error_set(error, -ENOTSUP,
                         "the ht16k33's keys must be read in one block, which this I2C adapter "
                         "cannot do: use another, such as i2c-gpio, or use none of its keys");
    uint8_t bytes[2 * KEY_LINES];
    int result = read_registers(chip, REG_KEYS, bytes, sizeof bytes, error);
    for (unsigned line = 0; line < KEY_LINES && result >= 0; line++) {
        uint64_t keys = bytes[2 * line] | bytes[2 * line + 1] << 8;
        if (keys >> KEYS_ON_A_LINE)
            return keys_refuse_noise(chip, error);
        *down |= keys << KEYS_ON_A_LINE * line;
    }
    return result;
}

/* A read before the next scan would take a held key for released. INT does not mark releases. */
static int read_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    struct key_state *keys = &chip->keys;
    int64_t too_soon_us = keys->next_read_at_us - wire_now_us(&chip->wire);
    if (keys->down && too_soon_us > 0) {
        keys->recheck_us = (uint32_t)too_soon_us;
        return keys->after_noise ? probe(chip, error) : 0;
    }
    uint64_t down = 0;
    int result = keys->after_noise ? probe(chip, error) : 0;
    if (result < 0)
        return result;
    result = read_key_ram(chip, &down, error);
    keys->next_read_at_us = wire_now_us(&chip->wire) + KEY_SCAN_US;
    if (result >= 0 && down & ~keys->down)
        result = probe(chip, error);
    if (result < 0)
        return result;
    if (chip->observing && down & keys->down)
        chip->observed |= BIT(SAW_HELD_KEY_AGAIN);
    keys_update(chip, down);
    keys->recheck_us = down ? KEY_SCAN_US : 0;
    return 0;
}

const struct driver ht16k33_driver = {
    .observations = observations,
    .shape = shape,
    .paint = paint,
    .read_keys = read_keys,
    .probe = probe,
    .read_digit = read_digit,
    .reset = reset,
    .set_digit = set_digit,
    .set_brightness = set_brightness,
};
