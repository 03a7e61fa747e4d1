#include "mqtt/dialer.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/random.h>
#include <systemd/sd-daemon.h>

#include "base/hash.h"
#include "base/log.h"
#include "base/memory.h"
#include "loop/timer.h"
#include "mqtt/connect_attempt.h"
#include "mqtt/message.h"
#include "protocol/topics.h"

#define FIRST_WAIT (250 * MILLISECOND)
#define LONGEST_WAIT (15 * SECOND)
#define WAIT_FOR_NEXT_HOST (100 * MILLISECOND)
/* What ended a connection so soon may end the next one too. */
#define SHORT_CONNECTION (60 * SECOND)
#define WAIT_AFTER_SHORT_CONNECTION SECOND
#define WAIT_AFTER_SAME_NAME (30 * SECOND)

/*
 * An attempt is never cut short. It is brief instead, because TCP asks ever more rarely and would
 * be slow to notice that the network is back. Only a broker that is reached but slow gets longer.
 */
#define FIRST_TIMEOUT (4 * SECOND)
#define LONGEST_TIMEOUT (30 * SECOND)

/* Far above any payload, so that those are refused by name, and above 256 panels' NODE/info. */
#define MAX_PACKET_SIZE (2 * 1024 * 1024)
#define MAX_LOGGED_FAILURES 64

struct dialer {
    sd_event *event;
    const struct layout *layout;
    dialer_logged_in *logged_in;
    void *context;
    char *client_id, *will_topic;

    struct timer *timer;
    struct connect_attempt *attempt;
    unsigned host;                 /* the one to try, or the one in use */
    unsigned failures, unanswered; /* in this outage: all attempts, and those left waiting */
    json_t *logged_failures;       /* a set, of this outage */
    int64_t began;                 /* the latest attempt */
    int64_t next_attempt;          /* NEVER during an attempt or a connection */
    int64_t established_at;        /* 0 unless this connection has been */
    bool is_urgent, has_duplicate_node, last_login_lacked_mqtt5;
};

static const char *current_host(const struct dialer *dialer)
{
    return dialer->layout->broker.hosts[dialer->host];
}

/* Doubles for each round of the hosts that `attempts` make. */
static int64_t doubled(const struct dialer *dialer, int64_t time, unsigned attempts, int64_t limit)
{
    for (unsigned rounds = attempts / dialer->layout->broker.host_count; rounds && time < limit;
         rounds--)
        time *= 2;
    return MIN(time, limit);
}

static void set_timer(struct dialer *dialer)
{
    int64_t due = dialer->next_attempt;
    bool hurries = dialer->is_urgent && due != NEVER;
    timer_set(dialer->timer, hurries ? earlier(due, dialer->began + FIRST_WAIT) : due);
}

/* Up to half of the wait is left out at random, so that a fleet does not return all at once. */
static void try_next_host(struct dialer *dialer, int64_t wait)
{
    uint16_t chance = (uint16_t)monotonic_now();
    if (getrandom(&chance, sizeof chance, GRND_NONBLOCK) < 0)
        log_debug("no entropy yet: the clock jitters the retry");
    dialer->next_attempt = monotonic_now() + wait - wait / 2 * chance / UINT16_MAX;
    dialer->host = (dialer->host + 1) % dialer->layout->broker.host_count;
    set_timer(dialer);
}

/* Each cause is logged once for each host in an outage, however they alternate. */
static void note_failure(struct dialer *dialer, const struct login_failure *failure)
{
    const char *host = current_host(dialer);
    char *key = xasprintf("%s %s", host,
                          failure->hung_up     ? "hung up"
                          : failure->timed_out ? "timed out"
                                               : failure->cause.text);
    if (!json_object_get(dialer->logged_failures, key)) {
        log_warning("cannot connect to %s port %d: %s; %s; will keep trying", host,
                    dialer->layout->broker.port, failure->cause.text, failure->remedy);
        sd_notifyf(0, "STATUS=Cannot connect to %s: %s", host, failure->cause.text);
        if (json_object_size(dialer->logged_failures) == MAX_LOGGED_FAILURES)
            json_object_clear(dialer->logged_failures);
        json_object_set_new_nocheck(dialer->logged_failures, key, json_true());
    }
    free(key);
    dialer->unanswered += failure->timed_out && failure->stage > LOGIN_TCP;
    int64_t wait = doubled(dialer, FIRST_WAIT, dialer->failures++, LONGEST_WAIT);
    bool ends_round = dialer->failures % dialer->layout->broker.host_count == 0;
    try_next_host(dialer, ends_round ? wait : WAIT_FOR_NEXT_HOST);
}

static void on_attempt_done(void *context, const struct login_result *login)
{
    struct dialer *dialer = context;
    connect_attempt_free(dialer->attempt);
    dialer->attempt = NULL;
    if (!login->client) {
        note_failure(dialer, &login->failure);
        return;
    }
    dialer->established_at = 0;
    dialer->has_duplicate_node = false;
    dialer->last_login_lacked_mqtt5 = !login->is_mqtt5;
    dialer->logged_in(dialer->context, login);
}

static void start_attempt(void *context)
{
    struct dialer *dialer = context;
    dialer->began = monotonic_now();
    dialer->next_attempt = NEVER;
    const struct login_request request = {
        .broker = &dialer->layout->broker,
        .host = current_host(dialer),
        .client_id = dialer->client_id,
        .will_topic = dialer->will_topic,
        .timeout = doubled(dialer, FIRST_TIMEOUT, dialer->unanswered, LONGEST_TIMEOUT),
        .max_packet_size = MAX_PACKET_SIZE,
        .expects_mqtt5 = !dialer->last_login_lacked_mqtt5,
    };
    dialer->attempt =
        connect_attempt_start(dialer->event, &request, !dialer->failures, on_attempt_done, dialer);
}

/*
 * The id is fixed, so that the broker ends a dead session before the new one says `online`.
 * "PREFIX-NODE" can be read in only one way unless the prefix has '-' or '/'. Then a hash of the
 * node's topic tells `a/b` and `c` from `a` and `b-c`.
 */
static char *make_client_id(const char *prefix, const char *node, const char *node_topic)
{
    if (!strpbrk(prefix, "-/"))
        return xasprintf("%s-%s", prefix, node);
    uint32_t hash = fnv1a_32(node_topic, strlen(node_topic));
    char *id = xasprintf("%s-%s_%08" PRIx32, prefix, node, hash);
    for (char *slash = id; (slash = strchr(slash, '/'));)
        *slash = '-';
    return id;
}

struct dialer *dialer_new(sd_event *event, const struct layout *layout, dialer_logged_in *logged_in,
                          void *context)
{
    struct dialer *dialer = xcalloc(1, sizeof *dialer);
    char *node_topic = topic_of_node(layout->broker.prefix, layout->node);
    *dialer = (struct dialer){
        .event = event,
        .logged_in = logged_in,
        .context = context,
        .client_id = make_client_id(layout->broker.prefix, layout->node, node_topic),
        .will_topic = topic_join(node_topic, "status"),
        .timer = timer_new(event, start_attempt, dialer),
        .logged_failures = allocated(json_object()),
    };
    free(node_topic);
    dialer_rebind(dialer, layout);
    return dialer;
}

void dialer_free(struct dialer *dialer)
{
    connect_attempt_free(dialer->attempt);
    timer_free(dialer->timer);
    json_decref(dialer->logged_failures);
    free(dialer->client_id);
    free(dialer->will_topic);
    free(dialer);
}

/* Whoever reloads may just have mended a password file, and is watching. */
void dialer_rebind(struct dialer *dialer, const struct layout *layout)
{
    dialer->layout = layout;
    if (dialer->next_attempt != NEVER)
        dialer->next_attempt = 0;
    set_timer(dialer);
}

void dialer_hurry(struct dialer *dialer, bool is_urgent)
{
    dialer->is_urgent = is_urgent;
    set_timer(dialer);
}

void dialer_established(struct dialer *dialer)
{
    const struct broker_settings *broker = &dialer->layout->broker;
    log_info("connected to %s port %d with MQTT %s%s", current_host(dialer), broker->port,
             dialer->last_login_lacked_mqtt5 ? "3.1.1" : "5", broker->tls ? " over TLS" : "");
    sd_notifyf(0, "STATUS=Connected to %s", current_host(dialer));
    dialer->established_at = monotonic_now();
    dialer->failures = dialer->unanswered = 0;
    json_object_clear(dialer->logged_failures);
}

void dialer_note_duplicate_node(struct dialer *dialer)
{
    dialer->has_duplicate_node = true;
}

/* A hang-up is worded alike however it came, so that it is logged once. */
static void note_loss_after_login(struct dialer *dialer, const char *why, enum connection_end end)
{
    struct login_failure failure = {
        .remedy = end == END_SILENT ? "check the network, and whether the broker is overloaded"
                                    : "check the broker's ACL and its max_packet_size",
    };
    refuse(&failure.cause, "the connection ended just after the login%s%s",
           end == END_HUNG_UP ? "" : ": ", end == END_HUNG_UP ? "" : why);
    note_failure(dialer, &failure);
}

void dialer_lost(struct dialer *dialer, const char *why, enum connection_end end)
{
    if (!dialer->established_at) {
        note_loss_after_login(dialer, why, end);
        return;
    }
    log_warning("lost the broker: %s", why);
    sd_notify(0, "STATUS=Reconnecting to the broker");
    bool has_lasted = monotonic_now() - dialer->established_at > SHORT_CONNECTION;
    try_next_host(dialer, has_lasted                   ? FIRST_WAIT
                          : dialer->has_duplicate_node ? WAIT_AFTER_SAME_NAME
                                                       : WAIT_AFTER_SHORT_CONNECTION);
}
