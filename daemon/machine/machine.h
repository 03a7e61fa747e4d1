/* Keeps the values that come from this machine up to date: files, and facts of the system. */
#pragma once

#include <systemd/sd-event.h>

#include "value/store.h"

struct machine;

/* It calls `changed` from the main loop, once it has given the store new readings. */
struct machine *machine_new(sd_event *event, struct value_store *values,
                            void (*changed)(void *context), void *context);
void machine_free(struct machine *machine);
/* Whenever the store has a new layout, the first included. Every source is looked at again. */
void machine_rebind(struct machine *machine, const struct layout *layout);
