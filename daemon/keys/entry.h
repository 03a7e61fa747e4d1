/* A code being typed. */
#pragma once

#include "panel/view.h"

/* Start from zeros. */
struct entry {
    char code[MAX_CODE_LENGTH + 1];
    unsigned length;
    int64_t expiry;
};

/* Takes a press of one of the entry's keys. If it returns true, send `code`, then wipe it. */
bool entry_press(struct entry *entry, const struct panel_layout *panel,
                 const struct key_layout *key, int64_t now);
void entry_wipe(struct entry *entry);
/* Wipes a code that was abandoned. Returns when it should next be called, or NEVER. */
int64_t entry_advance(struct entry *entry, int64_t now);
/* Draws the end of the code, if there is one, in place of what the digits show. */
void entry_draw(const struct entry *entry, const struct panel_layout *panel, bool masked,
                struct view *view);
