/* The thread of one physical bus. */
#pragma once

#include "hardware/chip_runner.h"

/*
 * The main thread sets this up, and changes it only while the thread is not running. The thread
 * reads it. The exceptions are `running` and `busy_since`, which are under the queue's lock.
 */
struct worker {
    struct worker_queue *queue;
    const char *bus_name;
    struct chip_runner **runners;
    unsigned runner_count;
    int wakeup_fd;
    pthread_t thread;
    bool joinable;
    bool running;
    int64_t busy_since; /* when the present access began, or NEVER */
};

void worker_init(struct worker *worker, struct worker_queue *queue, const char *bus_name);
void worker_destroy(struct worker *worker);
void worker_add(struct worker *worker, struct chip_runner *runner);
/* Starts the thread, unless it is running. It runs until the queue says `pausing`. */
void worker_start(struct worker *worker);
