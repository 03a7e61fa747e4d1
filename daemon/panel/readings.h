/*
 * What followed topics last said. A reading is kept as it was picked from its message, so that an
 * edit of the page's `map`, `scale` or `lifetime` applies to it at once, at its true age.
 */
#pragma once

#include "panel/pages.h"

struct reading {
    const struct follow_layout *follow;
    bool is_led;
    unsigned index; /* in the panel's configured pages, or in its LEDs */
    char *text;     /* NULL until one has come */
    char *source;   /* the topic that it came on, if that is known and under a wildcard */
    struct age age;
    uint8_t led_state; /* for an LED: what the text means */
};

/* One for each page and LED that follows a topic. */
struct readings {
    struct reading *list;
    unsigned count;
};

void readings_init(struct readings *readings, const struct panel_layout *layout);
void readings_clear(struct readings *readings);
/* `follow` must be of the same layout. */
struct reading *readings_find(const struct readings *readings, const struct follow_layout *follow);

/*
 * These run the steps after `json` on a reading. One that a step cannot use is accepted, and gives
 * a missing value or a dark LED. The content must be empty; it stays so if the page takes no turn.
 */
int content_from_followed(struct content *content, const struct follow_layout *follow,
                          const char *reading, struct cause *cause);
/* Keeps the text and shows it on its page, or refuses it and changes nothing. */
int reading_take(struct reading *reading, struct pages *pages, const struct panel_layout *layout,
                 const char *source, const char *text, struct age age, struct cause *cause);
/*
 * Gives an earlier reading to the follower that still has this topic and target, if there is one.
 * A text that it can no longer use is kept, and not shown.
 */
void readings_carry_over(struct readings *readings, struct pages *pages,
                         const struct panel_layout *layout, const char *topic, const char *target,
                         const char *source, const char *text, struct age age);

/* Sets the followed LEDs among `leds`. Returns when one next expires, or NEVER. */
int64_t readings_light_leds(const struct readings *readings, int64_t now, uint8_t *leds);
