/*
 * A chain of MAX7219s. Each shifts on every clock, selected or not, and obeys the 16 bits that it
 * holds when LOAD rises. Display bytes run dp a b c d e f g from the top bit down.
 */
#include "display.h"
#include "record.h"

enum {
    DIGITS = 8,
    REG_NOTHING = 0x00,
    REG_DECODE = 0x09,
    REG_INTENSITY = 0x0A,
    REG_SCAN_LIMIT = 0x0B,
    REG_RUN = 0x0C,
    REG_LAMP_TEST = 0x0F,
    FEWEST_SAFE_DIGITS = 4,
};

static unsigned wired_digits(const struct sim_chip *chip)
{
    return DIGITS * chip->chain;
}

/* Puts the chain's settings into the fields that every model has. */
static void summarize(struct sim_chip *chip)
{
    struct sim_display *display = &chip->display;
    display->on = display->test = false;
    for (unsigned i = 0; i < chip->chain; i++) {
        display->on |= chip->state.max7219[i].running;
        display->test |= chip->state.max7219[i].lamp_test;
    }
    display->brightness = chip->state.max7219[0].intensity;
}

static void scramble(struct sim_chip *chip)
{
    for (unsigned i = 0; i < chip->chain; i++) {
        struct sim_max7219_state *state = &chip->state.max7219[i];
        state->decode_mask = sim_chip_noise(chip);
        state->intensity = sim_chip_noise(chip) & 0x0F;
        state->last_scanned = sim_chip_noise(chip) % DIGITS;
        state->running = sim_chip_noise(chip) & 1;
        state->lamp_test = sim_chip_noise(chip) & 1;
    }
    summarize(chip);
}

static uint16_t lit(const struct sim_chip *chip, unsigned digit)
{
    const struct sim_max7219_state *state = &chip->state.max7219[digit / DIGITS];
    uint8_t byte = chip->display.ram[digit];
    if (state->lamp_test)
        return 0xFF;
    if (!state->running || digit % DIGITS > state->last_scanned)
        return 0;
    if (state->decode_mask >> digit % DIGITS & 1)
        return (byte & 0x80) | sim_bcd_font(byte);
    return sim_reverse_a_to_g(byte);
}

static void shift_bit(struct sim_chip *chip, bool bit)
{
    for (unsigned i = 0; i < chip->chain; i++) {
        uint16_t *shifter = &chip->state.max7219[i].shifter;
        bool passed_on = *shifter >> 15;
        *shifter = (uint16_t)(*shifter << 1 | bit);
        bit = passed_on;
    }
}

static void latch(struct sim_chip *chip, unsigned index)
{
    struct sim_max7219_state *state = &chip->state.max7219[index];
    unsigned reg = state->shifter >> 8 & 0x0F;
    uint8_t value = state->shifter & 0xFF;
    if (reg == REG_NOTHING)
        return;
    if (reg <= DIGITS)
        sim_display_store(chip, DIGITS * index + reg - 1, value);
    else if (reg == REG_DECODE)
        state->decode_mask = value;
    else if (reg == REG_INTENSITY)
        state->intensity = value & 0x0F;
    else if (reg == REG_SCAN_LIMIT)
        state->last_scanned = value % DIGITS;
    else if (reg == REG_RUN)
        state->running = value & 1;
    else if (reg == REG_LAMP_TEST)
        state->lamp_test = value & 1;
    else
        sim_violation(chip, "illegal write to register %02X", reg);
    if (state->running && state->last_scanned + 1 < FEWEST_SAFE_DIGITS && !chip->faults)
        sim_violation(chip, "scanning fewer than 4 digits overloads their drivers");
}

static void execute(struct sim_chip *chip, const uint8_t *bytes, size_t count)
{
    (void)bytes;
    if (count != 2 * (size_t)chip->chain)
        sim_violation(chip, "a frame of %zu bytes, not %u", count, 2 * chip->chain);
    for (unsigned i = 0; i < chip->chain; i++)
        latch(chip, i);
    summarize(chip);
}

static void report(const struct sim_chip *chip, FILE *out)
{
    fputs(",\"chain\":[", out);
    for (unsigned i = 0; i < chip->chain; i++) {
        const struct sim_max7219_state *state = &chip->state.max7219[i];
        fprintf(out, "%s{\"on\":%s,\"test\":%s,\"brightness\":%u}", i ? "," : "",
                state->running ? "true" : "false", state->lamp_test ? "true" : "false",
                state->intensity);
    }
    fputc(']', out);
}

static const struct sim_serial_rules serial_rules = {
    .max_hz = 10000000,
    .takes_mode_3 = true,
    .shift_bit = shift_bit,
    .execute = execute,
};

const struct sim_model sim_max7219 = {
    .name = "max7219",
    .ram_size = DIGITS,
    .key_style = SIM_KEYS_RAW,
    .serial = &serial_rules,
    .power_up = sim_display_power_up_with_noise,
    .scramble = scramble,
    .lit = lit,
    .wired_digits = wired_digits,
    .report = report,
};
