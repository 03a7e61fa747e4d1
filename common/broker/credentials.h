#pragma once

#include <mosquitto.h>

#include "base/cause.h"
#include "broker/settings.h"

/* Sets the login and TLS on a new handle. Files are read anew, so renewed secrets are used. */
int credentials_apply(struct mosquitto *client, const struct broker_settings *broker,
                      bool *has_password, struct cause *cause);
