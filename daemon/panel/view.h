#pragma once

#include "config/layout.h"

enum led_state {
    LED_OFF,
    LED_ON,
    LED_FLASH,
};

/* What decides the lights. Each covers those before it. */
enum layer {
    LAYER_PAGE,
    LAYER_NOTIFICATION,
    LAYER_BLANK,
    LAYER_MAX_BRIGHTNESS,
    LAYER_NIGHT,
    LAYER_BRIGHTNESS,
    LAYER_OFF,
    LAYER_ENTRY,
    LAYER_TEST,
};

#define MAX_STEPS_AHEAD 16

/*
 * The next steps of a scrolling matrix. The chips' threads take them alone, which saves waking the
 * main thread twice for each column.
 */
struct glide {
    unsigned count;
    int64_t first_at;                 /* the others follow, one each `scroll_step` */
    uint8_t columns[MAX_STEPS_AHEAD]; /* that come in at the right */
};

/*
 * What a person should see, with power and blanking applied, before any wiring. Flashing is
 * described rather than played, so a view stays the same while it blinks.
 */
struct view {
    uint64_t lights[MAX_PANEL_DIGITS]; /* of each digit, as its face numbers them */
    uint8_t leds[MAX_PANEL_LEDS];      /* enum led_state, in the layout's order */
    uint64_t colons;                   /* bit n is the colon after digit n */
    uint64_t flash;                    /* bit n is digit n */
    int64_t flash_on, flash_off;
    int64_t flash_start; /* when a lit phase began */
    /* A clock's colon, which is lit for the first half of each second from `second_start`. */
    uint64_t blinking_lights[MAX_PANEL_DIGITS], blinking_colons;
    int64_t second_start;
    unsigned brightness; /* 1 to 100 */
    enum layer layer;
    bool is_lamp_test, is_scrolling;
    struct glide glide;
};
