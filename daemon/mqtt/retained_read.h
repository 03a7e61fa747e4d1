/*
 * Waits for the retained message of one of the node's own topics before it is replaced, and then
 * for the replacement to come back. MQTT never says that a topic has no retained message, or that
 * a message was dropped, so both are concluded from silence after a SUBACK.
 */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

#include "mqtt/message.h"

struct retained_read;

struct retained_read_handlers {
    /* The old message has come, or the broker has had time to find it. */
    void (*finished)(void *context);
    void (*subscribe)(void *context, const char *topic);
    /* What was published has not come back; or, with a length of 0, it has after all. */
    void (*missing)(void *context, const char *topic, size_t length);
};

struct retained_read *
retained_read_new(sd_event *event, const struct retained_read_handlers *handlers, void *context);
void retained_read_free(struct retained_read *read);

void retained_read_start(struct retained_read *read, const char *topic);
bool retained_read_is_running(const struct retained_read *read);

/* Each ignores other topics. */
void retained_read_note_granted(struct retained_read *read, const char *filter);
void retained_read_note_message(struct retained_read *read, const struct message *message);
void retained_read_note_published(struct retained_read *read, const char *topic, size_t length);
/* Every subscription has been answered. If the topic's was not granted, nothing will come. */
void retained_read_note_all_answered(struct retained_read *read);
