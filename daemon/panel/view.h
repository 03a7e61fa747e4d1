#pragma once

#include "config/layout.h"

enum led_state {
    LED_OFF,
    LED_ON,
    LED_FLASH,
};

/*
 * What a person should see, with power and blanking applied, before any wiring. Flashing is
 * described rather than played, so a view stays the same while it blinks.
 */
struct view {
    uint8_t segments[MAX_PANEL_DIGITS];
    uint8_t leds[MAX_PANEL_LEDS]; /* enum led_state, in the layout's order */
    uint64_t colons;              /* bit n is the colon after digit n */
    uint64_t flash;               /* bit n is digit n */
    int64_t flash_on, flash_off;
    int64_t flash_start;     /* when a lit phase began */
    uint64_t blinking_marks; /* bit n is digit n's dot and the colon after it */
    int64_t second_start;    /* they are lit for the first half of each second from then */
    unsigned brightness;     /* 1 to 100 */
    bool is_lamp_test;
};
