#include "node/deleted_retained.h"

#include <stdlib.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/must.h"
#include "loop/timer.h"
#include "node/value_runtime.h"
#include "protocol/topics.h"

#define QUIET_TIME SECOND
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
};

void deleted_retained_end(struct deleted_retained *check)
{
    json_decref(check->unheard);
    check->unheard = NULL;
    check->replays = 0;
    check->has_same_epoch = false;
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
static bool clear_follower(const struct value_store *values, struct panel_runtime *runtime,
                           const struct value_layout *follow, const struct message *empty)
{
    struct reading cleared = {.picked = allocated(json_string(""))};
    bool is_cleared = store_reading(values, follow)->picked &&
                      same_text(store_reading_topic(values, follow), empty->topic) &&
                      panel_runtime_follow(runtime, follow, empty, cleared);
    json_decref(cleared.picked);
    return is_cleared;
}

static void apply_deletion(const struct deleted_retained *check, unsigned index, const char *topic,
                           const char *target)
{
    const struct panel_layout *panel = &check->services->layout->panels[index];
    struct panel_runtime *runtime = check->panels->runtimes[index];
    const struct message empty = {topic, "", 0, SENT_LIVE_RETAINED};
    char *path = xstrdup(target);
    struct cause cause;
    bool was_shown = command_sets_a_page(path) &&
                     is_subscribed_command(check->services->layout, panel, topic) &&
                     panel_runtime_command(runtime, path, &empty, &cause) == 0;
    for (unsigned i = 0; i < panel->follower_count; i++)
        was_shown |= clear_follower(check->services->values, runtime, panel->followers[i], &empty);
    if (was_shown) {
        panel_runtime_remember(runtime, path, &empty);
        log_info("the retained %s was deleted, so panel %s no longer shows it", topic, panel->name);
    }
    free(path);
}

/* Either way the messages count as gone, or the next connection would take them for deleted. */
static void conclude(struct deleted_retained *check, bool were_deleted)
{
    const char *topic;
    json_t *unused;
    json_object_foreach(check->unheard, topic, unused) {
        for (unsigned i = 0; i < check->panels->count; i++) {
            const char *target = retained_history_note_gone(
                panel_runtime_history(check->panels->runtimes[i]), topic);
            if (target && were_deleted)
                apply_deletion(check, i, topic, target);
        }
    }
    value_runtime_settle(check->services->value_runtime);
    if (json_object_size(check->unheard)) {
        log_debug("retained messages that the broker has not replayed: %zu",
                  json_object_size(check->unheard));
        saver_note_detail(check->services->saver);
    }
    deleted_retained_end(check);
}

static void on_timer(void *context)
{
    struct deleted_retained *check = context;
    const struct mqtt_client *mqtt = check->services->mqtt;
    if (mqtt_client_has_replayed(mqtt) && !mqtt_client_is_behind(mqtt) && check->has_same_epoch)
        conclude(check, check->replays <= MOST_TRUSTED_REPLAYS);
    else
        timer_set(check->timer, monotonic_now() + QUIET_TIME);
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
    deleted_retained_end(check);
    timer_free(check->timer);
    free(check);
}

void deleted_retained_begin(struct deleted_retained *check)
{
    check->unheard = allocated(json_object());
    for (unsigned i = 0; i < check->panels->count; i++)
        retained_history_await_replays(panel_runtime_history(check->panels->runtimes[i]),
                                       check->unheard);
    if (json_object_size(check->unheard))
        timer_set(check->timer, monotonic_now() + QUIET_TIME);
    else
        deleted_retained_end(check);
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
    check->replays++;
    timer_set(check->timer, monotonic_now() + QUIET_TIME);
}
