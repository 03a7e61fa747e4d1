/* Finds a host that lets segpanelctl in, or says why none does. */
#pragma once

#include "broker/login.h"
#include "settings.h"

/* Returns an exit status. On success `*address` is HOST:PORT, which the caller frees. */
int connect_to_broker(const struct settings *settings, struct login_result *login, char **address);
