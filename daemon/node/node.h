/* The running daemon: a layout's panels, joined to the hardware, the broker and the disk. */
#pragma once

#include <systemd/sd-event.h>

#include "base/cause.h"
#include "config/layout.h"

struct node;

/* Takes the layout and restores the saved state. No chip is touched until node_start(). */
struct node *node_new(sd_event *event, struct layout *layout, struct segpanel_board *board,
                      bool simulated);
void node_start(struct node *node);
/* Takes the layout if it succeeds; otherwise nothing changes. */
int node_reload(struct node *node, struct layout *layout, struct cause *cause);
/*
 * Saves, says `offline` and frees the node, in under 2 s. Returns false if a bus stayed blocked:
 * its thread still uses the board, so exit without freeing anything.
 */
bool node_stop(struct node *node);

/* See hardware_blocked_bus(). */
const char *node_blocked_bus(struct node *node, int64_t duration);
