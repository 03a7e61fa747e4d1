/* The HT16K33: eight commons of sixteen rows, and three lines of thirteen keys. */
#include "bus.h"
#include "display.h"
#include "keys.h"
#include "record.h"

enum {
    COMMONS = 8,
    RAM_SIZE = 2 * COMMONS,
    KEYS_ON_A_LINE = 13,
    KEY_BYTES = 6,
    /* Adafruit's drivers need this long between two reads to see a held key in both. */
    RESCAN_US = 30000,

    SYSTEM = 0x20,
    KEY_RAM = 0x40,
    INT_FLAG = 0x60,
    DISPLAY = 0x80,
    ROW_15 = 0xA0,
    DIMMING = 0xE0,

    ROW_15_IS_INT = 0x01,
    INT_IS_ACTIVE_HIGH = 0x02,
};

static void power_up(struct sim_chip *chip)
{
    sim_display_power_up_with_noise(chip);
    chip->display.brightness = 15;
}

static void set_display(struct sim_chip *chip, uint8_t command)
{
    struct sim_ht16k33_state *state = &chip->state.ht16k33;
    state->switched_on = command & 1;
    chip->display.on = state->switched_on && state->oscillating;
    chip->display.flash_timing = command >> 1 & 3;
    chip->display.flash = chip->display.flash_timing ? (1U << COMMONS) - 1 : 0;
}

static void scramble(struct sim_chip *chip)
{
    chip->state.ht16k33.oscillating = sim_chip_noise(chip) & 1;
    chip->state.ht16k33.row_15 = sim_chip_noise(chip) & 3;
    chip->display.brightness = sim_chip_noise(chip) & 0x0F;
    set_display(chip, sim_chip_noise(chip));
}

static uint16_t segments(const struct sim_chip *chip, unsigned digit)
{
    bool has_row_15 = !(chip->state.ht16k33.row_15 & ROW_15_IS_INT);
    return sim_display_word(chip, digit) & (has_row_15 ? 0xFFFF : 0x7FFF);
}

static void scan_keys(struct sim_chip *chip)
{
    struct sim_ht16k33_state *state = &chip->state.ht16k33;
    if (!state->oscillating)
        return;
    uint64_t pressed = chip->keys.closed & ~state->scanned;
    state->interrupting |= pressed != 0;
    state->scanned = chip->keys.closed;
    state->key_ram |= sim_bus_now(chip->bus) >= state->rescan_at ? state->scanned : pressed;
}

static bool pulls_key_int(const struct sim_chip *chip)
{
    const struct sim_ht16k33_state *state = &chip->state.ht16k33;
    bool is_active_high = state->row_15 & INT_IS_ACTIVE_HIGH;
    return state->row_15 & ROW_15_IS_INT && state->interrupting != is_active_high;
}

static bool is_pointer(unsigned command)
{
    return command < RAM_SIZE || (command >= KEY_RAM && command < KEY_RAM + KEY_BYTES) ||
           command == INT_FLAG;
}

static void run_command(struct sim_chip *chip, uint8_t command)
{
    struct sim_ht16k33_state *state = &chip->state.ht16k33;
    bool was_on = chip->display.on;
    if ((command & 0xFE) == SYSTEM) {
        state->oscillating = command & 1;
        chip->display.on = state->switched_on && state->oscillating;
    } else if ((command & 0xF8) == DISPLAY) {
        set_display(chip, command);
    } else if ((command & 0xFC) == ROW_15) {
        state->row_15 = command & 3;
    } else if ((command & 0xF0) == DIMMING) {
        chip->display.brightness = command & 0x0F;
    } else if (!is_pointer(command)) {
        sim_violation(chip, "illegal command %02X", command);
    }
    if (chip->display.on && !was_on)
        sim_display_require_filled_ram(chip);
}

/* The pointer wraps from 0F to 00. */
static void write_message(struct sim_chip *chip, unsigned first, const uint8_t *bytes, size_t count)
{
    if (first < RAM_SIZE)
        for (size_t i = 0; i < count; i++)
            sim_display_store(chip, (first + i) % RAM_SIZE, bytes[i]);
    else if (sim_require_length(chip, first, 1 + count, 1))
        run_command(chip, first);
}

static void check_read(struct sim_chip *chip, unsigned pointer, size_t count)
{
    if (!is_pointer(pointer))
        sim_violation(chip, "illegal read of register %02X", pointer);
    else if ((pointer & 0xF0) == KEY_RAM && (pointer != KEY_RAM || count != KEY_BYTES))
        sim_violation(chip, "the 6 key bytes must be read at once");
    else if (pointer == INT_FLAG && count > 1)
        sim_violation(chip, "read more than 1 byte");
}

static void finish_key_read(struct sim_chip *chip)
{
    struct sim_ht16k33_state *state = &chip->state.ht16k33;
    if (state->oscillating)
        sim_keys_were_read(chip, UINT64_MAX, state->key_ram);
    if (state->key_ram)
        state->rescan_at = sim_bus_now(chip->bus) + RESCAN_US;
    state->key_ram = 0;
    state->interrupting = false;
}

static uint8_t read_key_byte(struct sim_chip *chip, unsigned index)
{
    uint64_t line = chip->state.ht16k33.key_ram >> (index / 2 * KEYS_ON_A_LINE);
    unsigned word = line & ((1U << KEYS_ON_A_LINE) - 1);
    if (index == KEY_BYTES - 1)
        finish_key_read(chip);
    return index % 2 ? word >> 8 : word & 0xFF;
}

static uint8_t read_register(struct sim_chip *chip, unsigned reg)
{
    if (reg < KEY_RAM)
        return chip->display.ram[reg % RAM_SIZE];
    if (reg < KEY_RAM + KEY_BYTES)
        return read_key_byte(chip, reg - KEY_RAM);
    return reg == INT_FLAG && chip->state.ht16k33.interrupting ? 0xFF : 0;
}

static const struct sim_i2c_rules i2c_rules = {
    .address = 0xE0 >> 1,
    .address_pins = 3,
    .has_one_byte_commands = true,
    .max_hz = 400000,
    .write = write_message,
    .check_read = check_read,
    .read = read_register,
};

const struct sim_model sim_ht16k33 = {
    .name = "ht16k33",
    .digits = COMMONS,
    .ram_size = RAM_SIZE,
    .first_key = 1,
    .ordinary_keys = 3 * KEYS_ON_A_LINE,
    .key_style = SIM_KEYS_SCANNED,
    .i2c = &i2c_rules,
    .power_up = power_up,
    .scramble = scramble,
    .segments = segments,
    .scan_keys = scan_keys,
    .pulls_key_int = pulls_key_int,
};
