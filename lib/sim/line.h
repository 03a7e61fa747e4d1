/* A GPIO line, pulled up, and the chip pins that are wired to it. */
#pragma once

#include "state.h"

/* Returns NULL when out of memory. */
struct sim_line *sim_line_find_or_add(struct sim_board *board, const char *name);
void sim_line_free_if_unused(struct sim_line *line);

/* Both return false when out of memory. The first is for a pin that has its chip and role. */
bool sim_pin_join(struct sim_pin *pin, const char *name);
bool sim_pin_connect(struct sim_chip *chip, enum sim_pin_role role, const char *name);
void sim_pin_disconnect(struct sim_pin *pin);
void sim_pins_exchange(struct sim_pin *one, struct sim_pin *other);

/* Call when a chip's KEY_INT, or the time at which it may next change, has changed. */
void sim_line_update(struct sim_line *line, bool report_edge);
/* Call when `edge_waiting` has changed. */
void sim_line_set_timer(struct sim_line *line);
