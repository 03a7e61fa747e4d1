#include "serial.h"

#include "chip.h"
#include "display.h"
#include "keys.h"
#include "record.h"

void sim_serial_select(struct sim_chip *chip, int64_t at)
{
    struct sim_frame *frame = &chip->frame;
    *frame = (struct sim_frame){.last_edge_at = at, .deselected_at = frame->deselected_at};
    if (!sim_chip_begin_access(chip, at))
        return;
    frame->active = true;
    sim_require_pause(chip, at - frame->deselected_at, chip->model->serial->after_deselect_us,
                      "after deselect");
}

void sim_serial_deselect(struct sim_chip *chip, int64_t at)
{
    struct sim_frame *frame = &chip->frame;
    if (!frame->active)
        return;
    frame->active = false;
    frame->deselected_at = at;
    if (!frame->access.sent && !chip->model->serial->shift_bit)
        return;
    sim_record_access(&chip->record, &frame->access);
    if (frame->access.read) {
        sim_keys_read_ended(chip);
    } else {
        struct sim_look before = sim_display_look(chip);
        chip->model->serial->execute(chip, frame->access.bytes, frame->access.sent);
        sim_display_written(chip, before);
    }
    sim_chip_sync(chip);
}

void sim_serial_require_mode(struct sim_chip *chip, unsigned mode)
{
    if (mode != 0 && !(mode == 3 && chip->model->serial->takes_mode_3))
        sim_violation(chip, "wrong SPI mode %u", mode);
}

static bool shares_the_frame(const struct sim_chip *chip)
{
    for (const struct sim_chip *other = chip->bus->chips; other; other = other->next_on_bus)
        if (other != chip && other->frame.active)
            return true;
    return false;
}

void sim_serial_begin_byte(struct sim_chip *chip, int64_t at)
{
    const struct sim_serial_rules *rules = chip->model->serial;
    const struct sim_frame *frame = &chip->frame;
    int64_t pause_us = at - frame->last_edge_at;
    unsigned replies_sent = frame->access.read - frame->reply_loaded;
    if (!frame->access.sent) {
        sim_require_pause(chip, pause_us, rules->after_select_us, "after select");
        if (shares_the_frame(chip))
            sim_violation(chip, "selected together with another chip");
    } else if (!replies_sent && (frame->reply_loaded || sim_serial_replies(chip))) {
        sim_require_pause(chip, pause_us, rules->before_reply_us, "before the reply");
    } else {
        sim_require_pause(chip, pause_us, rules->between_bytes_us, "between bytes");
    }
}

bool sim_serial_replies(const struct sim_chip *chip)
{
    const struct sim_serial_rules *rules = chip->model->serial;
    return chip->frame.access.sent && rules->replies && rules->replies(&chip->frame.access);
}

static uint8_t in_wire_order(const struct sim_chip *chip, uint8_t byte)
{
    return chip->model->serial->lsb_first ? sim_reverse_bits(byte) : byte;
}

uint8_t sim_serial_reply(struct sim_chip *chip)
{
    struct sim_access *access = &chip->frame.access;
    uint8_t byte = in_wire_order(chip, chip->model->serial->reply(chip, access));
    if (access->read < UINT8_MAX)
        access->read++;
    return chip->floating ? sim_chip_noise(chip) : byte;
}

void sim_serial_receive(struct sim_chip *chip, uint8_t byte)
{
    struct sim_access *access = &chip->frame.access;
    if (access->sent < sizeof access->bytes)
        access->bytes[access->sent++] = in_wire_order(chip, byte);
}

void sim_serial_overhear(struct sim_chip *chip, bool bit)
{
    if (chip->model->serial->shift_bit)
        chip->model->serial->shift_bit(chip, bit);
}

void sim_serial_contention(struct sim_chip *chip)
{
    sim_violation(chip, "contention: the host drove DATA during the reply");
}
