#include "panel/content.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "panel/clock.h"
#include "text/number.h"

void content_clear(struct content *content)
{
    free(content->text);
    free(content->prefix);
    free(content->suffix);
    *content = (struct content){0};
}

void content_assign(struct content *content, const struct content *source, int64_t received)
{
    content_clear(content);
    *content = *source;
    content->text = xstrdup(source->text);
    content->prefix = xstrdup(source->prefix);
    content->suffix = xstrdup(source->suffix);
    if (content_counts_by_the_clock(content))
        content->time = (struct timestamp){
            .wall = timestamp_choose(source->time, content->span == SPAN_SINCE, received)};
}

bool content_counts_by_the_clock(const struct content *content)
{
    return content->kind == CONTENT_COUNTDOWN &&
           (content->span == SPAN_UNTIL || content->span == SPAN_SINCE);
}

/* The caller frees it. */
static char *with_zeros(const char *text, size_t zeros)
{
    struct number number;
    if (!number_parse(text, &number) || number.whole >= zeros)
        return xstrdup(text);
    char figures[NUMBER_FORMAT_SIZE];
    number_format(&number, number.fraction, figures);
    int sign = number.sign != '\0';
    return xasprintf("%.*s%0*d%s%s%s", sign, figures, (int)(zeros - number.whole), 0,
                     figures + sign, number.spaces_before_unit ? " " : "", number.unit);
}

void content_from_page(struct content *content, const struct page_layout *page,
                       const struct value *value)
{
    char *padded = with_zeros(value->text, page->zeros);
    /* It only borrows its texts, until content_assign() has copied them. */
    struct content made = {.prefix = (char *)page->prefix,
                           .suffix = (char *)page->suffix,
                           .align = page->align,
                           .blink_colon = page->blink_colon,
                           .pm_dot = page->pm_dot};
    if (value->kind == VALUE_TEXT || value->kind == VALUE_WORD) {
        made.text = padded;
        made.kind = page->source == PAGE_CLOCK    ? CONTENT_CLOCK
                    : text_is_number(value->text) ? CONTENT_NUMBER
                                                  : CONTENT_TEXT;
    } else if (value->kind == VALUE_LITERAL) {
        made.kind = CONTENT_TEXT;
        made.text = value->text;
    } else if (value->kind == VALUE_TIME) {
        made.kind = CONTENT_CLOCK;
        made.text = (char *)page->text;
        made.span = SPAN_FIXED;
        made.time = value->time;
    } else if (value->kind == VALUE_MISSING) {
        made.kind = CONTENT_MISSING;
    } else if (value->kind == VALUE_BAR) {
        made.kind = CONTENT_BAR;
        made.percent = value->percent;
    } else if (value->kind == VALUE_DURATION) {
        made.kind = CONTENT_COUNTDOWN;
        made.span = SPAN_FIXED;
        made.countdown = value->duration;
        made.direction = value->direction;
    } else if (value->kind == VALUE_UNTIL || value->kind == VALUE_SINCE) {
        made.kind = CONTENT_COUNTDOWN;
        made.span = value->kind == VALUE_UNTIL ? SPAN_UNTIL : SPAN_SINCE;
        made.time = value->time;
    }
    made.decimals = made.kind == CONTENT_NUMBER ? page->decimals : KEEP_DECIMALS;
    content_assign(content, &made, value->received);
    free(padded);
}

int content_from_plain(struct content *content, const char *text, struct cause *cause)
{
    if (*text) {
        content->kind = text_is_number(text) ? CONTENT_NUMBER : CONTENT_TEXT;
        content->text = xstrdup(text);
    }
    content->decimals = KEEP_DECIMALS;
    return check_text_length(text, "the text", cause);
}

int content_from_reading(struct content *content, const char *text, struct cause *cause)
{
    int result = content_from_plain(content, text, cause);
    if (content->kind == CONTENT_TEXT && text_means_missing(text))
        content->kind = CONTENT_MISSING;
    return result;
}

static const char *const kind_names[] = {
    [CONTENT_TEXT] = "text", [CONTENT_NUMBER] = "number", [CONTENT_SEGMENTS] = "segments",
    [CONTENT_BAR] = "bar",   [CONTENT_CLOCK] = "clock",   [CONTENT_COUNTDOWN] = "countdown",
};
static const char *const style_names[] = {"decimals", "prefix", "suffix", "align", "blink_colon"};

static int read_text(struct field field, char **text, struct cause *cause)
{
    if (!field.value)
        return 0;
    if (!json_is_string(field.value) && !json_is_number(field.value))
        return field_refuse(field, "a string", cause);
    *text = scalar_text(field.value);
    return check_text_length(*text, field.name, cause);
}

static int read_literal(struct content *content, struct field field, struct cause *cause)
{
    if (read_text(field, &content->text, cause) < 0)
        return -EINVAL;
    content->kind = *content->text ? CONTENT_TEXT : CONTENT_NONE;
    return 0;
}

static int read_number(struct content *content, struct field field, struct cause *cause)
{
    char *text = scalar_text(field.value);
    int result = text ? content_from_reading(content, text, cause) : 0;
    free(text);
    /* The largest numbers keep their exponent, and so are laid out as text. */
    if (json_is_number(field.value) || content->kind == CONTENT_NUMBER ||
        content->kind == CONTENT_MISSING)
        return result;
    return field_refuse(field, "a number or null", cause);
}

static int read_bar(struct content *content, struct field field, struct cause *cause)
{
    char *text = scalar_text(field.value);
    if (text && text_means_missing(text)) {
        content->kind = CONTENT_MISSING;
        content->text = text;
        return check_text_length(text, field.name, cause);
    }
    free(text);
    return field_percent(field, &content->percent, cause);
}

int content_from_segments(struct content *content, struct field field, unsigned width,
                          struct cause *cause)
{
    if (!json_is_array(field.value))
        return field_refuse(field, "a list of bytes such as [118,121,56]", cause);
    size_t count = json_array_size(field.value);
    if (count > width)
        return refuse(cause, "segments has %zu bytes, but the panel has %u digits", count, width);
    for (size_t i = 0; i < count; i++) {
        struct field item = {json_array_get(field.value, i), "a byte of segments"};
        int byte = 0;
        if (field_int(item, 0, UINT8_MAX, &byte, cause) < 0)
            return -EINVAL;
        content->segments.bytes[i] = (uint8_t)byte;
    }
    content->segments.count = (uint8_t)count;
    content->kind = count ? CONTENT_SEGMENTS : CONTENT_NONE;
    return 0;
}

static int read_clock(struct content *content, struct field field, struct cause *cause)
{
    bool wanted = false;
    if (field_bool(field, &wanted, cause) == 0 && wanted) {
        content->text = xstrdup(DEFAULT_CLOCK_FORMAT);
        return 0;
    }
    if (!json_is_string(field.value))
        return field_refuse(field, "true or a strftime format such as %H:%M", cause);
    if (read_text(field, &content->text, cause) < 0)
        return -EINVAL;
    return clock_check_format(content->text, cause);
}

static int read_countdown(struct content *content, struct field field, struct cause *cause)
{
    const char *text = json_string_value(field.value);
    if (text && timestamp_parse(text, &content->time)) {
        content->span = SPAN_UNTIL;
        return 0;
    }
    if (field_duration(field, 0, MAX_DURATION, &content->countdown, cause) == 0)
        return 0;
    return field_refuse(
        field, "a number of seconds from 0 to 31536000, or a time such as 2026-12-24T18:00:00Z",
        cause);
}

static int read_body(struct content *content, struct field field, unsigned width,
                     struct cause *cause)
{
    switch (content->kind) {
    case CONTENT_TEXT:
        return read_literal(content, field, cause);
    case CONTENT_NUMBER:
        content->kind = CONTENT_NONE;
        return read_number(content, field, cause);
    case CONTENT_SEGMENTS:
        return content_from_segments(content, field, width, cause);
    case CONTENT_BAR:
        return read_bar(content, field, cause);
    case CONTENT_CLOCK:
        return read_clock(content, field, cause);
    default:
        return read_countdown(content, field, cause);
    }
}

static int find_kind(const json_t *object, enum content_kind *found, struct cause *cause)
{
    for (unsigned kind = CONTENT_TEXT; kind < ARRAY_LENGTH(kind_names); kind++) {
        if (!json_object_get(object, kind_names[kind]))
            continue;
        if (*found)
            return refuse(cause, "give only one of %s and %s", kind_names[*found],
                          kind_names[kind]);
        *found = kind;
    }
    if (!*found)
        return refuse(cause, "there is nothing to show: give one of text, number, segments, bar, "
                             "clock or countdown");
    return 0;
}

static int read_align(struct field field, enum line_align *align, struct cause *cause)
{
    for (unsigned i = ALIGN_LEFT; i < ARRAY_LENGTH(align_names); i++)
        if (field_is_word(field, align_names[i]))
            *align = i;
    if (field_is_word(field, "centre"))
        *align = ALIGN_CENTER;
    return field.value && !*align ? field_refuse(field, "left, center or right", cause) : 0;
}

int content_from_json(struct content *content, const json_t *object, unsigned width,
                      struct cause *cause)
{
    if (find_kind(object, &content->kind, cause) < 0)
        return -EINVAL;
    struct field decimals = field_of(object, "decimals");
    if (decimals.value && content->kind != CONTENT_TEXT && content->kind != CONTENT_NUMBER)
        return refuse(cause, "decimals does not apply to %s", kind_names[content->kind]);
    if (field_bool(field_of(object, "blink_colon"), &content->blink_colon, cause) < 0)
        return -EINVAL;
    if (content->blink_colon && content->kind != CONTENT_CLOCK)
        return refuse(cause, "blink_colon applies only to clock");
    content->decimals = KEEP_DECIMALS;
    if (read_body(content, field_of(object, kind_names[content->kind]), width, cause) < 0 ||
        field_int(decimals, 0, MAX_DECIMALS, &content->decimals, cause) < 0 ||
        read_text(field_of(object, "prefix"), &content->prefix, cause) < 0 ||
        read_text(field_of(object, "suffix"), &content->suffix, cause) < 0)
        return -EINVAL;
    return read_align(field_of(object, "align"), &content->align, cause);
}

bool json_has_content(const json_t *object)
{
    for (size_t i = CONTENT_TEXT; i < ARRAY_LENGTH(kind_names); i++)
        if (json_object_get(object, kind_names[i]))
            return true;
    for (size_t i = 0; i < ARRAY_LENGTH(style_names); i++)
        if (json_object_get(object, style_names[i]))
            return true;
    return false;
}

static json_t *countdown_json(const struct content *content)
{
    if (content->span != SPAN_UNTIL)
        return duration_json(content->countdown);
    char text[TIMESTAMP_SIZE];
    timestamp_write(content->time.wall, text);
    return json_string(text);
}

static json_t *body_json(const struct content *content)
{
    if (content->kind == CONTENT_BAR)
        return json_real(content->percent);
    if (content->kind == CONTENT_COUNTDOWN)
        return countdown_json(content);
    if (content->kind != CONTENT_SEGMENTS)
        return json_string(content->text);
    json_t *bytes = json_array();
    for (unsigned i = 0; i < content->segments.count; i++)
        json_array_append_new(bytes, json_integer(content->segments.bytes[i]));
    return bytes;
}

json_t *content_json(const struct content *content)
{
    const char *name =
        kind_names[content->kind == CONTENT_MISSING ? CONTENT_NUMBER : content->kind];
    bool has_decimals = content->text && content->decimals != KEEP_DECIMALS;
    return allocated(json_pack("{s:o, s:o*, s:s*, s:s*, s:s*, s:o*}", name, body_json(content),
                               "decimals", has_decimals ? json_integer(content->decimals) : NULL,
                               "prefix", content->prefix, "suffix", content->suffix, "align",
                               align_names[content->align], "blink_colon",
                               content->blink_colon ? json_true() : NULL));
}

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
    if (content->span != SPAN_FIXED || content->direction)
        return xstrdup(content->span == SPAN_SINCE || content->direction > 0 ? "timer"
                                                                             : "countdown");
    char text[CLOCK_TEXT_SIZE];
    span_text(countdown_seconds(content, 0, (struct instant){0}), 0, text);
    return xstrdup(text);
}

static char *clock_words(const struct content *content)
{
    char text[CLOCK_TEXT_SIZE] = "clock";
    if (content->span == SPAN_FIXED)
        clock_text(content->text, (struct instant){.wall = content->time.wall}, text);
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
        return clock_words(content);
    case CONTENT_COUNTDOWN:
        return span_words(content);
    default:
        return with_decimals(content);
    }
}

char *content_words(const struct content *content)
{
    if (content->kind == CONTENT_NONE || content->kind == CONTENT_MISSING)
        return xstrdup(content->kind == CONTENT_NONE ? "" : "----");
    char *body = body_words(content);
    char *words = xasprintf("%s%s%s", content->prefix ? content->prefix : "", body,
                            content->suffix ? content->suffix : "");
    free(body);
    return words;
}
