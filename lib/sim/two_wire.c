#include "two_wire.h"

#include "bus.h"
#include "record.h"
#include "serial.h"

enum {
    DATA_CLOCKS = 8,
    ACKNOWLEDGE_CLOCK = 9,
};

static void end_frame(struct sim_chip *chip, int64_t at)
{
    /* The clock rises once before a stop or a repeated start. */
    if (chip->frame.active && chip->frame.bits > 1)
        sim_violation(chip, "DIO changed while CLK was high, in the middle of a byte");
    sim_serial_deselect(chip, at);
    chip->two_wire.pulls_dio = false;
}

/* Makes DIO what the host and the chip now make it. With CLK high, an edge is a start or a stop. */
static void set_dio(struct sim_chip *chip, bool low, int64_t at)
{
    struct sim_two_wire *wires = &chip->two_wire;
    wires->dio.rises_at = 0;
    if (low == wires->dio.low)
        return;
    wires->dio.low = low;
    if (wires->clk.low)
        return;
    end_frame(chip, at);
    if (low)
        sim_serial_select(chip, at);
}

static void start_rising(const struct sim_chip *chip, struct sim_slow_line *line, int64_t at)
{
    if (line->low && !line->rises_at)
        line->rises_at = at + chip->two_wire.rise_us;
}

static void follow_dio(struct sim_chip *chip, int64_t at)
{
    struct sim_two_wire *wires = &chip->two_wire;
    if (wires->dio.host_pulls_low || (wires->pulls_dio && chip->frame.active))
        set_dio(chip, true, at);
    else if (wires->dio.host_drives_high)
        set_dio(chip, false, at);
    else
        start_rising(chip, &wires->dio, at);
}

static void clock_rose(struct sim_chip *chip)
{
    const struct sim_slow_line *dio = &chip->two_wire.dio;
    struct sim_frame *frame = &chip->frame;
    if (++frame->bits == ACKNOWLEDGE_CLOCK) {
        if (dio->host_drives_high)
            sim_violation(chip, "contention: the host drove DIO high during the acknowledge");
        return;
    }
    if (frame->reply_loaded && (dio->host_drives_high || dio->host_pulls_low))
        sim_serial_contention(chip);
    else if (!frame->reply_loaded && dio->rises_at)
        sim_violation(chip, "CLK rose before DIO had, which takes %u us", chip->two_wire.rise_us);
    frame->shifter = (uint8_t)(frame->shifter << 1 | !dio->low);
}

static void finish_byte(struct sim_chip *chip)
{
    struct sim_frame *frame = &chip->frame;
    if (frame->reply_loaded)
        return;
    if (frame->access.read)
        sim_violation(chip, "read more than 1 byte");
    else
        sim_serial_receive(chip, frame->shifter);
}

static void clock_fell(struct sim_chip *chip, int64_t at)
{
    struct sim_frame *frame = &chip->frame;
    if (frame->bits == DATA_CLOCKS)
        finish_byte(chip);
    if (frame->bits == ACKNOWLEDGE_CLOCK) {
        frame->bits = 0;
        frame->reply_loaded = sim_serial_replies(chip);
        if (frame->reply_loaded)
            frame->shifter = sim_serial_reply(chip);
    }
    chip->two_wire.pulls_dio =
        frame->bits == DATA_CLOCKS || (frame->reply_loaded && !(frame->shifter >> 7));
    follow_dio(chip, at);
}

static void set_clk(struct sim_chip *chip, bool low, int64_t at)
{
    struct sim_slow_line *clk = &chip->two_wire.clk;
    struct sim_frame *frame = &chip->frame;
    if (frame->active && low && clk->rises_at)
        sim_violation(chip, "CLK pulled low before it had risen, which takes %u us",
                      chip->two_wire.rise_us);
    clk->rises_at = 0;
    if (low == clk->low)
        return;
    clk->low = low;
    if (!frame->active)
        return;
    const struct sim_serial_rules *rules = chip->model->serial;
    if (frame->bits || frame->access.sent)
        sim_require_pulse(chip, at - frame->last_edge_at,
                          frame->reply_loaded ? rules->max_reply_hz : rules->max_hz);
    frame->last_edge_at = at;
    if (low)
        clock_fell(chip, at);
    else
        clock_rose(chip);
}

static bool has_risen(const struct sim_slow_line *line, int64_t now)
{
    return line->rises_at && line->rises_at <= now;
}

static void finish_rising(struct sim_chip *chip, int64_t now)
{
    const struct sim_slow_line *clk = &chip->two_wire.clk, *dio = &chip->two_wire.dio;
    if (has_risen(clk, now) && !has_risen(dio, clk->rises_at))
        set_clk(chip, false, clk->rises_at);
    if (has_risen(dio, now))
        set_dio(chip, false, dio->rises_at);
    if (has_risen(clk, now))
        set_clk(chip, false, clk->rises_at);
}

static void copy_host(struct sim_slow_line *line, const struct sim_pin *pin)
{
    line->host_pulls_low = sim_pin_is_low(pin);
    line->host_drives_high = sim_pin_is_driven(pin) && !line->host_pulls_low;
}

void sim_two_wire_update(struct sim_chip *chip)
{
    struct sim_two_wire *wires = &chip->two_wire;
    if (!sim_chip_is_two_wire(chip))
        return;
    int64_t now = sim_bus_now(chip->bus);
    finish_rising(chip, now);
    copy_host(&wires->clk, &chip->pins[SIM_PIN_CLK]);
    copy_host(&wires->dio, &chip->pins[SIM_PIN_DATA]);
    if (wires->clk.host_pulls_low || wires->clk.host_drives_high)
        set_clk(chip, wires->clk.host_pulls_low, now);
    else
        start_rising(chip, &wires->clk, now);
    follow_dio(chip, now);
    finish_rising(chip, now);
}

bool sim_two_wire_sample(const struct sim_pin *pin)
{
    struct sim_chip *chip = pin->chip;
    const struct sim_two_wire *wires = &chip->two_wire;
    sim_two_wire_update(chip);
    if (chip->unplugged)
        return true;
    if (pin->role == SIM_PIN_CLK)
        return !wires->clk.low;
    if (chip->frame.active && chip->frame.reply_loaded && wires->dio.rises_at)
        sim_violation(chip, "DIO sampled before it had risen, which takes %u us", wires->rise_us);
    return !wires->dio.low;
}
