#include "pins.h"

#include "bus.h"
#include "chip.h"
#include "plain.h"
#include "record.h"
#include "serial.h"
#include "two_wire.h"

static bool clock_is_high(const struct sim_chip *chip)
{
    return !sim_pin_is_low(&chip->pins[SIM_PIN_CLK]);
}

static void select_changed(struct sim_chip *chip, bool low)
{
    struct sim_frame *frame = &chip->frame;
    int64_t now = sim_bus_now(chip->bus);
    if (low) {
        sim_serial_select(chip, now);
        frame->idles_high = clock_is_high(chip);
        /* On a running clock the host may be preempted where the chip cannot tell. */
        frame->may_be_abandoned =
            chip->model->serial->longest_pause_us && !chip->board->manual_clock;
        return;
    }
    if (frame->active && frame->bits && !frame->may_be_abandoned)
        sim_violation(chip, "deselected in the middle of a byte");
    if (frame->active)
        sim_require_pause(chip, now - frame->rose_at, chip->model->serial->before_deselect_us,
                          "before deselect");
    sim_serial_deselect(chip, now);
}

/* Fetching a reply byte may clear a register, so wait until the host clocks or samples it. */
static bool load_reply(struct sim_chip *chip)
{
    struct sim_frame *frame = &chip->frame;
    if (!frame->reply_loaded && frame->bits == 0 && sim_serial_replies(chip)) {
        frame->shifter = sim_serial_reply(chip);
        frame->reply_loaded = true;
    }
    return frame->reply_loaded;
}

static void shift_one_bit(struct sim_chip *chip)
{
    struct sim_frame *frame = &chip->frame;
    const struct sim_pin *data = &chip->pins[SIM_PIN_DATA];
    frame->driving = load_reply(chip);
    if (frame->driving && sim_pin_is_driven(data))
        sim_serial_contention(chip);
    frame->driven_bit = frame->shifter >> 7;
    frame->shifter = (uint8_t)(frame->shifter << 1 | !sim_pin_is_low(data));
    if (++frame->bits < 8)
        return;
    if (!frame->reply_loaded)
        sim_serial_receive(chip, frame->shifter);
    frame->bits = 0;
    frame->reply_loaded = false;
}

/* Nobody knows what a chip does after too long a pause. Assume the worst: it starts a new frame. */
static void stall_host(struct sim_chip *chip)
{
    struct sim_frame *frame = &chip->frame;
    uint32_t longest_us = chip->model->serial->longest_pause_us;
    sim_bus_skip(chip->bus, chip->stall.duration_us);
    frame->may_be_abandoned |= longest_us > 0;
    if (!longest_us || chip->stall.duration_us <= longest_us)
        return;
    frame->access = (struct sim_access){0};
    frame->bits = 0;
    frame->reply_loaded = frame->driving = false;
}

static void clock_changed(struct sim_chip *chip, bool high)
{
    struct sim_frame *frame = &chip->frame;
    int64_t now = sim_bus_now(chip->bus);
    bool begins_byte = frame->bits == 0 && high != frame->idles_high;
    if (begins_byte) {
        sim_serial_require_mode(chip, frame->idles_high ? 3 : 0);
        sim_serial_begin_byte(chip, now);
    }
    if (!begins_byte || frame->access.sent)
        sim_require_pulse(chip, now - frame->last_edge_at, chip->model->serial->max_hz);
    frame->last_edge_at = now;
    if (high) {
        frame->rose_at = now;
        shift_one_bit(chip);
        return;
    }
    if (frame->bits == 0)
        frame->driving = false;
    if (!chip->stall.pulses_left)
        return;
    if (--chip->stall.pulses_left == 0)
        stall_host(chip);
}

/* Between two reply bits, pulling an open-drain chip's DATA low does no harm. */
static void data_changed(struct sim_chip *chip, const struct sim_pin *data)
{
    bool is_harmless = chip->model->serial->open_drain && sim_pin_is_low(data);
    if (chip->frame.driving && sim_pin_is_driven(data) && !is_harmless)
        sim_serial_contention(chip);
}

void sim_pins_changed(const struct sim_pin *pin, bool level_changed)
{
    struct sim_chip *chip = pin->chip;
    bool low = sim_pin_is_low(pin);
    if (pin->role == SIM_PIN_LAMP) {
        sim_lamps_changed(pin);
    } else if (sim_chip_is_two_wire(chip)) {
        sim_two_wire_update(chip);
    } else if (pin->role == SIM_PIN_DATA) {
        if (chip->frame.active)
            data_changed(chip, pin);
    } else if (!level_changed) {
        return;
    } else if (pin->role == SIM_PIN_RESET) {
        sim_chip_reset_pin(chip, low);
    } else if (pin->role == SIM_PIN_CS) {
        select_changed(chip, low);
    } else if (pin->role == SIM_PIN_CLK) {
        if (!low)
            sim_serial_overhear(chip, !sim_pin_is_low(&chip->pins[SIM_PIN_DATA]));
        if (chip->frame.active)
            clock_changed(chip, !low);
    }
}

/* The ZLG7289 puts each bit out some time after the rising edge. */
static bool sample_late_bit(struct sim_chip *chip, uint32_t setup_us)
{
    const struct sim_frame *frame = &chip->frame;
    if (!frame->driving && !sim_serial_replies(chip))
        return true;
    if (frame->driving && clock_is_high(chip) &&
        sim_bus_now(chip->bus) - frame->rose_at >= setup_us)
        return frame->driven_bit;
    sim_violation(chip, "reply sampled before the clock had been high for %u us", setup_us);
    return true;
}

bool sim_pins_sample(struct sim_chip *chip)
{
    const struct sim_frame *frame = &chip->frame;
    if (!frame->active)
        return true;
    if (chip->model->serial->reply_setup_us)
        return sample_late_bit(chip, chip->model->serial->reply_setup_us);
    if (clock_is_high(chip))
        return !frame->driving || frame->driven_bit;
    return !load_reply(chip) || frame->shifter >> 7;
}
