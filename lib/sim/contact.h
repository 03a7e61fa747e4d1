/* One switch on a GPIO line, and the queue in which the kernel keeps its edges for the host. */
#pragma once

#include "state.h"

enum {
    SIM_LONGEST_EDGE_QUEUE = 1024
};

struct sim_contact {
    struct sim_chip *chip;
    struct sim_contact *next; /* on the board */
    char *name;
    bool closes_high, closed;
    struct sim_contact_port *port; /* NULL unless the host has the line */
};

/* Returns false when out of memory. */
bool sim_contact_connect(struct sim_contact *contact, struct sim_chip *chip, const char *name,
                         bool closes_high);
void sim_contact_disconnect(struct sim_contact *contact);
/* Call when `closed` or a fault has changed, with the time of that on the board's clock. */
void sim_contact_update(struct sim_contact *contact, int64_t at);
/* Wakes the host now if edges wait, else at `due`, which may be SIM_NEVER. */
void sim_contact_set_timer(struct sim_contact *contact, int64_t due);
unsigned sim_contact_edges_waiting(const struct sim_contact *contact);

/* For sim_open_gpio(), which holds the lock. */
int sim_contact_open(struct sim_board *board, const char *name, enum gpio_mode mode,
                     struct gpio_line **line, struct segpanel_error *error);
