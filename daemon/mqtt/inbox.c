#include "mqtt/inbox.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "loop/timer.h"
#include "mqtt/subscriptions.h"

#define MAX_HELD 64
#define LONGEST_HOLD (2 * SECOND)
/* An ACL may keep the probe from ever returning. By then the first replays are over. */
#define PROBE_TIMEOUT (10 * SECOND)

enum probe {
    PROBE_NOT_SENT,
    PROBE_SENT,
    REPLAYS_LACK_IDS,
    REPLAYS_HAVE_IDS
};

struct held_message {
    struct mosquitto_message message;
    bool has_id;
};

struct inbox {
    const struct inbox_handlers *handlers;
    void *context;
    enum probe probe;
    const char *probe_topic;
    int64_t probed_at;
    struct held_message *held;
    unsigned held_count;
    struct timer *hold_timer;
};

static void deliver(const struct inbox *inbox, const struct mosquitto_message *received,
                    bool has_id)
{
    struct message message = {
        .topic = received->topic,
        .payload = received->payload ? received->payload : "",
        .length = received->payloadlen,
        .retention = has_id ? SENT_LIVE : SENT_LIVE_UNKNOWN,
    };
    if (received->retain)
        message.retention =
            has_id && inbox->probe == REPLAYS_LACK_IDS ? SENT_LIVE_RETAINED : SENT_FROM_STORE;
    inbox->handlers->deliver(inbox->context, &message);
}

static void release_held(void *context)
{
    struct inbox *inbox = context;
    timer_set(inbox->hold_timer, NEVER);
    for (unsigned i = 0; i < inbox->held_count; i++) {
        deliver(inbox, &inbox->held[i].message, inbox->held[i].has_id);
        mosquitto_message_free_contents(&inbox->held[i].message);
    }
    inbox->held_count = 0;
}

static void hold(struct inbox *inbox, const struct mosquitto_message *received, bool has_id)
{
    if (!inbox->held_count)
        timer_set(inbox->hold_timer, monotonic_now() + LONGEST_HOLD);
    inbox->held = xreallocarray(inbox->held, inbox->held_count + 1, sizeof *inbox->held);
    struct held_message *held = &inbox->held[inbox->held_count++];
    *held = (struct held_message){.has_id = has_id};
    if (mosquitto_message_copy(&held->message, received))
        allocated(NULL);
    if (inbox->held_count == MAX_HELD)
        release_held(inbox);
}

struct inbox *inbox_new(sd_event *event, const struct inbox_handlers *handlers, void *context)
{
    struct inbox *inbox = xcalloc(1, sizeof *inbox);
    inbox->handlers = handlers;
    inbox->context = context;
    inbox->hold_timer = timer_new(event, release_held, inbox);
    return inbox;
}

void inbox_free(struct inbox *inbox)
{
    for (unsigned i = 0; i < inbox->held_count; i++)
        mosquitto_message_free_contents(&inbox->held[i].message);
    free(inbox->held);
    timer_free(inbox->hold_timer);
    free(inbox);
}

void inbox_expect_probe(struct inbox *inbox, const char *topic)
{
    inbox->probe = PROBE_SENT;
    inbox->probe_topic = topic;
    inbox->probed_at = monotonic_now();
}

static void look_for_probe(struct inbox *inbox, const struct mosquitto_message *received,
                           uint32_t id)
{
    /* With RENEWED_ID it came through a page's wildcard, and may be live. */
    bool is_probe =
        received->retain && id != RENEWED_ID && strcmp(received->topic, inbox->probe_topic) == 0;
    if (!is_probe && monotonic_now() < inbox->probed_at + PROBE_TIMEOUT)
        return;
    inbox->probe = is_probe && id ? REPLAYS_HAVE_IDS : REPLAYS_LACK_IDS;
    if (inbox->probe == REPLAYS_HAVE_IDS)
        inbox->handlers->replays_have_ids(inbox->context);
    release_held(inbox);
}

void inbox_take(struct inbox *inbox, const struct mosquitto_message *received,
                const mosquitto_property *properties)
{
    uint32_t id = 0;
    mosquitto_property_read_varint(properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER, &id, false);
    if (inbox->probe == PROBE_SENT)
        look_for_probe(inbox, received, id);
    if (inbox->held_count || (inbox->probe == PROBE_SENT && id && received->retain))
        hold(inbox, received, id);
    else
        deliver(inbox, received, id);
}
