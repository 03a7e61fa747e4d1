/*
 * The rest of a code that a reload discarded. It is known by its chips and keys, as the reload may
 * have given those any other use, on any panel.
 */
#pragma once

#include "config/layout.h"

/* Start from zeros. */
struct discarded_keys {
    struct discarded_key *list;
    unsigned count;
};

/* Ignores the keys of both panels' entries until `expiry`. `next` may be NULL. */
void discarded_keys_add(struct discarded_keys *keys, const struct panel_layout *old,
                        const struct panel_layout *next, int64_t expiry);
/* Whether to ignore a press. A submit or clear key ends the code, and any other prolongs it. */
bool discarded_keys_take(struct discarded_keys *keys, const struct chip_layout *chip, unsigned key,
                         int64_t now);
void discarded_keys_clear(struct discarded_keys *keys);
