/* A retained `online` is only a claim. This finds out which nodes are really there. */
#pragma once

#include "client.h"

/*
 * Pings the client's panels, and notes in the fleet which nodes answered and which stayed silent.
 * If this login may not ask, it says so and notes nothing. The session may be lost afterwards.
 */
int roll_call(struct client *client);
