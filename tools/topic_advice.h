/* Judges a topic that someone meant as a command, against the panels that the broker knows. */
#pragma once

#include "base/cause.h"
#include "fleet.h"

struct advice {
    bool is_wrong;
    struct cause words;  /* what it reaches; or the mistake and the remedy */
    struct cause mended; /* the topic that was probably meant, or "" */
};

/* `panels` is from fleet_panels(). `payload` may be NULL if it is unknown. */
struct advice advise_on_topic(const struct fleet *fleet, json_t *panels, const char *prefix,
                              const char *topic, const char *payload);
