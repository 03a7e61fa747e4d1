/*
 * The MAX7219, alone or in a chain. The chips shift even while they are not selected, and each
 * takes the last word that it holds when LOAD rises. So every frame has one word for every chip.
 */
#include "chain.h"
#include "driver.h"

enum {
    REG_NONE = 0x00,
    REG_DIGITS = 0x01,
    REG_DECODE = 0x09,
    REG_INTENSITY = 0x0A,
    REG_LAST_SCANNED = 0x0B,
    REG_RUNNING = 0x0C,
    REG_LAMP_TEST = 0x0F,
};

#define FIRST_DIGIT_OF_EACH_CHIP UINT64_C(0x0101010101010101)
#define MAX_CHIPS SEGPANEL_MAX_MODULES

_Static_assert(2 * MAX_CHIPS <= WIRE_MAX_FRAME, "a frame has a word for each chip");

static struct chip_shape shape(const struct segpanel_config *config)
{
    if (config->chain > CHIPS_A_LAYER)
        return (struct chip_shape){SEGPANEL_MAX_WIDE_DIGITS, 0xFFFF};
    return (struct chip_shape){DIGITS_A_CHIP * config->chain, 0xFF};
}

static int write_to_all(struct segpanel_chip *chip, uint8_t reg, uint8_t value,
                        struct segpanel_error *error)
{
    uint8_t frame[2 * MAX_CHIPS];
    for (unsigned i = 0; i < MAX_CHIPS; i++) {
        frame[2 * i] = reg;
        frame[2 * i + 1] = value;
    }
    return wire_serial_write(&chip->wire, frame, 2 * chip->chain, error);
}

/* Each frame gives every chip its next digit of `digits`, so they take at most eight frames. */
static int write_digits(struct segpanel_chip *chip, const uint16_t *segments, uint64_t digits,
                        struct segpanel_error *error)
{
    unsigned count = chip->chain;
    int result = 0;
    while (digits && result >= 0) {
        uint8_t frame[2 * MAX_CHIPS] = {REG_NONE};
        uint64_t sent = 0;
        for (unsigned i = 0; i < count; i++) {
            uint8_t own_digits = (uint8_t)(digits >> chain_first_digit(i));
            if (!own_digits)
                continue;
            unsigned digit = chain_first_digit(i) + lowest_bit(own_digits);
            /* The first word ends up in the farthest chip. */
            unsigned word = chip->chain_reversed ? i : count - 1 - i;
            frame[2 * word] = REG_DIGITS + digit % DIGITS_A_CHIP;
            frame[2 * word + 1] = segments_from_g_to_a(segments[digit] >> chain_first_output(i));
            sent |= BIT64(digit);
        }
        digits &= ~sent;
        result = wire_serial_write(&chip->wire, frame, 2 * count, error);
    }
    return result;
}

static int set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error)
{
    uint16_t digits[SEGPANEL_MAX_WIDE_DIGITS] = {0};
    digits[digit] = segments;
    return write_digits(chip, digits, BIT64(digit), error);
}

static int set_brightness(struct segpanel_chip *chip, bool on, unsigned step,
                          struct segpanel_error *error)
{
    int result = write_to_all(chip, REG_INTENSITY, step, error);
    return result < 0 ? result : write_to_all(chip, REG_RUNNING, on, error);
}

/*
 * Noise or a stray LOAD edge can change any register, so a refresh writes them all. The digits are
 * random at power-up, so `digits` must name all that are not yet written, and the chips are started
 * last. Nothing here stops them.
 */
static int set_up(struct segpanel_chip *chip, const uint16_t *segments, uint64_t digits,
                  struct segpanel_error *error)
{
    const uint8_t settings[][2] = {
        {REG_LAST_SCANNED, DIGITS_A_CHIP - 1},
        {REG_DECODE, 0},
        {REG_LAMP_TEST, 0},
        {REG_INTENSITY, (uint8_t)chip->wanted[CELL_BRIGHTNESS]},
    };
    int result = 0;
    for (size_t i = 0; i < sizeof settings / sizeof settings[0] && result >= 0; i++)
        result = write_to_all(chip, settings[i][0], settings[i][1], error);
    if (result >= 0)
        result = write_digits(chip, segments, digits, error);
    return result < 0 ? result : write_to_all(chip, REG_RUNNING, 1, error);
}

static int reset(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return set_up(chip, (uint16_t[SEGPANEL_MAX_WIDE_DIGITS]){0}, chip->cells.digits, error);
}

static int test(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return write_to_all(chip, REG_LAMP_TEST, 1, error);
}

/* A refresh takes one frame of digits a step, so that a change to a long chain waits little. */
static int paint(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                 struct segpanel_error *error)
{
    if (cell_set_any(chip->unknown) || (cell == CELL_BRIGHTNESS && cell_set_any(chip->stale))) {
        *cells = (struct cell_set){cells->digits | chip->stale.digits, chip->cells.settings};
        return set_up(chip, chip->wanted, cells->digits, error);
    }
    /* Dimming goes before more dots, or a long chain would draw amperes between the two. */
    if (cell == CELL_BRIGHTNESS || chip->wanted[CELL_BRIGHTNESS] < chip->held[CELL_BRIGHTNESS]) {
        *cells = (struct cell_set){.settings = chip->cells.settings};
        return write_to_all(chip, REG_INTENSITY, chip->wanted[CELL_BRIGHTNESS], error);
    }
    cells->settings = 0;
    if (!cell_has_changed(chip, cell))
        cells->digits &= FIRST_DIGIT_OF_EACH_CHIP << cell % DIGITS_A_CHIP;
    return write_digits(chip, chip->wanted, cells->digits, error);
}

const struct driver max7219_driver = {
    .shape = shape,
    .paint = paint,
    .reset = reset,
    .test = test,
    .set_digit = set_digit,
    .set_brightness = set_brightness,
};
