/* The `run` of each struct subcommand. */
#pragma once

#include "client.h"

int run_list(struct client *client, const struct options *options);
int run_status(struct client *client, const struct options *options);
int run_show(struct client *client, const struct options *options);
int run_notify(struct client *client, const struct options *options);
int run_flash(struct client *client, const struct options *options);
int run_turn(struct client *client, const struct options *options);
int run_toggle(struct client *client, const struct options *options);
int run_explain(struct client *client, const struct options *options);
int run_send(struct client *client, const struct options *options);
int run_keys(struct client *client, const struct options *options);
int run_watch(struct client *client, const struct options *options);
