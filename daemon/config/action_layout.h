/* What a key, a rule or a value does when something happens. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "expression/expression.h"

struct action_layout {
    unsigned panel; /* that takes its command: its own, or that of the value which it names */
    bool is_publish;
    /* The topic to publish on; else a command's path, which is "" for PANEL/set. */
    const char *where;
    const char *payload;               /* never NULL */
    const struct expression *template; /* if the payload has a ${...} */
    unsigned line;
};

/* The lines of one section that have the same key. They run in order. */
struct action_list {
    const char *event;     /* that key, such as "press" or "do" */
    const char *owner;     /* "rule ring" or "value egg"; NULL for a key, which its topic names */
    unsigned index, panel; /* in the layout's `action_lists` and `panels` */
    bool changes_values;
    struct action_layout *items;
    unsigned count;
};

enum gesture {
    GESTURE_NONE,
    GESTURE_PRESS,
    GESTURE_RELEASE,
    GESTURE_REPEAT,
    GESTURE_LONG,
    GESTURE_DOUBLE,
    GESTURE_SHORT, /* it only acts, and is never published */
    GESTURE_COUNT,
};

extern const char *const gesture_names[GESTURE_COUNT];

/* A [key] section. */
struct key_binding {
    unsigned key, partner; /* in the panel's `keys`; they differ for a chord */
    const char *name;      /* "up", or "up+down" */
    unsigned line;
    const struct action_list *on[GESTURE_COUNT]; /* or NULL */
};

struct rule_layout {
    const char *name;          /* PANEL/NAME, which is part of the saved state */
    struct value_layout *when; /* NULL if it runs at intervals */
    int64_t delay;             /* its `for`, or its `every` */
    const struct action_list *actions;
};
