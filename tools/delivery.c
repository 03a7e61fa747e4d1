#include "delivery.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "output.h"
#include "protocol/limits.h"
#include "topic.h"

struct delivery {
    struct client *client;
    char *topic;      /* of the command, which an error quotes */
    char *token;      /* of the ping that follows it */
    json_t *awaited;  /* the set of panels that owe a pong */
    json_t *answered; /* the set that gave it */
    json_t *refusals; /* causes, by panel */
};

static void take_error(struct delivery *delivery, const char *panel, const struct received *message)
{
    json_t *error = received_object(message);
    json_t *cause = json_object_get(error, "error");
    if (is_string_equal(json_object_get(error, "topic"), delivery->topic))
        json_object_set_new(delivery->refusals, panel,
                            json_is_string(cause) ? json_incref(cause) : json_string("refused"));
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

static void take_reply(void *context, const struct received *message)
{
    struct delivery *delivery = context;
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
    int status = session_sync(client->session);
    session_command(client->session, scope, "ping", delivery->token);
    int64_t deadline = monotonic_now() + client->settings.timeout;
    while (!status && json_object_size(delivery->awaited) && monotonic_now() < deadline &&
           !session_is_forbidden(client->session))
        status = session_wait(client->session, deadline, -1);
    client->listener = NULL;
    if (!status && session_is_forbidden(client->session))
        return complain(EXIT_FORBIDDEN,
                        "the broker does not let this login publish to %s, or "
                        "to ping/set beside it",
                        delivery->topic);
    return status;
}

/* Returns the panel's exit status. Unless that is 0, the caller frees the reason in `*error`. */
static int judge(const struct delivery *delivery, const char *panel, char **error)
{
    const struct fleet *fleet = delivery->client->fleet;
    const char *problem = fleet_problem(fleet, panel);
    *error = xstrdup(json_string_value(json_object_get(delivery->refusals, panel)));
    if (*error)
        return EXIT_REFUSED;
    if (json_object_get(delivery->awaited, panel))
        *error = xasprintf("no answer: %s",
                           problem ? problem
                                   : "the daemon is stuck, or this login may not publish to it");
    else if (!json_object_get(delivery->answered, panel))
        *error = xstrdup(health_problem(HEALTH_NODE_OFFLINE));
    else if (fleet_health(fleet, panel) == HEALTH_CHIP_OFFLINE)
        *error = fleet_why_offline(fleet, panel);
    return *error ? EXIT_OFFLINE : 0;
}

static int report(const struct delivery *delivery, bool as_json)
{
    json_t *results = allocated(json_array());
    int first_failure = 0;
    for (size_t i = 0; i < client_panel_count(delivery->client); i++) {
        const char *panel = client_panel(delivery->client, i);
        const char *problem = fleet_problem(delivery->client->fleet, panel);
        char *error;
        int status = judge(delivery, panel, &error);
        if (error || (problem && !as_json))
            complain(status, "%s: %s", panel, error ? error : problem);
        first_failure = first_failure ? first_failure : status;
        json_array_append_new(results, json_pack("{ss sb ss* ss*}", "panel", panel, "ok", !status,
                                                 "error", error, "problem", problem));
        free(error);
    }
    if (as_json)
        print_json(results);
    json_decref(results);
    return first_failure;
}

static int send_and_report(struct delivery *delivery, const char *scope, const char *path,
                           const char *payload, bool as_json)
{
    struct client *client = delivery->client;
    for (size_t i = 0; i < client_panel_count(client); i++)
        json_object_set(delivery->awaited, client_panel(client, i), json_true());
    drop_lost_nodes(delivery);
    int status = 0;
    if (json_object_size(delivery->awaited)) {
        session_command(client->session, scope, path, payload);
        status = await_pongs(delivery, scope);
    }
    return status ? status : report(delivery, as_json);
}

int deliver(struct client *client, const char *path, const char *payload, bool as_json)
{
    /* A broker may drop a very large message, and the pong would then pass for success. */
    if (strlen(payload) > MAX_PAYLOAD)
        return complain(EXIT_USAGE, "the payload is over the limit of %d bytes", MAX_PAYLOAD);
    int status = client_connect(client);
    if (!status)
        status = client_follow(client, (const char *[]){"error", "pong", NULL});
    if (status)
        return status;
    const char *group = client->target.group;
    char *scope = group ? topic_join(GROUP_LEVEL, group) : xstrdup(client_panel(client, 0));
    char *base = topic_join(client->settings.prefix, scope);
    struct delivery delivery = {
        .client = client,
        .topic = topic_of_command(base, path),
        .token = xasprintf("%ld-%" PRId64, (long)getpid(), instant_now().wall),
        .awaited = allocated(json_object()),
        .answered = allocated(json_object()),
        .refusals = allocated(json_object()),
    };
    status = send_and_report(&delivery, scope, path, payload, as_json);
    json_decref(delivery.refusals);
    json_decref(delivery.answered);
    json_decref(delivery.awaited);
    free(delivery.token);
    free(delivery.topic);
    free(base);
    free(scope);
    return status;
}
