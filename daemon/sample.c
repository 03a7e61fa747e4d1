#include "sample.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/ascii_digits.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "follow/convert.h"
#include "follow/pick.h"
#include "follow/timestamp.h"
#include "panel/draw.h"
#include "panel/scroll.h"
#include "protocol/topics.h"
#include "text/font.h"

#define LABEL "  %-8s "
#define MAX_LISTED_FIELDS 40
#define MAX_LISTED_DEPTH 8

/* Payloads come from anyone, and must not be able to command the terminal. */
static void print_row(const char *label, const char *before, const char *text)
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

/* Returns the reading, which the caller frees, or NULL. */
static char *try_picking(const struct follow_layout *follow, struct followed_message *message)
{
    struct cause cause;
    char *reading;
    enum pick pick = pick_reading(follow, message, &reading, &cause);
    bool is_unreadable = !message->text || (message->is_parsed && !message->json);
    if (follow->match.count && !is_unreadable && pick != PICK_NO_MATCH)
        print_row("match", "", follow->match.text);
    const char *step = pick == PICK_NO_MATCH                ? "match"
                       : follow->json_path && message->text ? "json"
                                                            : "payload";
    print_row(step, reading ? "" : "drops it: ",
              !reading   ? cause.text
              : *reading ? reading
                         : "(empty)");
    if (pick == PICK_NO_FIELD || pick == PICK_NO_MATCH)
        print_fields(message->json);
    return reading;
}

static void print_step(const char *step, const struct value *value, const struct cause *fault)
{
    char text[TIMESTAMP_SIZE];
    if (fault) {
        print_row(step, "drops it: ", fault->text);
    } else if (value->kind == VALUE_UNTIL || value->kind == VALUE_SINCE) {
        bool is_past = value->kind == VALUE_SINCE;
        timestamp_write(timestamp_choose(value->time, is_past, instant_now().wall), text);
        printf(LABEL "%s %.19sZ\n", step, is_past ? "since" : "until", text);
    } else if (value->kind == VALUE_DURATION) {
        printf(LABEL "%.15g seconds\n", step, (double)value->duration / SECOND);
    } else if (value->kind == VALUE_BAR) {
        printf(LABEL "a bar of %.15g %%\n", step, value->percent);
    } else if (value->kind >= VALUE_LED_OFF) {
        print_row(step, "",
                  value->kind == VALUE_LED_OFF  ? "off"
                  : value->kind == VALUE_LED_ON ? "on"
                                                : "flash");
    } else {
        print_row(step, "",
                  value->kind == VALUE_NONE      ? "(empty)"
                  : value->kind == VALUE_MISSING ? "(missing)"
                                                 : value->text);
    }
}

static void print_digits(const struct cell *cells, size_t count, uint64_t colons)
{
    uint16_t lamps[MAX_PANEL_DIGITS];
    for (size_t i = 0; i < count; i++) {
        lamps[i] = cells[i].segments;
        if (cells[i].colon)
            lamps[i] |= colons >> i & 1 ? SEG_DOT | LAMP_COLON : SEG_DOT;
    }
    for (unsigned row = 0; row < ASCII_DIGIT_ROWS; row++) {
        char *text = ascii_digits_row(lamps, count, row, '.');
        print_row("", "", text);
        free(text);
    }
}

static void print_line(const struct line *line, const char *before)
{
    printf(LABEL "%s\"", "shows", before);
    for (size_t i = 0; i < line->length; i++) {
        struct cell cell = line_cell(line, i);
        uint8_t strokes = cell.segments & ~SEG_DOT;
        if (cell.character == FONT_DEGREE)
            fputs("°", stdout);
        else if (cell.character >= ' ' && cell.character <= '~')
            putchar(cell.character);
        else
            putchar(!strokes ? ' ' : strokes == SEG_G ? '-' : '#');
        fputs(cell.colon ? ":" : cell.segments & SEG_DOT ? "." : "", stdout);
    }
    puts("\"");
}

static void print_page(const struct panel_layout *panel, const struct page_layout *page,
                       const struct value *value, const char *reading)
{
    struct instant now = instant_now();
    struct content content = {0};
    content_from_page(&content, page, value, now.wall);
    if (content.kind == CONTENT_NONE) {
        print_row("shows", "",
                  *reading ? "nothing: the page takes no turn" : "nothing: the page has no value");
        content_clear(&content);
        return;
    }
    struct line line;
    struct scroll scroll = {0};
    struct cell window[MAX_PANEL_DIGITS];
    draw_content(&line, &content, panel, now.mono, now);
    bool scrolls = scroll_window(&scroll, panel, &line, content.align, 0, 0, window) != NEVER;
    print_line(&line, scrolls ? "scrolling " : "");
    if (!scrolls)
        print_digits(window, panel->digit_count, wired_colons(panel));
    content_clear(&content);
}

/* Returns whether every step took the payload. */
static bool try_follower(const struct panel_layout *panel, const struct follow_layout *follow,
                         struct followed_message *message)
{
    printf("%s of panel %s follows %s\n", follow->label, panel->name, follow->topic);
    if (follow->would_loop) {
        print_row("topic", "drops it: ", "it reports what this page shows, which would loop");
        return false;
    }
    char *reading = try_picking(follow, message);
    struct value value = {0};
    struct cause cause;
    bool passed = reading && convert_reading(follow, reading, &value, print_step, &cause) == 0;
    if (!reading)
        print_row("shows", "", "what it showed before");
    else if (!follow->is_led)
        print_page(panel, &panel->pages[follow->index], &value, reading);
    else if (!passed)
        print_row("led", "", "off");
    free(value.text);
    free(reading);
    return passed;
}

static int refuse_name(const struct layout *layout, const char *name)
{
    fprintf(stderr, "segpaneld: no page or LED '%s' follows a topic", name);
    const char *separator = "; try ";
    for (unsigned i = 0; i < layout->panel_count; i++) {
        const struct panel_layout *panel = &layout->panels[i];
        for (unsigned j = 0; j < panel->follower_count; j++, separator = ", ")
            fprintf(stderr, "%s%s/%s", separator, panel->name, panel->followers[j]->name);
    }
    fputc('\n', stderr);
    return EX_USAGE;
}

/* What is over the limit is only counted, for the message that refuses it. */
static char *read_input(size_t *length)
{
    if (isatty(STDIN_FILENO))
        fputs("Paste the payload, then press Ctrl-D on a line of its own.\n", stderr);
    char *bytes = xcalloc(MAX_FOLLOWED_PAYLOAD, 1), rest[BUFSIZ];
    *length = fread(bytes, 1, MAX_FOLLOWED_PAYLOAD, stdin);
    while (!feof(stdin) && !ferror(stdin) && *length < (size_t)1 << 28)
        *length += fread(rest, 1, sizeof rest, stdin);
    return bytes;
}

int sample_try(const struct layout *layout, const char *name, const char *payload)
{
    struct followed_message message = {.payload = payload, .length = payload ? strlen(payload) : 0};
    char *input = NULL;
    bool is_known = false, passed = true;
    for (unsigned i = 0; i < layout->panel_count; i++) {
        const struct panel_layout *panel = &layout->panels[i];
        /* A page and an LED may share a name. */
        for (unsigned j = 0; j < panel->follower_count; j++) {
            if (!same_text(topic_below(name, panel->name), panel->followers[j]->name))
                continue;
            if (!message.payload)
                message.payload = input = read_input(&message.length);
            passed &= try_follower(panel, panel->followers[j], &message);
            is_known = true;
        }
    }
    followed_message_clear(&message);
    free(input);
    return !is_known ? refuse_name(layout, name) : passed ? EX_OK : EX_DATAERR;
}
