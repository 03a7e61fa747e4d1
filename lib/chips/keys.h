/* What the drivers share to turn key readings into events. */
#pragma once

#include <segpanel.h>

#define MAX_STEADY_BYTES 2

/* The last press of an ordinary key on a chip that counts repeats and reports no release. */
struct key_hold {
    uint8_t code; /* as in the Key register; 0 for none */
    uint8_t chip_repeats;
    uint32_t repeats;
    int64_t seen_at_us;
};

struct key_state {
    uint64_t down;    /* the keys that report a release, by index */
    bool after_noise; /* the last reply was one that no chip would give */
    struct key_hold hold;
    bool key_was_set; /* the ZLG7290's Key register, when last read */

    uint64_t changing; /* keys that wait to be debounced, and since when */
    int64_t changing_since_us[SEGPANEL_MAX_KEYS];
    uint32_t recheck_us;
    int64_t next_read_at_us; /* for a chip that must not be read too often */

    /* The events of the last read that the caller has not taken. A read gives one a key at most. */
    struct segpanel_key_event events[SEGPANEL_MAX_KEYS];
    unsigned event_count;
};

/* The function keys that are down; bit n is fn. */
uint8_t keys_modifiers(const struct segpanel_chip *chip);
void keys_emit(struct segpanel_chip *chip, enum segpanel_key_action action, unsigned key,
               uint32_t repeat);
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
