/*
 * Brings one connection's subscriptions to a wanted set of filters, and says what the messages that
 * they bring are.
 *
 * On a plain subscription only a replay has the retain flag. Under MQTT 5 a needed filter also asks
 * for "retain as published", and once its replays are over it is renewed with an identifier. So a
 * message with both the flag and the identifier is live, and was retained.
 *
 * MQTT does not say when the replays are over. They count as over when the last filter has brought
 * the node's own NODE/info, or when the broker has had time to find that.
 */
#pragma once

#include <jansson.h>
#include <systemd/sd-event.h>

#include "broker/login.h"
#include "mqtt/message.h"

struct subscriptions;

/* `settled` is called when the replays that subscriptions_set() asked for are over. */
struct subscriptions *subscriptions_new(sd_event *event, const struct login_result *login, int qos,
                                        const char *node_topic, void (*settled)(void *context),
                                        void *context);
void subscriptions_free(struct subscriptions *subscriptions);

/*
 * `filters` is as for mqtt_client_subscribe(). Each is subscribed again, for its replays, before
 * those that are no longer wanted are dropped, so no message falls between the two.
 */
void subscriptions_set(struct subscriptions *subscriptions, json_t *filters);
/* Subscribes to NODE/+ again, unless other replays are still on their way. */
void subscriptions_replay_own_topics(struct subscriptions *subscriptions);
void subscriptions_take_suback(struct subscriptions *subscriptions, int message_id, int count,
                               const int *reasons);
void subscriptions_take_unsuback(struct subscriptions *subscriptions);

enum retention subscriptions_retention(const struct subscriptions *subscriptions, bool has_flag,
                                       const mosquitto_property *properties);
/* A broker may send a message once for each filter that matches it. True for all but the first. */
bool subscriptions_is_copy(struct subscriptions *subscriptions, const struct message *message);
/* Call it for each message, once that has been handled. */
void subscriptions_note_message(struct subscriptions *subscriptions, const struct message *message);

/* Since when the broker has owed an answer, or NEVER. */
int64_t subscriptions_waiting_since(const struct subscriptions *subscriptions);
/* Every needed filter is granted, and the replays are over. */
bool subscriptions_are_complete(const struct subscriptions *subscriptions);
/* "", or which is refused and what to do. */
const char *subscriptions_problem(const struct subscriptions *subscriptions);
