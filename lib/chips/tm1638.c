/* The TM1638, TM1628 and FZH100: three wires, two bytes for each grid, and a bit for each key. */
#include "keys.h"
#include "tm16xx.h"

#include <errno.h>

#define MAX_KEY_BYTES 5

enum {
    SAW_UNUSED_BITS_CLEAR,
    SAW_UNUSED_BITS_SET,
};

static const char *const observations[] = {
    [SAW_UNUSED_BITS_CLEAR] = "a key reply had 0 in all the bits that belong to no key",
    [SAW_UNUSED_BITS_SET] = "a key reply had 1 in a bit that belongs to no key",
};

static uint8_t all_key_bits(const struct tm16xx_variant *variant)
{
    uint8_t bits = 0;
    for (unsigned input = 0; input < variant->key_inputs; input++)
        bits |= variant->key_bits[input][0] | variant->key_bits[input][1];
    return bits;
}

/* Keys are numbered along the scan lines of K1, then of K2 and K3. */
static int read_bitmap(struct segpanel_chip *chip, bool quickly, uint64_t *contacts,
                       struct segpanel_error *error)
{
    const struct tm16xx_variant *variant = chip->driver->variant;
    uint8_t reply[MAX_KEY_BYTES], key_bits = all_key_bits(variant), seen = 0;
    int result =
        tm16xx_read_key_bytes(chip, reply, variant->key_bytes, quickly ? key_bits : 0xFF, error);
    if (result < 0)
        return result;
    unsigned lines = 2 * variant->key_bytes;
    *contacts = 0;
    for (unsigned line = 0; line < lines; line++) {
        seen |= reply[line / 2];
        for (unsigned input = 0; input < variant->key_inputs; input++)
            if (reply[line / 2] & variant->key_bits[input][line % 2])
                *contacts |= BIT64(input * lines + line);
    }
    if (seen & variant->zero_bits)
        return keys_refuse_noise(chip, error);
    if (chip->observing && (key_bits | variant->zero_bits) != 0xFF)
        chip->observed |= BIT(seen & ~key_bits ? SAW_UNUSED_BITS_SET : SAW_UNUSED_BITS_CLEAR);
    return 0;
}

/* While no key is touched the read is a quick one. If that finds anything, a full one follows. */
static int read_matrix(struct segpanel_chip *chip, uint64_t *contacts, struct segpanel_error *error)
{
    const struct key_state *keys = &chip->keys;
    bool is_idle = !keys->down && !keys->changing && !keys->after_noise && !chip->observing;
    bool quickly = is_idle && chip->wire.bitbang;
    int result = read_bitmap(chip, quickly, contacts, error);
    bool found_something = result == -EPROTO || (result >= 0 && *contacts);
    return quickly && found_something ? read_bitmap(chip, false, contacts, error) : result;
}

static int read_matrix_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    return keys_read_contacts(chip, read_matrix, error);
}

/* Puts the write mode back, because another program may be showing frames on this chip. */
static int probe_matrix(struct segpanel_chip *chip, struct segpanel_error *error)
{
    uint64_t contacts;
    int result = read_bitmap(chip, false, &contacts, error);
    int restored = tm16xx_set_write_mode(chip, result < 0 ? NULL : error);
    return result < 0 ? result : restored;
}

/* With common anodes the roles swap: each SEG pin is a digit and each grid a segment. */
static struct chip_shape grid_shape(const struct segpanel_config *config, unsigned grids,
                                    uint16_t seg_pins)
{
    if (config->common_anode)
        return (struct chip_shape){highest_bit(seg_pins) + 1, BIT(grids) - 1};
    return (struct chip_shape){grids, seg_pins};
}

/* Each grid that is given up becomes a SEG pin: SEG12, SEG13 and then SEG14. */
static uint16_t freed_pins(const struct segpanel_config *config)
{
    return (BIT(config->model->max_grids - config->grids) - 1) << 11;
}

static struct chip_shape fzh100_shape(const struct segpanel_config *config)
{
    return grid_shape(config, config->grids, 0x7FF | freed_pins(config));
}

static struct chip_shape tm1628_shape(const struct segpanel_config *config)
{
    return grid_shape(config, config->grids, 0x3FF | freed_pins(config));
}

static struct chip_shape tm1638_shape(const struct segpanel_config *config)
{
    return grid_shape(config, 8, 0x3FF);
}

/* Its package very likely has no K2. The datasheet promises 0 only for bits 6 and 7. */
static const struct tm16xx_variant fzh100 = {
    .ram_size = 14,
    .bytes_per_grid = 2,
    .key_bytes = 5,
    .key_inputs = 1,
    .key_bits = {{0x01, 0x08}},
    .zero_bits = 0xC0,
};

static const struct tm16xx_variant tm1628 = {
    .ram_size = 14,
    .bytes_per_grid = 2,
    .key_bytes = 5,
    .key_inputs = 2,
    .key_bits = {{0x01, 0x08}, {0x02, 0x10}},
    .zero_bits = 0xC0,
};

static const struct tm16xx_variant tm1638 = {
    .ram_size = 16,
    .bytes_per_grid = 2,
    .key_bytes = 4,
    .key_inputs = 3,
    .key_bits = {{0x04, 0x40}, {0x02, 0x20}, {0x01, 0x10}},
    .zero_bits = 0x88,
};

#define SHARED_FUNCTIONS                                                                           \
    .observations = observations, .read_keys = read_matrix_keys, .probe = probe_matrix,            \
    TM16XX_COMMANDS, .paint = tm16xx_paint

const struct driver fzh100_driver = {
    .rules = {.select_pause_us = 10, .reply_pause_us = 10, .lsb_first = true, .bitbang.mode = 3},
    .variant = &fzh100,
    .shape = fzh100_shape,
    SHARED_FUNCTIONS,
};

const struct driver tm1628_driver = {
    .rules = {.select_pause_us = 2, .reply_pause_us = 10, .lsb_first = true, .bitbang.mode = 3},
    .variant = &tm1628,
    .shape = tm1628_shape,
    SHARED_FUNCTIONS,
};

/* A reply rises through a pull-up, so fast hosts that write well still misread keys. */
const struct driver tm1638_driver = {
    .rules = {.select_pause_us = 1,
              .reply_pause_us = 4,
              .lsb_first = true,
              .bitbang = {.mode = 3, .max_reply_hz = 250000}},
    .variant = &tm1638,
    .shape = tm1638_shape,
    SHARED_FUNCTIONS,
};
