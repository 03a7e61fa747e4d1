#pragma once

#include <sys/types.h>

#include "config/layout.h"

/*
 * Returns the id of another segpaneld process that may be driving this chip, or 0. It looks in
 * /proc, so it misses a daemon in another container.
 */
pid_t other_daemon_using(const struct chip_layout *chip);
