/* The TM1637: two wires with an acknowledge, one byte for each digit, and one key at a time. */
#include "keys.h"
#include "tm16xx.h"

#define DIGITS 6
#define DIGITS_IN_A_REFRESH_STEP 2
#define NO_KEY 0xFF
#define FIRST_KEY_CODE 0xF7 /* the codes count down from here */

enum {
    SAW_HELD_KEY_AGAIN,
    SAW_HELD_KEY_VANISH,
};

static const char *const observations[] = {
    [SAW_HELD_KEY_AGAIN] = "a held key was reported again with no other command between",
    [SAW_HELD_KEY_VANISH] = "a held key read as FF with no other command between",
};

/*
 * A byte takes over a millisecond, so a refresh goes in short steps that a change can come between.
 * Its last step turns the display on, once every digit has been written.
 */
static int paint(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                 struct segpanel_error *error)
{
    if (cell_set_any(chip->unknown) || cell_has_changed(chip, CELL_BRIGHTNESS) ||
        (cell == CELL_BRIGHTNESS && chip->stale.digits)) {
        *cells = chip->cells;
        return tm16xx_paint(chip, cell, cells, error);
    }
    if (cell == CELL_BRIGHTNESS)
        return paint_one_cell(chip, cell, cells, error);
    if (!cell_has_changed(chip, cell))
        cells->digits &= cell_set_of_digits(cell, cell + DIGITS_IN_A_REFRESH_STEP - 1).digits;
    unsigned first = lowest_bit(cells->digits), last = highest_bit(cells->digits);
    *cells = cell_set_of_digits(first, last);
    return tm16xx_write_digits(chip, first, last, error);
}

static int read_code(struct segpanel_chip *chip, uint8_t *code, struct segpanel_error *error)
{
    return tm16xx_read_key_bytes(chip, code, 1, 0xFF, error);
}

static int read_contacts(struct segpanel_chip *chip, uint64_t *contacts,
                         struct segpanel_error *error)
{
    uint8_t code = NO_KEY, again = NO_KEY;
    int result = read_code(chip, &code, error);
    *contacts = 0;
    if (result < 0 || code == NO_KEY)
        return result;
    unsigned key = FIRST_KEY_CODE - (unsigned)code;
    if (key >= chip->model->ordinary_keys)
        return keys_refuse_noise(chip, error);
    *contacts = BIT64(key);
    if (chip->observing && chip->keys.changing && !chip->keys.down) {
        if ((result = read_code(chip, &again, error)) < 0)
            return result;
        chip->observed |= BIT(again == NO_KEY ? SAW_HELD_KEY_VANISH : SAW_HELD_KEY_AGAIN);
    }
    /* Some chips report a held key again only after another command. */
    return tm16xx_set_write_mode(chip, error);
}

static int read_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return keys_read_contacts(chip, read_contacts, error);
}

/* Any command is acknowledged, and this one changes nothing. */
static int probe(struct segpanel_chip *chip, struct segpanel_error *error)
{
    chip->write_mode_is_set = false;
    return tm16xx_set_write_mode(chip, error);
}

static const struct tm16xx_variant variant = {.ram_size = DIGITS, .bytes_per_grid = 1};

const struct driver tm1637_driver = {
    .variant = &variant,
    .observations = observations,
    .paint = paint,
    .read_keys = read_keys,
    .probe = probe,
    TM16XX_COMMANDS,
};
