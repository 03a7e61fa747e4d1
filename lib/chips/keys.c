#include "keys.h"

#include "errors.h"

#include <string.h>

/* Longer than a contact chatters, and than the 8 ms key scan of an FZH100 or TM1628. */
#define DEBOUNCE_US 10000

uint8_t keys_modifiers(const struct segpanel_chip *chip)
{
    if (!chip->model->has_function_keys)
        return 0;
    return (uint8_t)(chip->keys.down >> chip->model->ordinary_keys);
}

void keys_emit(struct segpanel_chip *chip, enum segpanel_key_action action, unsigned key,
               uint32_t repeat)
{
    uint8_t modifiers = keys_modifiers(chip);
    if (modifiers && key >= chip->model->ordinary_keys)
        modifiers &= ~BIT(key - chip->model->ordinary_keys);
    chip->keys.events[chip->keys.event_count++] = (struct segpanel_key_event){
        .action = action,
        .key = (uint8_t)key,
        .modifiers = modifiers,
        .repeat = repeat,
    };
}

bool keys_have_room(struct segpanel_chip *chip, unsigned count)
{
    if (chip->keys.event_count + count <= SEGPANEL_MAX_KEYS)
        return true;
    chip->keys.recheck_us = 1;
    return false;
}

static void toggle_keys(struct segpanel_chip *chip, uint64_t keys, enum segpanel_key_action action)
{
    for (; keys; keys &= keys - 1) {
        unsigned key = lowest_bit(keys);
        chip->keys.down ^= BIT64(key);
        keys_emit(chip, action, key, 0);
    }
}

void keys_update(struct segpanel_chip *chip, uint64_t down)
{
    toggle_keys(chip, chip->keys.down & ~down, SEGPANEL_KEY_UP);
    toggle_keys(chip, down & ~chip->keys.down, SEGPANEL_KEY_DOWN);
}

/* A change counts once every reading for DEBOUNCE_US has shown it, however few those were. */
static void debounce(struct segpanel_chip *chip, uint64_t contacts)
{
    struct key_state *keys = &chip->keys;
    int64_t now = wire_now_us(&chip->wire);
    uint64_t differing = contacts ^ keys->down, settled = 0;
    for (unsigned key = 0; key < SEGPANEL_MAX_KEYS; key++) {
        if (!(differing & BIT64(key)))
            continue;
        if (!(keys->changing & BIT64(key)))
            keys->changing_since_us[key] = now;
        int64_t left = keys->changing_since_us[key] + DEBOUNCE_US - now;
        if (left <= 0)
            settled |= BIT64(key);
        else if (!keys->recheck_us || left < keys->recheck_us)
            keys->recheck_us = (uint32_t)left;
    }
    keys->changing = differing & ~settled;
    keys_update(chip, keys->down ^ settled);
}

int keys_refuse_noise(const struct segpanel_chip *chip, struct segpanel_error *error)
{
    return error_set(error, -EPROTO,
                     "the key reading is not one that a %s would give: check its power, its data "
                     "line and that line's pull-up, or lower the speed",
                     chip->model->name);
}

int keys_read_contacts(struct segpanel_chip *chip, contacts_reader *reader,
                       struct segpanel_error *error)
{
    uint64_t contacts = 0, again = 0;
    int result = reader(chip, &contacts, error);
    for (unsigned i = 0; i < 2 && result >= 0 && chip->keys.after_noise; i++) {
        result = reader(chip, &again, error);
        if (result >= 0 && again != contacts)
            result = keys_refuse_noise(chip, error);
    }
    if (result >= 0)
        debounce(chip, contacts);
    return result;
}

int keys_read_steady(struct segpanel_chip *chip, register_reader *reader, uint8_t reg,
                     uint8_t *bytes, size_t count, unsigned times, struct segpanel_error *error)
{
    /* A real key may move, or one reply be garbled, while we read. */
    const unsigned allowed_changes = 2;
    unsigned changes = 0;
    for (unsigned agreeing = 1; agreeing < times; agreeing++) {
        uint8_t again[MAX_STEADY_BYTES];
        int result = reader(chip, reg, again, count, error);
        if (result < 0)
            return result;
        if (memcmp(bytes, again, count) == 0)
            continue;
        if (++changes > allowed_changes)
            return keys_refuse_noise(chip, error);
        memcpy(bytes, again, count);
        agreeing = 0;
    }
    return 0;
}

static int read_chip(struct segpanel_chip *chip, struct segpanel_error *error)
{
    chip->keys.recheck_us = 0;
    if (!chip->driver->read_keys)
        return 0;
    chip->wire.trace.reading_keys = true;
    int result = chip->driver->read_keys(chip, error);
    chip->wire.trace.reading_keys = false;
    if (result < 0) {
        chip->keys.after_noise |= result == -EPROTO;
        chip->keys.changing = 0;
        return result;
    }
    chip->keys.after_noise = false;
    return 0;
}

int segpanel_chip_read_key_events(struct segpanel_chip *chip, struct segpanel_key_event *events,
                                  size_t capacity, struct segpanel_error *error)
{
    struct key_state *keys = &chip->keys;
    if (!capacity)
        return error_set(error, -EINVAL,
                         "there is no room for a key event: pass a capacity of 1 or more");
    int result = keys->event_count ? 0 : read_chip(chip, error);
    if (result < 0)
        return result;
    size_t count = keys->event_count < capacity ? keys->event_count : capacity;
    memcpy(events, keys->events, count * sizeof events[0]);
    keys->event_count -= count;
    memmove(keys->events, &keys->events[count], keys->event_count * sizeof events[0]);
    return (int)count;
}

int segpanel_chip_read_keys(struct segpanel_chip *chip,
                            struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS],
                            struct segpanel_error *error)
{
    return segpanel_chip_read_key_events(chip, events, SEGPANEL_MAX_KEY_EVENTS, error);
}

uint32_t segpanel_chip_key_recheck_us(const struct segpanel_chip *chip)
{
    return chip->keys.event_count ? 1 : chip->keys.recheck_us;
}

int segpanel_chip_key_fd(const struct segpanel_chip *chip)
{
    return chip->key_fd;
}
