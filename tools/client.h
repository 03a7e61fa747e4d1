/*
 * What every command starts from: a session, and the panels that the command line names. Topics are
 * without the prefix. An int that is returned is an exit status, whose cause has been printed.
 */
#pragma once

#include "target.h"

/*
 * A broker drops what overflows its queue for one client, which in mosquitto holds 1000 messages.
 * From this many topics on, wildcards are sent one at a time, and what is missing is then asked
 * for by name, in batches.
 */
#define LARGE_FLEET 100
#define BATCH_SIZE 200

struct client {
    const struct options *options;
    struct settings settings;
    struct target target;
    struct broker_session session;
    char *broker_address;
    bool is_mqtt5, as_json;
    bool is_trying; /* see client_try() */
    int status;     /* of the session's first failure, which every later call returns */
    json_t *fleet;  /* see fleet.h */
    json_t *panels; /* their addresses, once connected */
    /* If set, it sees each message after the fleet has, until it has counted `prints_left` down. */
    void (*listener)(struct client *client, const struct received *message);
    void *listener_context;
    int64_t prints_left;
    /* How the broker replays: when a new topic last came, and the longest wait after a SUBACK. */
    int64_t last_news, replay_lag;
};

/* `address` is as for target_parse(). Touches no network. Free the client even after a failure. */
int client_init(struct client *client, const struct options *options, const char *address);
void client_free(struct client *client);

/* Connects and finds the panels, with their health. */
int client_connect(struct client *client);
/* Also subscribes to these leaves of the panels. The list ends in NULL. */
int client_follow(struct client *client, const char *const *leaves);
/* The same for leaves that are retained, or EVERY_VALUE, and waits for them. */
int client_fetch(struct client *client, const char *const *leaves);
/* Does one of those two with leaves that this login need not be allowed to read. */
int client_try(struct client *client, int (*how)(struct client *, const char *const *),
               const char *const *leaves);

void client_subscribe(struct client *client, const char *scope, const char *leaf);
/* The whole topic of a command, which the caller frees. */
char *client_command_topic(const struct client *client, const char *scope, const char *path);
void client_command(struct client *client, const char *scope, const char *path,
                    const char *payload);
/* One that no other client uses. The caller frees it. */
char *new_ping_token(void);
/* As broker_session_sync() and broker_session_wait(). */
int client_sync(struct client *client);
int client_wait(struct client *client, int64_t deadline, int fd);
/* Waits until the listener has printed all that was asked for. */
int client_listen(struct client *client);

size_t client_panel_count(const struct client *client);
const char *client_panel(const struct client *client, size_t index);
/* Complains unless there is a panel. */
int client_require_panels(const struct client *client);
/* Keeps the panels that have this ability. If none has, it complains that no panel `has_it`. */
int client_keep_panels(struct client *client, const char *ability, const char *has_it);

/* The subcommands. */
int run_list(struct client *client);
int run_status(struct client *client);
int run_show(struct client *client);
int run_notify(struct client *client);
int run_flash(struct client *client);
int run_turn(struct client *client);
int run_toggle(struct client *client);
int run_brightness(struct client *client);
int run_led(struct client *client);
int run_pages(struct client *client);
int run_value(struct client *client);
int read_values(struct client *client); /* `value` with no command */
int run_adjust(struct client *client);
int run_explain(struct client *client);
int run_send(struct client *client);
int run_keys(struct client *client);
int run_watch(struct client *client);
