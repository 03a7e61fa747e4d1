/* Notifications: the first is shown over the pages, and the others wait. */
#pragma once

#include "panel/content.h"
#include "panel/settings.h"

struct notification_request {
    struct content content; /* empty to dismiss */
    int64_t duration;
    bool hold, replace;
    bool has_flash;
    struct flash flash;
};

struct notification {
    struct notification_request request;
    int64_t since;      /* when it was sent */
    int64_t start, end; /* once it is first */
    bool is_error;      /* the daemon's own `Err` */
    bool was_covered;   /* by that, so it is owed the rest of its time */
    struct notification *next;
};

struct notifications {
    struct notification *first;
};

int notification_request_read(struct notification_request *request, struct field field,
                              const struct panel_layout *panel, struct cause *cause);

/* Queues a copy of the request, or dismisses the notification that is shown. */
int notifications_send(struct notifications *notifications, const struct panel_layout *layout,
                       const struct notification_request *request, struct instant now,
                       struct cause *cause);
/* Puts `Err` first. The one that it covers gets the rest of its time afterwards. */
void notifications_show_error(struct notifications *notifications,
                              const struct panel_layout *layout, struct instant now);
/* Returns when the notification that is now shown ends, or NEVER. */
int64_t notifications_advance(struct notifications *notifications,
                              const struct panel_layout *layout, struct instant now);
/* How many wait behind the one that is shown. */
unsigned notifications_waiting(const struct notifications *notifications);
/* Drops those that a reloaded layout cannot show. */
void notifications_rebind(struct notifications *notifications, const struct panel_layout *layout,
                          struct instant now);
void notifications_clear(struct notifications *notifications);
