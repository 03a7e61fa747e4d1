#include "panel/internal.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void readings_init(struct panel *panel)
{
    unsigned count = panel->layout->follower_count;
    panel->readings = (struct readings){xcalloc(count, sizeof(struct reading)), count};
    for (unsigned i = 0; i < count; i++)
        panel->readings.list[i].follow = panel->layout->followers[i];
}

void readings_clear(struct readings *readings)
{
    for (unsigned i = 0; i < readings->count; i++) {
        free(readings->list[i].text);
        free(readings->list[i].source);
    }
    free(readings->list);
}

static struct reading *reading_of(const struct panel *panel, const struct follow_layout *follow)
{
    struct reading *reading = panel->readings.list;
    while (reading->follow != follow)
        reading++;
    return reading;
}

/* A text that a step cannot use is kept too, and gives a missing value or a dark LED. */
static void take(struct panel *panel, const struct follow_layout *follow, const char *source,
                 const char *text, struct age age)
{
    struct reading *reading = reading_of(panel, follow);
    free(reading->source);
    reading->source = follow->has_wildcard ? xstrdup(source) : NULL;
    free(reading->text);
    reading->text = xstrdup(text);
    reading->age = age;

    struct value value;
    struct cause unusable;
    convert_reading(follow, text, &value, NULL, &unusable);
    if (follow->is_led) {
        reading->led_state = value.kind == VALUE_LED_ON      ? LED_ON
                             : value.kind == VALUE_LED_FLASH ? LED_FLASH
                                                             : LED_OFF;
    } else {
        struct page *page = &panel->pages.list[1 + follow->index];
        content_from_page(&page->request.content, &panel->layout->pages[follow->index], &value,
                          age.since.wall);
        page->sits_out = *text && value.kind == VALUE_NONE;
        page->age = age;
        page->is_expired = false;
    }
    free(value.text);
}

void panel_follow(struct panel *panel, const struct follow_layout *follow, const char *source,
                  const char *reading, struct instant now)
{
    take(panel, follow, source, reading, age_starting(now));
}

void panel_follow_undated(struct panel *panel, const struct follow_layout *follow,
                          const char *source, const char *reading)
{
    take(panel, follow, source, reading, (struct age){.state = AGE_UNKNOWN});
}

void readings_carry_over(struct panel *panel, const char *topic, const char *target,
                         const char *source, const char *text, struct age age)
{
    const struct follow_layout *follow = panel_find_follower(panel, target);
    /* No message would ever replace the value of a follower that would loop. */
    if (follow && strcmp(follow->topic, topic) == 0 && !follow->would_loop)
        take(panel, follow, source, text, age);
}

const struct follow_layout *panel_find_follower(const struct panel *panel, const char *target)
{
    for (unsigned i = 0; i < panel->readings.count; i++)
        if (strcmp(panel->readings.list[i].follow->target, target) == 0)
            return panel->readings.list[i].follow;
    return NULL;
}

const char *panel_reading_source(const struct panel *panel, const struct follow_layout *follow)
{
    return follow->has_wildcard ? reading_of(panel, follow)->source : follow->topic;
}

bool panel_has_reading(const struct panel *panel, const struct follow_layout *follow)
{
    return reading_of(panel, follow)->text;
}

int64_t readings_light_leds(const struct readings *readings, int64_t now, uint8_t *leds)
{
    int64_t next = NEVER;
    for (unsigned i = 0; i < readings->count; i++) {
        const struct reading *reading = &readings->list[i];
        if (!reading->follow->is_led)
            continue;
        int64_t end = age_end(&reading->age, reading->follow->lifetime);
        leds[reading->follow->index] = now < end ? reading->led_state : LED_OFF;
        if (leds[reading->follow->index] != LED_OFF)
            next = earlier(next, end);
    }
    return next;
}
