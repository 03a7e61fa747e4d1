/* The state of an HT16K33. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct sim_ht16k33_state {
    bool oscillating, switched_on;
    uint8_t row_15; /* the low bits of the command that makes it a row or INT */

    uint64_t key_ram; /* a bit for each key */
    uint64_t scanned; /* the keys that were down at the last scan */
    bool interrupting;
    int64_t rescan_at; /* on the bus's clock: when held keys return to the key RAM */
};
