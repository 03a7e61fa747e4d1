#include "delivery.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "outcomes.h"
#include "output.h"
#include "protocol/limits.h"
#include "topic.h"
#include "visibility.h"

struct delivery {
    struct client *client;
    char *topic;     /* of the command, which an error quotes */
    json_t *payload; /* likewise */
    struct sending sending;
    char *token;      /* of the ping that follows it */
    json_t *awaited;  /* the set of panels that owe a pong */
    json_t *answered; /* the set that gave it */
    json_t *errors;   /* the payloads of PANEL/error that are about the command, by panel */
};

/* An older daemon quotes only the topic. A newer one quotes every payload that we could send. */
static bool is_about_command(const struct delivery *delivery, const char *panel, json_t *error)
{
    json_t *payload = json_object_get(error, "payload");
    return same_text(json_string_value(json_object_get(error, "topic")), delivery->topic) &&
           (payload ? json_equal(payload, delivery->payload)
                    : fleet_protocol(delivery->client->fleet, panel) < 2);
}

static void take_error(struct delivery *delivery, const char *panel, const struct received *message)
{
    json_t *error = received_object(message);
    if (!message->is_replayed && is_about_command(delivery, panel, error))
        json_object_set(delivery->errors, panel, error);
    json_decref(error);
}

/* A daemon that goes away will send no pong. */
static void drop_lost_nodes(struct delivery *delivery)
{
    const char *panel;
    json_t *value;
    void *next;
    json_object_foreach_safe(delivery->awaited, next, panel, value)
        if (fleet_health(delivery->client->fleet, panel) == HEALTH_NODE_OFFLINE)
            json_object_del(delivery->awaited, panel);
}

static void take_reply(struct client *client, const struct received *message)
{
    struct delivery *delivery = client->listener_context;
    const char *leaf = topic_leaf(message->topic);
    if (!*leaf) {
        drop_lost_nodes(delivery);
        return;
    }
    char *panel = topic_panel_address(message->topic);
    bool is_awaited = json_object_get(delivery->awaited, panel);
    if (is_awaited && strcmp(leaf, "error") == 0)
        take_error(delivery, panel, message);
    if (is_awaited && strcmp(leaf, "pong") == 0 && strcmp(message->payload, delivery->token) == 0) {
        json_object_set(delivery->answered, panel, json_true());
        json_object_del(delivery->awaited, panel);
    }
    free(panel);
}

static int await_pongs(struct delivery *delivery, const char *scope)
{
    struct client *client = delivery->client;
    client->listener = take_reply;
    client->listener_context = delivery;
    /* MQTT keeps no order between topics, so the ping leaves once the broker has the command. */
    int status = client_sync(client);
    client_command(client, scope, "ping", delivery->token);
    int64_t deadline = monotonic_now() + client->settings.timeout;
    while (!status && json_object_size(delivery->awaited) && monotonic_now() < deadline &&
           !client->session.refused_message)
        status = client_wait(client, deadline, -1);
    client->listener = NULL;
    client->listener_context = NULL;
    if (!status && client->session.refused_message)
        return complain(EXIT_FORBIDDEN,
                        "the broker does not let this login publish to %s, or "
                        "to ping/set beside it",
                        delivery->topic);
    return status;
}

/* Returns the panel's exit status. Unless that is 0, the caller frees the reason in `*error`. */
static int judge(const struct delivery *delivery, const char *panel, const char **result,
                 char **error)
{
    json_t *fleet = delivery->client->fleet, *refusal = json_object_get(delivery->errors, panel);
    const char *problem = fleet_problem(fleet, panel);
    if (refusal) {
        const char *cause = json_string_value(json_object_get(refusal, "error"));
        *result = json_is_true(json_object_get(refusal, "applied")) ? "hint" : "refused";
        *error = xstrdup(cause ? cause : "refused");
        return EXIT_REFUSED;
    }
    if (json_object_get(delivery->awaited, panel)) {
        *result = health_name(HEALTH_NODE_SILENT);
        *error = xasprintf("no answer: %s",
                           problem ? problem
                                   : "the daemon is stuck, or this login may not publish to it");
    } else if (!json_object_get(delivery->answered, panel)) {
        *result = health_name(HEALTH_NODE_OFFLINE);
        *error = xstrdup(NODE_IS_OFFLINE);
    } else if (fleet_health(fleet, panel) == HEALTH_CHIP_OFFLINE) {
        *result = health_name(HEALTH_CHIP_OFFLINE);
        *error = fleet_why_offline(fleet, panel);
    }
    return *error ? EXIT_OFFLINE : 0;
}

static int add_outcome(json_t *outcomes, const struct delivery *delivery, const char *panel)
{
    json_t *fleet = delivery->client->fleet;
    const char *result = "done";
    char *error = NULL;
    int status = judge(delivery, panel, &result, &error);
    const char *cover = status ? NULL : what_hides(fleet, panel, &delivery->sending);
    json_t *note = cover ? json_sprintf("taken, but not seen now: %s", layer_words(cover)) : NULL;
    json_array_append_new(outcomes,
                          json_pack("{ss sb ss ss* ss* ss* so*}", "panel", panel, "ok", !status,
                                    "result", cover ? "hidden" : result, "error", error, "problem",
                                    fleet_problem(fleet, panel), "hidden_by", cover, "note", note));
    free(error);
    return status;
}

static int report(const struct delivery *delivery)
{
    json_t *outcomes = allocated(json_array());
    int first_failure = 0;
    for (size_t i = 0; i < client_panel_count(delivery->client); i++) {
        int status = add_outcome(outcomes, delivery, client_panel(delivery->client, i));
        first_failure = first_failure ? first_failure : status;
    }
    print_outcomes(delivery->client, outcomes, delivery->sending.kind != SENDS_NO_CONTENT);
    json_decref(outcomes);
    return first_failure;
}

/*
 * A pong vouches for the topics that tell whether the content is seen. In a large group they would
 * crowd pongs out of the broker's queue, so there they are read afterwards.
 */
static int exchange(struct delivery *delivery, const char *scope, const char *path,
                    const char *payload)
{
    struct client *client = delivery->client;
    const char *const leaves[] = {"state", "layer", NULL};
    bool is_content = delivery->sending.kind != SENDS_NO_CONTENT;
    bool is_large = client_panel_count(client) >= LARGE_FLEET;
    int status = is_content && !is_large ? client_try(client, client_follow, leaves) : 0;
    if (status)
        return status;
    for (size_t i = 0; i < client_panel_count(client); i++)
        json_object_set(delivery->awaited, client_panel(client, i), json_true());
    drop_lost_nodes(delivery);
    if (!json_object_size(delivery->awaited))
        return 0;
    client_command(client, scope, path, payload);
    status = await_pongs(delivery, scope);
    return !status && is_content && is_large ? client_try(client, client_fetch, leaves) : status;
}

int deliver(struct client *client, const char *path, const char *payload)
{
    /* A broker may drop a very large message, and the pong would then pass for success. */
    if (strlen(payload) > MAX_PAYLOAD)
        return complain(EXIT_USAGE, "the payload is over the limit of %d bytes", MAX_PAYLOAD);
    int status = client->panels ? 0 : client_connect(client);
    if (!status)
        status = client_follow(client, (const char *[]){"error", "pong", NULL});
    if (status)
        return status;
    const char *group = client->target.group;
    char *scope = group ? topic_join(GROUP_LEVEL, group) : xstrdup(client_panel(client, 0));
    struct delivery delivery = {
        .client = client,
        .topic = client_command_topic(client, scope, path),
        .payload = utf8_json(payload),
        .sending = sending_of(path, payload),
        .token = new_ping_token(),
        .awaited = allocated(json_object()),
        .answered = allocated(json_object()),
        .errors = allocated(json_object()),
    };
    status = exchange(&delivery, scope, path, payload);
    status = status ? status : report(&delivery);
    json_decref(delivery.errors);
    json_decref(delivery.answered);
    json_decref(delivery.awaited);
    free(delivery.token);
    free(delivery.sending.page);
    json_decref(delivery.payload);
    free(delivery.topic);
    free(scope);
    return status;
}
