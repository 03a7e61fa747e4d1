/*
 * The subscriptions of one connection. They are sent a few at a time, and those that the broker
 * refuses are tried again. inbox.h says why each is renewed with an identifier.
 */
#pragma once

#include <systemd/sd-event.h>

#include "broker/login.h"

/* Subscription identifiers. */
#define RENEWED_ID 1
#define PROBE_ID 2

struct subscription_options {
    int qos;
    bool is_optional; /* a refusal is no problem, and is not tried again */
};

struct subscriptions;

struct subscriptions *subscriptions_new(sd_event *event, const struct login_result *login);
void subscriptions_free(struct subscriptions *subscriptions);

/* Adding a filter again has the broker replay its retained messages again. */
void subscriptions_add(struct subscriptions *subscriptions, const char *filter,
                       struct subscription_options options);
void subscriptions_remove(struct subscriptions *subscriptions, const char *filter);
/* Subscribes for the rest of the connection, and renews with PROBE_ID without waiting. */
void subscriptions_add_probe(struct subscriptions *subscriptions, const char *topic);
/* Goes back to plain subscriptions, on which only a replay has the retain flag. */
void subscriptions_drop_ids(struct subscriptions *subscriptions);

/* Takes a SUBACK. Returns the filter that it granted, or NULL. */
const char *subscriptions_confirm(struct subscriptions *subscriptions, int message_id, int granted);
/* Since when the broker has owed an answer, or NEVER if each has been granted or refused. */
int64_t subscriptions_waiting_since(const struct subscriptions *subscriptions);
bool subscriptions_are_all_granted(const struct subscriptions *subscriptions);
/* "", or which are refused and what to do. */
const char *subscriptions_problem(const struct subscriptions *subscriptions);
