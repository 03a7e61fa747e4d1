/* What is on the panel, in words that stay the same while it scrolls or ticks. */
#include "panel/internal.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "panel/clock.h"
#include "text/number.h"

#define NO_VALUE "----"

static char *with_decimals(const struct content *content)
{
    struct number number;
    if (content->decimals == KEEP_DECIMALS || !number_parse(content->text, &number))
        return xstrdup(content->text);
    char figures[NUMBER_FORMAT_SIZE];
    size_t decimals = number_take_decimals(&number, content->decimals, content->suffix);
    number_format(&number, decimals, figures);
    return xasprintf("%s%s%s", figures, number.spaces_before_unit ? " " : "", number.unit);
}

static char *span_words(const struct content *content)
{
    if (content->span != SPAN_FIXED)
        return xstrdup(content->span == SPAN_SINCE ? "timer" : "countdown");
    char text[CLOCK_TEXT_SIZE];
    span_text(countdown_seconds(content, 0, (struct instant){0}), 0, text);
    return xstrdup(text);
}

static char *body_words(const struct content *content)
{
    switch (content->kind) {
    case CONTENT_SEGMENTS:
        return xstrdup("segments");
    case CONTENT_BAR:
        return xasprintf("%ld%%", lround(content->percent));
    case CONTENT_CLOCK:
        return xstrdup("clock");
    case CONTENT_COUNTDOWN:
        return span_words(content);
    default:
        return with_decimals(content);
    }
}

static char *content_words(const struct content *content)
{
    if (content->kind == CONTENT_NONE || content->kind == CONTENT_MISSING)
        return xstrdup(content->kind == CONTENT_NONE ? "" : NO_VALUE);
    char *body = body_words(content);
    char *words = xasprintf("%s%s%s", content->prefix ? content->prefix : "", body,
                            content->suffix ? content->suffix : "");
    free(body);
    return words;
}

char *panel_showing(const struct panel *panel)
{
    if (panel->is_dark)
        return xstrdup("");
    if (panel->ends_in_dashes)
        return xstrdup(NO_VALUE);
    if (panel->notifications.first)
        return content_words(&panel->notifications.first->request.content);
    const struct page *page = &panel->pages.list[panel->pages.current];
    return page_is_overdue(page) ? xstrdup(NO_VALUE) : content_words(&page->request.content);
}
