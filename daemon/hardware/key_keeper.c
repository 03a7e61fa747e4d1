#include "hardware/key_keeper.h"

#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "loop/thread.h"

/* More than the quickest hand makes in the longest reload. */
#define MAX_KEPT_EVENTS 256

struct key_keeper {
    struct segpanel_chip *handle;
    pthread_t thread;
    int wakeup_fd;
    struct segpanel_key_event events[MAX_KEPT_EVENTS];
    unsigned count;
};

/* Returns false once it is told to finish. */
static bool wait_for_keys(const struct key_keeper *keeper)
{
    struct pollfd watched[] = {{keeper->wakeup_fd, POLLIN, 0},
                               {segpanel_chip_key_fd(keeper->handle), POLLIN, 0}};
    uint32_t recheck_us = segpanel_chip_key_recheck_us(keeper->handle);
    struct timespec timeout = timespec_from_us(recheck_us);
    ppoll(watched, ARRAY_LENGTH(watched), recheck_us ? &timeout : NULL, NULL);
    return !watched[0].revents;
}

/* A fault ends it. The bus thread will meet that fault too, and report it. */
static void *run(void *context)
{
    struct key_keeper *keeper = context;
    while (keeper->count < MAX_KEPT_EVENTS && wait_for_keys(keeper)) {
        int count = segpanel_chip_read_key_events(keeper->handle, &keeper->events[keeper->count],
                                                  MAX_KEPT_EVENTS - keeper->count, NULL);
        if (count < 0)
            break;
        keeper->count += count;
    }
    return NULL;
}

struct key_keeper *key_keeper_start(struct segpanel_chip *handle)
{
    struct key_keeper *keeper = xcalloc(1, sizeof *keeper);
    keeper->handle = handle;
    keeper->wakeup_fd = wakeup_open();
    keeper->thread = thread_start("segpanel-keys", run, keeper);
    return keeper;
}

void key_keeper_finish(struct key_keeper *keeper, struct worker_queue *queue,
                       const struct chip_layout *chip)
{
    wakeup_send(keeper->wakeup_fd);
    pthread_join(keeper->thread, NULL);
    if (chip)
        worker_queue_post_keys(queue, chip, keeper->events, keeper->count, 0);
    close(keeper->wakeup_fd);
    free(keeper);
}
