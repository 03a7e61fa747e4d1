/* A chip's keys: contacts that may bounce, and queued taps that last until the host reads them. */
#pragma once

#include "state.h"

enum {
    SIM_MAX_TAPS = 1024
};

#define SIM_KEY_BIT(key) (UINT64_C(1) << (key))

void sim_keys_set(struct sim_chip *chip, unsigned key, bool down);
/* Returns -ENOBUFS if the queue is full, or -ENOMEM. */
int sim_keys_tap(struct sim_chip *chip, unsigned key);
unsigned sim_keys_taps_waiting(const struct sim_keys *keys);
/* Repeats the current tap's press or release, in case a fault made the host miss it. */
void sim_keys_after_fault(struct sim_chip *chip);

void sim_keys_advance(struct sim_chip *chip);
/* When a bounce, repeat or tap next changes a key by itself, or SIM_NEVER. */
int64_t sim_keys_due(const struct sim_chip *chip);

/* The contacts at this instant, for a chip that does not debounce. */
uint64_t sim_keys_contacts(const struct sim_chip *chip);
/* For a chip that reports one key at a time: the first of `down` to be pressed, or -1. */
int sim_keys_first_of(const struct sim_keys *keys, uint64_t down);
/* The host has read the keys in `covered`, and found those in `down` pressed. */
void sim_keys_were_read(struct sim_chip *chip, uint64_t covered, uint64_t down);
/* A bit-banged read can outlast the pause that ends a tap, so that pause begins only here. */
void sim_keys_read_ended(struct sim_chip *chip);
/* `releasing` is the register whose reading releases KEY_INT. */
uint8_t sim_keys_read_latch(struct sim_chip *chip, unsigned reg, unsigned releasing);
