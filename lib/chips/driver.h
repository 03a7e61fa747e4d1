/* What a chip family implements. A driver only moves bytes: arguments reach it already checked. */
#pragma once

#include "bus/wire.h"
#include "cells.h"
#include "model.h"

/* The last press of an ordinary key on a chip that counts repeats and reports no release. */
struct key_hold {
    uint8_t code; /* as in the Key register; 0 for none */
    uint8_t chip_repeats;
    uint32_t repeats;
    int64_t seen_at_us;
};

struct key_state {
    uint64_t down;    /* the keys that report a release, by index */
    bool after_noise; /* the last reply was one that no chip would give */
    struct key_hold hold;
    bool key_was_set; /* the ZLG7290's Key register, when last read */

    uint64_t changing; /* keys that wait to be debounced, and since when */
    int64_t changing_since_us[SEGPANEL_MAX_KEYS];
    uint32_t recheck_us;
    int64_t next_read_at_us; /* for a chip that must not be read too often */

    /* The events of the last read that the caller has not taken. A read gives no more than fit. */
    struct segpanel_key_event events[SEGPANEL_MAX_KEYS];
    unsigned event_count;
};

struct segpanel_chip {
    const struct segpanel_model *model;
    const struct driver *driver;
    struct wire wire;
    void *own;  /* what the driver's open() made */
    int key_fd; /* or -1 */
    unsigned digits, outputs;
    uint16_t output_mask;
    unsigned grids, chain;
    bool common_anode, chain_reversed;

    uint16_t wanted[CELL_COUNT];
    uint16_t held[CELL_COUNT]; /* as last written with success */
    struct cell_set cells;     /* the cells that this chip has */
    struct cell_set stale;     /* cells to write even if they have not changed */
    struct cell_set unknown;   /* stale cells whose `held` cannot be trusted */
    unsigned next_changed, next_stale;
    unsigned changes_since_stale;
    bool testing;
    bool write_mode_is_set; /* for a driver that sets one; a refresh or a command clears this */
    bool was_set_up;        /* for a driver that must know its first frame since opening */

    struct key_state keys;
    bool observing;
    uint32_t observed; /* bit n: the chip did what its driver's observations[n] says */
};

struct chip_shape {
    unsigned digits;
    uint16_t output_mask;
};

/* A command that the chip lacks is NULL. */
struct driver {
    struct wire_rules rules;
    unsigned font_size, decode_flags;
    unsigned min_scan_count;

    const char *const *observations;
    const void *variant; /* for a driver that serves several models */

    /* For a model that is on no bus. close() is called if open() has set chip->own, even in vain.
     */
    int (*open)(struct segpanel_chip *chip, struct backend *backend,
                const struct segpanel_config *config, struct segpanel_error *error);
    void (*close)(struct segpanel_chip *chip);

    /* For a resolved configuration. If this is NULL, the model's digits have 8 outputs each. */
    struct chip_shape (*shape)(const struct segpanel_config *config);
    /*
     * Writes `cell` from chip->wanted, with any others of `*cells` that fit in the same write.
     * `*cells` holds either the changed cells or those that a refresh has left to write. Leaves in
     * `*cells` those that it wrote. A change waits for the step in progress, so keep steps short.
     */
    int (*paint)(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                 struct segpanel_error *error);
    /* Reports what changed with the functions of keys.h. */
    int (*read_keys)(struct segpanel_chip *chip, struct segpanel_error *error);
    int (*probe)(struct segpanel_chip *chip, struct segpanel_error *error);
    int (*read_digit)(struct segpanel_chip *chip, unsigned digit, uint16_t *segments,
                      struct segpanel_error *error);

    int (*reset)(struct segpanel_chip *chip, struct segpanel_error *error);
    int (*test)(struct segpanel_chip *chip, struct segpanel_error *error);
    int (*decode)(struct segpanel_chip *chip, unsigned digit, unsigned code, unsigned flags,
                  struct segpanel_error *error);
    int (*set_digit)(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error);
    int (*set_segment)(struct segpanel_chip *chip, unsigned digit, unsigned segment, bool on,
                       struct segpanel_error *error);
    int (*shift)(struct segpanel_chip *chip, enum segpanel_direction direction, unsigned count,
                 bool rotate, struct segpanel_error *error);
    int (*set_brightness)(struct segpanel_chip *chip, bool on, unsigned step,
                          struct segpanel_error *error);
    int (*set_system_bit)(struct segpanel_chip *chip, unsigned bit, bool on,
                          struct segpanel_error *error);
    /* The flash timing has the time on in its high nibble, and the time off in its low. */
    int (*set_flash_timing)(struct segpanel_chip *chip, uint16_t timing,
                            struct segpanel_error *error);
    int (*set_flash)(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error);
    int (*set_blank)(struct segpanel_chip *chip, uint16_t mask, struct segpanel_error *error);
    int (*set_scan_count)(struct segpanel_chip *chip, uint16_t digits,
                          struct segpanel_error *error);
};

extern const struct driver zlg72128_driver, zlg72128b_driver, zlg7290_driver, zlg7289_driver,
    fzh100_driver, tm1637_driver, tm1638_driver, tm1628_driver, tm1650_driver, ht16k33_driver,
    max7219_driver, buttons_driver, evdev_driver, outputs_driver;

static inline unsigned config_line_count(const struct segpanel_config *config)
{
    unsigned count = 0;
    while (config->lines && config->lines[count])
        count++;
    return count;
}

/* For a paint(): whether `cell` has a new value, and is not just due for a refresh. */
static inline bool cell_has_changed(const struct segpanel_chip *chip, unsigned cell)
{
    return chip->wanted[cell] != chip->held[cell];
}

/* A paint() that writes the one cell, with the driver's own set_ command. */
int paint_one_cell(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                   struct segpanel_error *error);

/* The second byte of every ZLG decode command. */
static inline uint8_t decode_operand(unsigned code, unsigned flags)
{
    return (uint8_t)(code | (flags & SEGPANEL_DECODE_DOT ? 0x80 : 0) |
                     (flags & SEGPANEL_DECODE_FLASH ? 0x40 : 0));
}

/* The order of the ZLG7289 and the MAX7219: g in bit 0 to a in bit 6, with the dot above them. */
static inline uint8_t segments_from_g_to_a(uint8_t segments)
{
    return (uint8_t)(reverse_bits(segments) >> 1 | (segments & 0x80));
}
