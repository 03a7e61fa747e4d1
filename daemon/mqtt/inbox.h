/*
 * Tells a replayed message from a live one, and a live one that was retained from one that was not.
 *
 * On a plain subscription only a replay has the retain flag. Under MQTT 5 a subscription also asks
 * for "retain as published" and, once granted, is renewed with an identifier. Most brokers give a
 * replay the identifier of the subscription that caused it, which had none:
 *
 *                     no retain flag       retain flag
 *     no identifier   SENT_LIVE_UNKNOWN    SENT_FROM_STORE
 *     identifier      SENT_LIVE            SENT_LIVE_RETAINED
 *
 * MQTT does not promise that: a broker may attach the identifier as it delivers a late replay. So
 * the last case is believed only after a probe. The daemon subscribes to its own NODE/status and
 * renews at once. If that replay has an identifier, it goes back to plain subscriptions.
 */
#pragma once

#include <systemd/sd-event.h>

#include "broker/libmosquitto.h"
#include "mqtt/message.h"

struct inbox;

struct inbox_handlers {
    void (*deliver)(void *context, const struct message *message);
    void (*replays_have_ids)(void *context);
};

struct inbox *inbox_new(sd_event *event, const struct inbox_handlers *handlers, void *context);
void inbox_free(struct inbox *inbox);

/* The topic has a retained message, and the probe's subscription to it is being sent. */
void inbox_expect_probe(struct inbox *inbox, const char *topic);
/* Messages are delivered in order. One that needs the probe's result waits for it, briefly. */
void inbox_take(struct inbox *inbox, const struct mosquitto_message *received,
                const mosquitto_property *properties);
