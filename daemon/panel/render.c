/* The layers of a view: a page, a notification over it, the settings, and a lamp test over all. */
#include "panel/internal.h"

#include <string.h>

#include "base/memory.h"
#include "panel/clock.h"
#include "panel/draw.h"
#include "panel/rotation.h"
#include "text/font.h"

static const struct content no_value = {.kind = CONTENT_MISSING};

static const struct content *if_known(const struct panel *panel, const struct content *content)
{
    bool needs_clock = content->kind == CONTENT_CLOCK || content_counts_by_the_clock(content);
    return needs_clock && panel->clock_is_wrong ? &no_value : content;
}

static const struct content *content_of(const struct panel *panel, const struct page *page)
{
    return page_is_overdue(page) ? &no_value : if_known(panel, &page->request.content);
}

static bool is_shifted(const struct panel *panel, const struct page *page)
{
    return panel->shift.is_shifted && page->origin == ORIGIN_MAIN && !page->is_expired;
}

static bool shift_loses_a_mark(const struct panel *panel, const struct page *page,
                               const struct line *line)
{
    if (!is_shifted(panel, page) || line->length > panel->layout->digit_count)
        return false;
    struct cell window[MAX_PANEL_DIGITS];
    scroll_place(panel->layout, line, page->request.content.align, window);
    shift_window(&panel->shift, window, panel->layout->digit_count);
    return !marks_show_in_window(panel->layout, window);
}

static int64_t draw_page(struct line *line, const struct panel *panel, const struct page *page,
                         struct instant now)
{
    const struct content *content = content_of(panel, page);
    int64_t next = draw_content(line, content, panel->layout, page->age.since.mono, now);
    if (shift_loses_a_mark(panel, page, line))
        next = draw_content_without_marks(line, content, panel->layout, page->age.since.mono, now);
    return next;
}

/* Returns when the turn ends: not before a scrolling line has been read. */
static int64_t take_turn(struct panel *panel, const struct line *line, int64_t now)
{
    return rotation_show(&panel->pages, scroll_reading_time(panel->layout, line), now);
}

/* Returns when the window next moves. */
static int64_t place_page(struct panel *panel, const struct page *page, const struct line *line,
                          int64_t now, struct cell *window)
{
    int64_t next = scroll_window(&panel->scroll, panel->layout, line, page->request.content.align,
                                 panel->pages.turn_start, now, window);
    if (is_shifted(panel, page)) {
        shift_window(&panel->shift, window, panel->layout->digit_count);
        marks_drop_strays(panel->layout, window);
    }
    return next;
}

static int64_t show_page(struct panel *panel, struct instant now, struct cell *window)
{
    struct line line;
    const struct page *page = rotation_current(&panel->pages, now.mono);
    int64_t next = draw_page(&line, panel, page, now);
    /* The next page may have too little left of an interrupted turn, and so give way too. */
    while (take_turn(panel, &line, now.mono) <= now.mono) {
        rotation_end_turn(&panel->pages);
        page = rotation_current(&panel->pages, now.mono);
        next = draw_page(&line, panel, page, now);
    }
    next = earlier(next, take_turn(panel, &line, now.mono));
    return earlier(next, place_page(panel, page, &line, now.mono, window));
}

static void flash_show(const struct flash *flash, int64_t start, struct view *view)
{
    view->flash = flash->digits;
    view->flash_on = flash->on;
    view->flash_off = flash->off;
    view->flash_start = start;
}

static int64_t show_notification_flash(const struct notification *notification, int64_t now,
                                       struct view *view)
{
    const struct flash *flash = &notification->request.flash;
    int64_t end = flash->duration ? notification->start + flash->duration : NEVER;
    if (!notification->request.has_flash || now >= end)
        return NEVER;
    flash_show(flash, notification->start, view);
    return end;
}

static int64_t show_notification(struct panel *panel, struct instant now, struct cell *window)
{
    const struct notification *notification = panel->notifications.first;
    const struct content *content = if_known(panel, &notification->request.content);
    rotation_current(&panel->pages, now.mono);
    rotation_pause(&panel->pages, now.mono);
    struct line line;
    int64_t next = draw_content(&line, content, panel->layout, notification->since, now);
    return earlier(next, scroll_window(&panel->scroll, panel->layout, &line, content->align,
                                       notification->start, now.mono, window));
}

static void show_window(const struct panel_layout *layout, const struct cell *window,
                        struct view *view)
{
    uint64_t wired = wired_colons(layout);
    for (unsigned i = 0; i < layout->digit_count; i++) {
        uint64_t colon = window[i].colon ? wired & UINT64_C(1) << i : 0;
        view->colons |= colon;
        view->blinking_marks |= (uint64_t)window[i].blinks << i;
        view->segments[i] = window[i].segments | (window[i].colon && !colon ? SEG_DOT : 0);
    }
}

static void show_test(const struct panel *panel, struct view *view)
{
    memset(view->segments, UINT8_MAX, panel->layout->digit_count);
    memset(view->leds, LED_ON, panel->layout->led_count);
    view->colons = wired_colons(panel->layout);
    view->flash = 0;
    view->is_lamp_test = true;
}

/* The highest brightness allowed now. Sets `*next` to when that may change. */
static unsigned brightness_cap(const struct panel *panel, struct instant now, int64_t *next)
{
    const struct night_layout *night = &panel->layout->night;
    if (!night_has_fallen(night, now, next))
        return 100;
    if (night->brightness)
        return night->brightness;
    int64_t awake_until = panel->key_used_at + night->wake;
    if (now.mono < awake_until)
        *next = earlier(*next, awake_until);
    return now.mono < awake_until || panel->notifications.first ? 100 : 0;
}

/* Returns when the night or a followed LED next changes the view. */
static int64_t show_settings(struct panel *panel, struct instant now, struct view *view)
{
    int64_t next;
    unsigned cap = brightness_cap(panel, now, &next);
    for (unsigned i = 0; i < panel->layout->follower_count; i++) {
        const struct follow_layout *follow = panel->layout->followers[i];
        if (!follow->is_led)
            continue;
        int64_t end = age_end(&panel->readings[i].age, follow->lifetime);
        uint8_t state = now.mono < end ? panel->readings[i].led_state : LED_OFF;
        panel->settings.leds[follow->index] = state;
        next = state == LED_OFF ? next : earlier(next, end);
    }
    panel->is_dark = !settings_show(&panel->settings, panel->layout, cap, view);
    return next;
}

int64_t panel_render(struct panel *panel, struct instant now, struct view *view)
{
    int64_t next = earlier(pages_expire(&panel->pages, now.mono),
                           settings_advance(&panel->settings, now.mono));
    next = earlier(next, notifications_advance(&panel->notifications, panel->layout, now));

    *view = (struct view){0};
    struct cell window[MAX_PANEL_DIGITS];
    struct flash flash = settings_flash(&panel->settings);
    flash_show(&flash, panel->settings.flash_start, view);
    if (panel->notifications.first) {
        next = earlier(next, show_notification(panel, now, window));
        next = earlier(next, show_notification_flash(panel->notifications.first, now.mono, view));
    } else {
        next = earlier(next, show_page(panel, now, window));
    }
    show_window(panel->layout, window, view);
    if (view->blinking_marks)
        view->second_start = now.mono - now.wall % SECOND;
    next = earlier(next, show_settings(panel, now, view));
    if (now.mono < panel->test_end) {
        show_test(panel, view);
        next = earlier(next, panel->test_end);
    }
    draw_only_wired(panel->layout, view);
    return next;
}

/* Returns false if the page would scroll, tick or expire. */
static bool place_if_steady(struct panel *panel, struct instant now, struct cell *window)
{
    struct line line;
    const struct page *page = rotation_current(&panel->pages, now.mono);
    return page_end(page) == NEVER && draw_page(&line, panel, page, now) == NEVER &&
           place_page(panel, page, &line, now.mono, window) == NEVER;
}

/* An LED that would expire goes off, and one that flashes stays on. */
static void steady_leds(const struct panel *panel, struct view *view)
{
    for (unsigned i = 0; i < panel->layout->led_count; i++) {
        const struct follow_layout *follow = panel->layout->leds[i].follow;
        if (view->leds[i] != LED_OFF)
            view->leds[i] = follow && follow->lifetime ? LED_OFF : LED_ON;
    }
}

void panel_render_last(struct panel *panel, struct instant now, struct view *view)
{
    notifications_clear(&panel->notifications);
    panel->test_end = now.mono;
    panel->key_used_at = LONG_AGO;
    pages_expire(&panel->pages, now.mono);

    struct cell window[MAX_PANEL_DIGITS];
    panel->ends_in_dashes = !place_if_steady(panel, now, window);
    for (unsigned i = 0; panel->ends_in_dashes && i < panel->layout->digit_count; i++)
        window[i] = (struct cell){.segments = SEG_G};
    *view = (struct view){0};
    flash_show(&NO_FLASH, now.mono, view);
    show_window(panel->layout, window, view);
    show_settings(panel, now, view);
    steady_leds(panel, view);
    draw_only_wired(panel->layout, view);
}

char *panel_showing(const struct panel *panel)
{
    if (panel->is_dark)
        return xstrdup("");
    if (panel->ends_in_dashes)
        return content_words(&no_value);
    if (panel->notifications.first)
        return content_words(if_known(panel, &panel->notifications.first->request.content));
    return content_words(content_of(panel, &panel->pages.list[panel->pages.current]));
}
