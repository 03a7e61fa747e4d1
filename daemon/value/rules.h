/* When each rule runs. It does no I/O and reads no clock. */
#pragma once

#include "value/store.h"

struct rules;

struct rules *rules_new(void);
void rules_free(struct rules *rules);
/* Moves to a layout, the first included. Rules are matched by name. The old one must exist. */
void rules_rebind(struct rules *rules, const struct layout *layout, int64_t now);

/* Whether a rule runs now, by a settled store. If not, lowers `*due` to when it may. */
bool rules_take_turn(struct rules *rules, unsigned index, const struct value_store *store,
                     int64_t now, int64_t *due);

/* Whether rules_save() has changed since the last call. */
bool rules_take_change(struct rules *rules);
/* The names of those that have run, and whose condition has not been false since. */
json_t *rules_save(const struct rules *rules);
/* `saved` may be NULL. */
int rules_restore(struct rules *rules, const json_t *saved, struct cause *cause);
