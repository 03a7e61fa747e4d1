#include "hardware/worker_queue.h"

#include <string.h>
#include <unistd.h>

#include "base/instant.h"
#include "loop/thread.h"

void worker_queue_init(struct worker_queue *queue)
{
    pthread_mutex_init(&queue->lock, NULL);
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&queue->worker_ended, &attributes);
    pthread_condattr_destroy(&attributes);
    queue->wakeup_fd = wakeup_open();
}

void worker_queue_destroy(struct worker_queue *queue)
{
    close(queue->wakeup_fd);
    pthread_cond_destroy(&queue->worker_ended);
    pthread_mutex_destroy(&queue->lock);
}

bool worker_queue_update_request(struct worker_queue *queue, const struct mailbox *mailbox,
                                 struct frame_request *request)
{
    pthread_mutex_lock(&queue->lock);
    bool is_newer = mailbox->request.number != request->number;
    if (is_newer)
        *request = mailbox->request;
    pthread_mutex_unlock(&queue->lock);
    return is_newer;
}

void worker_queue_post_status(struct worker_queue *queue, struct mailbox *mailbox,
                              const struct chip_status *status)
{
    pthread_mutex_lock(&queue->lock);
    const struct chip_status *old = &mailbox->status;
    bool is_change = status->shown != old->shown || status->failing != old->failing ||
                     status->health != old->health || strcmp(status->problem, old->problem) != 0;
    mailbox->status = *status;
    mailbox->status_changed |= is_change;
    pthread_mutex_unlock(&queue->lock);
    if (is_change)
        wakeup_send(queue->wakeup_fd);
}

void worker_queue_post_keys(struct worker_queue *queue, const struct chip_layout *chip,
                            const struct segpanel_key_event *events, unsigned count,
                            unsigned dropped)
{
    if (!count && !dropped)
        return;
    pthread_mutex_lock(&queue->lock);
    int64_t now = monotonic_now(); /* under the lock, so that the queue is in order of time */
    queue->counters.dropped_keys += dropped;
    for (unsigned i = 0; i < count; i++) {
        /* Losing the oldest, rather than the newest, never leaves a key held for ever. */
        if (queue->key_count == KEY_QUEUE_LENGTH) {
            queue->first_key = (queue->first_key + 1) % KEY_QUEUE_LENGTH;
            queue->key_count--;
            queue->counters.dropped_keys++;
        }
        unsigned slot = (queue->first_key + queue->key_count++) % KEY_QUEUE_LENGTH;
        queue->keys[slot] = (struct queued_key){chip, events[i], now};
    }
    pthread_mutex_unlock(&queue->lock);
    wakeup_send(queue->wakeup_fd);
}

void worker_queue_count_bus_error(struct worker_queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->counters.bus_errors++;
    pthread_mutex_unlock(&queue->lock);
}

bool worker_queue_take_key(struct worker_queue *queue, struct queued_key *key)
{
    pthread_mutex_lock(&queue->lock);
    bool found = queue->key_count > 0;
    if (found) {
        *key = queue->keys[queue->first_key];
        queue->key_count--;
        queue->first_key = (queue->first_key + 1) % KEY_QUEUE_LENGTH;
    }
    pthread_mutex_unlock(&queue->lock);
    return found;
}
