/*
 * Whose turn it is. Only live pages of the highest priority take turns. When a notification, a
 * higher priority or a new page cuts in, the interrupted page holds the place and later gets the
 * rest of its turn. With `rotate = no` the page that holds the place is simply the chosen one.
 */
#pragma once

#include "panel/pages.h"

/* That of the pages which take turns. */
int rotation_top_priority(const struct pages *pages);
/* The page to show: the current one unless it has left the rotation. */
const struct page *rotation_current(struct pages *pages, int64_t now);
/*
 * The current page is on the panel, and needs `reading_time` to scroll through. If it has only now
 * come, its turn starts after `label_time`. Returns when the turn ends, or NEVER.
 */
int64_t rotation_show(struct pages *pages, int64_t label_time, int64_t reading_time, int64_t now);
/* The current page is hidden, and its turn stands still. */
void rotation_pause(struct pages *pages, int64_t now);
void rotation_end_turn(struct pages *pages);
/* The current page shows its value from now, with no label, and its turn lasts at least `until`. */
void rotation_keep(struct pages *pages, int64_t now, int64_t until);

/* A page that had nothing to show now has. It is shown at once, if it may be. */
void rotation_welcome(struct pages *pages, const struct page *page, int64_t now);
/* Turns to "next", "previous" or a page's name. */
int rotation_turn(struct pages *pages, const char *where, int64_t now, struct cause *cause);
