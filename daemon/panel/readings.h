/*
 * What followed topics last said. A reading is kept as it was picked from its message, so that an
 * edit of the page's `map`, `scale` or `lifetime` applies to it at once, at its true age.
 */
#pragma once

#include "panel/age.h"

struct reading {
    const struct follow_layout *follow;
    char *text;   /* NULL until one has come */
    char *source; /* the topic that it came on, if that is known and under a wildcard */
    struct age age;
    uint8_t led_state; /* for an LED: what the text means */
};

/* One for each page and LED that follows a topic. */
struct readings {
    struct reading *list;
    unsigned count;
};

struct panel;

void readings_init(struct panel *panel);
void readings_clear(struct readings *readings);
/* Gives an earlier reading to the follower that still has this topic and target, if any. */
void readings_carry_over(struct panel *panel, const char *topic, const char *target,
                         const char *source, const char *text, struct age age);
/* Sets the followed LEDs among `leds`. Returns when one next expires, or NEVER. */
int64_t readings_light_leds(const struct readings *readings, int64_t now, uint8_t *leds);
