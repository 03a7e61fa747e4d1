/*
 * A cluster member that hung sends the will of an earlier connection when it wakes, and may store
 * it seconds after delivering it. So the answer, `online`, is repeated at growing intervals.
 */
#pragma once

#include <systemd/sd-event.h>

struct late_will;

struct late_will *late_will_new(sd_event *event, void (*publish_online)(void *context),
                                void *context);
void late_will_free(struct late_will *will);
/* NODE/status has said `offline` though this connection is online. */
void late_will_seen(struct late_will *will);
