/* What the files of this folder share, and nothing outside it needs. */
#pragma once

#include "panel/notifications.h"
#include "panel/pages.h"
#include "panel/panel.h"
#include "panel/scroll.h"
#include "panel/settings.h"
#include "panel/shift.h"

struct command {
    enum command_kind kind;
    char page_name[MAX_NAME_LENGTH + 1]; /* empty if no page changes; for a turn, where to */
    struct page_request page;
    struct settings_change settings;
    struct notification_request notification;
    struct shift_request shift;
    bool is_json_as_text;
};

/*
 * What a followed topic last said. It is kept as it was picked from its message, so that an edit of
 * the page's `map`, `scale` or `lifetime` applies to it at once, at its true age.
 */
struct reading {
    char *text;   /* NULL until one has come */
    char *source; /* the topic that it came on, if that is known and under a wildcard */
    struct age age;
    uint8_t led_state; /* for an LED: what the text means */
};

struct panel {
    const struct panel_layout *layout;
    struct pages pages;
    struct reading *readings; /* one for each of the layout's followers */
    struct notifications notifications;
    struct settings settings;
    struct shift shift; /* of the page `main` */
    struct scroll scroll;
    int64_t test_end;
    int64_t key_used_at; /* or LONG_AGO */
    bool clock_is_wrong;
    bool is_dark;        /* as of the last render: switched off, or dark for the night */
    bool ends_in_dashes; /* set by panel_render_last() */
};

/* Gives an earlier reading to the follower that still has this topic and target, if any. */
void readings_carry_over(struct panel *panel, const char *topic, const char *target,
                         const char *source, const char *text, struct age age);
