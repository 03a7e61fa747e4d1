#include "roll_call.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "output.h"
#include "topic.h"

/* Both count from the last sign that a ping got through. The second holds until there is one. */
#define DEFAULT_PATIENCE (5 * SECOND)
#define PATIENCE_IF_PERHAPS_FORBIDDEN SECOND

struct roll {
    char *token;
    json_t *awaited; /* the set of nodes that owe a pong */
    json_t *echoed;  /* the set of nodes whose ping the broker has passed back to us */
    bool has_answer;
    int64_t last_sign;
};

static void take_message(struct client *client, const struct received *message)
{
    struct roll *roll = client->listener_context;
    const char *leaf = topic_leaf(message->topic);
    char *node = topic_node(message->topic);
    bool is_ours = strcmp(message->payload, roll->token) == 0;
    if (is_ours && strcmp(leaf, "ping/set") == 0 && !json_object_get(roll->echoed, node)) {
        json_object_set(roll->echoed, node, json_true());
        roll->last_sign = monotonic_now();
    } else if (is_ours && strcmp(leaf, "pong") == 0 && json_object_del(roll->awaited, node) == 0) {
        fleet_note_answer(client->fleet, node, true);
        roll->has_answer = true;
        roll->last_sign = monotonic_now();
    } else if (!*leaf && !json_is_true(fleet_node_value(client->fleet, node, "status"))) {
        json_object_del(roll->awaited, node);
    }
    free(node);
}

/* The round trip after each batch keeps the answers within the broker's queue for this client. */
static void ask(struct client *client, struct roll *roll)
{
    unsigned count = 0;
    for (size_t i = 0; i < client_panel_count(client); i++) {
        char *node = topic_node(client_panel(client, i));
        if (json_object_get(roll->awaited, node)) {
            client_command(client, client_panel(client, i), "ping", roll->token);
            if (++count % BATCH_SIZE == 0)
                broker_session_sync(&client->session);
        }
        free(node);
    }
    broker_session_sync(&client->session);
}

/* Whether pings get through. MQTT 3.1.1 drops a forbidden one in silence. */
static bool may_ask(const struct client *client, const struct roll *roll)
{
    return roll->has_answer || json_object_size(roll->echoed) ||
           (client->is_mqtt5 && !client->session.refused_message);
}

/* A login may be allowed to ping only some nodes. */
static bool was_asked(const struct client *client, const struct roll *roll, const char *node)
{
    if (json_object_size(roll->echoed))
        return json_object_get(roll->echoed, node);
    return may_ask(client, roll) && !client->session.refused_message;
}

static bool expects_answer(const struct client *client, const struct roll *roll)
{
    const char *node;
    json_t *unused;
    json_object_foreach(roll->awaited, node, unused)
        if (was_asked(client, roll, node))
            return true;
    return false;
}

static void await_answers(struct client *client, struct roll *roll)
{
    struct broker_session *session = &client->session;
    int64_t timeout = client->settings.timeout;
    int64_t patience = client->options->given[OPTION_TIMEOUT] ? timeout : DEFAULT_PATIENCE;
    bool has_repeated = false;
    ask(client, roll);
    roll->last_sign = monotonic_now();
    while (json_object_size(roll->awaited) && !*session->loss.text && !session->is_silent) {
        bool gets_through = expects_answer(client, roll);
        int64_t wait = !gets_through  ? MIN(patience, PATIENCE_IF_PERHAPS_FORBIDDEN)
                       : has_repeated ? patience
                                      : patience / 2;
        if (!gets_through && session->refused_message)
            return;
        if (monotonic_now() < roll->last_sign + wait) {
            broker_session_wait(session, roll->last_sign + wait, -1);
        } else if (gets_through && !has_repeated) {
            /* A pong may have been dropped, or a daemon have been reconnecting. */
            ask(client, roll);
            has_repeated = true;
        } else {
            return;
        }
    }
}

static int conclude(struct client *client, const struct roll *roll)
{
    /* Some brokers answer a forbidden message by hanging up. Otherwise the broker must be there. */
    bool was_hung_up_on = *client->session.loss.text && !may_ask(client, roll);
    if (json_object_size(roll->awaited) && !was_hung_up_on && client_sync(client))
        return client->status;
    const char *node;
    json_t *unused;
    bool has_unasked = false;
    json_object_foreach(roll->awaited, node, unused) {
        if (was_asked(client, roll, node))
            fleet_note_answer(client->fleet, node, false);
        else
            has_unasked = true;
    }
    if (has_unasked)
        complain(0, "'online' is only the broker's word: to ask the nodes, this login must be "
                    "allowed to publish to PANEL/ping/set");
    return 0;
}

int roll_call(struct client *client)
{
    int status = client_try(client, client_follow, (const char *[]){"pong", "ping/set", NULL});
    if (status)
        return status;
    struct roll roll = {.token = new_ping_token(),
                        .awaited = allocated(json_object()),
                        .echoed = allocated(json_object())};
    for (size_t i = 0; i < client_panel_count(client); i++) {
        char *node = topic_node(client_panel(client, i));
        if (fleet_is_running(client->fleet, client_panel(client, i)))
            json_object_set(roll.awaited, node, json_true());
        free(node);
    }
    client->listener = take_message;
    client->listener_context = &roll;
    await_answers(client, &roll);
    status = conclude(client, &roll);
    client->listener = NULL;
    client->listener_context = NULL;
    /* A ping that was refused says nothing of what is sent next. */
    client->session.refused_message = false;
    json_decref(roll.echoed);
    json_decref(roll.awaited);
    free(roll.token);
    return status;
}
