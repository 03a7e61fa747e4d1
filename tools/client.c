#include "client.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "output.h"
#include "protocol/topics.h"

/*
 * MQTT does not say when the retained messages that a subscription brings have all come. So the
 * wait ends when nothing new has come for one of these times.
 */
#define QUIET_IF_COMPLETE (30 * MILLISECOND)
#define QUIET_IF_COMPLETE_BUT_LATE (200 * MILLISECOND) /* and twice the broker's lag */
#define QUIET_IF_LACKING (500 * MILLISECOND)
#define QUIET_IF_LACKING_AND_LATE (3 * SECOND) /* also if nothing has come at all */

/*
 * A broker drops what overflows its queue for one client, which in mosquitto holds 1000 messages.
 * From this many topics on, wildcards are sent one at a time, and what is missing is then asked
 * for by name, in batches.
 */
#define LARGE_FLEET 100
#define BATCH_SIZE 200
/* A node's info names its panels, whose topics may then be found missing. */
#define ROUNDS_OF_ASKING 2

int client_init(struct client *client, const struct options *options)
{
    *client = (struct client){.fleet = fleet_new()};
    int status = settings_load(&client->settings, options);
    if (status)
        return status;
    bool names_panel = strstr(options->command->synopsis, "PANEL");
    return target_parse(&client->target, names_panel ? options->operands[0] : NULL, options->node,
                        &client->settings);
}

void client_free(struct client *client)
{
    session_close(client->session);
    json_decref(client->panels);
    fleet_free(client->fleet);
    target_free(&client->target);
    settings_free(&client->settings);
}

static void receive(void *context, const struct received *message)
{
    struct client *client = context;
    if (fleet_store(client->fleet, message))
        client->last_news = monotonic_now();
    if (client->listener)
        client->listener(client->listener_context, message);
}

static bool is_large(const struct client *client)
{
    return fleet_topic_count(client->fleet) >= LARGE_FLEET;
}

static void subscribe(struct client *client, const char *scope, const char *leaf)
{
    session_subscribe(client->session, scope, leaf);
    if (is_large(client))
        session_sync(client->session);
}

int client_follow(struct client *client, const char *const *leaves)
{
    char *scope = topic_join(client->target.node, client->target.panel);
    for (; *leaves; leaves++)
        subscribe(client, scope, *leaves);
    free(scope);
    return session_sync(client->session);
}

static void add_if_missing(json_t *missing, const struct fleet *fleet, const char *panel,
                           const char *leaf)
{
    char *topic = topic_join(panel, leaf);
    if (!fleet_panel_value(fleet, panel, leaf))
        json_object_set(missing, topic, json_true());
    free(topic);
}

static void add_missing_of_panel(json_t *missing, const struct fleet *fleet, const char *panel,
                                 const char *const *leaves)
{
    enum health health = fleet_health(fleet, panel);
    if (health == HEALTH_NODE_OFFLINE)
        return;
    if (health == HEALTH_CHIP_OFFLINE)
        add_if_missing(missing, fleet, panel, "problem");
    add_if_missing(missing, fleet, panel, "availability");
    bool has_frames = !json_is_false(json_object_get(fleet_info(fleet, panel), "publish_frames"));
    for (; *leaves; leaves++)
        if (has_frames || strcmp(*leaves, "frame") != 0)
            add_if_missing(missing, fleet, panel, *leaves);
}

/* The topics that a daemon always retains but that have not come, as a new set. */
static json_t *find_missing(const struct client *client, const char *const *leaves,
                            bool *has_any_panel)
{
    json_t *missing = fleet_missing_node_topics(client->fleet);
    json_t *panels = fleet_panels(client->fleet), *address;
    size_t index;
    *has_any_panel = false;
    json_array_foreach(panels, index, address) {
        const char *panel = json_string_value(address);
        if (target_includes(&client->target, client->fleet, panel)) {
            *has_any_panel = true;
            add_missing_of_panel(missing, client->fleet, panel, leaves);
        }
    }
    json_decref(panels);
    return missing;
}

static bool is_complete(const struct client *client, const char *const *leaves)
{
    bool has_any_panel;
    json_t *missing = find_missing(client, leaves, &has_any_panel);
    bool lacks_any = json_object_size(missing);
    json_decref(missing);
    return has_any_panel && !lacks_any;
}

static int64_t quiet_needed(const struct client *client, const char *const *leaves)
{
    int64_t lag = client->replay_lag;
    if (is_complete(client, leaves))
        return lag ? QUIET_IF_COMPLETE_BUT_LATE + 2 * lag : QUIET_IF_COMPLETE;
    return lag || !client->last_news ? later(QUIET_IF_LACKING_AND_LATE, 2 * lag) : QUIET_IF_LACKING;
}

static int await_replay(struct client *client, const char *const *leaves)
{
    int64_t quiet_since = monotonic_now(), limit = client->settings.timeout;
    int64_t needed = QUIET_IF_COMPLETE;
    /* For one panel of a named node, there is nothing more to learn once it is complete. */
    bool is_exact = target_is_exact(&client->target);
    int status = 0;
    while (!status && !(is_exact && is_complete(client, leaves))) {
        if (monotonic_now() >= quiet_since + needed)
            needed = earlier(quiet_needed(client, leaves), limit);
        if (monotonic_now() >= quiet_since + needed)
            break;
        status = session_wait(client->session, quiet_since + needed, -1);
        if (client->last_news > quiet_since) {
            client->replay_lag = later(client->replay_lag, client->last_news - quiet_since);
            quiet_since = client->last_news;
            needed = QUIET_IF_COMPLETE;
        }
    }
    return status;
}

static int ask_by_name(struct client *client, json_t *topics)
{
    const char *topic;
    json_t *unused;
    unsigned count = 0;
    json_object_foreach(topics, topic, unused) {
        char *node = allocated(strndup(topic, strcspn(topic, "/")));
        session_subscribe(client->session, node, topic_below(topic, node));
        free(node);
        if (++count % BATCH_SIZE == 0 && session_sync(client->session))
            break;
    }
    return session_sync(client->session);
}

static int gather(struct client *client, const char *const *leaves)
{
    int status = await_replay(client, leaves);
    for (int round = 0; round < ROUNDS_OF_ASKING && !status && is_large(client); round++) {
        bool has_any_panel;
        json_t *missing = find_missing(client, leaves, &has_any_panel);
        size_t known = fleet_topic_count(client->fleet);
        if (json_object_size(missing) && !(status = ask_by_name(client, missing)))
            status = await_replay(client, leaves);
        json_decref(missing);
        if (fleet_topic_count(client->fleet) == known)
            break;
    }
    return status;
}

int client_fetch(struct client *client, const char *const *leaves)
{
    int status = client_follow(client, leaves);
    return status || !client_panel_count(client) ? status : gather(client, leaves);
}

int client_connect(struct client *client)
{
    int status = session_open(&client->session, &client->settings, receive, client);
    if (status)
        return status;
    /* The smallest messages go first, and tell how large the fleet is. */
    session_subscribe(client->session, client->target.node, "status");
    if (!target_is_exact(&client->target))
        session_sync(client->session);
    /* `problem` is often absent, so it goes early: then it has come when the others have. */
    char *scope = topic_join(client->target.node, client->target.panel);
    subscribe(client, scope, "problem");
    free(scope);
    subscribe(client, client->target.node, "info");
    status = client_follow(client, (const char *[]){"availability", NULL});
    if (!status)
        status = gather(client, (const char *[]){NULL});
    return status ? status : target_resolve(&client->target, client->fleet, &client->panels);
}

size_t client_panel_count(const struct client *client)
{
    return json_array_size(client->panels);
}

const char *client_panel(const struct client *client, size_t index)
{
    return json_string_value(json_array_get(client->panels, index));
}

int client_require_panels(const struct client *client)
{
    if (client_panel_count(client))
        return 0;
    return complain(EXIT_NO_PANEL, NO_PANELS);
}
