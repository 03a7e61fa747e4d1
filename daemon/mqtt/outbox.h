/* Key and entry events, kept in order until the broker acknowledges them or they grow too old. */
#pragma once

#include <jansson.h>

#include "mqtt/client.h"

struct outbox;

struct outbox *outbox_new(sd_event *event);
/* Logs how many events were still waiting. */
void outbox_free(struct outbox *outbox);
void outbox_attach(struct outbox *outbox, struct mqtt_client *mqtt, int64_t max_age);
/*
 * The handler hears of each event from outbox_add() that is dropped. It may be called from within
 * any function here, and must use neither the outbox nor the client.
 */
typedef void outbox_drop_handler(void *context, const char *topic);
void outbox_watch_drops(struct outbox *outbox, outbox_drop_handler *handler, void *context);

/*
 * Adds `seq` and `time` to the event, which is only lent. `made` is when it happened, on the
 * monotonic clock: it may be long past, and before that of the previous event.
 */
void outbox_add(struct outbox *outbox, const char *topic, json_t *event, int64_t made);
/* The same for a payload that is sent as it is. As it has no `seq`, it is sent at most once. */
void outbox_add_message(struct outbox *outbox, const char *topic, const char *payload,
                        int64_t made);
/* The client has become ready, or has gone online. */
void outbox_send(struct outbox *outbox);
/*
 * Hands every waiting event to the connection, if there is one, so that they precede whatever is
 * published next. It sleeps to keep them spaced, but not beyond `deadline`.
 */
void outbox_flush(struct outbox *outbox, int64_t deadline);
void outbox_acknowledged(struct outbox *outbox, int message_id, bool accepted);
/* Events that were sent but not acknowledged will be sent again. Such messages count as dropped. */
void outbox_disconnected(struct outbox *outbox);
uint64_t outbox_dropped(const struct outbox *outbox);
