/* What the drivers share to turn key readings into events. */
#pragma once

#include "driver.h"

#define MAX_STEADY_BYTES 2

/* The function keys that are down; bit n is fn. */
uint8_t keys_modifiers(const struct segpanel_chip *chip);
void keys_emit(struct segpanel_chip *chip, enum segpanel_key_action action, unsigned key,
               uint32_t repeat);
/* Whether this read can emit so many more events. If not, it asks for another read at once. */
bool keys_have_room(struct segpanel_chip *chip, unsigned count);
/* Emits the releases, and then the presses, that lead to `down`. */
void keys_update(struct segpanel_chip *chip, uint64_t down);

typedef int contacts_reader(struct segpanel_chip *chip, uint64_t *contacts,
                            struct segpanel_error *error);

/*
 * Reads a chip that reports bare contacts, debounces them and emits the events. After noise, one
 * valid reply may be luck, so three must agree.
 */
int keys_read_contacts(struct segpanel_chip *chip, contacts_reader *reader,
                       struct segpanel_error *error);

typedef int register_reader(struct segpanel_chip *chip, uint8_t reg, uint8_t *bytes, size_t count,
                            struct segpanel_error *error);

/*
 * Reads until `times` replies in a row agree, counting the one already in `bytes`. Noise can look
 * like a key, but is different each time. Do not use it on a register that reading clears.
 */
int keys_read_steady(struct segpanel_chip *chip, register_reader *reader, uint8_t reg,
                     uint8_t *bytes, size_t count, unsigned times, struct segpanel_error *error);
/* Returns -EPROTO. */
int keys_refuse_noise(const struct segpanel_chip *chip, struct segpanel_error *error);
