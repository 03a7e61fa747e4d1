/* What every command starts from: a session, and the panels that the command line names. */
#pragma once

#include "target.h"

struct client {
    struct settings settings;
    struct target target;
    struct session *session;
    struct fleet *fleet;
    json_t *panels;     /* their addresses, once connected */
    receiver *listener; /* if set, it sees each message after the fleet has */
    void *listener_context;
    /* How the broker replays: when a new topic last came, and the longest wait after a SUBACK. */
    int64_t last_news, replay_lag;
};

/* Touches no network. Returns an exit status; free the client either way. */
int client_init(struct client *client, const struct options *options);
void client_free(struct client *client);

/* Connects and finds the panels, with their health. */
int client_connect(struct client *client);
/* Also subscribes to these leaves of the panels. The list ends in NULL. */
int client_follow(struct client *client, const char *const *leaves);
/* The same for `state` or `frame`, and waits for what is retained there. */
int client_fetch(struct client *client, const char *const *leaves);

size_t client_panel_count(const struct client *client);
const char *client_panel(const struct client *client, size_t index);
/* Complains unless there is a panel. */
int client_require_panels(const struct client *client);
