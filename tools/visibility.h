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
    char *page; /* the page's name, or NULL; the holder frees it */
};

struct sending sending_of(const char *path, const char *payload);
/*
 * A word of PANEL/layer, or "turn" for another page's. NULL if nothing is known to hide it. It
 * reads the leaves `state` and `layer`.
 */
const char *what_hides(json_t *fleet, const char *panel, const struct sending *sending);
/* That word, or any other of PANEL/layer, for people. NULL for "page", which is the usual. */
const char *layer_words(const char *layer);
