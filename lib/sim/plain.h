/* What is wired to the host with no chip: switches, lamps and input devices. */
#pragma once

#include "state.h"

enum sim_key_action {
    SIM_KEY_DOWN,
    SIM_KEY_UP,
    SIM_KEY_TAP,
};

/* These take the place of a bus, of pins and of a key matrix. */
struct sim_plain_rules {
    /* Makes chip->twin. Returns false when out of memory; detach() follows if that was set. */
    bool (*attach)(struct sim_chip *chip, const struct segpanel_config *config);
    void (*detach)(struct sim_chip *chip);
    /* The rest are optional. sync() is called whenever faults or time may have changed. */
    void (*sync)(struct sim_chip *chip);
    int (*work_key)(struct sim_chip *chip, const char *name, enum sim_key_action action,
                    struct segpanel_error *error);
    unsigned (*taps_waiting)(const struct sim_chip *chip);
};

/* Call before the host claims or sets a line. It fails if a lamp there has a fault. */
int sim_lamps_access(const struct sim_line *line, struct segpanel_error *error);
/* The host has changed what it does to a lamp's line. */
void sim_lamps_changed(const struct sim_pin *pin);

/* The faults of GPIO lines: `power off` takes their controller away, and `refuse` their use. */
int sim_plain_check_line(const struct sim_chip *chip, const char *line,
                         struct segpanel_error *error);
