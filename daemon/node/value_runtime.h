/* The values at run time: their timer, this machine's sources, and the panels that show them. */
#pragma once

#include "node/panel_runtime.h"

struct value_runtime;

struct value_runtime *value_runtime_new(const struct services *services,
                                        const struct panel_set *panels);
void value_runtime_free(struct value_runtime *runtime);
/* Moves the values to a layout, the first included, before the panels. The old one must exist. */
void value_runtime_rebind(struct value_runtime *runtime, const struct layout *layout);

/*
 * Evaluates what has changed, runs the actions that follow from it, repaints the panels that show
 * it or have had a command, and tells of new faults.
 */
void value_runtime_settle(struct value_runtime *runtime);
/* The same, after a key's actions. `topic` is that of its events. */
void value_runtime_act(struct value_runtime *runtime, const struct action_list *actions,
                       const char *topic, int64_t made);
/* At a stop: no device will be heard to confirm a set-point, so each shows its device's value. */
void value_runtime_drop_wishes(struct value_runtime *runtime);
/* The same, after the wall clock or the time zone has changed or been judged. */
void value_runtime_notice_clock(struct value_runtime *runtime);
/* It takes effect from the main loop, so it is safe in the middle of a reload. */
void value_runtime_set_online(struct value_runtime *runtime, bool is_online);
/* Publishes the faults that began while the broker could not be told, and still hold. */
void value_runtime_publish(struct value_runtime *runtime);

/* Tells of a value's fault. `topic` is the message's, or NULL. Returns false if it must wait. */
bool report_value_fault(const struct services *services, const struct value_layout *value,
                        const char *topic, const char *fault);
