#include "tm16xx.h"

#include <string.h>

enum {
    COMMAND_MODE = 0x00,
    COMMAND_AUTO_INCREMENT = 0x40,
    COMMAND_READ_KEYS = 0x42,
    COMMAND_FIXED_ADDRESS = 0x44,
    COMMAND_DISPLAY = 0x80,
    COMMAND_ADDRESS = 0xC0,
};

#define DISPLAY_ON 0x08
#define GRIDS_IN_MODE_0 4
#define MAX_RAM_SIZE 16
#define MAX_DIGITS 11

static const struct tm16xx_variant *variant_of(const struct segpanel_chip *chip)
{
    return chip->driver->variant;
}

static int write_command(struct segpanel_chip *chip, uint8_t command, struct segpanel_error *error)
{
    return wire_serial_write(&chip->wire, &command, 1, error);
}

static int write_addressed(struct segpanel_chip *chip, const uint8_t ram[MAX_RAM_SIZE],
                           unsigned first, unsigned count, struct segpanel_error *error)
{
    uint8_t frame[1 + MAX_RAM_SIZE] = {COMMAND_ADDRESS | first};
    memcpy(&frame[1], &ram[first], count);
    return wire_serial_write(&chip->wire, frame, 1 + count, error);
}

int tm16xx_set_write_mode(struct segpanel_chip *chip, struct segpanel_error *error)
{
    int result = chip->write_mode_is_set ? 0 : write_command(chip, COMMAND_AUTO_INCREMENT, error);
    chip->write_mode_is_set = result >= 0;
    return result;
}

static int write_burst(struct segpanel_chip *chip, const uint8_t ram[MAX_RAM_SIZE], unsigned first,
                       unsigned count, struct segpanel_error *error)
{
    int result = tm16xx_set_write_mode(chip, error);
    return result < 0 ? result : write_addressed(chip, ram, first, count, error);
}

/* With common anodes, the grid picks the segment and the bit picks the digit. */
static void lay_out(const struct segpanel_chip *chip, const uint16_t *digits,
                    uint8_t ram[MAX_RAM_SIZE])
{
    memset(ram, 0, MAX_RAM_SIZE);
    for (unsigned digit = 0; digit < chip->digits; digit++) {
        for (unsigned segment = 0; segment < chip->outputs; segment++) {
            unsigned grid = chip->common_anode ? segment : digit;
            unsigned bit = chip->common_anode ? digit : segment;
            if (digits[digit] & BIT(segment))
                ram[variant_of(chip)->bytes_per_grid * grid + bit / 8] |= BIT(bit % 8);
        }
    }
}

/* The mask of the addresses that are not 0 for these digits. */
static uint32_t addresses_of(const struct segpanel_chip *chip, const uint16_t *digits)
{
    uint8_t ram[MAX_RAM_SIZE];
    uint32_t addresses = 0;
    lay_out(chip, digits, ram);
    for (unsigned address = 0; address < MAX_RAM_SIZE; address++)
        if (ram[address])
            addresses |= BIT(address);
    return addresses;
}

int tm16xx_set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error)
{
    uint16_t digits[MAX_DIGITS] = {0};
    digits[digit] = UINT16_MAX;
    uint32_t addresses = addresses_of(chip, digits);

    uint8_t ram[MAX_RAM_SIZE];
    memcpy(digits, chip->held, sizeof digits);
    digits[digit] = segments;
    lay_out(chip, digits, ram);

    int result = write_command(chip, COMMAND_FIXED_ADDRESS, error);
    for (; addresses && result >= 0; addresses &= addresses - 1)
        result = write_addressed(chip, ram, lowest_bit(addresses), 1, error);
    return result;
}

int tm16xx_set_brightness(struct segpanel_chip *chip, bool on, unsigned step,
                          struct segpanel_error *error)
{
    return write_command(chip, COMMAND_DISPLAY | (on ? DISPLAY_ON : 0) | step, error);
}

/* Sets the number of grids, on a chip that has a choice. This also turns the display off. */
static int set_grids(struct segpanel_chip *chip, struct segpanel_error *error)
{
    if (!chip->grids)
        return 0;
    int result = write_command(chip, COMMAND_MODE | (chip->grids - GRIDS_IN_MODE_0), error);
    chip->was_set_up |= result >= 0;
    return result;
}

/* There is no reset command: this is the datasheet's power-up sequence. */
int tm16xx_reset(struct segpanel_chip *chip, struct segpanel_error *error)
{
    int result = set_grids(chip, error);
    if (result >= 0)
        result =
            write_burst(chip, (uint8_t[MAX_RAM_SIZE]){0}, 0, variant_of(chip)->ram_size, error);
    return result < 0 ? result
                      : tm16xx_set_brightness(chip, true, chip->wanted[CELL_BRIGHTNESS], error);
}

/*
 * The chip may have lost power unseen, so the display is never turned on without writing all of
 * its RAM first. Changing the grids may disturb the RAM, so the first frame sets them first. Later
 * ones set them just before they turn the display on, which is then off for only one byte.
 */
static int paint_everything(struct segpanel_chip *chip, const uint8_t ram[MAX_RAM_SIZE],
                            struct segpanel_error *error)
{
    bool is_first = !chip->was_set_up;
    int result = is_first ? set_grids(chip, error) : 0;
    if (result >= 0)
        result = write_burst(chip, ram, 0, variant_of(chip)->ram_size, error);
    bool may_have_lost_grids = cell_set_any(chip->stale) || chip->grids != chip->model->max_grids;
    if (result >= 0 && may_have_lost_grids && !is_first) {
        result = set_grids(chip, error);
        wire_skip_rest(&chip->wire);
    }
    return result < 0 ? result
                      : tm16xx_set_brightness(chip, true, chip->wanted[CELL_BRIGHTNESS], error);
}

int tm16xx_write_digits(struct segpanel_chip *chip, unsigned first, unsigned last,
                        struct segpanel_error *error)
{
    uint8_t ram[MAX_RAM_SIZE];
    unsigned width = variant_of(chip)->bytes_per_grid;
    lay_out(chip, chip->wanted, ram);
    return write_burst(chip, ram, first * width, (last - first + 1) * width, error);
}

int tm16xx_paint(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                 struct segpanel_error *error)
{
    (void)cell;
    uint8_t ram[MAX_RAM_SIZE];
    lay_out(chip, chip->wanted, ram);
    if (cell_set_any(chip->stale) || cell_set_has(*cells, CELL_BRIGHTNESS)) {
        *cells = chip->cells;
        return paint_everything(chip, ram, error);
    }
    uint16_t changes[MAX_DIGITS];
    for (unsigned digit = 0; digit < MAX_DIGITS; digit++)
        changes[digit] = chip->wanted[digit] ^ chip->held[digit];
    uint32_t addresses = addresses_of(chip, changes);
    unsigned first = lowest_bit(addresses);
    return write_burst(chip, ram, first, highest_bit(addresses) - first + 1, error);
}

int tm16xx_read_key_bytes(struct segpanel_chip *chip, uint8_t *bytes, size_t count,
                          uint8_t wanted_bits, struct segpanel_error *error)
{
    chip->write_mode_is_set = false;
    return wire_serial_read_quickly(&chip->wire, COMMAND_READ_KEYS, bytes, count, wanted_bits,
                                    error);
}
