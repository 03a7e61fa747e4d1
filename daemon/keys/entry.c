#include "keys/entry.h"

#include <string.h>

#include "panel/draw.h"
#include "panel/scroll.h"

static bool has_submit_key(const struct panel_layout *panel)
{
    for (unsigned i = 0; i < panel->key_count; i++)
        if (panel->keys[i].entry_role == ENTRY_SUBMIT)
            return true;
    return false;
}

bool entry_press(struct entry *entry, const struct panel_layout *panel,
                 const struct key_layout *key, int64_t now)
{
    entry->expiry = now + panel->entry.timeout;
    switch (key->entry_role) {
    case ENTRY_CHARACTER:
        if (entry->length < panel->entry.max_length)
            entry->code[entry->length++] = key->entry_character;
        return entry->length == panel->entry.max_length && !has_submit_key(panel);
    case ENTRY_SUBMIT:
        return entry->length > 0;
    case ENTRY_BACKSPACE:
        if (entry->length > 0)
            entry->code[--entry->length] = '\0';
        break;
    case ENTRY_CLEAR:
        entry_wipe(entry);
        break;
    case ENTRY_NONE:
        break;
    }
    return false;
}

void entry_wipe(struct entry *entry)
{
    explicit_bzero(entry, sizeof(*entry));
}

int64_t entry_advance(struct entry *entry, int64_t now)
{
    if (entry->length > 0 && now >= entry->expiry)
        entry_wipe(entry);
    return entry->length > 0 ? entry->expiry : NEVER;
}

/* A number reads as it would on a page. In a code, each press takes one cell, be it a dot. */
static void lay_out_typed(struct line *line, const struct panel_layout *panel, const char *typed,
                          bool masked)
{
    struct content number = {CONTENT_TEXT, .text = (char *)typed, .decimals = KEEP_DECIMALS};
    line_start(line, panel->face);
    if (panel->entry.into)
        draw_content(line, &number, panel, 0, (struct instant){0});
    for (; !panel->entry.into && *typed; typed++)
        line_add_alone(line, masked ? '-' : *typed);
}

void entry_draw(const struct entry *entry, const struct panel_layout *panel, bool masked,
                struct view *view)
{
    if (entry->length == 0 || view->is_lamp_test)
        return;

    struct line line;
    const char *tail = entry->code;
    do
        lay_out_typed(&line, panel, tail, masked);
    while (line.width > panel_width(panel) && *tail++);

    struct cell window[MAX_PANEL_SLOTS];
    scroll_place(panel, &line, ALIGN_LEFT, window);
    draw_nothing(view);
    view->flash = 0;
    if (panel->digit_count)
        view->layer = LAYER_ENTRY;
    draw_window(panel, window, view);
    draw_only_wired(panel, view);
}
