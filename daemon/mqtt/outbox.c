#include "mqtt/outbox.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/timer.h"
#include "mqtt/publish.h"

#define MAX_WAITING 1024
/* More would wait inside libmosquitto, where they could no longer be dropped. */
#define MAX_IN_FLIGHT 10
/* However small key_max_age is, a healthy broker gets this long to acknowledge. */
#define ACK_TIMEOUT (2 * SECOND)
/* A silent connection is replaced in time for a second try, but never sooner than this. */
#define SHORTEST_SILENCE (400 * MILLISECOND)
/* After a stall, such as a long reload, the acknowledgement may only be unread. */
#define TIME_TO_READ (50 * MILLISECOND)
/* Home Assistant merges two events of one topic that arrive in the same millisecond. */
#define SAME_TOPIC_GAP (10 * MILLISECOND)
#define RECENT_TOPICS 16

struct queued_event {
    struct queued_event *next;
    char *topic, *payload;
    int64_t made;
    int64_t sent;   /* the last time; 0 if never */
    int message_id; /* 0 unless it is in flight */
};

struct recent_topic {
    char *topic;
    int64_t sent;
};

struct outbox {
    struct mqtt_client *mqtt;
    struct timer *timer;
    int64_t max_age;
    struct queued_event *oldest; /* those in flight come first */
    unsigned count;
    uint64_t last_seq, dropped;
    struct recent_topic recent[RECENT_TOPICS];
    int64_t give_up_at; /* on a connection that is already overdue; else 0 */
    int64_t redialled_at;
    unsigned vain_redials; /* further ones for one event, since the last quick acknowledgement */
    bool logged_dropping;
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
        log_warning("dropping key events: %s", why);
    outbox->logged_dropping = true;
    outbox->dropped++;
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

static int64_t usual_silence(const struct outbox *outbox)
{
    int64_t half_life = outbox->max_age / 2;
    return half_life < SHORTEST_SILENCE ? ACK_TIMEOUT : earlier(half_life, ACK_TIMEOUT);
}

/* It doubles after each redial that did not help, so that a very slow link gets its answer. */
static int64_t longest_silence(const struct outbox *outbox)
{
    return usual_silence(outbox) << earlier(outbox->vain_redials, 4);
}

static int64_t connection_overdue_at(const struct outbox *outbox)
{
    const struct queued_event *oldest = outbox->oldest;
    if (!oldest || !mqtt_client_is_connected(outbox->mqtt))
        return NEVER;
    int64_t waiting_since = later(oldest->made, oldest->sent);
    int64_t silent_at =
        later(waiting_since, mqtt_client_heard_at(outbox->mqtt)) + longest_silence(outbox);
    if (!oldest->message_id)
        return silent_at;
    /* An event that is too old is still in the socket, and only closing that stops it. */
    return earlier(silent_at, later(too_old_at(outbox, oldest), oldest->sent + ACK_TIMEOUT));
}

/* The entry of this topic, or else the one that has been unused for longest. */
static struct recent_topic *find_recent(struct outbox *outbox, const char *topic)
{
    struct recent_topic *stalest = outbox->recent;
    for (struct recent_topic *at = outbox->recent; at < outbox->recent + RECENT_TOPICS; at++) {
        if (same_text(at->topic, topic))
            return at;
        stalest = at->sent < stalest->sent ? at : stalest;
    }
    return stalest;
}

static int64_t gap_ends_at(struct outbox *outbox, const char *topic)
{
    const struct recent_topic *recent = find_recent(outbox, topic);
    return same_text(recent->topic, topic) ? recent->sent + SAME_TOPIC_GAP : 0;
}

static int64_t last_chance_at(const struct outbox *outbox, const struct queued_event *queued)
{
    return queued->made + outbox->max_age - outbox->max_age / 4;
}

/*
 * Home Assistant ignores an event that comes before `online`, so an event waits for that, and for
 * the gap on its topic. In the last quarter of its life it waits for neither.
 */
static int64_t sendable_at(struct outbox *outbox, const struct queued_event *queued)
{
    bool is_online = mqtt_client_is_online(outbox->mqtt);
    return earlier(is_online ? gap_ends_at(outbox, queued->topic) : NEVER,
                   last_chance_at(outbox, queued));
}

static bool send_event(struct outbox *outbox, struct queued_event *queued, int64_t now)
{
    queued->message_id =
        mqtt_client_publish(outbox->mqtt, queued->topic, queued->payload, PUBLISH_QOS1);
    if (!queued->message_id)
        return false;
    queued->sent = now;
    struct recent_topic *recent = find_recent(outbox, queued->topic);
    free(recent->topic);
    *recent = (struct recent_topic){xstrdup(queued->topic), now};
    return true;
}

static void drop_too_old(struct outbox *outbox, struct queued_event **place, int64_t now)
{
    while (*place && now >= too_old_at(outbox, *place))
        drop(outbox, place,
             (*place)->sent ? "the broker did not acknowledge a key event within key_max_age"
                            : "the broker could not be reached within key_max_age");
}

static void send_waiting(struct outbox *outbox, int64_t now, bool has_new_event)
{
    unsigned in_flight;
    struct queued_event **place = first_unsent(outbox, &in_flight);
    drop_too_old(outbox, place, now);
    int64_t wake_at = NEVER;
    while (*place && in_flight < MAX_IN_FLIGHT && mqtt_client_is_ready(outbox->mqtt)) {
        if (now < sendable_at(outbox, *place)) {
            wake_at = sendable_at(outbox, *place);
            break;
        }
        if (send_event(outbox, *place, now)) {
            place = &(*place)->next;
            in_flight++;
        } else {
            drop(outbox, place, "the broker does not take them");
        }
    }
    if (*place)
        wake_at = earlier(wake_at, too_old_at(outbox, *place));
    timer_set(outbox->timer,
              earlier(wake_at, later(connection_overdue_at(outbox), outbox->give_up_at)));
    mqtt_client_connect_by(
        outbox->mqtt, outbox->oldest ? too_old_at(outbox, outbox->oldest) : NEVER, has_new_event);
}

void outbox_send(struct outbox *outbox)
{
    send_waiting(outbox, monotonic_now(), false);
}

void outbox_flush(struct outbox *outbox, int64_t deadline)
{
    unsigned in_flight;
    struct queued_event **place = first_unsent(outbox, &in_flight);
    drop_too_old(outbox, place, monotonic_now());
    while (*place && mqtt_client_is_connected(outbox->mqtt)) {
        int64_t latest = earlier(deadline, last_chance_at(outbox, *place));
        timer_sleep_until(earlier(gap_ends_at(outbox, (*place)->topic), latest));
        if (send_event(outbox, *place, monotonic_now()))
            place = &(*place)->next;
        else
            drop(outbox, place, "the broker does not take them");
    }
    outbox_send(outbox);
}

static void on_timer(void *context)
{
    struct outbox *outbox = context;
    int64_t now = monotonic_now();
    if (now < connection_overdue_at(outbox)) {
        outbox->give_up_at = 0;
    } else if (!outbox->give_up_at) {
        outbox->give_up_at = now + TIME_TO_READ;
    } else if (now >= outbox->give_up_at) {
        outbox->vain_redials += outbox->oldest->made < outbox->redialled_at;
        outbox->redialled_at = now;
        mqtt_client_abort(outbox->mqtt, "it left a key event unanswered");
    }
    outbox_send(outbox);
}

struct outbox *outbox_new(sd_event *event)
{
    struct outbox *outbox = xcalloc(1, sizeof *outbox);
    outbox->timer = timer_new(event, on_timer, outbox);
    return outbox;
}

void outbox_free(struct outbox *outbox)
{
    if (!outbox)
        return;
    if (outbox->count)
        log_warning("dropped %u key events that the broker had not taken", outbox->count);
    while (outbox->oldest)
        discard(outbox, &outbox->oldest);
    for (size_t i = 0; i < RECENT_TOPICS; i++)
        free(outbox->recent[i].topic);
    timer_free(outbox->timer);
    free(outbox);
}

void outbox_attach(struct outbox *outbox, struct mqtt_client *mqtt, int64_t max_age)
{
    outbox->mqtt = mqtt;
    outbox->max_age = max_age;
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
static void add(struct outbox *outbox, const char *topic, char *payload, int64_t made)
{
    unsigned in_flight;
    struct queued_event **place = first_unsent(outbox, &in_flight);
    if (outbox->count == MAX_WAITING && *place)
        drop(outbox, place, "too many are waiting for the broker");
    while (*place)
        place = &(*place)->next;
    *place = xcalloc(1, sizeof **place);
    **place = (struct queued_event){.topic = xstrdup(topic), .payload = payload, .made = made};
    outbox->count++;
    send_waiting(outbox, monotonic_now(), true);
}

void outbox_add(struct outbox *outbox, const char *topic, json_t *event, int64_t made)
{
    struct instant now = instant_now();
    json_object_set_new(event, "seq", json_integer((json_int_t)++outbox->last_seq));
    json_object_set_new(event, "time", timestamp(now.wall - (now.mono - made)));
    add(outbox, topic, payload_from_json(json_incref(event)), made);
}

void outbox_add_message(struct outbox *outbox, const char *topic, const char *payload, int64_t made)
{
    add(outbox, topic, xstrdup(payload), made);
}

void outbox_acknowledged(struct outbox *outbox, int message_id, bool accepted)
{
    struct queued_event **place = &outbox->oldest;
    while (*place && (*place)->message_id != message_id)
        place = &(*place)->next;
    if (!*place)
        return;
    if (monotonic_now() - (*place)->sent < usual_silence(outbox))
        outbox->vain_redials = 0;
    outbox->give_up_at = 0;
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
    for (struct queued_event *queued = outbox->oldest; queued; queued = queued->next)
        queued->message_id = 0;
    outbox->give_up_at = 0;
    /* On a reload the client has been freed by now, so it must not be used here. */
    timer_set(outbox->timer, 0);
}

uint64_t outbox_dropped(const struct outbox *outbox)
{
    return outbox->dropped;
}
