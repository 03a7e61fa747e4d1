/* The layers of a view: a page, a notification over it, the settings, and a lamp test over all. */
#include "panel/internal.h"

#include <string.h>

#include "base/memory.h"
#include "panel/brightness.h"
#include "panel/clock.h"
#include "panel/draw.h"
#include "panel/page_values.h"
#include "panel/rotation.h"

#define LABEL_TIME SECOND
#define INTERRUPTION_GAP (300 * MILLISECOND)

static const struct content no_value = {.kind = CONTENT_MISSING};

static const struct content *if_known(const struct panel *panel, const struct content *content)
{
    bool needs_clock = (content->kind == CONTENT_CLOCK && content->span != SPAN_FIXED) ||
                       content_counts_by_the_clock(content);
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
    if (!is_shifted(panel, page) || line->width > panel_width(panel->layout))
        return false;
    struct cell window[MAX_PANEL_SLOTS];
    scroll_place(panel->layout, line, page->request.content.align, window);
    shift_window(&panel->shift, panel->layout, window);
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

/* Returns how long the current page's label is shown: not at all with no value to follow it. */
static int64_t draw_label(struct line *line, const struct panel *panel, const struct page *page,
                          struct instant now)
{
    const char *label = page_label(configured_page(panel), panel->values);
    if (!label || !page_is_live(page) || content_of(panel, page)->kind == CONTENT_MISSING)
        return 0;
    const struct content content = {CONTENT_TEXT, .text = (char *)label, .decimals = KEEP_DECIMALS};
    draw_content(line, &content, panel->layout, now.mono, now);
    return later(LABEL_TIME, scroll_reading_time(panel->layout, line));
}

struct turn {
    const struct page *page;
    struct line line;
    int64_t label_time, end;
    int64_t tick; /* when the line next changes */
};

/* A turn does not end before a scrolling line has been read. */
static void take_turn(struct turn *turn, struct panel *panel, struct instant now)
{
    turn->page = rotation_current(&panel->pages, now.mono);
    turn->label_time = draw_label(&turn->line, panel, turn->page, now);
    turn->tick = draw_page(&turn->line, panel, turn->page, now);
    turn->end = rotation_show(&panel->pages, turn->label_time,
                              scroll_reading_time(panel->layout, &turn->line), now.mono);
}

/* Returns when the window next moves. */
static int64_t place_page(struct panel *panel, const struct page *page, const struct line *line,
                          int64_t now, struct cell *window)
{
    int64_t next = scroll_window(&panel->scroll, panel->layout, line, page->request.content.align,
                                 panel->pages.turn_start, now, window);
    if (is_shifted(panel, page)) {
        shift_window(&panel->shift, panel->layout, window);
        marks_drop_strays(panel->layout, window);
    }
    return next;
}

static int64_t show_label(struct turn *turn, struct panel *panel, struct instant now,
                          struct cell *window)
{
    int64_t end = panel->pages.turn_start;
    draw_label(&turn->line, panel, turn->page, now);
    return earlier(end, scroll_window(&panel->scroll, panel->layout, &turn->line, ALIGN_AUTO,
                                      end - turn->label_time, now.mono, window));
}

static void place_dashes(const struct panel *panel, struct cell *window)
{
    struct line line;
    draw_dashes(&line, panel->layout);
    scroll_place(panel->layout, &line, ALIGN_LEFT, window);
}

/*
 * Whatever takes the place of a label's value must not pass for it, so dashes come between. Returns
 * when they end. A notification waits only briefly, as its time is running.
 */
static int64_t part_from_label(struct panel *panel, int64_t now)
{
    struct last_label label = panel->last_label;
    const struct page *page =
        label.page < panel->pages.count ? &panel->pages.list[label.page] : NULL;
    bool has_gone = now < label.binds_until && !(page && page_is_live(page));
    if (has_gone || (now < label.lit_until && (panel->notifications.first ||
                                               rotation_current(&panel->pages, now) != page))) {
        panel->dashes_since = now;
        panel->dashes_last = has_gone ? LABEL_TIME : INTERRUPTION_GAP;
    }
    panel->last_label = NO_LABEL;
    return panel->dashes_since +
           (panel->notifications.first ? INTERRUPTION_GAP : panel->dashes_last);
}

static int64_t show_page(struct panel *panel, struct instant now, struct cell *window,
                         struct view *view)
{
    struct turn turn;
    /* The next page may have too little left of an interrupted turn, and so give way too. */
    for (take_turn(&turn, panel, now); turn.end <= now.mono; take_turn(&turn, panel, now))
        rotation_end_turn(&panel->pages);
    if (turn.label_time)
        panel->last_label =
            (struct last_label){panel->pages.current, panel->pages.turn_start,
                                earlier(turn.end, panel->pages.turn_start + LABEL_TIME)};
    if (turn.label_time && now.mono < panel->pages.turn_start)
        return show_label(&turn, panel, now, window);
    const struct page_layout *configured = configured_page(panel);
    if (configured && page_is_live(turn.page) && store_is_true(panel->values, configured->flash))
        view->flash = ALL_DIGITS;
    const struct result *result =
        configured && configured->value ? store_result(panel->values, configured->value) : NULL;
    if (result && result->is_unconfirmed && page_is_live(turn.page)) {
        view->flash = ALL_DIGITS;
        view->flash_start = result->wanted_at; /* each step is seen at once */
    }
    return earlier(earlier(turn.tick, turn.end),
                   place_page(panel, turn.page, &turn.line, now.mono, window));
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

static void show_window(const struct panel *panel, struct cell *window, struct view *view)
{
    if (panel->layout->face == &matrix_face && !panel->scroll.is_running)
        draw_drop_cut_cells(panel->layout, panel->settings.blank, window);
    draw_window(panel->layout, window, view);
}

static void show_test(const struct panel *panel, struct view *view)
{
    draw_nothing(view);
    for (unsigned i = 0; i < panel->layout->digit_count; i++)
        view->lights[i] = face_whole_digit(panel->layout->face);
    memset(view->leds, LED_ON, panel->layout->led_count);
    view->colons = wired_colons(panel->layout);
    view->flash = 0;
    view->is_lamp_test = true;
    view->layer = LAYER_TEST;
}

static enum layer top_layer(const struct panel *panel, unsigned cap, struct instant now)
{
    const struct panel_layout *layout = panel->layout;
    int64_t unused;
    if (!panel->settings.power)
        return LAYER_OFF;
    if (!panel->settings.brightness)
        return LAYER_BRIGHTNESS;
    if (!cap)
        return !layout->night.brightness && night_has_fallen(&layout->night, now, &unused)
                   ? LAYER_NIGHT
                   : LAYER_MAX_BRIGHTNESS;
    if (!layout->digit_count)
        return LAYER_PAGE;
    if (settings_blank_all(&panel->settings, layout))
        return LAYER_BLANK;
    return panel->notifications.first ? LAYER_NOTIFICATION : LAYER_PAGE;
}

/* Returns when the night or a pulse next changes the view. */
static int64_t show_settings(struct panel *panel, struct instant now, struct view *view)
{
    int64_t next;
    unsigned cap = brightness_cap(panel, now, &next);
    for (unsigned i = 0; i < panel->layout->led_count; i++)
        if (led_is_followed(&panel->layout->leds[i]))
            panel->settings.leds[i] = followed_led_state(&panel->layout->leds[i], panel->values);
    panel->is_dark = !settings_show(&panel->settings, panel->layout, cap, view);
    view->layer = top_layer(panel, cap, now);
    next = earlier(next, pulses_advance(&panel->pulses, now.mono));
    if (!panel->settings.power)
        return next;
    /* No brightness darkens these, not even the night's, as either may be an alarm's buzzer. */
    for (unsigned i = 0; i < panel->layout->led_count; i++)
        if (chip_is_outputs(panel->layout->leds[i].lamp.chip))
            view->leds[i] = panel->settings.leds[i];
    pulses_show(&panel->pulses, view);
    return next;
}

/* What begins to flash by a condition is lit at once, so that a buzzer's first beep is whole. */
static void start_rhythm(struct panel *panel, int64_t now, struct view *view)
{
    bool flashes = view->flash || memchr(view->leds, LED_FLASH, panel->layout->led_count);
    if (flashes && !panel->has_flashed && view->flash_start == panel->settings.flash_start &&
        !settings_flash(&panel->settings).digits)
        view->flash_start = panel->settings.flash_start = now;
    panel->has_flashed = flashes;
}

/* A glide moves all the columns of whole chips, so nothing may be fixed to a module. */
static bool may_glide(const struct panel *panel)
{
    for (unsigned i = 0; i < panel->layout->digit_count; i++)
        if (panel->layout->digits[i].chip->lit_by_panels > 1)
            return false;
    return !panel->shift.is_shifted && !panel->settings.blank;
}

int64_t panel_render(struct panel *panel, struct instant now, struct view *view)
{
    pages_take_values(&panel->pages, panel->layout, panel->values);
    int64_t next = earlier(pages_expire(&panel->pages, now.mono),
                           settings_advance(&panel->settings, now.mono));
    next = earlier(next, notifications_advance(&panel->notifications, panel->layout, now));

    *view = (struct view){0};
    struct cell window[MAX_PANEL_SLOTS];
    struct flash flash = settings_flash(&panel->settings);
    flash_show(&flash, panel->settings.flash_start, view);
    panel->scroll.may_glide = may_glide(panel);
    int64_t dashes_end = part_from_label(panel, now.mono);
    panel->shows_dashes = now.mono < dashes_end;
    if (panel->shows_dashes) {
        place_dashes(panel, window);
        next = earlier(next, dashes_end);
    } else if (panel->notifications.first) {
        next = earlier(next, show_notification(panel, now, window));
        next = earlier(next, show_notification_flash(panel->notifications.first, now.mono, view));
    } else {
        next = earlier(next, show_page(panel, now, window, view));
    }
    show_window(panel, window, view);
    if (view->blinking_colons)
        view->second_start = now.mono - now.wall % SECOND;
    next = earlier(next, show_settings(panel, now, view));
    view->is_scrolling = panel->scroll.is_running && !panel->shows_dashes && !panel->is_dark;
    if (view->is_scrolling)
        view->glide = panel->scroll.glide;
    start_rhythm(panel, now.mono, view);
    if (now.mono < panel->test_end) {
        show_test(panel, view);
        next = earlier(next, panel->test_end);
    }
    draw_only_wired(panel->layout, view);
    return next;
}

/* Returns false if the page would scroll, tick, expire or change unasked. */
static bool place_if_steady(struct panel *panel, struct instant now, struct cell *window)
{
    struct line line;
    const struct page *page = rotation_current(&panel->pages, now.mono);
    const struct page_layout *configured = configured_page(panel);
    if (configured && !page_is_steady(configured, panel->values))
        return false;
    return page_end(page) == NEVER && draw_page(&line, panel, page, now) == NEVER &&
           place_page(panel, page, &line, now.mono, window) == NEVER;
}

/* An output or an LED that would expire goes off, and one that flashes stays on. */
static void steady_leds(const struct panel *panel, struct view *view)
{
    for (unsigned i = 0; i < panel->layout->led_count; i++)
        if (view->leds[i] != LED_OFF)
            view->leds[i] = !chip_is_outputs(panel->layout->leds[i].lamp.chip) &&
                                    led_is_steady(&panel->layout->leds[i], panel->values)
                                ? LED_ON
                                : LED_OFF;
}

void panel_render_last(struct panel *panel, struct instant now, struct view *view)
{
    notifications_clear(&panel->notifications);
    pulses_clear(&panel->pulses);
    panel->test_end = now.mono;
    panel->key_used_at = LONG_AGO;
    pages_take_values(&panel->pages, panel->layout, panel->values);
    pages_expire(&panel->pages, now.mono);

    struct cell window[MAX_PANEL_SLOTS];
    panel->shows_dashes = !place_if_steady(panel, now, window);
    if (panel->shows_dashes)
        place_dashes(panel, window);
    *view = (struct view){0};
    flash_show(&NO_FLASH, now.mono, view);
    show_window(panel, window, view);
    show_settings(panel, now, view);
    steady_leds(panel, view);
    draw_only_wired(panel->layout, view);
}

char *panel_showing(const struct panel *panel)
{
    if (panel->is_dark)
        return xstrdup("");
    if (panel->shows_dashes)
        return content_words(&no_value);
    if (panel->notifications.first)
        return content_words(if_known(panel, &panel->notifications.first->request.content));
    return content_words(content_of(panel, &panel->pages.list[panel->pages.current]));
}
