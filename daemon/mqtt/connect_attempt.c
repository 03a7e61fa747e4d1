#include "mqtt/connect_attempt.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "loop/must.h"
#include "loop/thread.h"
#include "loop/timer.h"

#define SLOW_ATTEMPT (10 * SECOND)
#define CANCEL_TIMEOUT (150 * MILLISECOND)

struct connect_attempt {
    /* Either thread may change these. */
    atomic_int owners; /* the main thread and the connecting thread; the last one frees */
    atomic_bool cancelled;

    /* Constant once the connecting thread has started. */
    struct broker_settings broker;
    char *host, *client_id, *will_topic;
    struct login_request request;
    int wakeup_fd;

    /* The connecting thread's, until it has been joined. */
    struct login_result result;

    /* The main thread's alone. */
    pthread_t thread;
    bool joinable;
    sd_event_source *finished;
    struct timer *slow;
    connect_attempt_done *done;
    void *context;
};

static void release(struct connect_attempt *attempt)
{
    if (--attempt->owners)
        return;
    mosquitto_destroy(attempt->result.client);
    close(attempt->wakeup_fd);
    broker_settings_clear(&attempt->broker);
    free(attempt->host);
    free(attempt->client_id);
    free(attempt->will_topic);
    free(attempt);
}

static void *run(void *context)
{
    struct connect_attempt *attempt = context;
    attempt->result = broker_login(&attempt->request);
    wakeup_send(attempt->wakeup_fd);
    release(attempt);
    return NULL;
}

static int on_finished(sd_event_source *source, int wakeup_fd, uint32_t events, void *context)
{
    (void)source, (void)events;
    struct connect_attempt *attempt = context;
    wakeup_clear(wakeup_fd);
    pthread_join(attempt->thread, NULL);
    attempt->joinable = false;
    timer_set(attempt->slow, NEVER);
    struct login_result result = attempt->result;
    attempt->result.client = NULL;
    attempt->done(attempt->context, &result);
    return 0;
}

static void on_slow(void *context)
{
    const struct connect_attempt *attempt = context;
    log_warning("still waiting for the name lookup or the answer of %s", attempt->host);
}

struct connect_attempt *connect_attempt_start(sd_event *event, const struct login_request *request,
                                              bool warn_if_slow, connect_attempt_done *done,
                                              void *context)
{
    struct connect_attempt *attempt = xcalloc(1, sizeof *attempt);
    attempt->owners = 2;
    attempt->done = done;
    attempt->context = context;
    attempt->broker = broker_settings_copy(request->broker);
    attempt->request = *request;
    attempt->request.broker = &attempt->broker;
    attempt->request.host = attempt->host = xstrdup(request->host);
    attempt->request.client_id = attempt->client_id = xstrdup(request->client_id);
    attempt->request.will_topic = attempt->will_topic = xstrdup(request->will_topic);
    attempt->request.cancelled = &attempt->cancelled;
    attempt->wakeup_fd = wakeup_open();
    attempt->slow = timer_new(event, on_slow, attempt);
    if (warn_if_slow)
        timer_set(attempt->slow, monotonic_now() + SLOW_ATTEMPT);
    must(sd_event_add_io(event, &attempt->finished, attempt->wakeup_fd, EPOLLIN, on_finished,
                         attempt),
         "wait for the broker");
    attempt->thread = thread_start("segpanel-login", run, attempt);
    attempt->joinable = true;
    return attempt;
}

void connect_attempt_free(struct connect_attempt *attempt)
{
    if (!attempt)
        return;
    if (attempt->joinable) {
        attempt->cancelled = true;
        login_interrupt(attempt->thread);
        if (!thread_join_within(attempt->thread, CANCEL_TIMEOUT))
            thread_abandon(attempt->thread);
    }
    timer_free(attempt->slow);
    sd_event_source_disable_unref(attempt->finished);
    release(attempt);
}
