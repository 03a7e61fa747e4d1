#include "node/deleted_retained.h"

#include <stdlib.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/must.h"
#include "loop/timer.h"
#include "protocol/topics.h"

#define QUIET_TIME SECOND
#define PROBE_TIMEOUT (10 * SECOND)
/* Brokers commonly queue 1000 messages for a client, and drop further replays in silence. */
#define MOST_TRUSTED_REPLAYS 900

struct deleted_retained {
    const struct services *services;
    const struct panel_set *panels;
    struct saved_state *saved;
    struct timer *timer;
    json_t *unheard; /* a set of awaited topics; NULL unless a check is running */
    unsigned replays;
    bool has_same_epoch;
    char *probe; /* the wildcard, once it is subscribed */
    bool probe_was_answered;
};

static void stop(struct deleted_retained *check)
{
    json_decref(check->unheard);
    free(check->probe);
    check->unheard = NULL;
    check->probe = NULL;
    check->replays = 0;
    check->has_same_epoch = check->probe_was_answered = false;
    timer_set(check->timer, NEVER);
}

/* A message on a topic that is no longer subscribed was not replayed for that reason. */
static bool is_subscribed_command(const struct layout *layout, const struct panel_layout *panel,
                                  const char *topic)
{
    bool is_subscribed = topic_below_owner(layout->broker.prefix, topic, layout->node);
    const char *in_group = topic_below_owner(layout->broker.prefix, topic, GROUP_LEVEL);
    for (unsigned i = 0; i < panel->group_count; i++)
        is_subscribed |= topic_below(in_group, panel->groups[i]) != NULL;
    return is_subscribed;
}

/* Under a wildcard another topic may hold the value. */
static const struct follow_layout *find_follower_showing(const struct panel *panel,
                                                         const char *topic, const char *target)
{
    const struct follow_layout *follow = panel_find_follower(panel, target);
    if (!follow || follow->would_loop)
        return NULL;
    return same_text(panel_reading_source(panel, follow), topic) ? follow : NULL;
}

static void apply_deletion(const struct deleted_retained *check, unsigned index, const char *topic,
                           const char *target)
{
    const struct layout *layout = check->services->layout;
    struct panel_runtime *runtime = check->panels->runtimes[index];
    const struct follow_layout *follow =
        find_follower_showing(panel_runtime_panel(runtime), topic, target);
    const struct message empty = {topic, "", 0, SENT_LIVE_RETAINED};
    struct cause cause;
    int result = follow ? 0 : -1;
    if (follow)
        panel_runtime_follow(runtime, follow, &empty, "");
    else if (command_sets_a_page(target) &&
             is_subscribed_command(layout, &layout->panels[index], topic))
        result = panel_runtime_command(runtime, target, &empty, &cause);
    if (result == 0)
        log_info("the retained %s was deleted, so panel %s no longer shows it", topic,
                 layout->panels[index].name);
}

/* Either way the messages count as gone, or the next connection would take them for deleted. */
static void conclude(struct deleted_retained *check, bool were_deleted)
{
    for (unsigned i = 0; i < check->panels->count; i++) {
        struct retained_history *history = panel_runtime_history(check->panels->runtimes[i]);
        json_t *awaited = retained_history_awaited(history), *item;
        size_t position;
        json_array_foreach(awaited, position, item) {
            const char *topic = json_string_value(json_array_get(item, 0));
            const char *target = json_string_value(json_array_get(item, 1));
            if (json_object_get(check->unheard, topic) &&
                retained_history_note_gone(history, topic, target) && were_deleted)
                apply_deletion(check, i, topic, target);
        }
        json_decref(awaited);
    }
    if (json_object_size(check->unheard)) {
        log_debug("retained messages that the broker has not replayed: %zu",
                  json_object_size(check->unheard));
        saver_note_detail(check->services->saver);
    }
    stop(check);
}

static void on_timer(void *context)
{
    struct deleted_retained *check = context;
    const struct services *services = check->services;
    if (check->probe) {
        mqtt_client_unsubscribe(services->mqtt, check->probe);
        conclude(check, check->probe_was_answered && check->replays <= MOST_TRUSTED_REPLAYS);
    } else if (!mqtt_client_has_replayed(services->mqtt) || !check->has_same_epoch) {
        timer_set(check->timer, monotonic_now() + QUIET_TIME);
    } else if (!json_object_size(check->unheard)) {
        conclude(check, false);
    } else {
        check->probe = topic_join(services->topic, "+/state");
        mqtt_client_subscribe_optional(services->mqtt, check->probe);
        timer_set(check->timer, monotonic_now() + PROBE_TIMEOUT);
    }
}

struct deleted_retained *deleted_retained_new(const struct services *services,
                                              const struct panel_set *panels,
                                              struct saved_state *saved)
{
    struct deleted_retained *check = xcalloc(1, sizeof *check);
    check->services = services;
    check->panels = panels;
    check->saved = saved;
    check->timer = timer_new(services->event, on_timer, check);
    return check;
}

void deleted_retained_free(struct deleted_retained *check)
{
    stop(check);
    timer_free(check->timer);
    free(check);
}

void deleted_retained_begin(struct deleted_retained *check)
{
    stop(check);
    check->unheard = allocated(json_object());
    for (unsigned i = 0; i < check->panels->count; i++) {
        struct retained_history *history = panel_runtime_history(check->panels->runtimes[i]);
        retained_history_await_replays(history);
        json_t *awaited = retained_history_awaited(history), *item;
        size_t position;
        json_array_foreach(awaited, position, item)
            json_object_set_new(check->unheard, json_string_value(json_array_get(item, 0)),
                                json_true());
        json_decref(awaited);
    }
    if (json_object_size(check->unheard))
        timer_set(check->timer, monotonic_now() + QUIET_TIME);
    else
        stop(check);
}

void deleted_retained_end(struct deleted_retained *check)
{
    stop(check);
}

const char *deleted_retained_note_epoch(struct deleted_retained *check, const char *epoch)
{
    sd_id128_t id;
    if (!epoch || sd_id128_from_string(epoch, &id) < 0)
        must(sd_id128_randomize(&id), "draw an epoch");
    char text[SD_ID128_STRING_MAX];
    sd_id128_to_string(id, text);
    check->has_same_epoch = strcmp(text, saved_state_broker_epoch(check->saved)) == 0;
    if (!check->has_same_epoch && check->unheard)
        conclude(check, false);
    saved_state_set_broker_epoch(check->saved, text);
    return saved_state_broker_epoch(check->saved);
}

/* A live message that is not known to be retained says nothing of what the broker has. */
void deleted_retained_take(struct deleted_retained *check, const struct message *message)
{
    if (!check->unheard)
        return;
    if (message->retention == SENT_FROM_STORE || message->retention == SENT_LIVE_RETAINED)
        json_object_del(check->unheard, message->topic);
    if (message->retention != SENT_FROM_STORE)
        return;
    if (check->probe && topic_matches(check->probe, message->topic))
        check->probe_was_answered = true;
    else
        check->replays++;
    if (!check->probe || check->probe_was_answered)
        timer_set(check->timer, monotonic_now() + (check->probe ? QUIET_TIME / 4 : QUIET_TIME));
}
