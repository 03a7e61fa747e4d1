/* What a page or a notification shows, independent of the panel's width. */
#pragma once

#include "config/layout.h"
#include "panel/field.h"
#include "text/line.h"
#include "value/convert.h"

#define CONTENT_FIELDS                                                                             \
    "text, number, display, segments, cells, columns, bar, clock, countdown, decimals, prefix, "   \
    "suffix, align, blink_colon"

enum content_kind {
    CONTENT_NONE,
    CONTENT_TEXT,
    CONTENT_NUMBER,
    CONTENT_RAW, /* segments, cells or columns */
    CONTENT_BAR,
    CONTENT_CLOCK,
    CONTENT_COUNTDOWN,
    CONTENT_MISSING, /* a number that its sender does not have */
};

/* What a CONTENT_COUNTDOWN shows. A CONTENT_CLOCK with SPAN_FIXED stands still at `time`. */
enum span {
    SPAN_COUNTDOWN, /* `countdown`, which runs down from when the content was set */
    SPAN_FIXED,     /* `countdown`, standing still */
    SPAN_UNTIL,     /* what is left until `time` */
    SPAN_SINCE,     /* what has passed since `time` */
};

/* All zeros is empty. It owns its strings and its lights. */
struct content {
    enum content_kind kind;
    enum line_align align;
    char *text;               /* also a number, a clock's format, or the word for a missing value */
    char *prefix, *suffix;    /* or NULL */
    int decimals;             /* or KEEP_DECIMALS */
    bool blink_colon, pm_dot; /* of a clock */
    enum span span;
    int direction; /* of a held timer, which hands in each second as a new SPAN_FIXED */
    union {
        double percent;
        int64_t countdown;
        struct timestamp time;
    };
    struct {
        const struct face *face;
        unsigned count;
        uint16_t *lights; /* of each slot */
    } raw;
};

void content_clear(struct content *content);
/* Replaces `content` with a copy. The wall time `received` settles a time that autumn repeats. */
void content_assign(struct content *content, const struct content *source, int64_t received);
/* Replaces it with a configured page's value, in that page's style. A clock's is its format. */
void content_from_page(struct content *content, const struct page_layout *page,
                       const struct value *value);
bool content_counts_by_the_clock(const struct content *content);

/*
 * These fill an empty content, which needs clearing even if they fail. Plain text is a number or
 * text; a reading may also be one of the words for a missing value. A field of raw content has
 * its face's `raw_name`, and must suit `panel` unless that is NULL.
 */
int content_from_plain(struct content *content, const char *text, struct cause *cause);
int content_from_reading(struct content *content, const char *text, struct cause *cause);
int content_from_raw(struct content *content, struct field field, const struct panel_layout *panel,
                     struct cause *cause);
int content_from_json(struct content *content, const json_t *object,
                      const struct panel_layout *panel, struct cause *cause);

/* Refuses "segments", "cells" or "columns" unless the panel has that face. */
int content_check_face(const struct panel_layout *panel, const char *name, struct cause *cause);
bool json_has_content(const json_t *object);
/* What content_from_json() reads. */
json_t *content_json(const struct content *content);
/* In words that stay the same while it scrolls or ticks. The caller frees them. */
char *content_words(const struct content *content);
