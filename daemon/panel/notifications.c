#include "panel/notifications.h"

#include <errno.h>
#include <stdlib.h>

#include "base/memory.h"
#include "panel/clock.h"
#include "panel/draw.h"
#include "panel/pages.h"
#include "panel/scroll.h"

#define MAX_WAITING 32
/* A doorbell that shows minutes late misleads. A held notification waits as long as it takes. */
#define MAX_WAIT (60 * SECOND)
/* The duration of a countdown to a time of day, which is known only once it is shown. */
#define UNTIL_ITS_END 0
#define ERROR_DURATION (3 * SECOND)

int notification_request_read(struct notification_request *request, struct field field,
                              const struct panel_layout *panel, struct cause *cause)
{
    struct field flash = field_of(field.value, "flash");
    if (field_check_object(field, CONTENT_FIELDS ", duration, hold, flash, replace", cause) < 0 ||
        content_from_json(&request->content, field.value, panel, cause) < 0 ||
        field_bool(field_of(field.value, "hold"), &request->hold, cause) < 0 ||
        field_bool(field_of(field.value, "replace"), &request->replace, cause) < 0 ||
        flash_read(&request->flash, flash, panel->digit_count, cause) < 0)
        return -EINVAL;
    request->has_flash = flash.value;
    if (request->content.kind == CONTENT_COUNTDOWN)
        request->duration = request->content.span == SPAN_UNTIL
                                ? UNTIL_ITS_END
                                : request->content.countdown + SECOND;
    return field_duration(field_of(field.value, "duration"), MIN_DURATION, MAX_DURATION,
                          &request->duration, cause);
}

static void drop(struct notification **link)
{
    struct notification *notification = *link;
    *link = notification->next;
    content_clear(&notification->request.content);
    free(notification);
}

void notifications_clear(struct notifications *notifications)
{
    while (notifications->first)
        drop(&notifications->first);
}

static void drop_stale(struct notification **link, int64_t now)
{
    while (*link)
        if (!(*link)->request.hold && !(*link)->was_covered && now - (*link)->since > MAX_WAIT)
            drop(link);
        else
            link = &(*link)->next;
}

static void begin(struct notification *notification, const struct panel_layout *layout,
                  struct instant start)
{
    struct line line;
    draw_content(&line, &notification->request.content, layout, notification->since, start);
    int64_t duration = notification->request.duration;
    if (duration == UNTIL_ITS_END)
        duration =
            countdown_span(&notification->request.content, notification->since, start) + SECOND;
    int64_t end = later(start.mono + duration, start.mono + scroll_reading_time(layout, &line));
    notification->start = start.mono;
    notification->end = notification->request.hold ? NEVER : end;
}

static void end_first(struct notifications *notifications, const struct panel_layout *layout,
                      struct instant at)
{
    drop(&notifications->first);
    drop_stale(&notifications->first, at.mono);
    if (notifications->first)
        begin(notifications->first, layout, at);
}

int64_t notifications_advance(struct notifications *notifications,
                              const struct panel_layout *layout, struct instant now)
{
    while (notifications->first && notifications->first->end <= now.mono)
        end_first(notifications, layout, (struct instant){notifications->first->end, now.wall});
    return notifications->first ? notifications->first->end : NEVER;
}

void notifications_rebind(struct notifications *notifications, const struct panel_layout *layout,
                          struct instant now)
{
    if (!notifications->first)
        return;
    for (struct notification **link = &notifications->first->next; *link;)
        if (content_fits(&(*link)->request.content, layout))
            link = &(*link)->next;
        else
            drop(link);
    if (!content_fits(&notifications->first->request.content, layout))
        end_first(notifications, layout, now);
}

static struct notification *notification_new(const struct notification_request *request,
                                             struct instant now)
{
    struct notification *notification = xcalloc(1, sizeof *notification);
    notification->since = now.mono;
    notification->request = *request;
    notification->request.content = (struct content){0};
    content_assign(&notification->request.content, &request->content, now.wall);
    return notification;
}

unsigned notifications_waiting(const struct notifications *notifications)
{
    unsigned count = 0;
    for (const struct notification *one = notifications->first; one && one->next; one = one->next)
        count++;
    return count;
}

static int enqueue(struct notifications *notifications, const struct notification_request *request,
                   struct instant now, struct cause *cause)
{
    if (notifications_waiting(notifications) >= MAX_WAITING)
        return refuse(cause, "the limit is %d waiting notifications a panel", MAX_WAITING);
    struct notification **link = &notifications->first;
    while (*link)
        link = &(*link)->next;
    *link = notification_new(request, now);
    return 0;
}

int notifications_send(struct notifications *notifications, const struct panel_layout *layout,
                       const struct notification_request *request, struct instant now,
                       struct cause *cause)
{
    notifications_advance(notifications, layout, now);
    if (request->replace)
        notifications_clear(notifications);
    if (!request->content.kind) {
        if (notifications->first)
            end_first(notifications, layout, now);
        return 0;
    }
    if (notifications->first)
        drop_stale(&notifications->first->next, now.mono);
    if (enqueue(notifications, request, now, cause) < 0)
        return -EINVAL;
    if (!notifications->first->next)
        begin(notifications->first, layout, now);
    return 0;
}

void notifications_show_error(struct notifications *notifications,
                              const struct panel_layout *layout, struct instant now)
{
    static const struct notification_request error = {
        .content = {CONTENT_TEXT, .text = (char *)"Err", .decimals = KEEP_DECIMALS},
        .duration = ERROR_DURATION};
    notifications_advance(notifications, layout, now);
    struct notification *shown = notifications->first;
    if (shown && !shown->is_error) {
        shown->was_covered = true;
        if (!shown->request.hold)
            shown->request.duration = shown->end - now.mono;
    }
    if (!shown || !shown->is_error) {
        notifications->first = notification_new(&error, now);
        notifications->first->is_error = true;
        notifications->first->next = shown;
    }
    begin(notifications->first, layout, now);
}
