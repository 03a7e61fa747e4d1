#include "state/saver.h"

#include <stdlib.h>
#include <string.h>

#include "base/instant.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/thread.h"
#include "loop/timer.h"
#include "state/state_file.h"

#define SHORTEST_INTERVAL (60 * SECOND)
/* Commands come in bursts: the first of one should not use up the minute's write. */
#define SETTLING_TIME (2 * SECOND)
/* It leaves the disk 2 s of the 10 that are promised. */
#define KEEPING_INTERVAL (8 * SECOND)
#define BUSY_DISK_RETRY (100 * MILLISECOND)

/* The writing thread's, from its start until it is joined. */
struct writing {
    char *directory, *text;
    bool failed; /* going in: whether the previous write did, and said so */
};

struct saver {
    snapshot_taker *take_snapshot;
    void *context;
    char *directory;
    struct timer *timer;
    int64_t next_turn, next_hurry, next_keeping, next_at_once;
    bool touched, joinable, is_hurried, is_keeping;
    bool has_unsaved_details; /* such as the age of a value that was sent again unchanged */
    char *essentials;         /* of the last write: its snapshot with SAVE_NEEDED_AGES */
    pthread_t thread;
    struct writing last;
};

static void *write_file(void *context)
{
    struct writing *writing = context;
    struct cause cause;
    bool failed = state_file_replace(writing->directory, writing->text, &cause) < 0;
    if (failed && !writing->failed)
        log_warning("%s; will keep trying", cause.text);
    if (!failed && writing->failed)
        log_info("the state is being saved again");
    writing->failed = failed;
    return NULL;
}

static bool await_disk(struct saver *saver, int64_t deadline)
{
    if (saver->joinable && thread_join_within(saver->thread, deadline - monotonic_now()))
        saver->joinable = false;
    return !saver->joinable;
}

static char *snapshot_text(const struct saver *saver, enum saved_ages ages)
{
    json_t *snapshot = saver->take_snapshot(saver->context, ages);
    char *text = allocated(json_dumps(snapshot, JSON_COMPACT));
    json_decref(snapshot);
    return text;
}

static bool is_last_write_sound(const struct saver *saver)
{
    return !saver->last.failed && same_text(saver->directory, saver->last.directory);
}

/* Returns whether the file lacks more than the ages that decide nothing yet. */
static bool update_essentials(struct saver *saver)
{
    char *essentials = snapshot_text(saver, SAVE_NEEDED_AGES);
    bool differs = !same_text(essentials, saver->essentials) || !is_last_write_sound(saver);
    free(saver->essentials);
    saver->essentials = essentials;
    return differs;
}

/* Returns whether there was anything to write. */
static bool start_writing(struct saver *saver, bool is_last)
{
    struct writing *last = &saver->last;
    bool may_differ = saver->touched || last->failed || (is_last && saver->has_unsaved_details);
    if (!saver->directory || !may_differ)
        return false;
    saver->touched = false;
    saver->has_unsaved_details = !is_last && !update_essentials(saver);
    if (saver->has_unsaved_details)
        return false;
    char *text = snapshot_text(saver, SAVE_EVERY_AGE);
    if (is_last_write_sound(saver) && same_text(text, last->text)) {
        free(text);
        return false;
    }
    free(last->text);
    free(last->directory);
    last->text = text;
    last->directory = xstrdup(saver->directory);
    saver->thread = thread_start("segpanel-save", write_file, last);
    saver->joinable = true;
    return true;
}

static void on_timer(void *context)
{
    struct saver *saver = context;
    int64_t now = monotonic_now();
    if (!await_disk(saver, 0)) {
        bool is_pressing = saver->is_hurried || saver->is_keeping;
        timer_set(saver->timer, now + (is_pressing ? BUSY_DISK_RETRY : SHORTEST_INTERVAL));
        return;
    }
    bool was_hurried = saver->is_hurried;
    saver->is_hurried = saver->is_keeping = false;
    if (!start_writing(saver, false))
        return;
    saver->next_keeping = now + KEEPING_INTERVAL;
    if (!was_hurried)
        saver->next_turn = now + SHORTEST_INTERVAL;
    /* The next turn also collects the result, and retries a failure. */
    timer_set(saver->timer, later(saver->next_turn, now + SETTLING_TIME));
}

struct saver *saver_new(sd_event *event, snapshot_taker *take_snapshot, void *context)
{
    struct saver *saver = xcalloc(1, sizeof *saver);
    saver->take_snapshot = take_snapshot;
    saver->context = context;
    saver->timer = timer_new(event, on_timer, saver);
    return saver;
}

void saver_set_directory(struct saver *saver, const char *directory)
{
    free(saver->directory);
    saver->directory = xstrdup(directory);
}

void saver_touch(struct saver *saver)
{
    saver->touched = true;
    if (saver->directory && timer_deadline(saver->timer) == NEVER)
        timer_set(saver->timer, later(saver->next_turn, monotonic_now() + SETTLING_TIME));
}

void saver_note_detail(struct saver *saver)
{
    saver->has_unsaved_details = true;
}

void saver_hurry(struct saver *saver)
{
    int64_t now = monotonic_now();
    saver_touch(saver);
    if (!saver->directory || now < saver->next_hurry)
        return;
    saver->next_hurry = now + SHORTEST_INTERVAL;
    saver->is_hurried = true;
    timer_set(saver->timer, now);
}

void saver_keep(struct saver *saver)
{
    int64_t due = later(saver->next_keeping, monotonic_now() + SETTLING_TIME);
    saver_touch(saver);
    saver->is_keeping = true;
    if (saver->directory)
        timer_set(saver->timer, earlier(timer_deadline(saver->timer), due));
}

void saver_keep_at_once(struct saver *saver)
{
    int64_t now = monotonic_now();
    saver_keep(saver);
    if (!saver->directory || now < saver->next_at_once)
        return;
    saver->next_at_once = now + KEEPING_INTERVAL;
    timer_set(saver->timer, now);
}

void saver_finish(struct saver *saver, int64_t deadline)
{
    if (await_disk(saver, deadline))
        start_writing(saver, true);
    timer_free(saver->timer);
    if (!await_disk(saver, deadline)) {
        log_warning("the disk is too slow: the latest state may not have been saved");
        thread_abandon(saver->thread); /* it still uses the saver */
        return;
    }
    free(saver->essentials);
    free(saver->last.text);
    free(saver->last.directory);
    free(saver->directory);
    free(saver);
}
