/* The payload of PANEL/pages. Nothing in it changes as pages take turns, scroll or tick. */
#pragma once

#include "panel/panel.h"

/* As of the last render. */
json_t *page_list_json(const struct panel *panel);
