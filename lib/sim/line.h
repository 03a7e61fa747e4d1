/* A GPIO line, pulled up, and the chip pins that are wired to it. */
#pragma once

#include "board.h"

enum sim_pin_role {
    SIM_PIN_CS,
    SIM_PIN_CLK,
    SIM_PIN_DATA,
    SIM_PIN_KEY_INT,
    SIM_PIN_RESET,
    SIM_PIN_COUNT,
};

struct sim_pin {
    struct sim_chip *chip;
    struct sim_line *line; /* NULL if not wired */
    struct sim_pin *next;
    enum sim_pin_role role;
};

struct sim_line {
    struct gpio_line port;
    struct sim_board *board;
    struct sim_line *next;
    struct sim_pin *pins;
    enum gpio_mode mode;
    bool open;
    bool pulled_low; /* by some chip's KEY_INT */
    bool edge_waiting;
    int64_t wakes_at; /* what edge_fd, a timer, is set to */
    char name[];
};

/* Returns false when out of memory. */
bool sim_pin_connect(struct sim_chip *chip, enum sim_pin_role role, const char *name);
void sim_pin_disconnect(struct sim_pin *pin);
void sim_pins_exchange(struct sim_pin *one, struct sim_pin *other);
/* What the host does to a pin. */
bool sim_pin_is_low(const struct sim_pin *pin);
bool sim_pin_is_driven(const struct sim_pin *pin);

/* Call when a chip's KEY_INT, or the time at which it may next change, has changed. */
void sim_line_update(struct sim_line *line, bool report_edge);
