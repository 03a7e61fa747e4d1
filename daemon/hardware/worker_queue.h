/* All that passes between the main thread and the bus threads, under one short-lived lock. */
#pragma once

#include <pthread.h>

#include "hardware/hardware.h"

#define KEY_QUEUE_LENGTH 1024

/* What the main thread wants of a chip: only ever the newest. */
struct frame_request {
    struct segpanel_wide_frame frame;
    uint64_t number;
    uint64_t resets;
    struct later_frames later;
};

/* What passes to and from one chip. All but `chip` is under the queue's lock. */
struct mailbox {
    const struct chip_layout *chip; /* changes only while the threads are paused */
    struct frame_request request;   /* the main thread writes it, so may read it unlocked */
    struct chip_status status;      /* the bus thread writes it */
    bool status_changed;            /* since the main thread last took it */
};

/* Any thread may touch any field, holding `lock`. `wakeup_fd` never changes and needs no lock. */
struct worker_queue {
    pthread_mutex_t lock;
    pthread_cond_t worker_ended;
    int wakeup_fd; /* wakes the main thread */
    bool pausing;
    int64_t write_until; /* a pausing thread may finish its frames until then */
    struct queued_key keys[KEY_QUEUE_LENGTH];
    unsigned first_key, key_count;
    struct hardware_counters counters;
};

void worker_queue_init(struct worker_queue *queue);
void worker_queue_destroy(struct worker_queue *queue);

/* For the bus threads. The first returns whether there was a newer request. */
bool worker_queue_update_request(struct worker_queue *queue, const struct mailbox *mailbox,
                                 struct frame_request *request);
void worker_queue_post_status(struct worker_queue *queue, struct mailbox *mailbox,
                              const struct chip_status *status);
void worker_queue_post_keys(struct worker_queue *queue, const struct chip_layout *chip,
                            const struct segpanel_key_event *events, unsigned count,
                            unsigned dropped);
void worker_queue_count_bus_error(struct worker_queue *queue);

/* For the main thread. Returns false when there is no more. */
bool worker_queue_take_key(struct worker_queue *queue, struct queued_key *key);
