#include "keys/entry.h"

#include <string.h>

#include "panel/panel.h"

#define MASK_GLYPH 0x40 /* a dash */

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

/* One at a time, so that each press takes one digit, be it a dot. */
static uint8_t glyph_of(char character)
{
    uint8_t glyph = 0;
    segpanel_text_render((char[]){character, '\0'}, &glyph, 1);
    return glyph;
}

void entry_draw(const struct entry *entry, const struct panel_layout *panel, bool masked,
                struct view *view)
{
    if (entry->length == 0 || view->is_lamp_test)
        return;

    unsigned shown = entry->length < panel->digit_count ? entry->length : panel->digit_count;
    const char *tail = entry->code + entry->length - shown;

    memset(view->segments, 0, sizeof(view->segments));
    view->colons = 0;
    view->flash = 0;
    view->blinking_marks = 0;
    if (panel->entry.into && panel->digit_count) {
        panel_draw_typed(panel, entry->code, view);
        return;
    }
    for (unsigned i = 0; i < shown; i++)
        view->segments[i] = masked ? MASK_GLYPH : glyph_of(tail[i]);
}
