/*
 * Every value of a node: what its source last said, and the result of its steps. It does no I/O and
 * reads no clock. A change takes effect at the next store_settle(), so that values which one
 * message sets are never seen half changed.
 */
#pragma once

#include "config/layout.h"
#include "value/evaluate.h"

struct value_store;

/* The layout must outlast it. */
struct value_store *store_new(const struct layout *layout, struct instant now);
void store_free(struct value_store *store);
/*
 * Moves to a reloaded layout, with the readings and held values that still fit.
 * The old one must still exist.
 */
void store_rebind(struct value_store *store, const struct layout *layout, struct instant now);

/* It copies the reading. */
void store_take(struct value_store *store, const struct value_layout *value,
                const struct reading *reading);
/* Gives an earlier reading to the panel's value that still has this origin and target, if any. */
void store_carry_over(struct value_store *store, const struct panel_layout *panel,
                      const char *origin, const char *target, const struct reading *reading);
/* For a message that is not new, but is new to some value: the age that others had from its topic.
 */
struct age store_age_of_replay(const struct value_store *store, const char *topic,
                               struct instant now);
const struct reading *store_reading(const struct value_store *store,
                                    const struct value_layout *value);
/* The topic that its reading came on; NULL if it follows a wildcard, and that is not known. */
const char *store_reading_topic(const struct value_store *store, const struct value_layout *value);

/* For a value that people change. It copies what is held. */
void store_hold(struct value_store *store, const struct value_layout *value,
                const struct held *held);
const struct held *store_held(const struct value_store *store, const struct value_layout *value);
/* Whether a value that the panels hold has changed since the last call. */
bool store_take_held_change(struct value_store *store);
/* A set-point as its device reports it, whatever is wanted. The caller frees its text. */
struct result store_report(const struct value_store *store, const struct value_layout *value,
                           struct instant now);

void store_set_online(struct value_store *store, bool is_online);
/* Call it whenever the wall clock or the time zone changes. */
void store_set_clock(struct value_store *store, bool is_wrong);
/* As age_judge(), for every reading. */
void store_judge_ages(struct value_store *store, struct instant now, int64_t saved_at);
bool store_awaits_clock(const struct value_store *store);

/* Evaluates what has changed or is due, and all that reads it. Returns when that is next needed. */
int64_t store_settle(struct value_store *store, struct instant now);
const struct result *store_result(const struct value_store *store,
                                  const struct value_layout *value);
/* From 1 for each layout. It changes whenever the result would be shown otherwise. */
unsigned store_version(const struct value_store *store, const struct value_layout *value);
/* Whether a condition, which may be NULL, is true. A missing one is not. */
bool store_is_true(const struct value_store *store, const struct value_layout *condition);
/* How many values have been evaluated since the layout came. */
uint64_t store_evaluations(const struct value_store *store);
/* Whether a result that the panel shows or publishes has changed since the last call. */
bool store_take_change(struct value_store *store, unsigned panel);

/* Why the value is missing, or NULL if no step of its own is at fault. */
const char *store_fault(const struct value_store *store, const struct value_layout *value);
/* The next value whose fault has begun since the last call, or NULL. */
const struct value_layout *store_take_fault(struct value_store *store);

/* Evaluates a template once. Returns its text, which the caller frees, or NULL with a cause. */
char *store_fill_in(const struct value_store *store, const struct expression *template,
                    struct instant now, struct cause *cause);

/* For --try. A name, of a value or such as `hour`, then reads as this text. */
void store_pretend(struct value_store *store, const char *name, const char *text);
/* Evaluates a value again, and tells the result of each step. */
void store_explain(const struct value_store *store, const struct value_layout *value,
                   struct instant now, step_observer *observe);
