/* One line of a [key] section, once checked. */
#pragma once

#include <stdbool.h>

struct action_layout {
    unsigned key;           /* in the panel's `keys` */
    const char *event_type; /* "press", "long" and so on; static */
    bool is_publish;
    char *where;   /* the topic to publish on; else a command's path, which is "" for PANEL/set */
    char *payload; /* never NULL */
    unsigned line;
};

void action_layout_clear(struct action_layout *action);
