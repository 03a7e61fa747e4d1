#include "panel/internal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "panel/brightness.h"
#include "panel/page_values.h"
#include "panel/rotation.h"

#define TEST_DURATION (3 * SECOND)
#define ADJUSTING_TIME (5 * SECOND)
/* Longer than from a press to its first repeat, on any chip. */
#define AIM_TIME (3 * SECOND)

struct panel *panel_new(const struct panel_layout *layout, struct value_store *values,
                        struct instant now)
{
    struct panel *panel = xcalloc(1, sizeof *panel);
    panel->layout = layout;
    panel->settings = settings_default(now);
    panel->test_end = now.mono;
    panel->key_used_at = panel->aim_ends = LONG_AGO;
    panel->values = values;
    panel->last_label = NO_LABEL;
    panel->dashes_since = LONG_AGO;
    pages_init(&panel->pages, layout, now);
    return panel;
}

void panel_free(struct panel *panel)
{
    if (!panel)
        return;
    pages_clear(&panel->pages);
    notifications_clear(&panel->notifications);
    pulses_clear(&panel->pulses);
    free(panel);
}

void panel_rebind(struct panel *panel, const struct panel_layout *layout, struct instant now)
{
    const struct panel_layout *old = panel->layout;
    panel->layout = layout;
    panel->aim = panel->aim ? panel_find_adjusted(layout, panel->aim->name) : NULL;
    pages_rebind(&panel->pages, old, layout, now);
    /* The last label is the current page's, unless that has gone. */
    panel->last_label.page = panel->pages.current_is_gone ? NO_PAGE : panel->pages.current;
    pages_expire(&panel->pages, now.mono);
    settings_rebind(&panel->settings, old, layout);
    pulses_rebind(&panel->pulses, old, layout);
    notifications_rebind(&panel->notifications, layout, now);
    panel->shift.is_shifted &= old->digit_count == layout->digit_count;
}

/* A page that joins the rotation is shown at once. An update waits, or it could hog the panel. */
static int change(struct panel *panel, const struct command *command, struct instant now,
                  struct cause *cause)
{
    if (*command->page_name) {
        pages_expire(&panel->pages, now.mono);
        int joins = pages_set(&panel->pages, panel->layout, command->page_name, &command->page,
                              age_starting(now), cause);
        if (joins < 0)
            return -EINVAL;
        if (joins)
            rotation_welcome(&panel->pages, pages_find(&panel->pages, command->page_name),
                             now.mono);
        if (strcmp(command->page_name, MAIN_PAGE) == 0)
            panel->shift.is_shifted = false;
    }
    pulses_apply(&panel->pulses, &panel->settings, &command->settings, now.mono);
    settings_apply(&panel->settings, &command->settings, now);
    if (command->settings.brightness_step)
        brightness_step(panel, command->settings.brightness_step, now);
    return 0;
}

/* What hides the pages, or NULL. The night does not count, as a key ends it. */
static const char *find_cover(struct panel *panel, struct instant now)
{
    notifications_advance(&panel->notifications, panel->layout, now);
    const struct notification *shown = panel->notifications.first;
    if (shown && !(shown->is_error && !shown->next))
        return "a notification covers the pages";
    if (now.mono < panel->test_end)
        return "a lamp test covers the pages";
    return settings_are_lit(&panel->settings) ? NULL : "the panel is off";
}

/* Nobody should change a value that they cannot see, or that only came as they were turning. */
static int adjust(struct panel *panel, const char *text, struct instant now, struct cause *cause)
{
    pages_expire(&panel->pages, now.mono);
    const struct page *page = rotation_current(&panel->pages, now.mono);
    const struct value_layout *value = page_adjusts(configured_page(panel));
    const char *cover = find_cover(panel, now);
    if (cover)
        return refuse(cause, "%s, so there is nothing to adjust", cover);
    if (!value)
        return refuse(cause, "page %s shows no value that people change", page->name);
    if (now.mono >= panel->aim_ends)
        panel->aim = value;
    panel->aim_ends = now.mono + AIM_TIME;
    if (panel->aim != value)
        return refuse(cause, "page %s is not the one that was meant; turn to it, or pause for %d s",
                      page->name, (int)(AIM_TIME / SECOND));
    struct control_request request;
    if (control_read(&request, value, text, true, cause) < 0 ||
        control_apply(panel->values, &request, now, cause) < 0)
        return -EINVAL;
    notifications_clear(&panel->notifications); /* an `Err` gives way to the next try */
    rotation_keep(&panel->pages, now.mono, now.mono + ADJUSTING_TIME);
    return 0;
}

static int turn(struct panel *panel, const char *where, struct instant now, struct cause *cause)
{
    panel->last_label = NO_LABEL; /* whoever turns the page knows */
    pages_expire(&panel->pages, now.mono);
    int result = rotation_turn(&panel->pages, where, now.mono, cause);
    panel->aim = NULL;
    panel->aim_ends = result < 0 ? now.mono + AIM_TIME : LONG_AGO;
    return result;
}

int panel_apply(struct panel *panel, const struct command *command, struct instant now,
                struct cause *cause)
{
    pages_take_values(&panel->pages, panel->layout, panel->values);
    switch (command->kind) {
    case COMMAND_CHANGE:
        return command->control.value ? control_apply(panel->values, &command->control, now, cause)
                                      : change(panel, command, now, cause);
    case COMMAND_ADJUST:
        return adjust(panel, command->adjustment, now, cause);
    case COMMAND_NOTIFY:
        return notifications_send(&panel->notifications, panel->layout, &command->notification, now,
                                  cause);
    case COMMAND_TURN:
        return turn(panel, command->page_name, now, cause);
    case COMMAND_SHIFT:
        shift_add(&panel->shift, &command->shift, panel->layout->digit_count);
        break;
    case COMMAND_TEST:
        panel->test_end = now.mono + TEST_DURATION;
        break;
    case COMMAND_RESET:
        panel->test_end = now.mono;
        break;
    case COMMAND_PING:
    case COMMAND_SIMULATE:
        break;
    }
    return 0;
}

void panel_wake(struct panel *panel, int64_t now)
{
    panel->key_used_at = now;
}

void panel_show_error(struct panel *panel, struct instant now)
{
    if (panel->layout->digit_count)
        notifications_show_error(&panel->notifications, panel->layout, now);
}

void panel_doubt_clock(struct panel *panel, bool is_wrong)
{
    panel->clock_is_wrong = is_wrong;
}

void panel_judge_ages(struct panel *panel, struct instant now, int64_t saved_at)
{
    for (unsigned i = 0; i < panel->pages.count; i++)
        age_judge(&panel->pages.list[i].age, now, saved_at);
    age_judge(&panel->settings.flash_age, now, saved_at);
}

bool panel_awaits_clock(const struct panel *panel)
{
    bool awaits = panel->settings.flash_age.state == AGE_AWAITS_CLOCK;
    for (unsigned i = 0; i < panel->pages.count; i++)
        awaits |= panel->pages.list[i].age.state == AGE_AWAITS_CLOCK;
    return awaits;
}

json_t *panel_state(const struct panel *panel)
{
    const struct settings *settings = &panel->settings;
    const struct content *asked = &panel->pages.list[0].request.content;
    bool is_text = asked->kind == CONTENT_TEXT || asked->kind == CONTENT_NUMBER ||
                   (asked->kind == CONTENT_MISSING && strcmp(asked->text, "null") != 0);
    const char *text = is_text ? asked->text : "";
    uint64_t digits = digits_below(panel->layout->digit_count);
    unsigned waiting = notifications_waiting(&panel->notifications);
    return allocated(json_pack("{s:s, s:o, s:o, s:b, s:i, s:o, s:s, s:o*}", "text", text, "flash",
                               positions_json(settings_flash(settings).digits & digits, 0), "blank",
                               positions_json(settings->blank & digits, 0), "power",
                               settings->power, "brightness", (int)settings->brightness, "leds",
                               leds_json(settings->leds, panel->layout), "page",
                               panel->pages.list[panel->pages.current].name, "waiting",
                               waiting ? json_integer(waiting) : NULL));
}
