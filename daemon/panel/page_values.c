#include "panel/page_values.h"

#include <math.h>

static enum page_condition judge(const struct value_layout *when, const struct value_store *values)
{
    if (!when || store_is_true(values, when))
        return WHEN_TRUE;
    return result_holds(store_result(values, when)) ? WHEN_FALSE : WHEN_MISSING;
}

static bool shows_a_value(const struct page *page)
{
    enum content_kind kind = page->request.content.kind;
    return page->when == WHEN_TRUE && kind && kind != CONTENT_MISSING && !page->has_stale_value;
}

static void take_value(struct page *page, const struct page_layout *configured,
                       const struct value_store *values)
{
    const struct result *result = store_result(values, configured->value);
    page->version = store_version(values, configured->value);
    content_from_page(&page->request.content, configured, &result->value);
    page->sits_out = result->value.kind == VALUE_SKIPPED;
    page->has_stale_value = result->is_expired;
}

void pages_take_values(struct pages *pages, const struct panel_layout *layout,
                       const struct value_store *values)
{
    for (unsigned i = 0; i < layout->page_count; i++) {
        const struct page_layout *configured = &layout->pages[i];
        struct page *page = &pages->list[1 + i];
        bool was_waiting = page->version && !shows_a_value(page);
        page->when = judge(configured->when, values);
        if (configured->value && page->version != store_version(values, configured->value))
            take_value(page, configured, values);
        /* A page that has the panel to itself has no next turn in which to show its label. */
        if (configured->label && was_waiting && shows_a_value(page) && pages->current == 1 + i &&
            !pages->current_took_turns)
            pages->turn_start = NEVER;
    }
}

const char *page_label(const struct page_layout *page, const struct value_store *values)
{
    if (!page || !page->label_value)
        return page && page->label && *page->label ? page->label : NULL;
    const struct result *result = store_result(values, page->label_value);
    return result_holds(result) ? result->value.text : NULL;
}

enum led_state followed_led_state(const struct led_layout *led, const struct value_store *values)
{
    if (store_is_true(values, led->flash))
        return LED_FLASH;
    if (!led->value || led->value->use != USE_LED)
        return store_is_true(values, led->when) ? LED_ON : LED_OFF;
    const struct result *result = store_result(values, led->value);
    if (!result_holds(result) || judge(led->when, values) != WHEN_TRUE)
        return LED_OFF;
    return result->value.kind == VALUE_FLASH ? LED_FLASH
           : result->value.kind == VALUE_ON  ? LED_ON
                                             : LED_OFF;
}

/* Only 0 is dark. */
unsigned max_brightness(const struct panel_layout *layout, const struct value_store *values)
{
    const struct result *result =
        layout->max_brightness ? store_result(values, layout->max_brightness) : NULL;
    if (!result || !result_holds(result))
        return 100;
    double percent = result->value.percent;
    return percent <= 0 ? 0 : layout->can_dim ? (unsigned)fmax(round(percent), 1) : 100;
}

static bool is_steady(const struct value_layout *value, const struct value_store *values)
{
    return !value || store_result(values, value)->is_steady;
}

bool page_is_steady(const struct page_layout *page, const struct value_store *values)
{
    return is_steady(page->value, values) && is_steady(page->when, values);
}

bool led_is_steady(const struct led_layout *led, const struct value_store *values)
{
    if (store_is_true(values, led->flash))
        return is_steady(led->flash, values);
    return is_steady(led->value, values) && is_steady(led->when, values);
}
