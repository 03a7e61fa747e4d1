/* Sending one command, and learning what became of it. */
#pragma once

#include "client.h"

/*
 * Connects unless that is done, sends one command to the client's panel or group, and waits until
 * each panel has shown or refused it. Reports it all, and returns the status of the first failure.
 */
int deliver(struct client *client, const char *path, const char *payload);
