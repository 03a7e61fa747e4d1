#include "node/panel_runtime.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "keys/keypad.h"
#include "loop/timer.h"
#include "node/panel_publisher.h"
#include "node/simulation.h"
#include "panel/wiring.h"
#include "protocol/topics.h"
#include "state/snapshot.h"
#include "value/control.h"

struct panel_runtime {
    const struct services *services;
    const struct panel_layout *layout;
    char *topic;
    struct panel *panel;
    struct retained_history *history;
    bool has_reported_forgetting;
    struct keypad *keypad;
    struct panel_publisher *publisher;

    bool is_repainting;         /* a chip that works has yet to take its frame */
    struct view published_view; /* the latest repaint's, with any code masked */
    bool is_outdated;           /* a repaint is owed, after any that is in progress */
    bool is_stopping;           /* the last frame is painted, and nothing may replace it */

    struct timer *timer;
    int64_t repaint_due, keypad_due, publish_due;
};

static void schedule(struct panel_runtime *runtime)
{
    timer_set(runtime->timer,
              earlier(runtime->repaint_due, earlier(runtime->keypad_due, runtime->publish_due)));
}

bool panel_runtime_uses(const struct panel_runtime *runtime, const struct chip_layout *chip)
{
    for (unsigned i = 0; i < runtime->layout->chip_count; i++)
        if (runtime->layout->chips[i] == chip)
            return true;
    return false;
}

static void paint(struct panel_runtime *runtime, const struct view *view, int64_t now)
{
    repaint_begin(runtime->services->repaints, runtime->layout, view, now);
    runtime->is_repainting = true;
    runtime->is_outdated = false;
    panel_publisher_repaint_began(runtime->publisher, view->layer);
}

static void render_and_paint(struct panel_runtime *runtime)
{
    struct instant now = instant_now();
    struct view view;
    if (keypad_is_held(runtime->keypad))
        panel_wake(runtime->panel, now.mono);
    panel_doubt_clock(runtime->panel, clock_watch_is_wrong(runtime->services->clock_watch));
    int64_t changes_at = panel_render(runtime->panel, now, &view);
    runtime->published_view = view;
    keypad_echo(runtime->keypad, false, &view);
    keypad_echo(runtime->keypad, true, &runtime->published_view);
    paint(runtime, &view, now.mono);
    runtime->repaint_due = earlier(changes_at, wiring_next_blink(runtime->layout, &view, now.mono));
}

/* A failing chip is not waited for, and the frame that it missed is published once it heals. */
static void review_chips(struct panel_runtime *runtime)
{
    struct repaint_progress progress = repaint_review(runtime->services->repaints, runtime->layout);
    runtime->is_outdated |= progress.must_repeat;
    runtime->is_repainting &= !progress.has_ended;
    progress.has_ended = !runtime->is_repainting; /* a failing chip that heals does not undo that */
    panel_publisher_note_progress(runtime->publisher, progress, &runtime->published_view);
}

void panel_runtime_publish(struct panel_runtime *runtime)
{
    runtime->publish_due = panel_publisher_publish(
        runtime->publisher, runtime->services, runtime->layout, runtime->panel, monotonic_now());
    schedule(runtime);
}

void panel_runtime_update(struct panel_runtime *runtime)
{
    if (runtime->is_repainting || runtime->is_stopping) {
        runtime->is_outdated = true;
        return;
    }
    render_and_paint(runtime);
    review_chips(runtime);
    panel_runtime_publish(runtime);
}

void panel_runtime_paint_last(struct panel_runtime *runtime)
{
    struct instant now = instant_now();
    panel_render_last(runtime->panel, now, &runtime->published_view);
    paint(runtime, &runtime->published_view, now.mono);
    runtime->is_stopping = true;
}

void panel_runtime_publish_last(struct panel_runtime *runtime)
{
    review_chips(runtime);
    panel_publisher_publish(runtime->publisher, runtime->services, runtime->layout, runtime->panel,
                            monotonic_now() + LONGEST_PUBLISH_DELAY);
}

void panel_runtime_repeat(struct panel_runtime *runtime)
{
    panel_publisher_repeat(runtime->publisher);
}

void panel_runtime_repeat_for_discovery(struct panel_runtime *runtime)
{
    panel_publisher_repeat_for_discovery(runtime->publisher, runtime->services->mqtt,
                                         runtime->topic, runtime->layout);
}

static void advance_keypad(struct panel_runtime *runtime, int64_t now)
{
    runtime->keypad_due = keypad_advance(runtime->keypad, now);
    const struct panel_layout *layout = runtime->layout;
    if (layout->entry.enabled || layout->night.start != layout->night.end || layout->max_brightness)
        panel_runtime_update(runtime);
    schedule(runtime);
}

static void on_timer(void *context)
{
    struct panel_runtime *runtime = context;
    int64_t now = monotonic_now();
    if (now >= runtime->keypad_due) {
        /* A release or a digit that is still queued may have come in time. */
        hardware_deliver(runtime->services->hardware);
        advance_keypad(runtime, now);
    }
    if (now >= runtime->repaint_due) {
        runtime->repaint_due = NEVER;
        panel_runtime_update(runtime);
    }
    panel_runtime_publish(runtime);
}

/* Events go out before `offline`, as Home Assistant drops the events of an unavailable panel. */
void panel_runtime_notice_chip(struct panel_runtime *runtime, const struct chip_layout *chip,
                               bool went_offline)
{
    if (went_offline) {
        keypad_lose_chip(runtime->keypad, chip, monotonic_now());
        if (mqtt_client_is_online(runtime->services->mqtt))
            outbox_flush(runtime->services->outbox, monotonic_now());
    }
    review_chips(runtime);
    panel_runtime_publish(runtime);
    if (runtime->is_outdated)
        panel_runtime_update(runtime);
}

/* The timer repaints, as this may come in the midst of a key's event or of a reload. */
void panel_runtime_show_error(struct panel_runtime *runtime)
{
    panel_show_error(runtime->panel, instant_now());
    runtime->repaint_due = monotonic_now();
    schedule(runtime);
}

void panel_runtime_notice_drop(struct panel_runtime *runtime, const char *topic)
{
    if (!runtime->is_stopping && same_text(topic_below(topic, runtime->topic), "entry"))
        panel_runtime_show_error(runtime);
}

void panel_runtime_take_key(struct panel_runtime *runtime, const struct queued_key *key)
{
    if (!keypad_feed(runtime->keypad, key->chip, &key->event, key->read_at))
        return;
    panel_wake(runtime->panel, monotonic_now());
    advance_keypad(runtime, key->read_at);
}

static void on_keypad_event(void *context, const char *path, json_t *event, int64_t made)
{
    struct panel_runtime *runtime = context;
    char *topic = topic_join(runtime->topic, path);
    outbox_add(runtime->services->outbox, topic, event, made);
    free(topic);
}

/* A refusal names the key's own topic, as the command itself came on none. */
static void on_actions(void *context, const struct action_list *actions, const char *key,
                       int64_t made)
{
    struct panel_runtime *runtime = context;
    char *topic = topic_of_named(runtime->topic, "key", key);
    runtime->services->act(runtime->services->value_runtime, actions, topic, made);
    free(topic);
}

static void on_typed(void *context, const char *text)
{
    struct panel_runtime *runtime = context;
    const struct services *services = runtime->services;
    struct control_request request;
    struct cause cause;
    struct instant now = instant_now();
    store_settle(services->values, now);
    if (control_read(&request, runtime->layout->entry.into, text, false, &cause) < 0 ||
        control_apply(services->values, &request, now, &cause) < 0) {
        refusals_report(services->refusals, runtime->layout->name, runtime->topic, NULL, &cause);
        panel_show_error(runtime->panel, now);
    }
    /* With no actions of its own, the value's `change` and the rules still follow. */
    static const struct action_list no_actions;
    services->act(services->value_runtime, &no_actions, NULL, now.mono);
}

static const struct keypad_handlers keypad_handlers = {on_keypad_event, on_actions, on_typed};

void panel_runtime_remember(struct panel_runtime *runtime, const char *target,
                            const struct message *message)
{
    if (retained_history_note(runtime->history, target, message))
        saver_hurry(runtime->services->saver);
    saver_note_detail(runtime->services->saver);
}

static int ignore_retained_action(const struct message *message)
{
    log_warning("ignored the retained action on %s: publish actions without the retain flag",
                message->topic);
    return 0;
}

static int apply_to_panel(struct panel_runtime *runtime, enum command_kind kind, const char *path,
                          const struct message *message, struct cause *cause)
{
    const struct services *services = runtime->services;
    struct command *command =
        command_decode(runtime->layout, path, message->payload, message->length, cause);
    if (!command)
        return -EINVAL;
    struct message noted = *message;
    if (message->retention == SENT_FROM_STORE && command_is_action(command)) {
        command_free(command);
        return ignore_retained_action(message);
    }
    if (message->retention == SENT_FROM_STORE)
        command_silence(command);
    /* Nobody retains an `up`. To assume so would let a replayed `0` wipe out the count. */
    if (message->retention == SENT_LIVE_UNKNOWN && command_is_action(command))
        noted.retention = SENT_LIVE;
    int result = panel_apply(runtime->panel, command, instant_now(), cause);
    struct cause advice;
    bool is_own = message->topic == runtime->topic; /* from panel_runtime_act() */
    if (result == 0 && command_needs_advice(command, &advice))
        refusals_hint(services->refusals, runtime->layout->name, message->topic,
                      is_own ? NULL : message, &advice);
    command_free(command);
    if (result < 0)
        return result;
    if (kind == COMMAND_CHANGE)
        panel_runtime_remember(runtime, path, &noted);
    saver_touch(services->saver);
    for (unsigned i = 0; kind == COMMAND_RESET && i < runtime->layout->chip_count; i++)
        hardware_reset(services->hardware, runtime->layout->chips[i]);
    return 0;
}

int panel_runtime_command(struct panel_runtime *runtime, const char *path,
                          const struct message *message, struct cause *cause)
{
    enum command_kind kind = command_kind_of(path);
    if (message->retention == SENT_FROM_STORE && kind != COMMAND_CHANGE)
        return ignore_retained_action(message);
    if (retained_history_judge(runtime->history, message) == MESSAGE_REPLAYED) {
        log_debug("skipped the retained %s, which was applied before", message->topic);
        panel_runtime_remember(runtime, path, message);
        return 0;
    }
    if (kind == COMMAND_SIMULATE) /* nothing changes until the chip reports the key */
        return simulation_press(runtime->services->simulation, runtime->layout,
                                strchr(path, '/') + 1, message, cause);
    int result =
        kind == COMMAND_PING
            ? panel_publisher_add_ping(runtime->publisher, message->payload, message->length, cause)
            : apply_to_panel(runtime, kind, path, message, cause);
    runtime->is_outdated |= result == 0;
    return result;
}

int panel_runtime_act(struct panel_runtime *runtime, const char *path, const char *payload,
                      struct cause *cause)
{
    struct message message = {runtime->topic, payload, strlen(payload), SENT_LIVE};
    return panel_runtime_command(runtime, path, &message, cause);
}

void panel_runtime_catch_up(struct panel_runtime *runtime, bool has_new_values)
{
    if (runtime->is_outdated || has_new_values)
        panel_runtime_update(runtime);
}

static void report_forgetting(struct panel_runtime *runtime, const char *topic)
{
    struct cause cause;
    refuse(&cause,
           "a panel remembers only %d topics, and cannot tell whether the retained messages of "
           "the others are new; follow a narrower wildcard",
           MAX_REMEMBERED_TOPICS);
    if (!runtime->has_reported_forgetting)
        refusals_report(runtime->services->refusals, runtime->layout->name, topic, NULL, &cause);
    runtime->has_reported_forgetting = true;
}

bool panel_runtime_follow(struct panel_runtime *runtime, const struct value_layout *follow,
                          const struct message *message, struct reading reading)
{
    struct value_store *values = runtime->services->values;
    enum novelty novelty = retained_history_judge(runtime->history, message);
    bool has_reading = store_reading(values, follow)->picked;
    if (has_reading && novelty == MESSAGE_UNSURE && follow->has_wildcard) {
        report_forgetting(runtime, message->topic);
        return false;
    }
    if (has_reading && (novelty == MESSAGE_REPLAYED || novelty == MESSAGE_REPLAYED_UNDATED))
        return true;
    reading.source = message->topic;
    if (novelty == MESSAGE_REPLAYED)
        reading.age = store_age_of_replay(values, message->topic, instant_now());
    else if (novelty != MESSAGE_REPLAYED_UNDATED)
        reading.age = age_starting(instant_now());
    store_take(values, follow, &reading);
    saver_touch(runtime->services->saver);
    return true;
}

struct panel *panel_runtime_panel(const struct panel_runtime *runtime)
{
    return runtime->panel;
}

struct retained_history *panel_runtime_history(const struct panel_runtime *runtime)
{
    return runtime->history;
}

void panel_runtime_save(const struct panel_runtime *runtime, json_t *snapshot, enum saved_ages ages)
{
    snapshot_add_panel(snapshot, runtime->layout->name, runtime->panel, runtime->history, ages,
                       instant_now());
}

void panel_runtime_restore(struct panel_runtime *runtime, const json_t *snapshot,
                           bool wall_clock_trusted, struct cause *damage)
{
    struct cause cause;
    if (snapshot_restore_panel(snapshot, runtime->layout, runtime->panel, &runtime->history,
                               instant_now(), wall_clock_trusted, &cause) < 0)
        *damage = cause;
}

struct panel_runtime *panel_runtime_new(const struct services *services,
                                        const struct panel_layout *layout, const char *node_topic)
{
    struct panel_runtime *runtime = xcalloc(1, sizeof *runtime);
    runtime->services = services;
    runtime->layout = layout;
    runtime->topic = topic_join(node_topic, layout->name);
    runtime->panel = panel_new(layout, services->values, instant_now());
    runtime->history = retained_history_new();
    runtime->keypad = keypad_new(layout, &keypad_handlers, runtime);
    runtime->publisher = panel_publisher_new(runtime->topic);
    runtime->timer = timer_new(services->event, on_timer, runtime);
    runtime->repaint_due = runtime->keypad_due = runtime->publish_due = NEVER;
    return runtime;
}

void panel_runtime_release_keys(struct panel_runtime *runtime, const struct panel_layout *next,
                                struct discarded_keys *discarded)
{
    keypad_prepare_for(runtime->keypad, next, discarded, monotonic_now());
}

void panel_runtime_rebind(struct panel_runtime *runtime, const struct panel_layout *layout,
                          const char *node_topic)
{
    runtime->layout = layout;
    free(runtime->topic);
    runtime->topic = topic_join(node_topic, layout->name);
    panel_rebind(runtime->panel, layout, instant_now());
    retained_history_rebind(runtime->history, layout);
    runtime->has_reported_forgetting = false;
    keypad_rebind(runtime->keypad, layout);
    panel_publisher_rebind(runtime->publisher, runtime->topic);
    runtime->is_repainting = false;
}

void panel_runtime_free(struct panel_runtime *runtime)
{
    if (!runtime)
        return;
    timer_free(runtime->timer);
    panel_publisher_free(runtime->publisher);
    keypad_free(runtime->keypad);
    retained_history_free(runtime->history);
    panel_free(runtime->panel);
    free(runtime->topic);
    free(runtime);
}
