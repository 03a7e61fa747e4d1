/* What a panel's pages, LEDs and brightness take from the values. */
#pragma once

#include "panel/pages.h"
#include "panel/view.h"
#include "value/store.h"

/* Brings the configured pages up to date. Call pages_expire() afterwards. */
void pages_take_values(struct pages *pages, const struct panel_layout *layout,
                       const struct value_store *values);
/* NULL if there is no page or no label, or the label reads a missing value. */
const char *page_label(const struct page_layout *page, const struct value_store *values);
enum led_state followed_led_state(const struct led_layout *led, const struct value_store *values);
/* 0 to 100. */
unsigned max_brightness(const struct panel_layout *layout, const struct value_store *values);

/* Whether only a message can change what it shows. */
bool page_is_steady(const struct page_layout *page, const struct value_store *values);
bool led_is_steady(const struct led_layout *led, const struct value_store *values);
