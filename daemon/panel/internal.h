/* What the files of this folder share, and nothing outside it needs. */
#pragma once

#include <limits.h>

#include "panel/notifications.h"
#include "panel/pages.h"
#include "panel/panel.h"
#include "panel/pulses.h"
#include "panel/scroll.h"
#include "panel/settings.h"
#include "panel/shift.h"
#include "value/control.h"

struct command {
    enum command_kind kind;
    char page_name[MAX_NAME_LENGTH + 1]; /* empty if no page changes; for a turn, where to */
    struct page_request page;
    struct settings_change settings;
    struct notification_request notification;
    struct shift_request shift;
    struct control_request control; /* has no `value` unless the command names one */
    char *adjustment;               /* or NULL */
    bool is_json_as_text;
};

/* As of the last render. */
struct last_label {
    unsigned page; /* in the list, or NO_PAGE */
    int64_t lit_until;
    int64_t binds_until; /* what is shown until then is read as its value */
};

#define NO_PAGE UINT_MAX
#define NO_LABEL ((struct last_label){NO_PAGE, LONG_AGO, LONG_AGO})

struct panel {
    const struct panel_layout *layout;
    struct value_store *values;
    struct pages pages;
    struct notifications notifications;
    struct settings settings;
    struct pulses pulses;
    struct shift shift; /* of the page `main` */
    struct scroll scroll;
    int64_t test_end;
    /* Until then steps are meant for this value, or for none if it is NULL. */
    const struct value_layout *aim;
    int64_t aim_ends;
    int64_t key_used_at; /* or LONG_AGO */
    bool clock_is_wrong;
    bool is_dark;     /* as of the last render: switched off, or dark for the night */
    bool has_flashed; /* likewise: any digit or LED */
    struct last_label last_label;
    int64_t dashes_since, dashes_last; /* they part it from what is not its value */
    bool shows_dashes;                 /* as of the last render */
};

/* The current page's section, or NULL if it was sent. */
static inline const struct page_layout *configured_page(const struct panel *panel)
{
    unsigned index = panel->pages.current;
    return index > 0 && index <= panel->layout->page_count ? &panel->layout->pages[index - 1]
                                                           : NULL;
}
