/* The ways into the chip models under --simulate: PANEL/simulate and the control socket. */
#pragma once

#include <systemd/sd-event.h>

#include "base/cause.h"
#include "config/layout.h"
#include "mqtt/message.h"

/* Presses keys, and lets go of those whose `hold` is not repeated. It outlasts reloads. */
struct simulation;

struct simulation *simulation_new(sd_event *event, struct segpanel_board *board);
void simulation_free(struct simulation *simulation);
/* `simulation` is NULL on real hardware, which refuses. */
int simulation_press(struct simulation *simulation, const struct panel_layout *panel,
                     const char *name, const struct message *message, struct cause *cause);

/* `commands` ends with NULL. */
int simulation_run_commands(struct segpanel_board *board, const char *const *commands,
                            struct cause *cause);

/* Serves until the event loop is freed. */
int simulation_listen(sd_event *event, struct segpanel_board *board, const char *path,
                      struct cause *cause);
