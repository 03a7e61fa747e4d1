#include "chip.h"

#include "errors.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(struct sim_chip) < 3072, "hundreds of chips should be cheap");

enum {
    /* The commonest TM1637 boards have 10 kilohms and 10 nF: this long to half the supply. */
    USUAL_RISE_US = 70,
    I2C_ADDRESSES = 128,
};

/* If `write_delay` is shorter than the model's, assume that this board tolerates it. */
static uint32_t write_spacing(const struct sim_model *model, uint32_t write_delay_us)
{
    if (!model->i2c || write_delay_us == SEGPANEL_NO_WRITE_DELAY)
        return 0;
    uint32_t usual = model->i2c->write_spacing_us;
    return write_delay_us && write_delay_us < usual ? write_delay_us : usual;
}

/* The chip takes the configured address only if its address pins can select it. */
static unsigned own_address(const struct sim_i2c_rules *rules, unsigned configured)
{
    bool is_selectable =
        configured == rules->strapped_address ||
        configured >> rules->address_pins == (unsigned)rules->address >> rules->address_pins;
    return is_selectable ? configured : rules->address;
}

static bool wire_up(struct sim_chip *chip, const struct segpanel_config *config)
{
    if (config->bus == SEGPANEL_BUS_I2C)
        chip->address = own_address(chip->model->i2c, config->address);
    chip->three_wire = config->three_wire;
    chip->common_anode = config->common_anode;
    chip->grids = config->grids;
    chip->chain = config->chain ? config->chain : 1;
    chip->two_wire.rise_us = USUAL_RISE_US;
    if (config->device && !(chip->device = strdup(config->device)))
        return false;

    chip->bus = sim_bus_acquire_for(chip->board, config);
    if (!chip->bus)
        return false;
    chip->next_on_bus = chip->bus->chips;
    chip->bus->chips = chip;

    const char *lines[SIM_PIN_COUNT] = {
        [SIM_PIN_CS] = config->cs,       [SIM_PIN_CLK] = config->clk,
        [SIM_PIN_DATA] = config->data,   [SIM_PIN_KEY_INT] = config->key_int,
        [SIM_PIN_RESET] = config->reset,
    };
    for (enum sim_pin_role role = 0; role < SIM_PIN_COUNT; role++)
        if (lines[role] && !sim_pin_connect(chip, role, lines[role]))
            return false;
    return true;
}

int sim_chip_new(struct sim_board *board, const char *name, const struct segpanel_config *config,
                 struct sim_chip **result, struct segpanel_error *error)
{
    struct segpanel_config resolved = *config;
    int status = segpanel_config_resolve(&resolved, NULL, error);
    if (status < 0)
        return status;
    const char *model_name = segpanel_model_name(resolved.model);
    const struct sim_model *model = sim_model_find(model_name);
    if (!model || (resolved.bus == SEGPANEL_BUS_I2C ? !model->i2c : !model->serial))
        return error_set(error, -ENOTSUP, "a %s cannot be simulated on that bus", model_name);

    struct sim_chip *chip = *result = calloc(1, sizeof *chip);
    if (!chip)
        return error_no_memory(error);
    chip->model = model;
    chip->board = board;
    chip->id = ++board->attachments;
    chip->key_int_due = SIM_NEVER;
    chip->write_spacing_us = write_spacing(model, config->write_delay_us);
    chip->name = strdup(name);
    if (!chip->name || !wire_up(chip, &resolved))
        return error_no_memory(error);
    sim_chip_power_up(chip);
    sim_two_wire_update(chip);
    return 0;
}

void sim_chip_free(struct sim_chip *chip)
{
    if (!chip)
        return;
    for (enum sim_pin_role role = 0; role < SIM_PIN_COUNT; role++)
        sim_pin_disconnect(&chip->pins[role]);
    if (chip->bus) {
        SIM_UNLINK(&chip->bus->chips, chip, next_on_bus);
        sim_bus_release(chip->bus);
    }
    sim_record_free(&chip->record);
    free(chip->keys.queue);
    free(chip->device);
    free(chip->name);
    free(chip);
}

bool sim_chip_is_two_wire(const struct sim_chip *chip)
{
    return chip->model->serial && chip->model->serial->two_wire;
}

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
    if (chip->bus->kind == SEGPANEL_BUS_I2C)
        return share_an_i2c_address(chip, other);
    if (chip->bus->kind == SEGPANEL_BUS_GPIO)
        return chip->pins[SIM_PIN_DATA].line == other->pins[SIM_PIN_DATA].line;
    return strcmp(chip->device, other->device) == 0;
}

bool sim_chip_is_running(const struct sim_chip *chip)
{
    return !chip->unplugged && !sim_pin_is_low(&chip->pins[SIM_PIN_RESET]);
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

/* A linear congruential generator: the same noise on every machine. */
uint8_t sim_chip_noise(struct sim_chip *chip)
{
    chip->noise = chip->noise * 1664525U + 1013904223U;
    return (uint8_t)((chip->noise ^ chip->noise << 13) >> 24);
}
