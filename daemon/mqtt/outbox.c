#include "mqtt/outbox.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "base/log.h"
#include "base/memory.h"
#include "loop/timer.h"

#define MAX_WAITING 1024
/* More would wait inside libmosquitto, where they could no longer be dropped. */
#define MAX_IN_FLIGHT 10
/* However small key_max_age is, a healthy broker gets this long to acknowledge. */
#define ACK_TIMEOUT (2 * SECOND)
/* A silent connection is replaced in time for a second try, but never sooner than this. */
#define SHORTEST_SILENCE (400 * MILLISECOND)
/* In a flood, or after a long reload, the acknowledgement may only be unread. */
#define TIME_TO_READ (50 * MILLISECOND)
/* Home Assistant merges two events of one topic that arrive in the same millisecond. */
#define SAME_TOPIC_GAP (10 * MILLISECOND)

struct queued_event {
    struct queued_event *next;
    char *topic, *payload;
    int64_t made;
    int64_t sent;   /* the last time; 0 if never */
    int message_id; /* 0 unless it is in flight */
    bool has_seq;   /* by which a subscriber can tell a repeat; others are sent at most once */
    bool has_redialled;
};

struct outbox {
    struct mqtt_client *mqtt;
    struct timer *timer;
    int64_t max_age;
    struct queued_event *oldest; /* those in flight come first */
    unsigned count;
    uint64_t last_seq, dropped;
    json_t *sent_at; /* for each topic, the last time; they are all from a layout */
    bool logged_dropping;
    outbox_drop_handler *on_drop; /* or NULL */
    void *context;
};

static void discard(struct outbox *outbox, struct queued_event **place)
{
    struct queued_event *queued = *place;
    *place = queued->next;
    outbox->count--;
    explicit_bzero(queued->payload, strlen(queued->payload)); /* it may hold a code */
    free(queued->payload);
    free(queued->topic);
    free(queued);
}

static void drop(struct outbox *outbox, struct queued_event **place, const char *why)
{
    if (!outbox->logged_dropping)
        log_warning("dropping key events and actions' messages, first on %s: %s", (*place)->topic,
                    why);
    outbox->logged_dropping = true;
    outbox->dropped++;
    if (outbox->on_drop && (*place)->has_seq)
        outbox->on_drop(outbox->context, (*place)->topic);
    discard(outbox, place);
}

static struct queued_event **first_unsent(struct outbox *outbox, unsigned *in_flight)
{
    struct queued_event **place = &outbox->oldest;
    for (*in_flight = 0; *place && (*place)->message_id; place = &(*place)->next)
        ++*in_flight;
    return place;
}

static int64_t too_old_at(const struct outbox *outbox, const struct queued_event *queued)
{
    return queued->made + outbox->max_age + 1;
}

/*
 * A silent connection is replaced once for each event, and not again, as the link may only be slow.
 * An event that is too old may still be in the socket, and only closing that stops it.
 */
static int64_t connection_overdue_at(const struct outbox *outbox)
{
    const struct queued_event *oldest = outbox->oldest;
    if (!oldest || !mqtt_client_is_connected(outbox->mqtt))
        return NEVER;
    int64_t half_life = outbox->max_age / 2, overdue_at = NEVER;
    int64_t silence = half_life < SHORTEST_SILENCE ? ACK_TIMEOUT : MIN(half_life, ACK_TIMEOUT);
    const struct queued_event *first = oldest;
    while (first && (!first->has_seq || first->has_redialled))
        first = first->next;
    if (first)
        overdue_at =
            later(later(first->made, first->sent), mqtt_client_heard_at(outbox->mqtt)) + silence;
    if (!oldest->message_id)
        return overdue_at;
    return earlier(overdue_at, later(too_old_at(outbox, oldest), oldest->sent + ACK_TIMEOUT));
}

static int64_t gap_ends_at(const struct outbox *outbox, const char *topic)
{
    return json_integer_value(json_object_get(outbox->sent_at, topic)) + SAME_TOPIC_GAP;
}

static int64_t last_chance_at(const struct outbox *outbox, const struct queued_event *queued)
{
    return queued->made + outbox->max_age - outbox->max_age / 4;
}

/*
 * Home Assistant ignores an event that comes before `online`, so an event waits for that, and for
 * the gap on its topic. What cannot be sent twice also waits for a sign that the connection lives,
 * such as the answer to its key's event. In the last quarter of its life it waits for nothing.
 */
static int64_t sendable_at(const struct outbox *outbox, const struct queued_event *queued)
{
    const struct mqtt_client *mqtt = outbox->mqtt;
    bool may_go = mqtt_client_is_online(mqtt) &&
                  (queued->has_seq || queued == outbox->oldest ||
                   mqtt_client_heard_at(mqtt) >= queued->made || mqtt_client_is_behind(mqtt));
    int64_t gap_end = queued->has_seq ? gap_ends_at(outbox, queued->topic) : 0;
    return earlier(may_go ? gap_end : NEVER, last_chance_at(outbox, queued));
}

/* Returns where the next event is. With QoS 0 in `flags` this one is not kept. */
static struct queued_event **send_event(struct outbox *outbox, struct queued_event **place,
                                        unsigned flags)
{
    struct queued_event *queued = *place;
    queued->sent = monotonic_now();
    queued->message_id = mqtt_client_publish(outbox->mqtt, queued->topic, queued->payload, flags);
    json_object_set_new(outbox->sent_at, queued->topic, json_integer(queued->sent));
    if (!queued->message_id)
        drop(outbox, place, "the broker does not take them");
    else if (flags & PUBLISH_QOS1)
        return &queued->next;
    else
        discard(outbox, place);
    return place;
}

static void drop_too_old(struct outbox *outbox, struct queued_event **place, int64_t now)
{
    while (*place && now >= too_old_at(outbox, *place))
        drop(outbox, place,
             (*place)->sent ? "the broker did not acknowledge a key event within key_max_age"
                            : "the broker could not be reached within key_max_age");
}

void outbox_send(struct outbox *outbox)
{
    int64_t now = monotonic_now(), wake_at = NEVER;
    unsigned in_flight;
    struct queued_event **place = first_unsent(outbox, &in_flight);
    drop_too_old(outbox, place, now);
    while (*place && mqtt_client_is_ready(outbox->mqtt)) {
        /* In a flood the acknowledgements queue behind it, and a press must not wait for them. */
        bool has_room = in_flight < MAX_IN_FLIGHT;
        if (!has_room && !mqtt_client_is_behind(outbox->mqtt)) {
            wake_at = now + TIME_TO_READ;
            break;
        }
        if (now < sendable_at(outbox, *place)) {
            wake_at = sendable_at(outbox, *place);
            break;
        }
        send_event(outbox, place, has_room ? PUBLISH_QOS1 : 0);
        place = first_unsent(outbox, &in_flight);
    }
    if (*place)
        wake_at = earlier(wake_at, too_old_at(outbox, *place));
    int64_t overdue_at = connection_overdue_at(outbox);
    timer_set(outbox->timer, earlier(wake_at, overdue_at > now ? overdue_at : now + TIME_TO_READ));
    dialer_hurry(mqtt_client_dialer(outbox->mqtt), outbox->oldest);
}

void outbox_flush(struct outbox *outbox, int64_t deadline)
{
    unsigned in_flight;
    struct queued_event **place = first_unsent(outbox, &in_flight);
    drop_too_old(outbox, place, monotonic_now());
    while (*place && mqtt_client_is_connected(outbox->mqtt)) {
        int64_t latest = earlier(deadline, last_chance_at(outbox, *place));
        timer_sleep_until(earlier(gap_ends_at(outbox, (*place)->topic), latest));
        place = send_event(outbox, place, PUBLISH_QOS1);
    }
    outbox_send(outbox);
}

static void on_timer(void *context)
{
    struct outbox *outbox = context;
    if (monotonic_now() >= connection_overdue_at(outbox) && !mqtt_client_is_behind(outbox->mqtt)) {
        for (struct queued_event *queued = outbox->oldest; queued; queued = queued->next)
            queued->has_redialled = true;
        mqtt_client_abort(outbox->mqtt, "it left a key event unanswered");
    }
    outbox_send(outbox);
}

struct outbox *outbox_new(sd_event *event)
{
    struct outbox *outbox = xcalloc(1, sizeof *outbox);
    outbox->timer = timer_new(event, on_timer, outbox);
    outbox->sent_at = allocated(json_object());
    return outbox;
}

void outbox_free(struct outbox *outbox)
{
    if (outbox->count)
        log_warning("dropped %u key events that the broker had not taken", outbox->count);
    while (outbox->oldest)
        discard(outbox, &outbox->oldest);
    json_decref(outbox->sent_at);
    timer_free(outbox->timer);
    free(outbox);
}

void outbox_attach(struct outbox *outbox, struct mqtt_client *mqtt, int64_t max_age)
{
    outbox->mqtt = mqtt;
    outbox->max_age = max_age;
}

void outbox_watch_drops(struct outbox *outbox, outbox_drop_handler *handler, void *context)
{
    outbox->on_drop = handler;
    outbox->context = context;
}

static json_t *timestamp(int64_t wall)
{
    time_t seconds = (time_t)(wall / SECOND);
    struct tm utc;
    char date[32];
    strftime(date, sizeof date, "%FT%T", gmtime_r(&seconds, &utc));
    return json_sprintf("%s.%03dZ", date, (int)(wall % SECOND / MILLISECOND));
}

/* Takes the payload. */
static void add(struct outbox *outbox, const char *topic, char *payload, int64_t made, bool has_seq)
{
    unsigned in_flight;
    struct queued_event **place = first_unsent(outbox, &in_flight);
    if (outbox->count == MAX_WAITING && *place)
        drop(outbox, place, "too many are waiting for the broker");
    while (*place)
        place = &(*place)->next;
    *place = xcalloc(1, sizeof **place);
    **place = (struct queued_event){
        .topic = xstrdup(topic), .payload = payload, .made = made, .has_seq = has_seq};
    outbox->count++;
    outbox_send(outbox);
}

void outbox_add(struct outbox *outbox, const char *topic, json_t *event, int64_t made)
{
    struct instant now = instant_now();
    json_object_set_new(event, "seq", json_integer((json_int_t)++outbox->last_seq));
    json_object_set_new(event, "time", timestamp(now.wall - (now.mono - made)));
    add(outbox, topic, payload_from_json(json_incref(event)), made, true);
}

void outbox_add_message(struct outbox *outbox, const char *topic, const char *payload, int64_t made)
{
    add(outbox, topic, xstrdup(payload), made, false);
}

void outbox_acknowledged(struct outbox *outbox, int message_id, bool accepted)
{
    struct queued_event **place = &outbox->oldest;
    while (*place && (*place)->message_id != message_id)
        place = &(*place)->next;
    if (!*place)
        return;
    if (accepted) {
        outbox->logged_dropping = false;
        discard(outbox, place);
    } else {
        drop(outbox, place, "the broker refused one");
    }
    outbox_send(outbox);
}

void outbox_disconnected(struct outbox *outbox)
{
    for (struct queued_event **place = &outbox->oldest; *place;) {
        if ((*place)->message_id && !(*place)->has_seq) {
            drop(outbox, place, "a key's `publish` may not have arrived, and is never sent twice");
        } else {
            (*place)->message_id = 0;
            place = &(*place)->next;
        }
    }
    /* On a reload the client has been freed by now, so it must not be used here. */
    timer_set(outbox->timer, 0);
}

uint64_t outbox_dropped(const struct outbox *outbox)
{
    return outbox->dropped;
}
