/* --doctor's checks of the broker. It leaves no will, no session and no retained message. */
#pragma once

#include "config/layout.h"
#include "doctor/findings.h"

/* Returns whether the broker says that this node's service is online. */
bool check_brokers(struct findings *findings, const struct layout *layout);
