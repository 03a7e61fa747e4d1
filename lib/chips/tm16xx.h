/* The commands that the TM1637, TM1638, TM1628 and FZH100 share. Bytes travel LSB first. */
#pragma once

#include "driver.h"

#define TM16XX_MAX_KEY_INPUTS 3

/* What differs between the chips. Each one's driver has this as its `variant`. */
struct tm16xx_variant {
    unsigned ram_size, bytes_per_grid;

    /* Each key byte covers two scan lines. For each K input: its bit for the first and second. */
    unsigned key_bytes, key_inputs;
    uint8_t key_bits[TM16XX_MAX_KEY_INPUTS][2];
    uint8_t zero_bits; /* always 0 in a real reply */
};

/* Sends the command for writes with a rising address, unless it is known to be in force. */
int tm16xx_set_write_mode(struct segpanel_chip *chip, struct segpanel_error *error);
/* Writes a run of digits from chip->wanted. Not for common anodes. */
int tm16xx_write_digits(struct segpanel_chip *chip, unsigned first, unsigned last,
                        struct segpanel_error *error);
/* `wanted_bits` is as for wire_serial_read_quickly(). */
int tm16xx_read_key_bytes(struct segpanel_chip *chip, uint8_t *bytes, size_t count,
                          uint8_t wanted_bits, struct segpanel_error *error);

/* These are as in struct driver. */
int tm16xx_paint(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                 struct segpanel_error *error);
int tm16xx_reset(struct segpanel_chip *chip, struct segpanel_error *error);
int tm16xx_set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t segments,
                     struct segpanel_error *error);
int tm16xx_set_brightness(struct segpanel_chip *chip, bool on, unsigned step,
                          struct segpanel_error *error);

#define TM16XX_COMMANDS                                                                            \
    .reset = tm16xx_reset, .set_digit = tm16xx_set_digit, .set_brightness = tm16xx_set_brightness
