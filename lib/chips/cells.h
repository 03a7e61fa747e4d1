/* A cell is one value that a chip stores: a digit or a setting. */
#pragma once

#include "bits.h"

#include <segpanel.h>

/* The digits are cells 0 and up, and these follow. */
enum cell {
    CELL_FLASH_TIMING = SEGPANEL_MAX_WIDE_DIGITS,
    CELL_FLASH,
    CELL_BLANK,
    CELL_SCAN_COUNT,
    CELL_BRIGHTNESS,
    CELL_COUNT,
};

struct cell_set {
    uint64_t digits;
    uint32_t settings;
};

static inline bool cell_is_digit(unsigned cell)
{
    return cell < SEGPANEL_MAX_WIDE_DIGITS;
}

static inline struct cell_set cell_set_of_digits(unsigned first, unsigned last)
{
    return (struct cell_set){.digits = (UINT64_MAX >> (63 - last)) & (UINT64_MAX << first)};
}

static inline bool cell_set_any(struct cell_set set)
{
    return set.digits || set.settings;
}

static inline bool cell_set_has(struct cell_set set, unsigned cell)
{
    return cell_is_digit(cell) ? set.digits & BIT64(cell)
                               : set.settings & BIT(cell - SEGPANEL_MAX_WIDE_DIGITS);
}

static inline void cell_set_add(struct cell_set *set, unsigned cell)
{
    if (cell_is_digit(cell))
        set->digits |= BIT64(cell);
    else
        set->settings |= BIT(cell - SEGPANEL_MAX_WIDE_DIGITS);
}

static inline void cell_set_remove(struct cell_set *set, struct cell_set removed)
{
    set->digits &= ~removed.digits;
    set->settings &= ~removed.settings;
}
