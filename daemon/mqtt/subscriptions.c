#include "mqtt/subscriptions.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "base/log.h"
#include "base/memory.h"
#include "loop/timer.h"

/*
 * A broker sends some 20 unacknowledged messages, queues the rest and drops what overflows. With
 * fewer subscriptions than that on their way, their retained messages never build up a queue.
 */
#define MAX_UNANSWERED 16
#define FIRST_RETRY SECOND
#define LONGEST_RETRY (15 * SECOND)

enum state {
    QUEUED,
    SENT,
    GRANTED,
    REFUSED,
    GIVEN_UP,
    STATE_COUNT
};

struct subscription {
    char *filter;
    TAILQ_ENTRY(subscription) link;
    enum state state;
    struct subscription_options options;
    int message_id;
    int refusal; /* the reason code of the latest answer if that refused, else 0 */
};

struct subscriptions {
    struct mosquitto *client;
    bool uses_ids;
    void *by_filter; /* a tsearch() tree */
    TAILQ_HEAD(, subscription) lists[STATE_COUNT];
    unsigned unanswered, refused;
    int64_t last_progress;
    char *probe_topic;
    struct timer *retry;
    int64_t retry_wait;
    struct cause problem;
    const struct subscription *named_in_problem;
};

static int compare(const void *a, const void *b)
{
    return strcmp(((const struct subscription *)a)->filter,
                  ((const struct subscription *)b)->filter);
}

static void free_subscription(void *subscription)
{
    free(((struct subscription *)subscription)->filter);
    free(subscription);
}

static struct subscription *find(const struct subscriptions *subscriptions, const char *filter)
{
    struct subscription **found =
        tfind(&(struct subscription){.filter = (char *)filter}, &subscriptions->by_filter, compare);
    return found ? *found : NULL;
}

static void move(struct subscriptions *subscriptions, struct subscription *entry, enum state state)
{
    TAILQ_REMOVE(&subscriptions->lists[entry->state], entry, link);
    subscriptions->unanswered += (state == SENT) - (entry->state == SENT);
    entry->state = state;
    TAILQ_INSERT_TAIL(&subscriptions->lists[state], entry, link);
}

static void describe_problem(struct subscriptions *subscriptions, const struct subscription *entry)
{
    const char *remedy = entry->options.qos
                             ? "check its ACL and its limit on subscriptions, or set "
                               "`qos = 0` in [mqtt]"
                             : "check its ACL and its limit on subscriptions";
    subscriptions->named_in_problem = entry;
    refuse(&subscriptions->problem,
           "the broker refused the subscription to %.200s (%s), so nothing arrives there: %s",
           entry->filter,
           entry->refusal == MQTT_RC_UNSPECIFIED ? "no reason given"
                                                 : mosquitto_reason_string(entry->refusal),
           remedy);
}

static const struct subscription *any_refused(const struct subscriptions *subscriptions)
{
    for (int state = 0; subscriptions->refused && state < STATE_COUNT; state++)
        for (const struct subscription *entry = TAILQ_FIRST(&subscriptions->lists[state]); entry;
             entry = TAILQ_NEXT(entry, link))
            if (entry->refusal)
                return entry;
    return NULL;
}

static void set_refusal(struct subscriptions *subscriptions, struct subscription *entry, int reason)
{
    subscriptions->refused += !!reason - !!entry->refusal;
    entry->refusal = reason;
    if (reason && !subscriptions->named_in_problem) {
        describe_problem(subscriptions, entry);
        log_error("%s; will keep trying", subscriptions->problem.text);
    } else if (!reason && subscriptions->named_in_problem == entry) {
        const struct subscription *other = any_refused(subscriptions);
        subscriptions->named_in_problem = NULL;
        if (other)
            describe_problem(subscriptions, other);
    }
}

static void note_refusal(struct subscriptions *subscriptions, struct subscription *entry,
                         int reason)
{
    if (entry->options.is_optional) {
        log_debug("the broker refused the optional subscription to %s", entry->filter);
        move(subscriptions, entry, GIVEN_UP);
        return;
    }
    move(subscriptions, entry, REFUSED);
    set_refusal(subscriptions, entry, reason);
    if (timer_deadline(subscriptions->retry) == NEVER) {
        timer_set(subscriptions->retry, monotonic_now() + subscriptions->retry_wait);
        subscriptions->retry_wait = earlier(2 * subscriptions->retry_wait, LONGEST_RETRY);
    }
}

/* "Retain as published" is asked for from the start: some brokers keep the first options. */
static int option_bits(const struct subscriptions *subscriptions)
{
    return subscriptions->uses_ids ? MQTT_SUB_OPT_RETAIN_AS_PUBLISHED : 0;
}

static void send_queued(struct subscriptions *subscriptions)
{
    struct subscription *entry;
    while (subscriptions->unanswered < MAX_UNANSWERED &&
           (entry = TAILQ_FIRST(&subscriptions->lists[QUEUED]))) {
        if (!subscriptions->unanswered)
            subscriptions->last_progress = monotonic_now();
        int result =
            mosquitto_subscribe_v5(subscriptions->client, &entry->message_id, entry->filter,
                                   entry->options.qos, option_bits(subscriptions), NULL);
        if (result && !is_connection_error(result))
            note_refusal(subscriptions, entry, MQTT_RC_TOPIC_FILTER_INVALID);
        else
            move(subscriptions, entry, SENT);
    }
}

static void retry_refused(void *context)
{
    struct subscriptions *subscriptions = context;
    while (!TAILQ_EMPTY(&subscriptions->lists[REFUSED]))
        move(subscriptions, TAILQ_FIRST(&subscriptions->lists[REFUSED]), QUEUED);
    send_queued(subscriptions);
}

struct subscriptions *subscriptions_new(sd_event *event, const struct login_result *login)
{
    struct subscriptions *subscriptions = xcalloc(1, sizeof *subscriptions);
    subscriptions->client = login->client;
    subscriptions->uses_ids = login->has_subscription_ids;
    for (int state = 0; state < STATE_COUNT; state++)
        TAILQ_INIT(&subscriptions->lists[state]);
    subscriptions->retry = timer_new(event, retry_refused, subscriptions);
    subscriptions->retry_wait = FIRST_RETRY;
    return subscriptions;
}

void subscriptions_free(struct subscriptions *subscriptions)
{
    tdestroy(subscriptions->by_filter, free_subscription);
    timer_free(subscriptions->retry);
    free(subscriptions->probe_topic);
    free(subscriptions);
}

void subscriptions_add(struct subscriptions *subscriptions, const char *filter,
                       struct subscription_options options)
{
    struct subscription *entry = find(subscriptions, filter);
    if (!entry) {
        entry = xcalloc(1, sizeof *entry);
        entry->filter = xstrdup(filter);
        entry->options = options;
        allocated(tsearch(entry, &subscriptions->by_filter, compare));
        TAILQ_INSERT_TAIL(&subscriptions->lists[QUEUED], entry, link);
    } else if (entry->state != QUEUED) {
        move(subscriptions, entry, QUEUED);
    }
    /* Two parts of the daemon may ask for one filter. Each gets at least what it asked for. */
    entry->options.qos = (int)later(entry->options.qos, options.qos);
    entry->options.is_optional &= options.is_optional;
    send_queued(subscriptions);
}

void subscriptions_remove(struct subscriptions *subscriptions, const char *filter)
{
    struct subscription *entry = find(subscriptions, filter);
    if (!entry)
        return;
    if (!subscriptions->probe_topic || strcmp(filter, subscriptions->probe_topic) != 0)
        mosquitto_unsubscribe(subscriptions->client, NULL, filter);
    set_refusal(subscriptions, entry, 0);
    subscriptions->unanswered -= entry->state == SENT;
    TAILQ_REMOVE(&subscriptions->lists[entry->state], entry, link);
    tdelete(entry, &subscriptions->by_filter, compare);
    free_subscription(entry);
    send_queued(subscriptions);
}

/* Replaces a subscription's options without a replay. An `id` of 0 is none. */
static void renew(const struct subscriptions *subscriptions, const char *filter, int qos,
                  int options, uint32_t id)
{
    mosquitto_property *properties = NULL;
    if (id)
        mosquitto_property_add_varint(&properties, MQTT_PROP_SUBSCRIPTION_IDENTIFIER, id);
    mosquitto_subscribe_v5(subscriptions->client, NULL, filter, qos,
                           options | MQTT_SUB_OPT_SEND_RETAIN_NEVER, properties);
    mosquitto_property_free_all(&properties);
}

void subscriptions_add_probe(struct subscriptions *subscriptions, const char *topic)
{
    subscriptions->probe_topic = xstrdup(topic);
    mosquitto_subscribe(subscriptions->client, NULL, topic, 0);
    if (subscriptions->uses_ids)
        renew(subscriptions, topic, 0, 0, PROBE_ID);
}

void subscriptions_drop_ids(struct subscriptions *subscriptions)
{
    subscriptions->uses_ids = false;
    for (int state = SENT; state <= GRANTED; state++)
        for (const struct subscription *entry = TAILQ_FIRST(&subscriptions->lists[state]); entry;
             entry = TAILQ_NEXT(entry, link))
            renew(subscriptions, entry->filter, entry->options.qos, option_bits(subscriptions), 0);
}

const char *subscriptions_confirm(struct subscriptions *subscriptions, int message_id, int granted)
{
    subscriptions->last_progress = monotonic_now();
    struct subscription *entry = TAILQ_FIRST(&subscriptions->lists[SENT]);
    while (entry && entry->message_id != message_id)
        entry = TAILQ_NEXT(entry, link);
    if (!entry)
        return NULL;
    bool is_granted = granted < MQTT_RC_UNSPECIFIED;
    if (is_granted) {
        if (entry->refusal && subscriptions->refused == 1)
            log_info("the broker has now granted every subscription");
        move(subscriptions, entry, GRANTED);
        set_refusal(subscriptions, entry, 0);
        if (subscriptions->uses_ids)
            renew(subscriptions, entry->filter, entry->options.qos, option_bits(subscriptions),
                  RENEWED_ID);
    } else {
        note_refusal(subscriptions, entry, granted);
    }
    send_queued(subscriptions);
    return is_granted ? entry->filter : NULL;
}

int64_t subscriptions_waiting_since(const struct subscriptions *subscriptions)
{
    return subscriptions->unanswered ? subscriptions->last_progress : NEVER;
}

bool subscriptions_are_all_granted(const struct subscriptions *subscriptions)
{
    return !subscriptions->unanswered && !subscriptions->refused;
}

const char *subscriptions_problem(const struct subscriptions *subscriptions)
{
    return subscriptions->named_in_problem ? subscriptions->problem.text : "";
}
