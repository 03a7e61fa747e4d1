#include "panel/content.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "panel/clock.h"
#include "text/number.h"
#include "value/decode.h"

void content_clear(struct content *content)
{
    free(content->text);
    free(content->prefix);
    free(content->suffix);
    free(content->raw.lights);
    *content = (struct content){0};
}

void content_assign(struct content *content, const struct content *source, int64_t received)
{
    content_clear(content);
    *content = *source;
    content->text = xstrdup(source->text);
    content->prefix = xstrdup(source->prefix);
    content->suffix = xstrdup(source->suffix);
    if (source->raw.lights) {
        size_t size = source->raw.count * sizeof *source->raw.lights;
        content->raw.lights = memcpy(xcalloc(1, size), source->raw.lights, size);
    }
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

static const struct body {
    const char *name;
    enum content_kind kind;
} bodies[] = {
    {"text", CONTENT_TEXT},    {"number", CONTENT_NUMBER},
    {"segments", CONTENT_RAW}, {"cells", CONTENT_RAW},
    {"columns", CONTENT_RAW},  {"bar", CONTENT_BAR},
    {"clock", CONTENT_CLOCK},  {"countdown", CONTENT_COUNTDOWN},
    {"display", CONTENT_NONE}, /* its text decides */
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

static int read_display(struct content *content, struct field field, struct cause *cause)
{
    if (!json_is_string(field.value) && !json_is_number(field.value))
        return field_refuse(field, "a string", cause);
    char *payload = scalar_text(field.value);
    char *text = decode_text(payload, strlen(payload), MAX_PAYLOAD, cause);
    int result = text ? content_from_reading(content, text, cause) : -EINVAL;
    free(text);
    free(payload);
    return result;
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

int content_check_face(const struct panel_layout *panel, const char *name, struct cause *cause)
{
    if (face_of_raw(name) == panel->face)
        return 0;
    return refuse(cause, "panel %s has the face %s, so it takes %s, not %s", panel->name,
                  panel->face->name, panel->face->raw_name, name);
}

int content_from_raw(struct content *content, struct field field, const struct panel_layout *panel,
                     struct cause *cause)
{
    const struct face *face = face_of_raw(field.name);
    bool has_bytes = face_whole_slot(face) == UINT8_MAX;
    if (panel && content_check_face(panel, field.name, cause) < 0)
        return -EINVAL;
    if (!json_is_array(field.value))
        return field_refuse(field,
                            has_bytes ? "a list of bytes such as [118,121,56]"
                                      : "a list of numbers such as [4609,3072]",
                            cause);
    size_t count = json_array_size(field.value);
    unsigned width = panel ? panel_width(panel) : MAX_PANEL_DIGITS * face->slots;
    if (count > width)
        return refuse(cause, "%s has %zu %s, but the panel has %u %s", field.name, count,
                      has_bytes ? "bytes" : "numbers", width,
                      face->slots > 1 ? "columns" : "digits");
    content->kind = count ? CONTENT_RAW : CONTENT_NONE;
    content->raw.face = face;
    content->raw.count = (unsigned)count;
    content->raw.lights = count ? xcalloc(count, sizeof *content->raw.lights) : NULL;
    char name[32];
    snprintf(name, sizeof name, "a %s of %s", has_bytes ? "byte" : "number", field.name);
    for (size_t i = 0; i < count; i++) {
        int lights = 0;
        if (field_int((struct field){json_array_get(field.value, i), name}, 0,
                      face_whole_slot(face), &lights, cause) < 0)
            return -EINVAL;
        content->raw.lights[i] = (uint16_t)lights;
    }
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

static int read_body(struct content *content, struct field field, const struct panel_layout *panel,
                     struct cause *cause)
{
    switch (content->kind) {
    case CONTENT_NONE:
        return read_display(content, field, cause);
    case CONTENT_TEXT:
        return read_literal(content, field, cause);
    case CONTENT_NUMBER:
        content->kind = CONTENT_NONE;
        return read_number(content, field, cause);
    case CONTENT_RAW:
        return content_from_raw(content, field, panel, cause);
    case CONTENT_BAR:
        return read_bar(content, field, cause);
    case CONTENT_CLOCK:
        return read_clock(content, field, cause);
    default:
        return read_countdown(content, field, cause);
    }
}

/* Returns NULL with a cause unless the object has exactly one. */
static const struct body *find_body(const json_t *object, const struct face *face,
                                    struct cause *cause)
{
    const struct body *found = NULL;
    for (const struct body *body = bodies; body < bodies + ARRAY_LENGTH(bodies); body++) {
        if (!json_object_get(object, body->name))
            continue;
        if (found) {
            refuse(cause, "give only one of %s and %s", found->name, body->name);
            return NULL;
        }
        found = body;
    }
    if (!found)
        refuse(cause,
               "there is nothing to show: give one of text, number, %s, bar, "
               "clock or countdown",
               face->raw_name);
    return found;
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

int content_from_json(struct content *content, const json_t *object,
                      const struct panel_layout *panel, struct cause *cause)
{
    const struct body *body = find_body(object, panel ? panel->face : &seven_face, cause);
    if (!body)
        return -EINVAL;
    content->kind = body->kind;
    struct field decimals = field_of(object, "decimals");
    if (decimals.value && content->kind != CONTENT_NONE && content->kind != CONTENT_TEXT &&
        content->kind != CONTENT_NUMBER)
        return refuse(cause, "decimals does not apply to %s", body->name);
    if (field_bool(field_of(object, "blink_colon"), &content->blink_colon, cause) < 0)
        return -EINVAL;
    if (content->blink_colon && content->kind != CONTENT_CLOCK)
        return refuse(cause, "blink_colon applies only to clock");
    content->decimals = KEEP_DECIMALS;
    if (read_body(content, field_of(object, body->name), panel, cause) < 0 ||
        field_int(decimals, 0, MAX_DECIMALS, &content->decimals, cause) < 0 ||
        read_text(field_of(object, "prefix"), &content->prefix, cause) < 0 ||
        read_text(field_of(object, "suffix"), &content->suffix, cause) < 0)
        return -EINVAL;
    return read_align(field_of(object, "align"), &content->align, cause);
}

bool json_has_content(const json_t *object)
{
    for (size_t i = 0; i < ARRAY_LENGTH(bodies); i++)
        if (json_object_get(object, bodies[i].name))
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
    if (content->kind != CONTENT_RAW)
        return json_string(content->text);
    json_t *lights = json_array();
    for (unsigned i = 0; i < content->raw.count; i++)
        json_array_append_new(lights, json_integer(content->raw.lights[i]));
    return lights;
}

static const char *body_name(const struct content *content)
{
    if (content->kind == CONTENT_RAW)
        return content->raw.face->raw_name;
    for (size_t i = 0; i < ARRAY_LENGTH(bodies); i++)
        if (bodies[i].kind == content->kind)
            return bodies[i].name;
    return "number"; /* that is missing */
}

json_t *content_json(const struct content *content)
{
    const char *name = body_name(content);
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
    case CONTENT_RAW:
        return xstrdup(body_name(content));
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
