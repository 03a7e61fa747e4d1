/* Tells of refused messages on PANEL/error and, without flooding it, in the log. */
#pragma once

#include "base/cause.h"
#include "mqtt/client.h"

struct refusals;

struct refusals *refusals_new(void);
void refusals_free(struct refusals *refusals);
/* Whenever the client or NODE is replaced. Both are only lent. */
void refusals_attach(struct refusals *refusals, struct mqtt_client *mqtt, const char *node_topic);

/*
 * `panel` is the name under which it is published, and `topic` is the refused message's. `command`
 * is that message if it was a command from the broker, whose sender knows it by its payload; or
 * NULL.
 */
void refusals_report(struct refusals *refusals, const char *panel, const char *topic,
                     const struct message *command, const struct cause *cause);
/* The same for a message that was applied, but surely not as its sender meant. It is not counted.
 */
void refusals_hint(struct refusals *refusals, const char *panel, const char *topic,
                   const struct message *command, const struct cause *advice);
/* The two halves of a report. One `subject` gets a line a second. Publishing needs the broker. */
void refusals_log(struct refusals *refusals, const char *subject, const struct cause *line);
bool refusals_publish(struct refusals *refusals, const char *panel, const char *topic,
                      const struct cause *cause);
uint64_t refusals_count(const struct refusals *refusals);
