#include "mqtt/subscriptions.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/timer.h"
#include "protocol/topics.h"

/*
 * Some brokers store the session anew for each packet, and AWS IoT takes 8 filters in one. A broker
 * sends some 20 unacknowledged messages, queues the rest and drops what overflows: with fewer
 * filters than that on their way, their retained messages never build up a queue.
 */
#define FILTERS_PER_PACKET 8
#define MAX_UNANSWERED_PACKETS 2
#define FIRST_RETRY SECOND
#define LONGEST_RETRY (15 * SECOND)
/* After the last SUBACK, replays get this long and as long again as that took, up to a limit. */
#define REPLAY_WAIT (100 * MILLISECOND)
#define LONGEST_REPLAY_WAIT SECOND
/* A broker sends its copies of a message together. A later one is taken for a new message. */
#define COPY_WINDOW (100 * MILLISECOND)
#define LIVE_ID 1
/* For a message id: the library would not send the packet. A broken connection gives 0 instead. */
#define UNSENDABLE (-1)

struct subscriptions {
    struct mosquitto *client;
    bool uses_ids;
    int qos;
    unsigned filters_per_packet;
    char *info_topic, *own_filter;
    void (*settled)(void *context);
    void *context;

    /* Objects whose keys are filters. In the first three a value tells whether it is needed. */
    json_t *wanted, *unsent, *unrenewed;
    json_t *granted;
    json_t *refused; /* each with the problem's text */
    json_t *asked;   /* a list of [message id, [filter, ...]] */
    json_t *leaving; /* a list of the filters that await their UNSUBACK */

    int64_t last_progress, retry_wait;
    struct timer *retry, *replay_wait;
    bool is_settled, has_info;

    uint64_t last_message;
    int64_t last_message_at;
    unsigned copies; /* of the last message, itself included */
};

/* Only the needed filters have the configured QoS, and only their messages need telling apart. */
static int flags_of(const struct subscriptions *subscriptions, const json_t *is_needed)
{
    /* "Retain as published" is asked for from the start: some brokers keep the first options. */
    int options = subscriptions->uses_ids ? MQTT_SUB_OPT_RETAIN_AS_PUBLISHED : 0;
    return json_is_true(is_needed) ? subscriptions->qos | options : 0;
}

/* Moves the first few filters into one SUBSCRIBE. Returns [message id, [filter, ...]], or NULL. */
static json_t *send_packet(struct subscriptions *subscriptions, json_t *filters, int options,
                           const mosquitto_property *properties)
{
    char *names[FILTERS_PER_PACKET];
    unsigned count = 0;
    int flags = flags_of(subscriptions, json_object_iter_value(json_object_iter(filters))), id = 0;
    const char *filter;
    json_t *is_needed, *sent = allocated(json_array());
    json_object_foreach(filters, filter, is_needed) {
        if (count == subscriptions->filters_per_packet ||
            flags_of(subscriptions, is_needed) != flags)
            break;
        names[count++] = (char *)filter;
        json_array_append_new(sent, json_string(filter));
    }
    int result = mosquitto_subscribe_multiple(subscriptions->client, &id, (int)count, names,
                                              flags & 1, (flags & ~1) | options, properties);
    bool is_refused = result && !is_connection_error(result);
    if (is_refused && count > 1) { /* too large for the broker, most likely */
        subscriptions->filters_per_packet = 1;
        json_decref(sent);
        return NULL;
    }
    for (unsigned i = 0; i < count; i++)
        json_object_del(filters, names[i]);
    return allocated(json_pack("[io]", is_refused ? UNSENDABLE : id, sent));
}

static void settle(void *context)
{
    struct subscriptions *subscriptions = context;
    timer_set(subscriptions->replay_wait, NEVER);
    mosquitto_property *id = NULL;
    mosquitto_property_add_varint(&id, MQTT_PROP_SUBSCRIPTION_IDENTIFIER, LIVE_ID);
    while (json_object_size(subscriptions->unrenewed))
        json_decref(send_packet(subscriptions, subscriptions->unrenewed,
                                MQTT_SUB_OPT_SEND_RETAIN_NEVER, id));
    mosquitto_property_free_all(&id);
    subscriptions->is_settled = true;
    subscriptions->settled(subscriptions->context);
}

static void note_refusal(struct subscriptions *subscriptions, const char *filter, int reason)
{
    json_t *problem = json_sprintf(
        "the broker refused the subscription to %.*s (%s), so nothing arrives there: check its "
        "ACL and its limit on subscriptions%s",
        utf8_fit(filter, 200), filter,
        reason == MQTT_RC_UNSPECIFIED ? "no reason given" : mosquitto_reason_string(reason),
        subscriptions->qos ? ", or set `qos = 0` in [mqtt]" : "");
    if (!json_object_size(subscriptions->refused))
        log_error("%s; will keep trying", json_string_value(problem));
    json_object_set_new(subscriptions->refused, filter, problem);
    if (timer_deadline(subscriptions->retry) == NEVER) {
        timer_set(subscriptions->retry, monotonic_now() + subscriptions->retry_wait);
        subscriptions->retry_wait = MIN(2 * subscriptions->retry_wait, LONGEST_RETRY);
    }
}

static void note_answer(struct subscriptions *subscriptions, const char *filter, int reason)
{
    bool is_needed = json_is_true(json_object_get(subscriptions->wanted, filter));
    if (reason >= MQTT_RC_UNSPECIFIED) {
        if (is_needed)
            note_refusal(subscriptions, filter, reason);
        else
            log_debug("the broker refused the optional subscription to %s", filter);
        return;
    }
    json_object_set_new(subscriptions->granted, filter, json_true());
    if (is_needed && subscriptions->uses_ids)
        json_object_set_new(subscriptions->unrenewed, filter, json_true());
    if (json_object_del(subscriptions->refused, filter) == 0 &&
        !json_object_size(subscriptions->refused))
        log_info("the broker has now granted every subscription");
}

static void drop_unwanted(struct subscriptions *subscriptions)
{
    const char *filter;
    json_t *unused;
    void *next;
    json_object_foreach_safe(subscriptions->granted, next, filter, unused) {
        if (json_object_get(subscriptions->wanted, filter))
            continue;
        if (mosquitto_unsubscribe(subscriptions->client, NULL, filter) == MOSQ_ERR_SUCCESS)
            json_array_append_new(subscriptions->leaving, json_string(filter));
        json_object_del(subscriptions->granted, filter);
    }
}

static void advance(struct subscriptions *subscriptions)
{
    int64_t now = monotonic_now(), round_trip = now - subscriptions->last_progress;
    subscriptions->last_progress = now;
    while (json_object_size(subscriptions->unsent) &&
           json_array_size(subscriptions->asked) < MAX_UNANSWERED_PACKETS) {
        json_t *packet = send_packet(subscriptions, subscriptions->unsent, 0, NULL);
        if (json_integer_value(json_array_get(packet, 0)) == UNSENDABLE)
            note_answer(subscriptions,
                        json_string_value(json_array_get(json_array_get(packet, 1), 0)),
                        MQTT_RC_TOPIC_FILTER_INVALID);
        else if (packet)
            json_array_append(subscriptions->asked, packet);
        json_decref(packet);
    }
    if (!json_object_size(subscriptions->unsent))
        drop_unwanted(subscriptions);
    if (json_array_size(subscriptions->asked))
        timer_set(subscriptions->replay_wait, NEVER);
    else if (subscriptions->has_info)
        settle(subscriptions);
    else
        timer_set(subscriptions->replay_wait,
                  now + MIN(REPLAY_WAIT + round_trip, LONGEST_REPLAY_WAIT));
}

static void ask_and_await_replays(struct subscriptions *subscriptions)
{
    subscriptions->has_info = subscriptions->is_settled = false;
    advance(subscriptions);
}

static void retry_refused(void *context)
{
    struct subscriptions *subscriptions = context;
    const char *filter;
    json_t *unused;
    json_object_foreach(subscriptions->refused, filter, unused)
        json_object_set_new(subscriptions->unsent, filter, json_true());
    ask_and_await_replays(subscriptions);
}

void subscriptions_set(struct subscriptions *subscriptions, json_t *filters)
{
    json_object_clear(subscriptions->wanted);
    json_object_update(subscriptions->wanted, filters);
    json_object_clear(subscriptions->unsent);
    json_object_update(subscriptions->unsent, filters);
    json_object_clear(subscriptions->unrenewed);
    const char *filter;
    json_t *unused;
    void *next;
    json_object_foreach_safe(subscriptions->refused, next, filter, unused)
        if (!json_is_true(json_object_get(filters, filter)))
            json_object_del(subscriptions->refused, filter);
    ask_and_await_replays(subscriptions);
}

void subscriptions_replay_own_topics(struct subscriptions *subscriptions)
{
    const char *filter = subscriptions->own_filter;
    if (!subscriptions->is_settled || !json_object_get(subscriptions->granted, filter))
        return;
    json_object_set(subscriptions->unsent, filter, json_object_get(subscriptions->wanted, filter));
    ask_and_await_replays(subscriptions);
}

void subscriptions_take_suback(struct subscriptions *subscriptions, int message_id, int count,
                               const int *reasons)
{
    size_t position, index;
    json_t *packet, *filter;
    json_array_foreach(subscriptions->asked, position, packet) {
        if (json_integer_value(json_array_get(packet, 0)) != message_id)
            continue;
        json_array_foreach(json_array_get(packet, 1), index, filter)
            note_answer(subscriptions, json_string_value(filter),
                        index < (size_t)count ? reasons[index] : MQTT_RC_UNSPECIFIED);
        json_array_remove(subscriptions->asked, position);
        advance(subscriptions);
        return;
    }
}

void subscriptions_take_unsuback(struct subscriptions *subscriptions)
{
    json_array_remove(subscriptions->leaving, 0);
}

enum retention subscriptions_retention(const struct subscriptions *subscriptions, bool has_flag,
                                       const mosquitto_property *properties)
{
    uint32_t id = 0;
    mosquitto_property_read_varint(properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER, &id, false);
    if (has_flag)
        return id ? SENT_LIVE_RETAINED : SENT_FROM_STORE;
    return subscriptions->uses_ids ? SENT_LIVE : SENT_LIVE_UNKNOWN;
}

static unsigned count_matches(const struct subscriptions *subscriptions, const char *topic)
{
    unsigned count = 0;
    const char *filter;
    size_t position, index;
    json_t *packet, *item;
    json_object_foreach(subscriptions->granted, filter, item)
        count += topic_matches(filter, topic);
    /* A filter may bring messages before its SUBACK, and until its UNSUBACK. */
    json_array_foreach(subscriptions->asked, position, packet) {
        json_array_foreach(json_array_get(packet, 1), index, item) {
            filter = json_string_value(item);
            count +=
                !json_object_get(subscriptions->granted, filter) && topic_matches(filter, topic);
        }
    }
    json_array_foreach(subscriptions->leaving, index, item)
        count += topic_matches(json_string_value(item), topic);
    return count;
}

bool subscriptions_is_copy(struct subscriptions *subscriptions, const struct message *message)
{
    uint64_t print = fingerprint(message->payload, message->length) +
                     2 * fingerprint(message->topic, strlen(message->topic));
    if (print == subscriptions->last_message &&
        monotonic_now() < subscriptions->last_message_at + COPY_WINDOW &&
        ++subscriptions->copies <= count_matches(subscriptions, message->topic))
        return true;
    subscriptions->last_message = print;
    subscriptions->copies = 1;
    return false;
}

void subscriptions_note_message(struct subscriptions *subscriptions, const struct message *message)
{
    subscriptions->last_message_at = monotonic_now();
    if (message->retention != SENT_FROM_STORE ||
        strcmp(message->topic, subscriptions->info_topic) != 0)
        return;
    subscriptions->has_info = true;
    if (timer_deadline(subscriptions->replay_wait) != NEVER)
        settle(subscriptions);
}

int64_t subscriptions_waiting_since(const struct subscriptions *subscriptions)
{
    return json_array_size(subscriptions->asked) ? subscriptions->last_progress : NEVER;
}

bool subscriptions_are_complete(const struct subscriptions *subscriptions)
{
    return subscriptions->is_settled && !json_object_size(subscriptions->refused);
}

const char *subscriptions_problem(const struct subscriptions *subscriptions)
{
    void *first = json_object_iter(subscriptions->refused);
    return first ? json_string_value(json_object_iter_value(first)) : "";
}

struct subscriptions *subscriptions_new(sd_event *event, const struct login_result *login, int qos,
                                        const char *node_topic, void (*settled)(void *context),
                                        void *context)
{
    struct subscriptions *subscriptions = xcalloc(1, sizeof *subscriptions);
    *subscriptions = (struct subscriptions){
        .client = login->client,
        .uses_ids = login->has_subscription_ids,
        .qos = qos,
        .filters_per_packet = FILTERS_PER_PACKET,
        .info_topic = topic_join(node_topic, "info"),
        .own_filter = topic_join(node_topic, "+"),
        .settled = settled,
        .context = context,
        .wanted = allocated(json_object()),
        .unsent = allocated(json_object()),
        .unrenewed = allocated(json_object()),
        .granted = allocated(json_object()),
        .refused = allocated(json_object()),
        .asked = allocated(json_array()),
        .leaving = allocated(json_array()),
        .retry_wait = FIRST_RETRY,
        .retry = timer_new(event, retry_refused, subscriptions),
        .replay_wait = timer_new(event, settle, subscriptions),
    };
    return subscriptions;
}

void subscriptions_free(struct subscriptions *subscriptions)
{
    json_decref(subscriptions->wanted);
    json_decref(subscriptions->unsent);
    json_decref(subscriptions->unrenewed);
    json_decref(subscriptions->granted);
    json_decref(subscriptions->refused);
    json_decref(subscriptions->asked);
    json_decref(subscriptions->leaving);
    timer_free(subscriptions->retry);
    timer_free(subscriptions->replay_wait);
    free(subscriptions->info_topic);
    free(subscriptions->own_filter);
    free(subscriptions);
}
