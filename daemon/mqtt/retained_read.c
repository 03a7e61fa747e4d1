#include "mqtt/retained_read.h"

#include <stdlib.h>
#include <string.h>

#include "base/instant.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/timer.h"

/* After the SUBACK, a replay gets this long and as long again as the SUBACK took, up to a limit. */
#define REPLAY_WAIT (100 * MILLISECOND)
#define LONGEST_REPLAY_WAIT SECOND
#define ECHO_WAIT (2 * SECOND)

enum step {
    IDLE,
    OLD_SUBSCRIBING,
    OLD_AWAITED,
    NEW_AWAITED,
    NEW_SUBSCRIBING, /* again: the SUBACK shows that the connection is neither dead nor behind */
    NEW_AWAITED_AGAIN,
    NEW_MISSING,
};

struct retained_read {
    const struct retained_read_handlers *handlers;
    void *context;
    char *topic;
    enum step step;
    bool is_granted;
    int64_t started;
    size_t new_length;
    struct timer *timer;
};

static void go_to(struct retained_read *read, enum step step, int64_t wait)
{
    read->step = step;
    timer_set(read->timer, wait == NEVER ? NEVER : monotonic_now() + wait);
}

static void finish(struct retained_read *read)
{
    go_to(read, IDLE, NEVER);
    read->handlers->finished(read->context);
}

static void on_timer(void *context)
{
    struct retained_read *read = context;
    if (read->step == OLD_AWAITED) {
        finish(read);
    } else if (read->step == NEW_AWAITED) {
        go_to(read, NEW_SUBSCRIBING, NEVER);
        read->handlers->subscribe(read->context, read->topic);
    } else if (read->step == NEW_AWAITED_AGAIN) {
        go_to(read, NEW_MISSING, NEVER);
        read->handlers->missing(read->context, read->topic, read->new_length);
    }
}

struct retained_read *
retained_read_new(sd_event *event, const struct retained_read_handlers *handlers, void *context)
{
    struct retained_read *read = xcalloc(1, sizeof *read);
    read->handlers = handlers;
    read->context = context;
    read->timer = timer_new(event, on_timer, read);
    return read;
}

void retained_read_free(struct retained_read *read)
{
    timer_free(read->timer);
    free(read->topic);
    free(read);
}

void retained_read_start(struct retained_read *read, const char *topic)
{
    free(read->topic);
    read->topic = xstrdup(topic);
    read->started = monotonic_now();
    read->is_granted = false;
    go_to(read, OLD_SUBSCRIBING, NEVER);
    read->handlers->subscribe(read->context, topic);
}

bool retained_read_is_running(const struct retained_read *read)
{
    return read->step == OLD_SUBSCRIBING || read->step == OLD_AWAITED;
}

void retained_read_note_granted(struct retained_read *read, const char *filter)
{
    if (!same_text(filter, read->topic))
        return;
    read->is_granted = true;
    if (read->step == OLD_SUBSCRIBING)
        go_to(read, OLD_AWAITED,
              earlier(REPLAY_WAIT + monotonic_now() - read->started, LONGEST_REPLAY_WAIT));
    else if (read->step == NEW_SUBSCRIBING)
        go_to(read, NEW_AWAITED_AGAIN, ECHO_WAIT);
}

void retained_read_note_all_answered(struct retained_read *read)
{
    if (read->step == OLD_SUBSCRIBING)
        finish(read);
}

void retained_read_note_message(struct retained_read *read, const struct message *message)
{
    if (read->step == IDLE || strcmp(message->topic, read->topic) != 0)
        return;
    read->is_granted = true;
    if (retained_read_is_running(read)) {
        finish(read);
    } else if (message->length == read->new_length) {
        go_to(read, IDLE, NEVER);
        read->handlers->missing(read->context, read->topic, 0);
    }
}

void retained_read_note_published(struct retained_read *read, const char *topic, size_t length)
{
    if (!read->is_granted || retained_read_is_running(read) || !same_text(topic, read->topic))
        return;
    read->new_length = length;
    go_to(read, length ? NEW_AWAITED : IDLE, ECHO_WAIT);
}
