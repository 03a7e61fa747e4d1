/*
 * What outlives a restart, in the words of the commands that would set it:
 *
 *   {"settings": {"flash": {...}, "blank": [], "power": true, "brightness": 100, "leds": {...}},
 *    "lit_brightness": 40, "flash_since": T, "shift": [1, 2, 3, -1],
 *    "pages": [{"name": "main", "page": {"number": "21.5", ...}, "since": T}],
 *    "followed": [...], "chosen": ["out"]}
 *
 * T is when a thing was set, in microseconds of wall time; without one its age is unknown. `chosen`
 * is for `rotate = no`, and `lit_brightness` for a brightness of 0. saved_readings.h has
 * the items of "followed".
 */
#include "panel/internal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "panel/saved_age.h"
#include "panel/saved_readings.h"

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
        if (led_is_followed(&panel->layout->leds[i]))
            settings.leds[i] = LED_OFF;
    json_t *saved = allocated(
        json_pack("{s:{s:o, s:o, s:b, s:i, s:o}}", "settings", "flash", flash_json(&settings.flash),
                  "blank", digits_json(settings.blank), "power", settings.power, "brightness",
                  (int)settings.brightness, "leds", leds_json(settings.leds, panel->layout)));
    if (!settings.brightness)
        json_object_set_new(saved, "lit_brightness", json_integer(settings.lit_brightness));
    if (settings.flash.duration)
        age_save(&settings.flash_age, saved, "flash_since", now);
    return saved;
}

json_t *panel_save(const struct panel *panel, enum saved_ages ages, struct instant now)
{
    json_t *saved = save_settings(panel, now);
    json_object_update_new(saved,
                           json_pack("{s:o*, s:o, s:o, s:o*}", "shift",
                                     shift_save(&panel->shift, panel->layout->digit_count), "pages",
                                     save_pages(&panel->pages, ages, now), "followed",
                                     saved_readings_json(panel->values, panel->layout, ages, now),
                                     "chosen", save_chosen(&panel->pages)));
    return saved;
}

/* Restoring trusts none of what it reads. */
struct restore {
    struct panel *panel;
    struct instant now;
    bool wall_clock_trusted;
    struct cause *cause;
};

static int read_age(const struct restore *restore, const json_t *object, const char *name,
                    struct age *age)
{
    return age_restore(age, object, name, restore->now, restore->wall_clock_trusted,
                       restore->cause);
}

/* A page whose name or room the configuration has since taken is left out. */
static int restore_page(const struct restore *restore, struct field item)
{
    struct cause *cause = restore->cause;
    struct field page = field_of(item.value, "page");
    const char *name;
    struct age age;
    if (field_check_object(item, "name, page, since, since_unchecked", cause) < 0 ||
        field_string(field_of(item.value, "name"), &name, cause) < 0 ||
        page_check_name(name, cause) < 0 || field_check_object(page, PAGE_FIELDS, cause) < 0 ||
        read_age(restore, item.value, "since", &age) < 0)
        return -EINVAL;
    struct page_request request = EMPTY_PAGE;
    int result = page_request_read(&request, page.value, NULL, cause);
    struct panel *panel = restore->panel;
    struct cause left_out;
    if (result == 0 && content_fits(&request.content, panel->layout))
        pages_set(&panel->pages, panel->layout, name, &request, age, &left_out);
    content_clear(&request.content);
    return result;
}

static int check_followed(const struct restore *restore, struct field item)
{
    return saved_reading_restore(NULL, restore->panel->layout, item, restore->now,
                                 restore->wall_clock_trusted, restore->cause);
}

static int restore_chosen(const struct restore *restore, struct field item)
{
    const char *name;
    if (field_string(item, &name, restore->cause) < 0)
        return -EINVAL;
    struct pages *pages = &restore->panel->pages;
    struct page *page = pages_find(pages, name);
    if (page && !pages->rotate && pages_find_place(pages, page->request.priority) < 0) {
        page->holds_place = true;
        pages->current = (unsigned)(page - pages->list); /* so that its stand-in is the next page */
    }
    return 0;
}

static int restore_each(const struct restore *restore, struct field list,
                        int (*restore_item)(const struct restore *, struct field))
{
    if (!json_is_array(list.value) ||
        json_array_size(list.value) > MAX_PAGES + MAX_PANEL_LEDS + MAX_NAMED_VALUES)
        return field_refuse(list, "a list of a panel's pages", restore->cause);
    for (size_t i = 0; i < json_array_size(list.value); i++)
        if (restore_item(restore, (struct field){json_array_get(list.value, i), "an item"}) < 0)
            return refuse_in(restore->cause, "%s[%zu]", list.name, i);
    return 0;
}

static int restore_leds(const struct restore *restore, struct field leds)
{
    if (!json_is_object(leds.value))
        return field_refuse(leds, "a JSON object", restore->cause);
    struct field led;
    json_object_foreach(leds.value, led.name, led.value) {
        uint8_t state = LED_OFF;
        if (led_state_read(led, &state, restore->cause) < 0)
            return -EINVAL;
        int index = find_led(restore->panel->layout, led.name);
        if (index >= 0 && !led_is_followed(&restore->panel->layout->leds[index]))
            restore->panel->settings.leds[index] = state;
    }
    return 0;
}

static int restore_settings(const struct restore *restore, const json_t *saved)
{
    const struct panel_layout *layout = restore->panel->layout;
    struct field settings = field_of(saved, "settings");
    struct settings_change change = {0};
    struct age age;
    int lit_brightness = 100;
    if (field_check_object(settings, SETTINGS_FIELDS, restore->cause) < 0 ||
        field_int(field_of(saved, "lit_brightness"), 1, 100, &lit_brightness, restore->cause) < 0 ||
        settings_read(&change, settings.value, MAX_PANEL_DIGITS, restore->cause) < 0 ||
        read_age(restore, saved, "flash_since", &age) < 0)
        return -EINVAL;
    settings_apply(&restore->panel->settings, &change, restore->now);
    if (!restore->panel->settings.brightness)
        restore->panel->settings.lit_brightness = (unsigned)lit_brightness;
    settings_fit(&restore->panel->settings, layout);
    if (change.to.flash.duration)
        restore->panel->settings.flash_age = age;
    return restore_leds(restore, field_of(settings.value, "leds"));
}

static int restore_all(const struct restore *restore, json_t *saved)
{
    struct panel *panel = restore->panel;
    struct field chosen = field_of(saved, "chosen");
    if (field_check_object(
            (struct field){saved, "a saved panel"},
            "settings, lit_brightness, flash_since, flash_since_unchecked, shift, pages, "
            "followed, chosen",
            restore->cause) < 0 ||
        restore_settings(restore, saved) < 0 ||
        restore_each(restore, field_of(saved, "pages"), restore_page) < 0 ||
        restore_each(restore, field_of(saved, "followed"), check_followed) < 0 ||
        (chosen.value && restore_each(restore, chosen, restore_chosen) < 0))
        return -EINVAL;
    pages_expire(&panel->pages, restore->now.mono);
    return shift_restore(&panel->shift, field_of(saved, "shift"), panel->layout->digit_count,
                         restore->cause);
}

int panel_restore(struct panel *panel, const json_t *saved, struct instant now,
                  bool wall_clock_trusted, struct cause *cause)
{
    struct restore restore = {panel_new(panel->layout, panel->values, now), now, wall_clock_trusted,
                              cause};
    int result = restore_all(&restore, (json_t *)saved);
    if (result == 0) {
        struct panel replaced = *panel;
        *panel = *restore.panel;
        *restore.panel = replaced;
        const json_t *followed = json_object_get(saved, "followed");
        for (size_t i = 0; i < json_array_size(followed); i++)
            saved_reading_restore(panel->values, panel->layout,
                                  (struct field){json_array_get(followed, i), "an item"}, now,
                                  wall_clock_trusted, cause);
    }
    panel_free(restore.panel);
    return result;
}
