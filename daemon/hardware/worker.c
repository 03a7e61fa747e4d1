#include "hardware/worker.h"

#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "loop/thread.h"

void worker_init(struct worker *worker, struct worker_queue *queue, const char *bus_name)
{
    *worker = (struct worker){
        .queue = queue, .bus_name = bus_name, .wakeup_fd = wakeup_open(), .busy_since = NEVER};
}

static void join(struct worker *worker)
{
    if (worker->joinable)
        pthread_join(worker->thread, NULL);
    worker->joinable = false;
}

void worker_destroy(struct worker *worker)
{
    join(worker);
    close(worker->wakeup_fd);
    free(worker->runners);
}

void worker_add(struct worker *worker, struct chip_runner *runner)
{
    *APPEND(worker->runners, worker->runner_count) = runner;
    if (runner->key_int)
        key_int_add_waiter(runner->key_int, worker->wakeup_fd);
}

/* Call with the queue's lock held. */
static bool has_frames_to_write(const struct worker *worker)
{
    for (unsigned i = 0; i < worker->runner_count; i++) {
        const struct mailbox *mailbox = &worker->runners[i]->mailbox;
        if (!mailbox->status.failing && mailbox->status.shown != mailbox->request.number)
            return true;
    }
    return false;
}

/* Sets the latest time at which to ask again. */
static bool should_run(struct worker *worker, int64_t *deadline)
{
    struct worker_queue *queue = worker->queue;
    pthread_mutex_lock(&queue->lock);
    bool running =
        !queue->pausing || (monotonic_now() < queue->write_until && has_frames_to_write(worker));
    *deadline = queue->pausing ? queue->write_until : NEVER;
    /* Under the lock, as the main thread may take the runners as soon as this has ended. */
    for (unsigned i = 0; !running && i < worker->runner_count; i++)
        chip_runner_pause(worker->runners[i]);
    worker->running = running;
    if (!running)
        pthread_cond_signal(&queue->worker_ended);
    pthread_mutex_unlock(&queue->lock);
    return running;
}

static void set_busy_since(struct worker *worker, int64_t time)
{
    pthread_mutex_lock(&worker->queue->lock);
    worker->busy_since = time;
    pthread_mutex_unlock(&worker->queue->lock);
}

/* `watched` has a slot for each runner's keys, and then one for the wakeup_fd. */
static void wait_for_work(struct worker *worker, struct pollfd *watched, int64_t deadline)
{
    unsigned count = worker->runner_count;
    for (unsigned i = 0; i < count; i++)
        watched[i] =
            (struct pollfd){.fd = chip_runner_key_fd(worker->runners[i]), .events = POLLIN};
    watched[count] = (struct pollfd){.fd = worker->wakeup_fd, .events = POLLIN};

    int64_t now = monotonic_now();
    struct timespec timeout = timespec_from_us(later(deadline, now) - now);
    int ready = ppoll(watched, count + 1, deadline == NEVER ? NULL : &timeout, NULL);
    if (ready > 0 && watched[count].revents)
        wakeup_clear(worker->wakeup_fd);
    for (unsigned i = 0; ready > 0 && i < count; i++) {
        if (!watched[i].revents)
            continue;
        set_busy_since(worker, monotonic_now()); /* the line may be on an I2C expander */
        chip_runner_notice_edge(worker->runners[i]);
        set_busy_since(worker, NEVER);
    }
}

static void *run(void *context)
{
    struct worker *worker = context;
    struct pollfd *watched = xcalloc(worker->runner_count + 1, sizeof *watched);
    for (unsigned i = 0; i < worker->runner_count; i++)
        chip_runner_resume(worker->runners[i]);
    for (int64_t deadline; should_run(worker, &deadline);) {
        bool finishing = deadline != NEVER;
        for (unsigned i = 0; i < worker->runner_count; i++) {
            set_busy_since(worker, monotonic_now());
            deadline = earlier(deadline, chip_runner_work(worker->runners[i]));
        }
        set_busy_since(worker, NEVER);
        /* That may have been the last write, after which nothing else would wake the thread. */
        if (finishing)
            deadline = earlier(deadline, monotonic_now() + MILLISECOND);
        wait_for_work(worker, watched, deadline);
    }
    free(watched);
    return NULL;
}

void worker_start(struct worker *worker)
{
    pthread_mutex_lock(&worker->queue->lock);
    bool was_running = worker->running;
    worker->running = true;
    pthread_mutex_unlock(&worker->queue->lock);
    if (was_running)
        return;
    join(worker);
    worker->thread = thread_start("segpanel-bus", run, worker);
    worker->joinable = true;
}
