#pragma once

#include "panel/content.h"

/*
 * These run the steps after `json` on a reading. One that a step cannot use is accepted, and gives
 * a missing value or a dark LED. The content must be empty; it stays so if the page takes no turn.
 */
int content_from_followed(struct content *content, const struct follow_layout *follow,
                          const char *reading, struct cause *cause);
/* `state` is an enum led_state. */
int led_from_followed(uint8_t *state, const struct follow_layout *follow, const char *reading,
                      struct cause *cause);
