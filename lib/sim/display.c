#include "display.h"

#include "board.h"
#include "record.h"

#include <string.h>

/* A display that is off for this long flickers: it is half of the FZH100's 4 ms scan. */
enum {
    VISIBLE_GAP_US = 2000
};

unsigned sim_display_digits(const struct sim_chip *chip)
{
    return chip->model->wired_digits ? chip->model->wired_digits(chip) : chip->model->digits;
}

unsigned sim_display_ram_size(const struct sim_chip *chip)
{
    return chip->model->ram_size * chip->chain;
}

static bool is_enabled(const struct sim_display *display, unsigned digit)
{
    bool is_blanked = digit < 16 && display->blank >> digit & 1;
    return display->on && digit < display->scanned && !is_blanked;
}

uint16_t sim_display_lit(const struct sim_chip *chip, unsigned digit)
{
    if (chip->unplugged)
        return 0;
    if (chip->model->lit)
        return chip->model->lit(chip, digit);
    if (chip->display.test)
        return 0xFF;
    return is_enabled(&chip->display, digit) ? chip->model->segments(chip, digit) : 0;
}

struct sim_look sim_display_look(const struct sim_chip *chip)
{
    struct sim_look look = {0};
    for (unsigned digit = 0, count = sim_display_digits(chip); digit < count; digit++) {
        uint16_t lit = sim_display_lit(chip, digit);
        look.any_lit |= lit != 0;
        look.hash = (look.hash ^ lit) * UINT64_C(0x100000001B3);
    }
    return look;
}

static bool is_switched_off(const struct sim_chip *chip)
{
    for (unsigned digit = 0; digit < sim_display_digits(chip); digit++)
        if (is_enabled(&chip->display, digit))
            return false;
    return true;
}

void sim_display_written(struct sim_chip *chip, struct sim_look before)
{
    struct sim_display *display = &chip->display;
    uint64_t hash = sim_display_look(chip).hash;
    int64_t was_lit_at_us = chip->record.lit_at_us;
    if (hash != before.hash)
        chip->record.lit_at_us = sim_monotonic_us();
    bool off = is_switched_off(chip);
    if (off && before.any_lit) {
        display->interrupted = true;
        display->interrupted_at = chip->bus->spent_us;
        display->interrupted_hash = before.hash;
        display->interrupted_lit_at_us = was_lit_at_us;
    } else if (!off && display->interrupted) {
        display->interrupted = false;
        if (chip->bus->spent_us - display->interrupted_at >= VISIBLE_GAP_US)
            chip->record.flickers++;
        else if (hash == display->interrupted_hash)
            chip->record.lit_at_us = display->interrupted_lit_at_us;
    }
}

void sim_display_fill_with_noise(struct sim_chip *chip)
{
    for (unsigned i = 0; i < sim_display_ram_size(chip); i++)
        chip->display.ram[i] = sim_chip_noise(chip);
}

void sim_display_power_up_with_noise(struct sim_chip *chip)
{
    sim_display_fill_with_noise(chip);
    chip->display.on = false;
}

void sim_display_require_filled_ram(struct sim_chip *chip)
{
    for (unsigned address = 0; address < sim_display_ram_size(chip); address++)
        if (!chip->faults && !chip->display.written[address])
            sim_violation(chip, "display turned on before all of its RAM was written");
}

void sim_display_store(struct sim_chip *chip, unsigned address, uint8_t byte)
{
    chip->display.ram[address] = byte;
    chip->display.written[address] = true;
}

unsigned sim_display_word(const struct sim_chip *chip, unsigned digit)
{
    const uint8_t *bytes = &chip->display.ram[2 * digit];
    return bytes[0] | bytes[1] << 8;
}

static unsigned with_bit(unsigned bits, unsigned bit, bool on)
{
    return on ? bits | 1U << bit : bits & ~(1U << bit);
}

void sim_display_set_bit(struct sim_chip *chip, unsigned digit, unsigned bit, bool on)
{
    chip->display.ram[digit] = with_bit(chip->display.ram[digit], bit, on);
}

void sim_display_set_flash(struct sim_chip *chip, unsigned digit, bool on)
{
    chip->display.flash = with_bit(chip->display.flash, digit, on);
}

void sim_display_shift(struct sim_chip *chip, int distance, bool rotate)
{
    int digits = (int)chip->model->digits;
    uint8_t moved[sizeof chip->display.ram] = {0};
    for (int from = 0; from < digits; from++) {
        int to = from + distance;
        if (rotate || (to >= 0 && to < digits))
            moved[(to + digits) % digits] = chip->display.ram[from];
    }
    memcpy(chip->display.ram, moved, sizeof moved);
}

/* The datasheets name the characters without drawing them; these are their usual shapes. */
uint8_t sim_font(unsigned code)
{
    static const uint8_t font[32] = {
        0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, /* 0 1 2 3 4 5 6 7 */
        0x7F, 0x6F, 0x77, 0x7C, 0x39, 0x5E, 0x79, 0x71, /* 8 9 A b C d E F */
        0x3D, 0x76, 0x10, 0x1E, 0x38, 0x5C, 0x73, 0x67, /* G H i J L o P q */
        0x50, 0x78, 0x3E, 0x6E, 0x58, 0x74, 0x31, 0x00, /* r t U y c h T   */
    };
    return font[code & 0x1F];
}

uint8_t sim_bcd_font(unsigned code)
{
    static const uint8_t letters[] = {0x40, 0x79, 0x76, 0x38, 0x73, 0x00};
    code &= 0x0F;
    return code > 9 ? letters[code - 10] : sim_font(code);
}

uint8_t sim_reverse_bits(uint8_t byte)
{
    unsigned reversed = 0;
    for (unsigned bit = 0; bit < 8; bit++)
        reversed = reversed << 1 | (byte >> bit & 1U);
    return reversed;
}

uint8_t sim_reverse_a_to_g(uint8_t byte)
{
    return (byte & 0x80) | sim_reverse_bits(byte & 0x7F) >> 1;
}
