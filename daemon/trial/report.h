/* The rows that --try prints. */
#pragma once

#include "config/layout.h"
#include "value/convert.h"
#include "value/pick.h"

void print_row(const char *label, const char *before, const char *text);
/* Takes what pick_reading() took and gave. */
void print_picking(const struct value_layout *value, const struct followed_message *message,
                   enum pick pick, const json_t *reading, const struct cause *cause);
step_observer print_step;
/* In words, and as digits if it stands still. */
void print_page(const struct panel_layout *panel, const struct page_layout *page,
                const struct value *value);
