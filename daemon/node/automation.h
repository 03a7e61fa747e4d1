/* Runs actions: a key's, and then those of the values and rules that they or the time set off. */
#pragma once

#include "node/panel_runtime.h"

/* The panels show the effects after value_runtime_settle(). `topic` is for a refusal, or NULL. */
void automation_run(const struct services *services, const struct panel_set *panels,
                    const struct action_list *actions, const char *topic, int64_t made);
/* Settles the values and runs all that is due. Returns when that is next needed. */
int64_t automation_advance(const struct services *services, const struct panel_set *panels);
