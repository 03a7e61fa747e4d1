/* Whether what a command sent can be seen, and why not. */
#pragma once

#include "fleet.h"

/* What a command asks a panel to show. */
struct sending {
    enum {
        SENDS_NO_CONTENT,
        SENDS_PAGE,
        SENDS_NOTIFICATION
    } kind;
    char *name; /* the page's name or the notification's text, or NULL; the holder frees it */
};

/* The leaves that what_hides() reads. The list ends in NULL. */
const char *const *visibility_leaves(const struct sending *sending);

struct sending sending_of(const char *path, const char *payload);
/* A word of PANEL/layer, or "turn" for another page's. NULL if nothing is known to hide it. */
const char *what_hides(json_t *fleet, const char *panel, const struct sending *sending);
/* That word, or any other of PANEL/layer, for people. NULL for "page", which is the usual. */
const char *layer_words(const char *layer);
