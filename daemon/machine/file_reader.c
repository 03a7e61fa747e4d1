#include "machine/file_reader.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/memory.h"
#include "ini/values.h"
#include "loop/must.h"
#include "loop/thread.h"
#include "loop/timer.h"

/* A read may take until the next is due, within these bounds. */
#define LEAST_PATIENCE (2 * SECOND)
#define MOST_PATIENCE (30 * SECOND)

struct file_reader {
    char *path;
    int done_fd;
    struct sample sample; /* the thread's, from its start until it is joined */
    /* The thread's end and file_reader_free() each set it, and the second one frees the reader. */
    atomic_bool is_half_released;

    sample_handler *handle;
    void *context;
    sd_event_source *done;
    struct timer *timer;
    pthread_t thread;
    bool is_reading, is_overdue;
    int64_t every, began;
};

static void destroy(struct file_reader *reader)
{
    close(reader->done_fd);
    free(reader->sample.bytes);
    free(reader->path);
    free(reader);
}

static void *read_file(void *context)
{
    struct file_reader *reader = context;
    sample_file(&reader->sample, reader->path);
    wakeup_send(reader->done_fd);
    if (atomic_exchange(&reader->is_half_released, true))
        destroy(reader);
    return NULL;
}

static int64_t patience_of(const struct file_reader *reader)
{
    return MIN(MAX(reader->every, LEAST_PATIENCE), MOST_PATIENCE);
}

/* What an overdue read brings at last is of unknown age, so the file is read again instead. */
static int on_done(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)events;
    struct file_reader *reader = context;
    wakeup_clear(fd);
    pthread_join(reader->thread, NULL);
    reader->is_reading = false;
    timer_set(reader->timer, reader->is_overdue ? 0 : reader->began + reader->every);
    if (!reader->is_overdue)
        reader->handle(reader->context, reader->path, &reader->sample);
    free(reader->sample.bytes);
    reader->sample = (struct sample){0};
    return 0;
}

static void on_timer(void *context)
{
    struct file_reader *reader = context;
    reader->is_overdue = reader->is_reading;
    if (reader->is_overdue) {
        struct sample none = {0};
        refuse(&none.failure, "%s has not answered for %s", reader->path,
               format_duration(patience_of(reader)).text);
        reader->handle(reader->context, reader->path, &none);
        return;
    }
    reader->began = monotonic_now();
    reader->is_reading = true;
    reader->is_half_released = false;
    reader->thread = thread_start("segpanel-read", read_file, reader);
    timer_set(reader->timer, reader->began + patience_of(reader));
}

struct file_reader *file_reader_new(sd_event *event, const char *path, sample_handler *handle,
                                    void *context)
{
    struct file_reader *reader = xcalloc(1, sizeof *reader);
    reader->path = xstrdup(path);
    reader->done_fd = wakeup_open();
    reader->handle = handle;
    reader->context = context;
    reader->timer = timer_new(event, on_timer, reader);
    must(sd_event_add_io(event, &reader->done, reader->done_fd, EPOLLIN, on_done, reader),
         "wait for a file");
    /* After a stall of the main loop, a read that ended in time must not pass for overdue. */
    sd_event_source_set_priority(reader->done, SD_EVENT_PRIORITY_IMPORTANT);
    return reader;
}

void file_reader_free(struct file_reader *reader)
{
    sd_event_source_disable_unref(reader->done);
    timer_free(reader->timer);
    pthread_t thread = reader->thread;
    bool has_thread = reader->is_reading;
    if (has_thread && !atomic_exchange(&reader->is_half_released, true)) {
        thread_abandon(thread);
        return;
    }
    if (has_thread)
        pthread_join(thread, NULL);
    destroy(reader);
}

const char *file_reader_path(const struct file_reader *reader)
{
    return reader->path;
}

void file_reader_start(struct file_reader *reader, int64_t every)
{
    reader->every = every;
    timer_set(reader->timer, reader->is_reading ? reader->began + patience_of(reader) : 0);
}
