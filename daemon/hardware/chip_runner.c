#include "hardware/chip_runner.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "base/log.h"
#include "base/memory.h"

/* Noise on a floating line sometimes looks like a good reply. */
#define READS_TO_PROVE 3
#define AT_ONCE 0
#define SINCE_BEFORE_THE_START (INT64_MIN / 2)
/* Every 50 ms by default. Whoever lengthens `refresh` wants a quieter bus. */
#define UNTESTED_POLLS_PER_REFRESH 100
#define KEY_INT_SILENT_FORMAT                                                                      \
    "chip %s had a key press that key_int %s did not signal: check that wire, or remove key_int; " \
    "polling the keys from now on"

struct chip_runner *chip_runner_new(struct worker_queue *queue, struct segpanel_board *board)
{
    struct chip_runner *runner = xcalloc(1, sizeof *runner);
    runner->queue = queue;
    runner->board = board;
    runner->needs_reset = true;
    runner->keys_unread_since = SINCE_BEFORE_THE_START;
    return runner;
}

void chip_runner_free(struct chip_runner *runner)
{
    if (runner->keeper)
        key_keeper_finish(runner->keeper, runner->queue, NULL);
    segpanel_chip_close(runner->handle);
    free(runner);
}

/* Whether the chip keeps a press of this key until it is read, however long that takes. */
static bool keeps_press(const struct chip_layout *chip, unsigned key)
{
    unsigned traits = segpanel_model_key_traits(chip->config.model, key);
    return traits & SEGPANEL_KEY_IS_STORED ||
           !(traits & (SEGPANEL_KEY_HAS_RELEASE | SEGPANEL_KEY_IS_STEP));
}

static bool uses_kept_key(const struct layout *layout, const struct chip_layout *chip)
{
    for (unsigned i = 0; i < layout->panel_count; i++)
        for (unsigned j = 0; j < layout->panels[i].key_count; j++)
            if (layout->panels[i].keys[j].chip == chip &&
                keeps_press(chip, layout->panels[i].keys[j].key))
                return true;
    return false;
}

/* The kernel would keep unread edges and events until a reload gave the keys a use. */
static bool reads_keys(const struct chip_layout *chip)
{
    return chip->keys_used || (chip_is_plain(chip) && !chip_is_outputs(chip));
}

void chip_runner_bind(struct chip_runner *runner, const struct layout *layout,
                      const struct chip_layout *chip, struct key_int *key_int)
{
    runner->mailbox.chip = chip;
    runner->key_int = key_int;
    bool hid_keys = runner->trace.hides_keys;
    runner->trace = trace_describe(layout, chip);
    runner->trace.hides_keys |= hid_keys; /* someone may be in the middle of a code */
    runner->key_max_age = layout->broker.key_max_age;
    runner->keys_due = AT_ONCE; /* which opens the new layout's KEY_INT */
    if (!chip_is_plain(chip))
        runner->refresh_due = earlier(runner->refresh_due, monotonic_now() + chip->refresh);
    runner->key_int_signals = 0;
    runner->has_unjudged_press = false;
    runner->uses_kept_key = key_int && uses_kept_key(layout, chip);
    if (!reads_keys(chip)) {
        runner->key_int_state = KEY_INT_UNTESTED;
        runner->key_int_is_stuck = false;
        runner->reads = (struct fault_counter){0};
        runner->keys_unread_since = SINCE_BEFORE_THE_START;
    }
}

static const struct chip_layout *chip_of(const struct chip_runner *runner)
{
    return runner->mailbox.chip;
}

static enum health judge_health(const struct chip_runner *runner)
{
    if (runner->writes.declared || runner->reads.declared)
        return HEALTH_OFFLINE;
    /* A chip is only called online once it has taken a whole frame and nothing is in doubt. */
    bool in_doubt = runner->writing || runner->writes.failures || runner->reads.failures;
    return in_doubt || !runner->status.shown ? runner->status.health : HEALTH_ONLINE;
}

static void describe_problem(const struct chip_runner *runner, char problem[CHIP_PROBLEM_SIZE])
{
    const struct chip_layout *chip = chip_of(runner);
    const struct fault_counter *fault = runner->writes.declared ? &runner->writes : &runner->reads;
    if (fault->declared)
        snprintf(problem, CHIP_PROBLEM_SIZE, "chip %s is offline: %s", chip->name,
                 fault->error.message);
    else if (runner->status.health == HEALTH_OFFLINE)
        return; /* the last cause stands until the chip is online again */
    else if (runner->key_int_is_stuck)
        snprintf(problem, CHIP_PROBLEM_SIZE, KEY_INT_STUCK_FORMAT, chip->config.key_int);
    else if (runner->key_int_state == KEY_INT_SILENT)
        snprintf(problem, CHIP_PROBLEM_SIZE, KEY_INT_SILENT_FORMAT, chip->name,
                 chip->config.key_int);
    else
        problem[0] = '\0';
}

static void report(struct chip_runner *runner)
{
    struct chip_status *status = &runner->status;
    enum health before = status->health;
    status->health = judge_health(runner);
    status->failing = runner->writes.declared;
    describe_problem(runner, status->problem);
    if (status->health != before && status->health == HEALTH_OFFLINE)
        log_error("%s", status->problem);
    else if (status->health != before)
        log_info("chip %s is online", chip_of(runner)->name);
    worker_queue_post_status(runner->queue, &runner->mailbox, status);
}

/* Returns when to try again. */
static int64_t note_failure(struct chip_runner *runner, struct fault_counter *fault, int code,
                            const struct segpanel_error *error)
{
    int64_t now = monotonic_now();
    runner->keys_unread_since = earlier(runner->keys_unread_since, runner->turn_began);
    worker_queue_count_bus_error(runner->queue);
    return now + fault_counter_note_failure(fault, code, error, now, chip_of(runner)->refresh);
}

static void fail_write(struct chip_runner *runner, int code, const struct segpanel_error *error)
{
    runner->writing = false;
    runner->refresh_due = note_failure(runner, &runner->writes, code, error);
    report(runner);
}

static void begin_refresh(struct chip_runner *runner, int64_t now)
{
    const struct chip_layout *chip = chip_of(runner);
    /* A replugged adapter needs a new descriptor, and a hung chip its reset pin. */
    if (runner->writes.declared && now - runner->writes.since > chip->refresh) {
        segpanel_chip_close(runner->handle);
        runner->handle = NULL;
        runner->needs_reset |= chip->config.reset != NULL;
    }
    /* So do lines whose controller has been away. An input device sees to that itself. */
    if (runner->reads.declared && !runner->reads.successes &&
        chip->config.bus == SEGPANEL_BUS_LINES) {
        segpanel_chip_close(runner->handle);
        runner->handle = NULL;
    }
    /*
     * On a bus with no acknowledge, a hung chip fails only its reads. Bad wiring looks the same,
     * and a reset makes the display flicker, so try it only once.
     */
    if (runner->reads.declared && !runner->reset_for_reads &&
        now - runner->reads.since > chip->refresh) {
        runner->needs_reset |= chip->config.reset != NULL;
        runner->reset_for_reads = true;
    }
    if (!runner->handle) {
        struct segpanel_error error;
        int result = segpanel_chip_open(runner->board, &chip->config, &runner->handle, &error);
        if (result < 0) {
            fail_write(runner, result, &error);
            return;
        }
        trace_transfers(runner->handle, &runner->trace);
    }
    segpanel_chip_stage_wide(runner->handle, &runner->request.frame);
    segpanel_chip_invalidate(runner->handle);
    runner->writing = true;
    runner->refresh_due = NEVER;
    runner->keys_due = AT_ONCE; /* in case an edge was missed */
}

static void stage_frame(struct chip_runner *runner)
{
    if (!runner->handle)
        return;
    segpanel_chip_stage_wide(runner->handle, &runner->request.frame);
    runner->writing |= !runner->writes.failures;
}

static void take_request(struct chip_runner *runner)
{
    uint64_t resets = runner->request.resets;
    if (!worker_queue_update_request(runner->queue, &runner->mailbox, &runner->request))
        return;
    if (runner->request.resets != resets) {
        runner->needs_reset = true;
        runner->refresh_due = AT_ONCE;
    }
    runner->later_frames_taken = 0;
    stage_frame(runner);
}

static int64_t when_later_frame_is_due(const struct chip_runner *runner)
{
    const struct later_frames *frames = &runner->request.later;
    unsigned taken = runner->later_frames_taken;
    return taken < frames->count ? frames->first_at + taken * frames->period : NEVER;
}

/* A bus that is too slow for them all skips to the newest. */
static void take_later_frames(struct chip_runner *runner, int64_t now)
{
    while (now >= when_later_frame_is_due(runner)) {
        runner->request.frame = runner->request.later.frames[runner->later_frames_taken++];
        stage_frame(runner);
    }
}

static void finish_writing(struct chip_runner *runner)
{
    int64_t period = chip_of(runner)->refresh;
    /* On a common grid, the chips of a bus refresh in one wake-up. */
    if (runner->refresh_due == NEVER && !chip_is_plain(chip_of(runner)))
        runner->refresh_due = (monotonic_now() / period + 1) * period;
    runner->writing = false;
    runner->status.shown = runner->request.number;
    fault_counter_note_success(&runner->writes, 1);
    report(runner);
}

static void write_once(struct chip_runner *runner)
{
    struct segpanel_error error;
    bool resetting = runner->needs_reset;
    int result = resetting ? segpanel_chip_reset(runner->handle, &error)
                           : segpanel_chip_step(runner->handle, &error);
    if (result < 0) {
        fail_write(runner, result, &error);
    } else if (resetting) {
        runner->needs_reset = false;
        segpanel_chip_stage_wide(runner->handle, &runner->request.frame);
    } else if (result == 0) {
        finish_writing(runner);
    } else if (runner->status.shown != runner->request.number &&
               !segpanel_chip_changes_pending(runner->handle)) {
        /* The frame is lit. What remains to write is only the rest of a refresh. */
        runner->status.shown = runner->request.number;
        report(runner);
    }
}

static int read_key_int(struct chip_runner *runner, struct key_int_sample *sample,
                        struct segpanel_error *error)
{
    return key_int_read(runner->key_int, 2 * chip_of(runner)->refresh, sample, error);
}

/* How long to leave idle keys unread. */
static int64_t idle_interval(const struct chip_runner *runner)
{
    const struct chip_layout *chip = chip_of(runner);
    if (chip_is_plain(chip) && !runner->reads.failures)
        return NEVER;
    if (!runner->key_int || runner->key_int_was_silent || runner->reads.failures)
        return chip->poll;
    /* A refresh would hardly ever meet a press that the chip shows only while it lasts. */
    if (runner->key_int_state == KEY_INT_UNTESTED && !runner->uses_kept_key)
        return MAX(chip->poll, chip->refresh / UNTESTED_POLLS_PER_REFRESH);
    return NEVER;
}

/*
 * Learns from a press whether KEY_INT gives edges. It waits for the line to rise, as a read can
 * swallow an edge that comes at that very moment, but hardly both.
 */
static void judge_key_int(struct chip_runner *runner, const struct key_int_sample *line)
{
    enum key_int_state state = runner->key_int_state;
    if (runner->has_unjudged_press && !line->low) {
        state = line->signals != runner->key_int_signals ? KEY_INT_WORKING : KEY_INT_SILENT;
        runner->has_unjudged_press = false;
    }
    if (state == KEY_INT_SILENT && !runner->key_int_was_silent) {
        log_warning(KEY_INT_SILENT_FORMAT, chip_of(runner)->name, chip_of(runner)->config.key_int);
        runner->key_int_was_silent = true;
    }
    if (state == runner->key_int_state && line->stuck == runner->key_int_is_stuck)
        return;
    runner->key_int_state = state;
    runner->key_int_is_stuck = line->stuck;
    report(runner);
}

/* Sets when the keys are next read, after a read that gave `event_count` events. */
static void plan_next_read(struct chip_runner *runner, const struct key_int_sample *line,
                           int event_count)
{
    uint32_t recheck = segpanel_chip_key_recheck_us(runner->handle);
    int64_t wait = idle_interval(runner);
    if (line->low)
        wait = event_count > 0 ? 0 : chip_of(runner)->poll;
    if (recheck)
        wait = MIN(wait, recheck);
    if (!line->low && !recheck)
        runner->key_int_signals = line->signals;
    runner->keys_due = wait == NEVER ? NEVER : monotonic_now() + wait;
}

/* After an outage, a press that the chip has kept may be of any age. */
static void post_keys(struct chip_runner *runner, struct segpanel_key_event *events, unsigned count)
{
    const struct chip_layout *chip = chip_of(runner);
    bool may_be_stale = runner->turn_began - runner->key_max_age > runner->keys_unread_since;
    unsigned kept = 0;
    for (unsigned i = 0; i < count; i++)
        if (!may_be_stale || events[i].action == SEGPANEL_KEY_UP ||
            !keeps_press(chip, events[i].key))
            events[kept++] = events[i];
    worker_queue_post_keys(runner->queue, chip, events, kept, count - kept);
    runner->keys_unread_since = NEVER;
}

static bool has_press(const struct segpanel_key_event *events, int count)
{
    for (int i = 0; i < count; i++)
        if (events[i].action == SEGPANEL_KEY_DOWN)
            return true;
    return false;
}

static int read_and_post_keys(struct chip_runner *runner, struct segpanel_error *error)
{
    struct key_int_sample line = {0};
    if (runner->key_int) {
        /* Reading the keys releases the line, so a level whose edge was missed must be seen now. */
        if (key_int_changes(runner->key_int) == runner->key_int_changes)
            read_key_int(runner, &line, NULL);
        runner->key_int_changes = key_int_changes(runner->key_int);
    }
    struct segpanel_key_event events[SEGPANEL_MAX_KEYS];
    int count = segpanel_chip_read_key_events(runner->handle, events, ARRAY_LENGTH(events), error);
    if (count < 0)
        return count;
    /* A press from before the start, or from an outage, says nothing about the line. */
    runner->has_unjudged_press = runner->keys_unread_since == NEVER &&
                                 (runner->has_unjudged_press || has_press(events, count));
    post_keys(runner, events, count);
    if (runner->key_int) {
        int result = read_key_int(runner, &line, error);
        if (result < 0)
            return result;
        judge_key_int(runner, &line);
    }
    plan_next_read(runner, &line, count);
    return 0;
}

static void fail_read(struct chip_runner *runner, int code, const struct segpanel_error *error)
{
    enum segpanel_bus bus = chip_of(runner)->config.bus;
    runner->keys_due = note_failure(runner, &runner->reads, code, error);
    runner->awaits_device = runner->reads.declared && bus == SEGPANEL_BUS_INPUT && code == -ENOENT;
    if (runner->reads.declared && bus == SEGPANEL_BUS_LINES)
        runner->refresh_due = runner->keys_due;
    if (runner->awaits_device)
        runner->keys_due = NEVER;
    report(runner);
}

static void read_keys(struct chip_runner *runner)
{
    struct segpanel_error error;
    int result = read_and_post_keys(runner, &error);
    runner->awaits_device = false;
    if (result < 0) {
        fail_read(runner, result, &error);
    } else if (runner->reads.failures) {
        fault_counter_note_success(&runner->reads, READS_TO_PROVE);
        /* It may have been unplugged, so it is online only after a repaint. */
        if (!runner->reads.failures) {
            runner->refresh_due = AT_ONCE;
            runner->reset_for_reads = false;
        }
    }
}

static int64_t when_keys_are_due(const struct chip_runner *runner)
{
    if (!reads_keys(chip_of(runner)) || runner->needs_reset || runner->writes.failures)
        return NEVER;
    bool line_changed =
        runner->key_int && key_int_changes(runner->key_int) != runner->key_int_changes;
    return line_changed && !runner->reads.failures ? AT_ONCE : runner->keys_due;
}

int64_t chip_runner_work(struct chip_runner *runner)
{
    int64_t now = monotonic_now();
    /* A refresh may start whenever a frame has been finished, even if a flood brings the next. */
    bool was_writing = runner->writing;
    runner->turn_began = now;
    take_request(runner);
    take_later_frames(runner, now);
    int64_t frame_due = when_later_frame_is_due(runner);
    if (!was_writing && now >= runner->refresh_due)
        begin_refresh(runner, now);
    int64_t keys_due = when_keys_are_due(runner);
    if (!runner->writing && now < keys_due)
        return earlier(keys_due, earlier(frame_due, runner->refresh_due));

    uint32_t rest = segpanel_chip_rest_us(runner->handle);
    if (rest)
        return now + rest;
    runner->keys_went_last = now >= keys_due && !(runner->writing && runner->keys_went_last);
    if (runner->keys_went_last)
        read_keys(runner);
    else
        write_once(runner);
    return runner->writing
               ? AT_ONCE
               : earlier(when_keys_are_due(runner), earlier(frame_due, runner->refresh_due));
}

/* After a fault the descriptor may be readable for ever, so then only time brings the next read. */
static int own_key_fd(const struct chip_runner *runner)
{
    bool is_failing =
        runner->writes.failures ||
        (runner->reads.failures && !runner->reads.successes && !runner->awaits_device);
    return runner->handle && !is_failing ? segpanel_chip_key_fd(runner->handle) : -1;
}

int chip_runner_key_fd(const struct chip_runner *runner)
{
    return runner->key_int ? key_int_fd(runner->key_int) : own_key_fd(runner);
}

void chip_runner_notice_edge(struct chip_runner *runner)
{
    if (!runner->key_int) {
        runner->keys_due = AT_ONCE;
        return;
    }
    /* This only counts the change, which makes the keys due. Their read reports any fault. */
    struct key_int_sample sample;
    read_key_int(runner, &sample, NULL);
}

void chip_runner_pause(struct chip_runner *runner)
{
    if (own_key_fd(runner) < 0)
        return;
    segpanel_chip_set_trace(runner->handle, NULL, NULL); /* its names go with the old layout */
    runner->keeper = key_keeper_start(runner->handle);
}

void chip_runner_resume(struct chip_runner *runner)
{
    if (!runner->keeper)
        return;
    key_keeper_finish(runner->keeper, runner->queue, chip_of(runner));
    runner->keeper = NULL;
    trace_transfers(runner->handle, &runner->trace);
    runner->keys_due = AT_ONCE;
}
