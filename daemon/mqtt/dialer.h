/* Gets a login from one of the broker's hosts, and another whenever that connection is lost. */
#pragma once

#include <systemd/sd-event.h>

#include "broker/login.h"
#include "config/layout.h"

struct dialer;

/* It takes the login's client. */
typedef void dialer_logged_in(void *context, const struct login_result *login);

enum connection_end {
    END_HUNG_UP,   /* with no reason given */
    END_EXPLAINED, /* by the broker's DISCONNECT */
    END_SILENT,    /* an answer never came */
};

struct dialer *dialer_new(sd_event *event, const struct layout *layout, dialer_logged_in *logged_in,
                          void *context);
void dialer_free(struct dialer *dialer);
/* Moves to a reloaded layout that has the same broker, and tries at once if it was waiting to. */
void dialer_rebind(struct dialer *dialer, const struct layout *layout);

/* While a key event waits, attempts follow each other quickly. */
void dialer_hurry(struct dialer *dialer, bool is_urgent);
/* The broker has also acknowledged a message, which some that allow the login never do. */
void dialer_established(struct dialer *dialer);
/* Another daemon has this node's name: when it takes the session over, be slow to fight back. */
void dialer_note_duplicate_node(struct dialer *dialer);
void dialer_lost(struct dialer *dialer, const char *why, enum connection_end end);
