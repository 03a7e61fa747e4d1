#include "panel/readings.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "follow/convert.h"
#include "panel/view.h"

static void add(struct readings *readings, const struct follow_layout *follow, bool is_led,
                unsigned index)
{
    if (!follow)
        return;
    readings->list = xreallocarray(readings->list, readings->count + 1, sizeof *readings->list);
    readings->list[readings->count++] =
        (struct reading){.follow = follow, .is_led = is_led, .index = index};
}

void readings_init(struct readings *readings, const struct panel_layout *layout)
{
    *readings = (struct readings){0};
    for (unsigned i = 0; i < layout->page_count; i++)
        add(readings, layout->pages[i].follow, false, i);
    for (unsigned i = 0; i < layout->led_count; i++)
        add(readings, layout->leds[i].follow, true, i);
}

void readings_clear(struct readings *readings)
{
    for (unsigned i = 0; i < readings->count; i++) {
        free(readings->list[i].text);
        free(readings->list[i].source);
    }
    free(readings->list);
    *readings = (struct readings){0};
}

struct reading *readings_find(const struct readings *readings, const struct follow_layout *follow)
{
    struct reading *reading = readings->list;
    while (reading->follow != follow)
        reading++;
    return reading;
}

static enum span span_of(enum value_kind kind)
{
    return kind == VALUE_UNTIL ? SPAN_UNTIL : kind == VALUE_SINCE ? SPAN_SINCE : SPAN_FIXED;
}

int content_from_followed(struct content *content, const struct follow_layout *follow,
                          const char *reading, struct cause *cause)
{
    struct value value;
    convert_reading(follow, reading, &value, cause);
    int result = 0;
    content->decimals = KEEP_DECIMALS;
    switch (value.kind) {
    case VALUE_MISSING:
        result = content_from_plain(content, value.text, cause);
        content->kind = CONTENT_MISSING;
        break;
    case VALUE_TEXT:
    case VALUE_WORD:
        result = content_from_plain(content, value.text, cause);
        break;
    case VALUE_DURATION:
    case VALUE_UNTIL:
    case VALUE_SINCE:
        content->kind = CONTENT_COUNTDOWN;
        content->span = span_of(value.kind);
        content->countdown = value.time;
        break;
    case VALUE_BAR:
        content->kind = CONTENT_BAR;
        content->percent = value.percent;
        break;
    default:
        break;
    }
    free(value.text);
    return result;
}

static int led_from_followed(uint8_t *state, const struct follow_layout *follow,
                             const char *reading, struct cause *cause)
{
    struct value value;
    convert_reading(follow, reading, &value, cause);
    *state = value.kind == VALUE_LED_ON      ? LED_ON
             : value.kind == VALUE_LED_FLASH ? LED_FLASH
                                             : LED_OFF;
    free(value.text);
    return 0;
}

static void keep(struct reading *reading, const char *source, const char *text, struct age age)
{
    free(reading->source);
    reading->source = source && reading->follow->has_wildcard ? xstrdup(source) : NULL;
    free(reading->text);
    reading->text = xstrdup(text);
    reading->age = age;
}

int reading_take(struct reading *reading, struct pages *pages, const struct panel_layout *layout,
                 const char *source, const char *text, struct age age, struct cause *cause)
{
    struct content value = {0};
    int result = reading->is_led
                     ? led_from_followed(&reading->led_state, reading->follow, text, cause)
                     : content_from_followed(&value, reading->follow, text, cause);
    if (result >= 0 && !reading->is_led)
        pages_fill(pages, layout, reading->index, &value, *text && !value.kind, age);
    content_clear(&value);
    if (result < 0)
        return result;
    keep(reading, source, text, age);
    return 0;
}

void readings_carry_over(struct readings *readings, struct pages *pages,
                         const struct panel_layout *layout, const char *topic, const char *target,
                         const char *source, const char *text, struct age age)
{
    for (unsigned i = 0; i < readings->count; i++) {
        struct reading *reading = &readings->list[i];
        if (strcmp(reading->follow->target, target) != 0 ||
            strcmp(reading->follow->topic, topic) != 0)
            continue;
        if (reading->follow->would_loop) /* no message would ever replace it */
            return;
        struct cause unusable;
        if (reading_take(reading, pages, layout, source, text, age, &unusable) < 0)
            keep(reading, source, text, age);
        return;
    }
}

int64_t readings_light_leds(const struct readings *readings, int64_t now, uint8_t *leds)
{
    int64_t next = NEVER;
    for (unsigned i = 0; i < readings->count; i++) {
        const struct reading *reading = &readings->list[i];
        if (!reading->is_led)
            continue;
        int64_t end = age_end(&reading->age, reading->follow->lifetime);
        leds[reading->index] = now < end ? reading->led_state : LED_OFF;
        if (leds[reading->index] != LED_OFF)
            next = earlier(next, end);
    }
    return next;
}
