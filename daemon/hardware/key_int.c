#include "hardware/key_int.h"

#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/instant.h"
#include "base/log.h"
#include "base/memory.h"
#include "hardware/trace.h"
#include "loop/thread.h"

struct key_int {
    /* The main thread sets these before the bus threads start, which only read them. */
    struct segpanel_board *board;
    const char *name;
    int *wakeup_fds;
    unsigned wakeup_count;

    /* Written under the lock, and read by any bus thread without it. */
    atomic_int fd;
    atomic_uint changes;

    /* Any bus thread may touch the rest, holding the lock. */
    pthread_mutex_t lock;
    struct segpanel_key_line *handle;
    int level; /* as segpanel_key_line_read() gave it, or -1 while closed */
    int64_t changed_at;
    unsigned signals;
    bool logged_stuck;
};

struct key_int *key_int_new(struct segpanel_board *board, const char *name)
{
    struct key_int *line = xcalloc(1, sizeof *line);
    line->board = board;
    line->name = name;
    line->fd = -1;
    line->level = -1;
    pthread_mutex_init(&line->lock, NULL);
    return line;
}

void key_int_free(struct key_int *line)
{
    if (!line)
        return;
    segpanel_key_line_close(line->handle);
    pthread_mutex_destroy(&line->lock);
    free(line->wakeup_fds);
    free(line);
}

void key_int_add_waiter(struct key_int *line, int wakeup_fd)
{
    for (unsigned i = 0; i < line->wakeup_count; i++)
        if (line->wakeup_fds[i] == wakeup_fd)
            return;
    *APPEND(line->wakeup_fds, line->wakeup_count) = wakeup_fd;
}

static int read_level(struct key_int *line, struct segpanel_error *error)
{
    if (!line->handle) {
        int result = segpanel_key_line_open(line->board, line->name, &line->handle, error);
        if (result < 0)
            return result;
        line->fd = segpanel_key_line_fd(line->handle);
    }
    int level = segpanel_key_line_read(line->handle, error);
    if (level < 0) {
        /* The descriptor of a controller that has gone is readable for ever. */
        line->fd = -1;
        segpanel_key_line_close(line->handle);
        line->handle = NULL;
    }
    return level;
}

static void note_change(struct key_int *line, int level)
{
    if (line->logged_stuck && level == 0)
        log_info("key_int %s is high again", line->name);
    line->logged_stuck = false;
    line->level = level;
    line->changed_at = monotonic_now();
    line->changes++;
    if (line->wakeup_count > 1)
        for (unsigned i = 0; i < line->wakeup_count; i++)
            wakeup_send(line->wakeup_fds[i]);
}

int key_int_read(struct key_int *line, int64_t stuck_after, struct key_int_sample *sample,
                 struct segpanel_error *error)
{
    pthread_mutex_lock(&line->lock);
    bool had_edge = poll(&(struct pollfd){.fd = line->fd, .events = POLLIN}, 1, 0) > 0;
    int result = read_level(line, error);
    int level = result < 0 ? -1 : result;
    /* A line that is low when it is opened had its edge before that. */
    line->signals += had_edge || (level == 1 && line->level < 0);
    if (level >= 0 && (level != line->level || had_edge))
        trace_key_int(line->name, level, level == line->level);
    if (level != line->level) {
        note_change(line, level);
    } else if (level == 1 && !line->logged_stuck &&
               monotonic_now() - line->changed_at > stuck_after) {
        log_warning(KEY_INT_STUCK_FORMAT, line->name);
        line->logged_stuck = true;
    }
    *sample = (struct key_int_sample){
        .low = level == 1,
        .stuck = line->logged_stuck,
        .signals = line->signals,
    };
    pthread_mutex_unlock(&line->lock);
    return result < 0 ? result : 0;
}

unsigned key_int_changes(const struct key_int *line)
{
    return line->changes;
}

int key_int_fd(const struct key_int *line)
{
    return line->fd;
}
