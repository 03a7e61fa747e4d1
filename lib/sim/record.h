/* What the host did to a chip: counters, the latest accesses, and violations. */
#pragma once

#include "state.h"

void sim_record_free(struct sim_record *record);
void sim_record_access(struct sim_record *record, const struct sim_access *access);
/*
 * Keeps the first few distinct violations, unless the chip's wires are swapped. They go into JSON
 * as they are: use no quotes.
 */
void sim_violation(struct sim_chip *chip, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void sim_require_pause(struct sim_chip *chip, int64_t pause_us, uint32_t least_us,
                       const char *where);
/* For the time between two edges of a bit-banged clock. */
void sim_require_pulse(struct sim_chip *chip, int64_t pulse_us, uint32_t max_hz);
void sim_require_speed(struct sim_chip *chip, uint32_t hz, uint32_t max_hz);
/* Returns whether a command came with as many bytes, its own included, as it takes. */
bool sim_require_length(struct sim_chip *chip, uint8_t command, size_t count, size_t expected);
