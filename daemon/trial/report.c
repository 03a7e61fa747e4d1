#include "trial/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <utf8proc.h>

#include "base/ascii_digits.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "ini/spelling.h"
#include "panel/draw.h"
#include "panel/scroll.h"

#define LABEL "  %-8s "
#define MAX_LISTED_FIELDS 40
#define MAX_LISTED_DEPTH 8

/* Payloads come from anyone, and must not be able to command the terminal. */
void print_row(const char *label, const char *before, const char *text)
{
    char *harmless = utf8_printable(text, "?");
    printf(LABEL "%s%s\n", label, before, harmless);
    free(harmless);
}

/* NOLINTNEXTLINE(misc-no-recursion): it stops at MAX_LISTED_DEPTH. */
static void list_fields(json_t *json, const char *path, unsigned depth, unsigned *count)
{
    char *text = scalar_text(json);
    if (text && ++*count <= MAX_LISTED_FIELDS) {
        char *row = xasprintf("%s = %s", path, text);
        print_row(*count == 1 ? "fields" : "", "", row);
        free(row);
    }
    free(text);
    void *member = json_object_iter(json);
    for (size_t i = 0; depth < MAX_LISTED_DEPTH && (member || i < json_array_size(json)); i++) {
        char *below =
            member ? xasprintf("%s%s%s", path, depth ? "." : "", json_object_iter_key(member))
                   : xasprintf("%s[%zu]", path, i);
        list_fields(member ? json_object_iter_value(member) : json_array_get(json, i), below,
                    depth + 1, count);
        free(below);
        member = member ? json_object_iter_next(json, member) : NULL;
    }
}

static void print_fields(json_t *json)
{
    unsigned count = 0;
    if (json_is_object(json) || json_is_array(json))
        list_fields(json, "", 0, &count);
    if (count > MAX_LISTED_FIELDS)
        printf(LABEL "and %u more\n", "", count - MAX_LISTED_FIELDS);
}

void print_picking(const struct value_layout *value, const struct followed_message *message,
                   enum pick pick, const json_t *reading, const struct cause *cause)
{
    bool is_unreadable = !message->text || (message->is_parsed && !message->json);
    if (value->match.count && !is_unreadable && pick != PICK_NO_MATCH)
        print_row("match", "", value->match.text);
    const char *step = pick == PICK_NO_MATCH ? "match"
                       : !message->text      ? "payload"
                       : value->pattern      ? "extract"
                       : value->json_path    ? "json"
                                             : "payload";
    const char *text = json_string_value(reading);
    char *json = reading ? json_dumps(reading, KEPT_JSON_FLAGS | JSON_ENCODE_ANY) : NULL;
    if (pick == PICK_READING)
        print_row(step, "", !text ? abridged(json).text : *text ? text : "(empty)");
    else
        print_row(step,
                  pick == PICK_NO_FIELD && reading ? "finds nothing: " : "drops it: ", cause->text);
    free(json);
    if (pick == PICK_NO_FIELD || pick == PICK_NO_MATCH)
        print_fields(message->json);
    if (pick == PICK_NO_FIELD && reading)
        print_row("absent", "", absence_names[value->absent]);
}

void print_step(const char *step, const struct value *value, const struct cause *fault)
{
    static const char *const moments[] = {
        [VALUE_UNTIL] = "until", [VALUE_SINCE] = "since", [VALUE_TIME] = "at"};
    static const char *const words[VALUE_FLASH + 1] = {
        [VALUE_NONE] = "(empty)", [VALUE_SKIPPED] = "(empty)", [VALUE_MISSING] = "(missing)",
        [VALUE_OFF] = "off",      [VALUE_ON] = "on",           [VALUE_FLASH] = "flash"};
    char text[TIMESTAMP_SIZE];
    if (fault) {
        print_row(step, "drops it: ", fault->text);
    } else if (value_is_moment(value)) {
        timestamp_write(value->time.wall, text);
        printf(LABEL "%s %.19sZ\n", step, moments[value->kind], text);
    } else if (value->kind == VALUE_DURATION) {
        printf(LABEL "%.15g seconds\n", step, (double)value->duration / SECOND);
    } else if (value->kind == VALUE_BAR) {
        printf(LABEL "a bar of %.15g %%\n", step, value->percent);
    } else if (value->kind == VALUE_NONE && strcmp(step, "value") == 0) {
        print_row(step, "", words[VALUE_MISSING]);
    } else {
        print_row(step, "", words[value->kind] ? words[value->kind] : value->text);
    }
}

static void print_rows(const struct ascii_shape *shape, const uint16_t *lamps, size_t count,
                       char colon)
{
    for (unsigned row = 0; row < shape->height; row++) {
        char *text = ascii_digits_row(shape, lamps, count, row, colon);
        print_row("", "", text);
        free(text);
    }
}

static void print_window(const struct panel_layout *panel, const struct cell *window)
{
    static const struct drawing {
        const struct face *face;
        const struct ascii_shape *shape;
        size_t across; /* in slots: whole boards of the wide faces, within 80 columns */
        char colon;    /* a dot is the upper half of one, over the digit's own */
    } drawings[FACE_COUNT] = {
        {&seven_face, &ascii_seven, MAX_PANEL_DIGITS, '.'},
        {&fourteen_face, &ascii_fourteen, 4, ':'},
        {&matrix_face, &ascii_column, 64, ':'},
    };
    const struct face *face = panel->face;
    const struct drawing *drawing = drawings;
    while (drawing->face != face)
        drawing++;

    struct view view = {0};
    draw_window(panel, window, &view);
    draw_only_wired(panel, &view);
    uint16_t lamps[MAX_PANEL_SLOTS];
    size_t width = panel_width(panel);
    for (size_t i = 0; i < width; i++) {
        size_t digit = i / face->slots;
        lamps[i] = face_slot_of(face, view.lights[digit], i % face->slots);
        if (view.colons >> digit & 1)
            lamps[i] |= LAMP_COLON | (drawing->colon == '.' ? face->dot : 0);
    }
    for (size_t first = 0; first < width; first += drawing->across) {
        fputs(first ? "\n" : "", stdout);
        print_rows(drawing->shape, lamps + first, MIN(width - first, drawing->across),
                   drawing->colon);
    }
}

static void print_character(char16_t character)
{
    utf8proc_uint8_t bytes[4];
    fwrite(bytes, 1, utf8proc_encode_char(character == PLACEHOLDER ? '#' : character, bytes),
           stdout);
}

/* One mark stands for up to a digit of raw lights. Returns the last cell that it took. */
static size_t print_lights(const struct line *line, size_t first)
{
    const struct face *face = line->face;
    uint64_t lights = 0;
    size_t i = first;
    for (; i < MIN(line->length, first + face->slots) && !line_cell(line, i).character; i++)
        lights |= (uint64_t)line_cell(line, i).lights << (i - first) * face->slot_lights;
    putchar(!lights ? ' ' : lights == face->dash ? '-' : '#');
    return i - 1;
}

static void print_line(const struct line *line, const char *before)
{
    printf(LABEL "%s\"", "shows", before);
    for (size_t i = 0; i < line->length; i++) {
        if (line_cell(line, i).character)
            print_character(line_cell(line, i).character);
        else
            i = print_lights(line, i);
        struct cell cell = line_cell(line, i);
        bool has_tail = cell.is_comma && !line->face->dot;
        fputs(cell.colon ? ":" : !cell.dot ? "" : has_tail ? "," : ".", stdout);
    }
    puts("\"");
}

void print_page(const struct panel_layout *panel, const struct page_layout *page,
                const struct value *value)
{
    struct instant now = instant_now();
    struct content content = {0};
    content_from_page(&content, page, value);
    struct line line;
    struct scroll scroll = {0};
    struct cell window[MAX_PANEL_SLOTS];
    draw_content(&line, &content, panel, now.mono, now);
    bool scrolls = scroll_window(&scroll, panel, &line, content.align, 0, 0, window) != NEVER;
    print_line(&line, scrolls ? "scrolling " : "");
    if (!scrolls)
        print_window(panel, window);
    content_clear(&content);
}
