#pragma once

#include <stdio.h>

#include "config/layout.h"

/* The rows of --check for a panel's [page], [led] and [key] sections. */
void describe_pages_and_actions(FILE *stream, const struct panel_layout *panel);
