#include "node/saved_state.h"

#include <stdlib.h>
#include <sys/param.h>
#include <systemd/sd-id128.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/timer.h"
#include "loop/wall_clock.h"
#include "node/value_runtime.h"
#include "state/snapshot.h"
#include "state/state_file.h"

/* Nothing announces a time service that only slews the clock, so it is asked, ever more rarely. */
#define SHORTEST_POLL SECOND
#define LONGEST_POLL (60 * SECOND)
#define POLLS_PER_DOUBLING 60
#define SMALLEST_STEP SECOND

struct saved_state {
    const struct services *services;
    const struct panel_set *panels;
    struct saver *saver;
    char boot[SD_ID128_STRING_MAX]; /* empty if unknown */
    char broker_epoch[SD_ID128_STRING_MAX];

    int64_t saved_at; /* the wall time at which the restored file was written */
    int64_t restored_at;
    int64_t clock_offset; /* wall minus monotonic time, at the last check */
    bool has_judged;
    struct timer *poll;
};

static json_t *take_snapshot(void *context, enum saved_ages ages)
{
    const struct saved_state *state = context;
    json_t *snapshot = snapshot_new(state->boot);
    snapshot_set_broker_epoch(snapshot, state->broker_epoch);
    for (unsigned i = 0; i < state->panels->count; i++)
        panel_runtime_save(state->panels->runtimes[i], snapshot, ages);
    const struct services *services = state->services;
    snapshot_add_values(snapshot, services->layout, services->values, services->rules,
                        instant_now());
    return snapshot;
}

static bool any_age_awaits_clock(const struct saved_state *state)
{
    for (unsigned i = 0; i < state->panels->count; i++)
        if (panel_awaits_clock(panel_runtime_panel(state->panels->runtimes[i])))
            return true;
    return store_awaits_clock(state->services->values);
}

static void judge_ages(struct saved_state *state, struct instant now)
{
    if (any_age_awaits_clock(state))
        log_debug("the clock is right, so the saved values have their ages");
    for (unsigned i = 0; i < state->panels->count; i++)
        panel_judge_ages(panel_runtime_panel(state->panels->runtimes[i]), now, state->saved_at);
    store_judge_ages(state->services->values, now, state->saved_at);
    state->has_judged = true;
}

/* A clock that is behind the file's own time is wrong, unless a time service vouches for it. */
static bool check_clock(struct saved_state *state, bool may_be_from_rtc)
{
    struct instant now = instant_now();
    bool was_set = llabs(now.wall - now.mono - state->clock_offset) >= SMALLEST_STEP;
    state->clock_offset = now.wall - now.mono;
    bool must_judge = was_set;
    if (!state->has_judged)
        must_judge = wall_clock_is_synchronised() ||
                     (now.wall >= state->saved_at &&
                      (was_set || (may_be_from_rtc && wall_clock_matches_rtc())));
    if (must_judge)
        judge_ages(state, now);

    int64_t interval = (now.mono - state->restored_at) / POLLS_PER_DOUBLING;
    interval = MIN(MAX(interval, SHORTEST_POLL), LONGEST_POLL);
    timer_set(state->poll, any_age_awaits_clock(state) ? now.mono + interval : NEVER);
    return must_judge;
}

void saved_state_check_clock(struct saved_state *state)
{
    check_clock(state, false);
    saver_touch(state->saver); /* ages are saved as wall times */
}

static void on_poll(void *context)
{
    struct saved_state *state = context;
    if (!check_clock(state, false))
        return;
    value_runtime_settle(state->services->value_runtime);
    for (unsigned i = 0; i < state->panels->count; i++)
        panel_runtime_update(state->panels->runtimes[i]);
    saver_touch(state->saver);
}

struct saved_state *saved_state_new(const struct services *services, const struct panel_set *panels)
{
    struct saved_state *state = xcalloc(1, sizeof *state);
    state->services = services;
    state->panels = panels;
    state->saver = saver_new(services->event, take_snapshot, state);
    state->poll = timer_new(services->event, on_poll, state);
    sd_id128_t boot;
    if (sd_id128_get_boot(&boot) >= 0)
        sd_id128_to_string(boot, state->boot);
    return state;
}

struct saver *saved_state_saver(const struct saved_state *state)
{
    return state->saver;
}

const char *saved_state_broker_epoch(const struct saved_state *state)
{
    return state->broker_epoch;
}

void saved_state_set_broker_epoch(struct saved_state *state, const char *epoch)
{
    snprintf(state->broker_epoch, sizeof state->broker_epoch, "%.*s",
             utf8_fit(epoch, sizeof state->broker_epoch - 1), epoch);
}

void saved_state_finish(struct saved_state *state, int64_t deadline)
{
    saver_finish(state->saver, deadline);
    timer_free(state->poll);
    free(state);
}

void saved_state_restore(struct saved_state *state)
{
    const char *directory = state->services->layout->state_dir;
    json_t *snapshot =
        directory ? state_file_load(state->services->layout, &state->saved_at) : NULL;
    clock_watch_judge(state->services->clock_watch, state->saved_at);
    if (!snapshot)
        return;
    struct instant now = instant_now();
    bool same_boot = snapshot_is_from_boot(snapshot, state->boot);
    bool same_clock = same_boot && state->saved_at <= now.wall;
    const struct services *services = state->services;
    struct cause damage = {0};
    snapshot_restore_values(snapshot, services->layout, services->values, services->rules,
                            same_boot, now, &damage);
    for (unsigned i = 0; i < state->panels->count; i++)
        panel_runtime_restore(state->panels->runtimes[i], snapshot, same_clock, &damage);
    saved_state_set_broker_epoch(state, snapshot_broker_epoch(snapshot));
    json_decref(snapshot);
    if (damage.text[0]) {
        state_file_set_aside(directory, &damage);
        saver_touch(state->saver);
    }
    state->restored_at = now.mono;
    state->clock_offset = now.wall - now.mono;
    check_clock(state, true);
}
