#include "client.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "connect.h"
#include "output.h"
#include "topic.h"

/*
 * MQTT does not say when the retained messages that a subscription brings have all come. So the
 * wait ends when nothing new has come for one of these times.
 */
#define QUIET_IF_COMPLETE (30 * MILLISECOND)
#define QUIET_IF_COMPLETE_BUT_LATE (200 * MILLISECOND) /* and twice the broker's lag */
#define QUIET_IF_LACKING (500 * MILLISECOND)
#define QUIET_IF_LACKING_AND_LATE (3 * SECOND) /* also if nothing has come at all */

/* A node's info names its panels, whose topics may then be found missing. */
#define ROUNDS_OF_ASKING 2

int client_init(struct client *client, const struct options *options, const char *address)
{
    mosquitto_lib_init();
    long count = options->given[OPTION_ONCE] ? 1 : options->count;
    *client = (struct client){.options = options,
                              .fleet = allocated(json_object()),
                              .as_json = options->given[OPTION_JSON],
                              .prints_left = count ? count : INT64_MAX};
    int status = settings_load(&client->settings, options);
    return status ? status
                  : target_parse(&client->target, address, options->given[OPTION_NODE],
                                 &client->settings);
}

void client_free(struct client *client)
{
    broker_session_end(&client->session);
    mosquitto_lib_cleanup();
    free(client->broker_address);
    json_decref(client->panels);
    json_decref(client->fleet);
    free(client->target.levels);
    settings_free(&client->settings);
}

static void receive(void *context, const struct received *whole)
{
    struct client *client = context;
    struct received message = *whole;
    message.topic = topic_below(whole->topic, client->settings.broker.prefix);
    if (message.topic && fleet_store(client->fleet, &message))
        client->last_news = monotonic_now();
    if (message.topic && client->listener && client->prints_left)
        client->listener(client, &message);
}

static int check_session(struct client *client)
{
    const struct broker_session *session = &client->session;
    if (client->status)
        return client->status;
    if (*session->loss.text)
        client->status = complain(EXIT_NO_BROKER, "lost the broker at %s: %s",
                                  client->broker_address, session->loss.text);
    else if (session->refused_subscription && !client->is_trying)
        client->status = complain(EXIT_FORBIDDEN, "the broker does not let this login read %s/#",
                                  client->settings.broker.prefix);
    else if (session->is_silent)
        client->status =
            complain(EXIT_NO_BROKER, "the broker at %s stopped answering", client->broker_address);
    return client->status;
}

int client_sync(struct client *client)
{
    if (!client->status)
        broker_session_sync(&client->session);
    return check_session(client);
}

int client_wait(struct client *client, int64_t deadline, int fd)
{
    if (!client->status)
        broker_session_wait(&client->session, deadline, fd);
    return check_session(client);
}

int client_listen(struct client *client)
{
    int status = 0;
    while (!status && !(status = flush_output()) && client->prints_left)
        status = client_wait(client, NEVER, -1);
    return status;
}

/* At QoS 0 a broker keeps no state for a subscription, and holds nothing back for an answer. */
void client_subscribe(struct client *client, const char *scope, const char *leaf)
{
    char *filter = topic_of_panel(client->settings.broker.prefix, scope, leaf);
    broker_session_subscribe(&client->session, filter, 0);
    free(filter);
}

char *client_command_topic(const struct client *client, const char *scope, const char *path)
{
    char *base = topic_join(client->settings.broker.prefix, scope);
    char *topic = topic_of_command(base, path);
    free(base);
    return topic;
}

/*
 * In MQTT 5 the acknowledgement says whether we may publish. In 3.1.1 it says nothing, and QoS 0
 * is the likelier to keep messages on different topics in order.
 */
void client_command(struct client *client, const char *scope, const char *path, const char *payload)
{
    char *topic = client_command_topic(client, scope, path);
    broker_session_publish(&client->session, topic, payload, client->is_mqtt5 ? 1 : 0);
    free(topic);
}

char *new_ping_token(void)
{
    return xasprintf("%ld-%" PRId64, (long)getpid(), instant_now().wall);
}

static bool is_large(const struct client *client)
{
    return json_object_size(client->fleet) >= LARGE_FLEET;
}

static void subscribe(struct client *client, const char *scope, const char *leaf)
{
    client_subscribe(client, scope, leaf);
    if (is_large(client))
        client_sync(client);
}

int client_follow(struct client *client, const char *const *leaves)
{
    char *scope = topic_join(client->target.node, client->target.panel);
    for (; *leaves; leaves++)
        subscribe(client, scope, *leaves);
    free(scope);
    return client_sync(client);
}

static void add_if_missing(json_t *missing, json_t *fleet, const char *scope, const char *leaf)
{
    char *topic = topic_join(scope, leaf);
    if (!json_object_get(fleet, topic) && is_fit_for_topic(topic))
        json_object_set(missing, topic, json_true());
    free(topic);
}

static void add_missing_values(json_t *missing, json_t *fleet, const char *panel)
{
    const char *name;
    json_t *unused;
    json_object_foreach(json_object_get(fleet_info(fleet, panel), "values"), name, unused) {
        char *leaf = topic_join("value", name);
        add_if_missing(missing, fleet, panel, leaf);
        free(leaf);
    }
}

static bool is_retained_by(json_t *fleet, const char *panel, const char *leaf)
{
    if (strcmp(leaf, "frame") == 0)
        return !json_is_false(json_object_get(fleet_info(fleet, panel), "publish_frames"));
    if (strcmp(leaf, "layer") == 0)
        return fleet_protocol(fleet, panel) >= 2;
    if (strcmp(leaf, "showing") == 0)
        return same_text(fleet_layer(fleet, panel), "notification");
    return strcmp(leaf, "pages") != 0 || fleet_info_lists(fleet, panel, "abilities", "page");
}

static void add_missing_of_panel(json_t *missing, json_t *fleet, const char *panel,
                                 const char *const *leaves)
{
    if (!fleet_is_running(fleet, panel))
        return;
    if (fleet_health(fleet, panel) == HEALTH_CHIP_OFFLINE)
        add_if_missing(missing, fleet, panel, "problem");
    add_if_missing(missing, fleet, panel, "availability");
    for (; *leaves; leaves++)
        if (strcmp(*leaves, EVERY_VALUE) == 0)
            add_missing_values(missing, fleet, panel);
        else if (is_retained_by(fleet, panel, *leaves))
            add_if_missing(missing, fleet, panel, *leaves);
}

/* The topics that a daemon always retains but that have not come, as a new set. */
static json_t *find_missing(const struct client *client, const char *const *leaves,
                            bool *has_any_panel)
{
    json_t *missing = allocated(json_object()), *value;
    const char *topic;
    json_object_foreach(client->fleet, topic, value) {
        char *node = topic_node(topic);
        add_if_missing(missing, client->fleet, node, "status");
        add_if_missing(missing, client->fleet, node, "info");
        free(node);
    }
    json_t *panels = target_panels(&client->target, client->fleet);
    size_t index;
    json_array_foreach(panels, index, value)
        add_missing_of_panel(missing, client->fleet, json_string_value(value), leaves);
    *has_any_panel = json_array_size(panels);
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
    int64_t lag = client->replay_lag, quiet = QUIET_IF_LACKING;
    if (is_complete(client, leaves))
        quiet = lag ? QUIET_IF_COMPLETE_BUT_LATE + 2 * lag : QUIET_IF_COMPLETE;
    else if (lag || !client->last_news)
        quiet = MAX(QUIET_IF_LACKING_AND_LATE, 2 * lag);
    return MIN(quiet, client->settings.timeout);
}

static int await_replay(struct client *client, const char *const *leaves)
{
    int64_t quiet_since = monotonic_now();
    int64_t needed = QUIET_IF_COMPLETE;
    /* For one panel of a named node, there is nothing more to learn once it is complete. */
    bool is_exact = target_is_exact(&client->target);
    int status = 0;
    while (!status && !(is_exact && is_complete(client, leaves))) {
        if (monotonic_now() >= quiet_since + needed)
            needed = quiet_needed(client, leaves);
        if (monotonic_now() >= quiet_since + needed)
            break;
        status = client_wait(client, quiet_since + needed, -1);
        if (client->last_news > quiet_since) {
            client->replay_lag = MAX(client->replay_lag, client->last_news - quiet_since);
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
        char *node = topic_node(topic);
        client_subscribe(client, node, topic_below(topic, node));
        free(node);
        if (++count % BATCH_SIZE == 0 && client_sync(client))
            break;
    }
    return client_sync(client);
}

static int gather(struct client *client, const char *const *leaves)
{
    int status = await_replay(client, leaves);
    for (int round = 0; round < ROUNDS_OF_ASKING && !status && is_large(client); round++) {
        bool has_any_panel;
        json_t *missing = find_missing(client, leaves, &has_any_panel);
        size_t known = json_object_size(client->fleet);
        if (json_object_size(missing) && !(status = ask_by_name(client, missing)))
            status = await_replay(client, leaves);
        json_decref(missing);
        if (json_object_size(client->fleet) == known)
            break;
    }
    return status;
}

int client_fetch(struct client *client, const char *const *leaves)
{
    int status = client_follow(client, leaves);
    return status || !client_panel_count(client) ? status : gather(client, leaves);
}

int client_try(struct client *client, int (*how)(struct client *, const char *const *),
               const char *const *leaves)
{
    client->is_trying = true;
    int status = how(client, leaves);
    client->is_trying = client->session.refused_subscription = false;
    return status;
}

int client_connect(struct client *client)
{
    struct login_result login;
    int status = connect_to_broker(&client->settings, &login, &client->broker_address);
    if (status)
        return status;
    client->is_mqtt5 = login.is_mqtt5;
    client->session = (struct broker_session){.receive = receive,
                                              .context = client,
                                              .timeout = client->settings.timeout,
                                              .unused_filter = client->settings.broker.prefix};
    broker_session_begin(&client->session, login.client);
    /* The smallest messages go first, and tell how large the fleet is. */
    client_subscribe(client, client->target.node, "status");
    if (!target_is_exact(&client->target))
        client_sync(client);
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
    return client_panel_count(client) ? 0 : complain(EXIT_NO_PANEL, NO_PANELS);
}

int client_keep_panels(struct client *client, const char *ability, const char *has_it)
{
    int status = client_require_panels(client);
    if (status)
        return status;
    char *names = some_names(client->panels);
    for (size_t i = client_panel_count(client); i-- > 0;)
        if (!fleet_info_lists(client->fleet, client_panel(client, i), "abilities", ability))
            json_array_remove(client->panels, i);
    if (!client_panel_count(client))
        status = complain(EXIT_NO_PANEL, "no panel among %s %s", names, has_it);
    free(names);
    return status;
}
