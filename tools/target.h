/* The panels that the command line names. */
#pragma once

#include "fleet.h"
#include "settings.h"

#define NO_PANELS                                                                                  \
    "the broker knows no panel: is segpaneld running, with this prefix? On its machine, "          \
    "sudo segpaneld --doctor finds the cause"

struct target {
    const char *node, *panel; /* each a name, or "+" for any */
    const char *group;        /* or NULL */
    char *levels;             /* what they point into, if it is its own; the holder frees it */
};

/* `address` is PANEL, NODE/PANEL, group/GROUP or NULL. The arguments must outlast the target. */
int target_parse(struct target *target, const char *address, const char *only_node,
                 const struct settings *settings);
/* Makes it name this one panel. */
void target_narrow(struct target *target, const char *panel);

/* Whether it names both a node and a panel. */
bool target_is_exact(const struct target *target);
bool target_includes(const struct target *target, json_t *fleet, const char *panel);
/* A new array of the addresses that it includes. */
json_t *target_panels(const struct target *target, json_t *fleet);
/* Sets `*panels` to that. It is a failure if a name matches none, or a panel's name several. */
int target_resolve(const struct target *target, json_t *fleet, json_t **panels);
