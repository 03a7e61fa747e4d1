/* The subcommands that change a panel. The daemon judges their payloads. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "client.h"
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
    if (same_text(json_string_value(json_object_get(error, "topic")), delivery->topic))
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
static int judge(const struct delivery *delivery, const char *panel, char **error)
{
    json_t *fleet = delivery->client->fleet;
    const char *problem = fleet_problem(fleet, panel);
    *error = xstrdup(json_string_value(json_object_get(delivery->refusals, panel)));
    if (*error)
        return EXIT_REFUSED;
    if (json_object_get(delivery->awaited, panel))
        *error = xasprintf("no answer: %s",
                           problem ? problem
                                   : "the daemon is stuck, or this login may not publish to it");
    else if (!json_object_get(delivery->answered, panel))
        *error = xstrdup(NODE_IS_OFFLINE);
    else if (fleet_health(fleet, panel) == HEALTH_CHIP_OFFLINE)
        *error = fleet_why_offline(fleet, panel);
    return *error ? EXIT_OFFLINE : 0;
}

static int report(const struct delivery *delivery)
{
    bool as_json = delivery->client->as_json;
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

/*
 * Connects, sends one command to the client's panel or group, and waits until each panel has
 * shown or refused it. Reports every failure, and returns the exit status of the first.
 */
static int deliver(struct client *client, const char *path, const char *payload)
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
    struct delivery delivery = {
        .client = client,
        .topic = client_command_topic(client, scope, path),
        .token = new_ping_token(),
        .awaited = allocated(json_object()),
        .answered = allocated(json_object()),
        .refusals = allocated(json_object()),
    };
    for (size_t i = 0; i < client_panel_count(client); i++)
        json_object_set(delivery.awaited, client_panel(client, i), json_true());
    drop_lost_nodes(&delivery);
    if (json_object_size(delivery.awaited)) {
        client_command(client, scope, path, payload);
        status = await_pongs(&delivery, scope);
    }
    status = status ? status : report(&delivery);
    json_decref(delivery.refusals);
    json_decref(delivery.answered);
    json_decref(delivery.awaited);
    free(delivery.token);
    free(delivery.topic);
    free(scope);
    return status;
}

/* Adds --duration to the object, and takes its reference. */
static int deliver_object(struct client *client, const char *path, json_t *object)
{
    if (client->options->given[OPTION_DURATION])
        json_object_set_new(object, "duration", json_real(client->options->duration));
    char *payload = allocated(json_dumps(object, JSON_COMPACT | JSON_REAL_PRECISION(12)));
    int status = deliver(client, path, payload);
    free(payload);
    json_decref(object);
    return status;
}

int run_show(struct client *client)
{
    return deliver(client, "display", client->options->operands[1]);
}

int run_notify(struct client *client)
{
    const char *text = client->options->operands[1];
    if (!*text && !client->options->given[OPTION_REPLACE])
        return deliver(client, "notify", "");
    json_t *notification = json_pack("{so}", "text", utf8_json(text));
    if (client->options->given[OPTION_HOLD])
        json_object_set(notification, "hold", json_true());
    if (client->options->given[OPTION_FLASH])
        json_object_set(notification, "flash", json_true());
    if (client->options->given[OPTION_REPLACE])
        json_object_set(notification, "replace", json_true());
    return deliver_object(client, "notify", notification);
}

/* A bare 0 or 1 is a position here, although the topic would read it as a boolean. */
static json_t *parse_digits(const char *text)
{
    if (strcasecmp(text, "on") == 0 || strcasecmp(text, "off") == 0)
        return json_boolean(strcasecmp(text, "on") == 0);
    if (!isdigit((unsigned char)*text))
        return NULL;
    char *list = xasprintf("[%s]", text);
    json_t *digits = json_loads(list, 0, NULL);
    free(list);
    return digits;
}

int run_flash(struct client *client)
{
    const char *text = client->options->operands[1] ? client->options->operands[1] : "on";
    if (strcasecmp(text, "toggle") == 0 && !client->options->given[OPTION_DURATION])
        return deliver(client, "flash", "toggle");
    json_t *digits = parse_digits(text);
    if (!digits)
        return complain(EXIT_USAGE, "flash takes on, off or positions such as 0,1, not '%s'", text);
    return deliver_object(client, "flash", json_pack("{so}", "digits", digits));
}

int run_turn(struct client *client)
{
    const char *page = client->options->operands[1];
    return deliver(client, "turn", page ? page : "next");
}

int run_toggle(struct client *client)
{
    const char *path = client->options->operands[1] ? client->options->operands[1] : "power";
    const char *led = topic_below(path, "led");
    if (strcmp(path, "power") != 0 && strcmp(path, "flash") != 0 && !(led && is_name(led)))
        return complain(EXIT_USAGE, "toggle takes power, flash or led/NAME, not '%s'", path);
    return deliver(client, path, "toggle");
}

int run_brightness(struct client *client)
{
    return deliver(client, "brightness", client->options->operands[1]);
}

/* The payload is the operand at `first` and any that follows it, as in "up 5". */
static int deliver_words(struct client *client, const char *path, unsigned first)
{
    const char *const *words = &client->options->operands[first];
    char *payload = words[1] ? xasprintf("%s %s", words[0], words[1]) : xstrdup(words[0]);
    int status = deliver(client, path, payload);
    free(payload);
    return status;
}

/* The operands are PANEL NAME WORD [WORD]. */
static int deliver_to_named(struct client *client, const char *command)
{
    const char *name = client->options->operands[1];
    if (!is_name(name))
        return complain(EXIT_USAGE, "%s takes a name, not '%s'", command, name);
    char *path = topic_join(command, name);
    int status = deliver_words(client, path, 2);
    free(path);
    return status;
}

int run_led(struct client *client)
{
    return deliver_to_named(client, "led");
}

int run_value(struct client *client)
{
    return client->options->operands[2] ? deliver_to_named(client, "value") : read_values(client);
}

int run_adjust(struct client *client)
{
    return deliver_words(client, "adjust", 1);
}

int run_send(struct client *client)
{
    const char *given = client->options->operands[1], *payload = client->options->operands[2];
    const char *last_level = strrchr(given, '/');
    /* "display/set" is taken as the manual spells it, except that a name may be "set". */
    bool has_ending = last_level && strcmp(last_level, "/set") == 0 &&
                      strcmp(given, "led/set") != 0 && strcmp(given, "page/set") != 0 &&
                      strcmp(given, "value/set") != 0;
    char *path =
        allocated(strndup(given, has_ending ? (size_t)(last_level - given) : strlen(given)));
    /* The daemon subscribes two levels deep, so it could not refuse a longer path. */
    int status =
        !is_fit_for_topic(path) || strchr(path, '/') != strrchr(path, '/')
            ? complain(EXIT_USAGE, "'%s' is not a path such as power, led/alarm or set", given)
            : deliver(client, strcmp(path, "set") == 0 ? "" : path, payload ? payload : "");
    free(path);
    return status;
}
