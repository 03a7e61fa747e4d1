/*
 * What outlives a restart, in the words of the commands that would set it:
 *
 *   {"settings": {"flash": {...}, "blank": [], "power": true, "brightness": 100, "leds": {...}},
 *    "lit_brightness": 40, "flash_since": T, "shift": [1, 2, 3, -1],
 *    "pages": [{"name": "main", "page": {"number": "21.5", ...}, "since": T}],
 *    "followed": [{"target": "follow/out/c", "topic": "a/b", "value": "9", "since": T}],
 *    "chosen": ["out"]}
 *
 * T is when a thing was set, in microseconds of wall time; without one its age is unknown. `chosen`
 * is for `rotate = no`, and `lit_brightness` for a brightness of 0. Where "topic" is a wildcard,
 * "source" is the topic that the value came on. Version 1 has "name" and "json" in place of
 * "target".
 */
#include "panel/internal.h"

#include "base/memory.h"

static json_t *save_pages(const struct pages *pages, enum saved_ages ages, struct instant now)
{
    json_t *saved = json_array();
    for (const struct page *page = pages->list; page < pages->list + pages->count; page++) {
        bool may_show = now.mono < page_end(page) || page->age.state == AGE_AWAITS_CLOCK;
        bool is_kept = page->origin == ORIGIN_MAIN || (page->origin == ORIGIN_SENT && may_show);
        if (!is_kept || !page->request.content.kind)
            continue;
        json_t *item =
            json_pack("{s:s, s:o}", "name", page->name, "page", page_request_json(&page->request));
        if (ages == SAVE_EVERY_AGE || page_is_timed(page))
            age_save(&page->age, item, "since", now);
        json_array_append_new(saved, item);
    }
    return saved;
}

static json_t *save_followed(const struct panel *panel, enum saved_ages ages, struct instant now)
{
    json_t *saved = json_array();
    for (unsigned i = 0; i < panel->readings.count; i++) {
        const struct reading *reading = &panel->readings.list[i];
        const struct follow_layout *follow = reading->follow;
        if (!reading->text)
            continue;
        json_t *item = json_pack("{s:s, s:s, s:s*, s:s}", "target", follow->target, "topic",
                                 follow->topic, "source", reading->source, "value", reading->text);
        if (ages == SAVE_EVERY_AGE || follow->lifetime)
            age_save(&reading->age, item, "since", now);
        json_array_append_new(saved, item);
    }
    return saved;
}

static json_t *save_chosen(const struct pages *pages)
{
    if (pages->rotate)
        return NULL;
    json_t *names = json_array();
    for (unsigned i = 0; i < pages->count; i++)
        if (pages->list[i].holds_place)
            json_array_append_new(names, json_string(pages->list[i].name));
    return names;
}

static json_t *save_settings(const struct panel *panel, struct instant now)
{
    struct settings settings = panel->settings;
    settings_advance(&settings, now.mono);
    for (unsigned i = 0; i < panel->layout->led_count; i++)
        if (panel->layout->leds[i].follow)
            settings.leds[i] = LED_OFF;
    json_t *saved = allocated(
        json_pack("{s:{s:o, s:o, s:b, s:i, s:o}}", "settings", "flash", flash_json(&settings.flash),
                  "blank", digits_json(settings.blank), "power", settings.power, "brightness",
                  (int)settings.brightness, "leds", leds_json(&settings, panel->layout)));
    if (!settings.brightness)
        json_object_set_new(saved, "lit_brightness", json_integer(settings.lit_brightness));
    if (settings.flash.duration)
        age_save(&settings.flash_age, saved, "flash_since", now);
    return saved;
}

json_t *panel_save(const struct panel *panel, enum saved_ages ages, struct instant now)
{
    json_t *saved = save_settings(panel, now);
    json_object_update_new(saved, json_pack("{s:o*, s:o, s:o, s:o*}", "shift",
                                            shift_save(&panel->shift, panel->layout->digit_count),
                                            "pages", save_pages(&panel->pages, ages, now),
                                            "followed", save_followed(panel, ages, now), "chosen",
                                            save_chosen(&panel->pages)));
    return saved;
}
