/* A [page] section once it is checked. */
#pragma once

#include "config/follow_layout.h"

enum page_source {
    PAGE_TEXT,
    PAGE_CLOCK,
    PAGE_TOPIC,
};

struct page_layout {
    char *name;
    enum page_source source;
    char *value;                  /* the text, the strftime format or the topic */
    struct follow_layout *follow; /* NULL unless the source is PAGE_TOPIC */
    char *prefix, *suffix;        /* or NULL */
    int decimals;                 /* -1 keeps them as sent */
    bool blink_colon;
    int priority;
    int64_t duration;
    int64_t lifetime; /* 0 for ever */
};

void page_layout_clear(struct page_layout *page);
