/* Turns the columns of 8 by 8 modules into the digits and segments of their MAX7219s. */
#include "chain.h"
#include "driver.h"
#include "errors.h"

#include <errno.h>

#define SIDE 8

/* One of x and y chooses the digit register, and the other its bit. Either may count backwards. */
static const struct module_wiring {
    bool digits_are_columns, digits_reversed, bits_reversed;
} module_wirings[] = {
    [SEGPANEL_WIRING_FC16] = {.bits_reversed = true},
    [SEGPANEL_WIRING_PAROLA] = {0},
    [SEGPANEL_WIRING_GENERIC] = {true, true, true},
    [SEGPANEL_WIRING_ICSTATION] = {.digits_reversed = true},
};

static unsigned counted(unsigned place, bool reversed)
{
    return reversed ? SIDE - 1 - place : place;
}

static void add_module(struct segpanel_wide_frame *frame, const struct module_wiring *wiring,
                       const uint8_t *columns, unsigned link)
{
    uint8_t registers[DIGITS_A_CHIP] = {0};
    for (unsigned x = 0; x < SIDE; x++) {
        for (unsigned lit = columns[x]; lit; lit &= lit - 1) {
            unsigned y = lowest_bit(lit);
            unsigned digit = counted(wiring->digits_are_columns ? x : y, wiring->digits_reversed);
            unsigned bit = counted(wiring->digits_are_columns ? y : x, wiring->bits_reversed);
            registers[digit] |= BIT(bit);
        }
    }
    /* The driver will reorder the segments, and doing that twice changes nothing. */
    uint16_t *digits = &frame->digits[chain_first_digit(link)];
    for (unsigned digit = 0; digit < DIGITS_A_CHIP; digit++)
        digits[digit] |= segments_from_g_to_a(registers[digit]) << chain_first_output(link);
}

int segpanel_frame_add_columns(struct segpanel_wide_frame *frame, enum segpanel_wiring wiring,
                               const uint8_t *columns, unsigned modules,
                               struct segpanel_error *error)
{
    if ((unsigned)wiring >= sizeof module_wirings / sizeof module_wirings[0])
        return error_set(error, -EINVAL, "there is no wiring %u: use one of enum segpanel_wiring",
                         (unsigned)wiring);
    if (!modules || modules > SEGPANEL_MAX_MODULES)
        return error_set(error, -EINVAL, "a matrix has 1 to %d modules, not %u",
                         SEGPANEL_MAX_MODULES, modules);
    for (unsigned module = 0; module < modules; module++)
        add_module(frame, &module_wirings[wiring], &columns[SIDE * module], modules - 1 - module);
    return 0;
}
