#include "chip.h"

#include "bus.h"
#include "display.h"
#include "keys.h"
#include "latch.h"
#include "line.h"
#include "plain.h"
#include "record.h"

#include <string.h>

enum {
    I2C_ADDRESSES = 128
};

bool sim_chip_answers_at(const struct sim_chip *chip, unsigned address)
{
    const struct sim_i2c_rules *rules = chip->model->i2c;
    return rules->takes_command ? rules->takes_command(address << 1) : address == chip->address;
}

static bool share_an_i2c_address(const struct sim_chip *chip, const struct sim_chip *other)
{
    for (unsigned address = 0; address < I2C_ADDRESSES; address++)
        if (sim_chip_answers_at(chip, address) && sim_chip_answers_at(other, address))
            return true;
    return false;
}

bool sim_chip_same_address(const struct sim_chip *chip, const struct sim_chip *other)
{
    const struct sim_line *select = chip->pins[SIM_PIN_CS].line;
    if (select || other->pins[SIM_PIN_CS].line)
        return select == other->pins[SIM_PIN_CS].line;
    if (chip->bus != other->bus)
        return false;
    if (chip->model->plain)
        return true;
    if (chip->bus->kind == SEGPANEL_BUS_I2C)
        return share_an_i2c_address(chip, other);
    if (chip->bus->kind == SEGPANEL_BUS_GPIO)
        return chip->pins[SIM_PIN_DATA].line == other->pins[SIM_PIN_DATA].line;
    return strcmp(chip->device, other->device) == 0;
}

bool sim_chip_begin_access(struct sim_chip *chip, int64_t at)
{
    /* On GPIO the pins really change places, so the chip hears whatever that gives. */
    bool is_deaf = chip->swapped && chip->bus->kind != SEGPANEL_BUS_GPIO;
    if (chip->unplugged || chip->refusing || is_deaf)
        return false;
    if (!sim_chip_is_running(chip)) {
        sim_violation(chip, "accessed while held in reset");
        return false;
    }
    if (at < chip->ready_at)
        sim_violation(chip, "no pause of %u us after reset", chip->model->reset_wait_us);
    sim_chip_sync(chip);
    return true;
}

static bool pulls_key_int(const struct sim_chip *chip)
{
    if (chip->key_int_fault == SIM_KEY_INT_STUCK)
        return true;
    if (!sim_chip_is_running(chip))
        return false;
    if (chip->model->key_style == SIM_KEYS_LATCHED)
        return chip->latch.available;
    if (chip->model->key_style == SIM_KEYS_SCANNED)
        return chip->model->pulls_key_int(chip);
    return chip->model->key_style == SIM_KEYS_DEBOUNCED && chip->keys.closed;
}

static void update_key_int(struct sim_chip *chip, int64_t due)
{
    bool low = pulls_key_int(chip);
    if (low == chip->key_int_low && due == chip->key_int_due)
        return;
    chip->key_int_low = low;
    chip->key_int_due = due;
    struct sim_line *line = chip->pins[SIM_PIN_KEY_INT].line;
    if (line)
        sim_line_update(line, chip->key_int_fault != SIM_KEY_INT_MUTE);
}

void sim_chip_sync(struct sim_chip *chip)
{
    if (chip->model->plain) {
        if (chip->model->plain->sync)
            chip->model->plain->sync(chip);
        return;
    }
    /* Update KEY_INT before the next key goes down too, so that the host sees a new edge. */
    update_key_int(chip, chip->key_int_due);
    sim_keys_advance(chip);
    update_key_int(chip,
                   chip->key_int_fault == SIM_KEY_INT_NORMAL ? sim_keys_due(chip) : SIM_NEVER);
}

static void clear_display(struct sim_chip *chip)
{
    chip->display = (struct sim_display){.on = true, .scanned = sim_display_digits(chip)};
    memset(&chip->state, 0, sizeof chip->state);
    if (chip->model->power_up)
        chip->model->power_up(chip);
}

void sim_chip_power_up(struct sim_chip *chip)
{
    clear_display(chip);
    sim_latch_clear(&chip->latch);
    chip->frame.active = false;
}

static void toggle_swap(struct sim_chip *chip)
{
    const enum sim_pin_role *roles = chip->swapped_pins;
    chip->swapped = !chip->swapped;
    if (chip->bus->kind == SEGPANEL_BUS_GPIO)
        sim_pins_exchange(&chip->pins[roles[0]], &chip->pins[roles[1]]);
    sim_chip_note_fault(chip);
}

void sim_chip_unswap_wires(struct sim_chip *chip)
{
    if (chip->swapped)
        toggle_swap(chip);
}

void sim_chip_swap_wires(struct sim_chip *chip, enum sim_pin_role one, enum sim_pin_role other)
{
    sim_chip_unswap_wires(chip);
    chip->swapped_pins[0] = one;
    chip->swapped_pins[1] = other;
    toggle_swap(chip);
}

void sim_chip_scramble(struct sim_chip *chip, uint32_t seed)
{
    chip->noise = seed;
    sim_display_fill_with_noise(chip);
    chip->model->scramble(chip);
}

void sim_chip_note_fault(struct sim_chip *chip)
{
    chip->faults++;
    chip->frame.active = false;
    chip->display.interrupted = false;
    sim_keys_after_fault(chip);
}

void sim_chip_reset_display(struct sim_chip *chip)
{
    chip->record.flickers += sim_display_look(chip).any_lit;
    clear_display(chip);
}

void sim_chip_reset_pin(struct sim_chip *chip, bool low)
{
    int64_t now = sim_bus_now(chip->bus);
    if (low) {
        sim_chip_reset_display(chip);
        sim_chip_power_up(chip);
        chip->reset_fell_at = now;
    } else {
        sim_require_pause(chip, now - chip->reset_fell_at, chip->model->reset_pulse_us,
                          "with reset low");
        chip->ready_at = now + chip->model->reset_wait_us;
        sim_keys_after_fault(chip);
    }
    sim_chip_sync(chip);
}
