#include "node/refusals.h"

#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "protocol/limits.h"
#include "protocol/topics.h"

/* For one topic; and for all of them together, once a burst is used up. */
#define LOG_INTERVAL SECOND
#define BURST 10
/* A sensor that sends the same unusable message all day must not fill the journal. */
#define SAME_LINE_INTERVAL (3600 * SECOND)
#define REMEMBERED_LINES 64
/* A pong that followed a dropped refusal would pass for success, but memory has to be bounded. */
#define MAX_ON_CONGESTED_LINK 64

struct logged_line {
    char *topic, *text;
    int64_t time;
};

struct refusals {
    struct mqtt_client *mqtt;
    const char *node_topic;
    uint64_t count;
    unsigned sent_while_congested;
    struct logged_line lines[REMEMBERED_LINES]; /* a ring */
    unsigned newest;
    int64_t burst_refilled_at; /* each warning puts it off by LOG_INTERVAL */
};

struct refusals *refusals_new(void)
{
    return xcalloc(1, sizeof(struct refusals));
}

void refusals_free(struct refusals *refusals)
{
    for (unsigned i = 0; i < REMEMBERED_LINES; i++) {
        free(refusals->lines[i].topic);
        free(refusals->lines[i].text);
    }
    free(refusals);
}

void refusals_attach(struct refusals *refusals, struct mqtt_client *mqtt, const char *node_topic)
{
    refusals->mqtt = mqtt;
    refusals->node_topic = node_topic;
}

static bool is_recent(const struct refusals *refusals, const char *topic, const char *text,
                      int64_t now)
{
    for (unsigned i = 0; i < REMEMBERED_LINES; i++) {
        const struct logged_line *line = &refusals->lines[i];
        if ((now - line->time < LOG_INTERVAL && same_text(topic, line->topic)) ||
            (now - line->time < SAME_LINE_INTERVAL && same_text(text, line->text)))
            return true;
    }
    return false;
}

static void log_unless_recent(struct refusals *refusals, const char *topic, const char *text)
{
    int64_t now = monotonic_now();
    if (is_recent(refusals, topic, text, now))
        return;
    int64_t refilled_at = later(refusals->burst_refilled_at, now) + LOG_INTERVAL;
    if (refilled_at - now <= BURST * LOG_INTERVAL) {
        refusals->burst_refilled_at = refilled_at;
        log_warning("%s", text);
    } else if (log_is_verbose()) {
        log_debug("%s", text);
    } else {
        return;
    }
    refusals->newest = (refusals->newest + 1) % REMEMBERED_LINES;
    struct logged_line *line = &refusals->lines[refusals->newest];
    free(line->topic);
    free(line->text);
    *line = (struct logged_line){xstrdup(topic), xstrdup(text), now};
}

static bool publish(struct refusals *refusals, const char *panel, const char *topic,
                    const struct message *command, bool is_applied, const struct cause *cause)
{
    if (mqtt_client_is_ready(refusals->mqtt))
        refusals->sent_while_congested = 0;
    else if (command && mqtt_client_is_connected(refusals->mqtt) &&
             refusals->sent_while_congested < MAX_ON_CONGESTED_LINK)
        refusals->sent_while_congested++;
    else
        return false;
    char *panel_topic = topic_join(refusals->node_topic, panel);
    char *error_topic = topic_join(panel_topic, "error");
    char *payload = command && command->length <= MAX_PAYLOAD
                        ? utf8_from_bytes(command->payload, command->length)
                        : NULL;
    publish_json(refusals->mqtt, error_topic,
                 json_pack("{so so ss* so*}", "topic", utf8_json(topic), "error",
                           utf8_json(cause->text), "payload", payload, "applied",
                           is_applied ? json_true() : NULL),
                 0);
    free(payload);
    free(error_topic);
    free(panel_topic);
    return true;
}

bool refusals_publish(struct refusals *refusals, const char *panel, const char *topic,
                      const struct cause *cause)
{
    return publish(refusals, panel, topic, NULL, false, cause);
}

void refusals_log(struct refusals *refusals, const char *subject, const struct cause *line)
{
    refusals->count++;
    log_unless_recent(refusals, subject, line->text);
}

static void tell(struct refusals *refusals, const char *panel, const char *topic,
                 const struct message *command, bool is_applied, const struct cause *cause)
{
    struct cause line = *cause;
    refuse_in(&line, "%s %s", is_applied ? "applied" : "refused", topic);
    log_unless_recent(refusals, topic, line.text);
    publish(refusals, panel, topic, command, is_applied, cause);
}

void refusals_report(struct refusals *refusals, const char *panel, const char *topic,
                     const struct message *command, const struct cause *cause)
{
    refusals->count++;
    tell(refusals, panel, topic, command, false, cause);
}

void refusals_hint(struct refusals *refusals, const char *panel, const char *topic,
                   const struct message *command, const struct cause *advice)
{
    tell(refusals, panel, topic, command, true, advice);
}

uint64_t refusals_count(const struct refusals *refusals)
{
    return refusals->count;
}
