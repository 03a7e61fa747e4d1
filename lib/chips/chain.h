/*
 * Where each MAX7219 of a chain is in a frame. A frame has digits for eight chips, so the next
 * eight take outputs 8 to 15 of the same digits.
 */
#pragma once

#include <segpanel.h>

#define DIGITS_A_CHIP 8
#define CHIPS_A_LAYER (SEGPANEL_MAX_WIDE_DIGITS / DIGITS_A_CHIP)

static inline unsigned chain_first_digit(unsigned link)
{
    return link % CHIPS_A_LAYER * DIGITS_A_CHIP;
}

static inline unsigned chain_first_output(unsigned link)
{
    return link / CHIPS_A_LAYER * 8;
}
