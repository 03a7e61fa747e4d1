/*
 * A model is a type of chip, such as the ZLG7290; struct sim_chip is one simulated chip of a model.
 * The rules here come from the datasheets and share nothing with the drivers, so that a mistake in
 * one shows up against the other.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct sim_chip;
struct sim_access;
struct sim_plain_rules;
struct sim_tm_rules;

/* A clocked serial interface. Times are the least that the chip accepts. */
struct sim_serial_rules {
    bool two_wire; /* no chip select: see two_wire.h */
    uint32_t max_hz;
    uint32_t max_reply_hz; /* two-wire only */
    bool open_drain;       /* the chip never drives DATA high */
    bool takes_mode_3;
    bool lsb_first;
    uint16_t after_select_us, between_bytes_us, before_reply_us;
    uint16_t before_deselect_us, after_deselect_us;
    uint16_t longest_pause_us; /* between two edges of a frame; 0 if there is no limit */
    uint16_t reply_setup_us;   /* from the rising edge; 0 if a bit is ready before it */

    /* Optional: takes every bit on the bus, selected or not. An empty frame is then executed too.
     */
    void (*shift_bit)(struct sim_chip *chip, bool bit);
    /* Optional: whether the chip sends the next byte of this frame, and that byte. */
    bool (*replies)(const struct sim_access *frame);
    uint8_t (*reply)(struct sim_chip *chip, const struct sim_access *frame);
    /* Obeys a finished frame to which the chip did not reply. */
    void (*execute)(struct sim_chip *chip, const uint8_t *bytes, size_t count);
};

struct sim_i2c_rules {
    uint8_t address, strapped_address; /* the second is chosen by a pin; 0 if there is none */
    unsigned address_pins;             /* how many of the address's low bits are set by pins */
    bool has_one_byte_commands;        /* a write with no data goes to write() too */
    uint32_t max_hz;
    uint32_t write_spacing_us;
    /*
     * For a chip that has no address, and takes a message's first byte as a command: whether it
     * acknowledges that byte. The functions below then get it as `reg`.
     */
    bool (*takes_command)(unsigned command);
    void (*write)(struct sim_chip *chip, unsigned reg, const uint8_t *bytes, size_t count);
    /* Optional: notes the violations of a read as a whole. */
    void (*check_read)(struct sim_chip *chip, unsigned reg, size_t count);
    uint8_t (*read)(struct sim_chip *chip, unsigned reg);
};

enum sim_key_style {
    SIM_KEYS_LATCHED,   /* debounced presses wait in registers */
    SIM_KEYS_DEBOUNCED, /* a read gives the key that is down now */
    SIM_KEYS_RAW,       /* a read gives the contacts, bounce and all; there is no KEY_INT */
    SIM_KEYS_SCANNED,   /* the model's scan_keys() and pulls_key_int() decide */
};

struct sim_model {
    const char *name;
    unsigned digits, ram_size; /* of one chip of a chain */
    unsigned first_key, ordinary_keys, function_keys;
    enum sim_key_style key_style;
    bool has_key_variants;   /* boards differ in how the Key register behaves */
    uint8_t unused_key_bits; /* of each key byte: the datasheet does not say how they read */
    uint32_t reset_pulse_us, reset_wait_us;
    const struct sim_i2c_rules *i2c;
    const struct sim_serial_rules *serial;
    const struct sim_tm_rules *tm;
    const struct sim_plain_rules *plain;

    /* Each starts from a cleared display, or from one whose RAM is already noise. */
    void (*power_up)(struct sim_chip *chip);
    void (*scramble)(struct sim_chip *chip);
    /* What the RAM would light on a digit, with a as bit 0. */
    uint16_t (*segments)(const struct sim_chip *chip, unsigned digit);
    /* Optional: how many digits are wired, where that varies. */
    unsigned (*wired_digits)(const struct sim_chip *chip);
    /* In place of segments(), where struct sim_display's settings do not decide what is lit. */
    uint16_t (*lit)(const struct sim_chip *chip, unsigned digit);
    /* Optional: adds members to the dump. */
    void (*report)(const struct sim_chip *chip, FILE *out);

    /* With SIM_KEYS_SCANNED. scan_keys() is called whenever keys, settings or time may have
     * changed. */
    void (*scan_keys)(struct sim_chip *chip);
    bool (*pulls_key_int)(const struct sim_chip *chip);
};

extern const struct sim_model sim_zlg72128, sim_zlg72128b, sim_zlg7290, sim_zlg7289, sim_fzh100,
    sim_tm1628, sim_tm1637, sim_tm1638, sim_tm1650, sim_ht16k33, sim_max7219, sim_buttons,
    sim_encoder, sim_evdev, sim_outputs;
