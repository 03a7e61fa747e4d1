/* One attempt to log in. That blocks, so it has a thread. */
#pragma once

#include <systemd/sd-event.h>

#include "broker/login.h"

struct connect_attempt;

/* Called once, on the main thread. It takes the client, and may free the attempt. */
typedef void connect_attempt_done(void *context, const struct login_result *login);

/* The request is copied. */
struct connect_attempt *connect_attempt_start(sd_event *event, const struct login_request *request,
                                              bool warn_if_slow, connect_attempt_done *done,
                                              void *context);
/* Cancels the attempt if it is still running, without waiting for a name lookup. */
void connect_attempt_free(struct connect_attempt *attempt);
