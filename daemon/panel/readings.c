/* What the pages and LEDs that follow a topic last got from it. */
#include "panel/internal.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static struct reading *reading_of(const struct panel *panel, const struct follow_layout *follow)
{
    unsigned index = 0;
    while (panel->layout->followers[index] != follow)
        index++;
    return &panel->readings[index];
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

/* Earlier releases kept a code that they followed from some node's PANEL/entry. */
static bool is_entered_code(const struct follow_layout *follow, const char *text)
{
    if (!follow->names_entry)
        return false;
    return follow->json_path ? strcmp(follow->json_path, "code") == 0
                             : strstr(text, "\"code\":") != NULL;
}

void readings_carry_over(struct panel *panel, const char *topic, const char *target,
                         const char *source, const char *text, struct age age)
{
    const struct follow_layout *follow = panel_find_follower(panel, target);
    /* No message would ever replace the value of a follower that would loop. */
    if (follow && strcmp(follow->topic, topic) == 0 && !follow->would_loop &&
        !is_entered_code(follow, text))
        take(panel, follow, source, text, age);
}

const struct follow_layout *panel_find_follower(const struct panel *panel, const char *target)
{
    for (unsigned i = 0; i < panel->layout->follower_count; i++)
        if (strcmp(panel->layout->followers[i]->target, target) == 0)
            return panel->layout->followers[i];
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
