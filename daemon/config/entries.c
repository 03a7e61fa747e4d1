/* [entry PANEL] */
#include <string.h>

#include "config/builder.h"
#include "ini/spelling.h"
#include "ini/values.h"

static bool assign(const struct builder *builder, struct panel_layout *panel,
                   const struct setting *setting, char *item, enum entry_role role)
{
    char character = 0;
    if (role == ENTRY_CHARACTER) {
        size_t length = strlen(item);
        if (length < 3 || item[length - 2] != ':')
            return refuse_setting(setting, "'%s' is not a key and one character, as in k1:1",
                                  abridged(item).text);
        character = item[length - 1];
        item[length - 2] = '\0';
    }
    struct cause cause;
    struct key_layout *key = find_key(builder, panel, item, &cause);
    if (!key)
        return refuse_setting(setting, "%s", cause.text);
    if (key->entry_role != ENTRY_NONE)
        return refuse_setting(setting, "key '%s' is already used in this entry; give it one job",
                              item);
    key->entry_role = role;
    key->entry_character = character;
    return true;
}

static void read_role(const struct builder *builder, struct panel_layout *panel,
                      const struct setting *setting, enum entry_role role)
{
    for (char **item = value_list(setting); *item && assign(builder, panel, setting, *item, role);)
        item++;
}

static const struct value_layout *read_into(const struct layout *layout,
                                            const struct panel_layout *panel,
                                            const struct setting *setting)
{
    if (!value_word(setting))
        return NULL;
    const struct value_layout *value = layout_find_value(layout, setting->value);
    if (!value || !value->control || value->control->kind == CONTROL_CHOICE)
        refuse_setting(setting, "name a [value] that holds a number, a timer or a set-point");
    else if (section_find(setting->section, "mask"))
        refuse_setting(section_find(setting->section, "mask"),
                       "a number that goes into a value is always shown; remove the line");
    for (const struct key_layout *key = panel->keys; key < panel->keys + panel->key_count; key++)
        if (!strchr("0123456789.-:", key->entry_character))
            refuse_setting(setting, "key %s types '%c', which is no part of a number", key->name,
                           key->entry_character);
    return value;
}

void build_entry(struct builder *builder, struct section *section)
{
    struct panel_layout *panel = require_panel(builder, section, section->name);
    if (!panel)
        return;
    read_role(builder, panel, section_take(section, "keys"), ENTRY_CHARACTER);
    read_role(builder, panel, section_take(section, "submit"), ENTRY_SUBMIT);
    read_role(builder, panel, section_take(section, "backspace"), ENTRY_BACKSPACE);
    read_role(builder, panel, section_take(section, "clear"), ENTRY_CLEAR);
    const struct setting *max_length = section_take(section, "max_length");
    struct entry_layout *entry = &panel->entry;
    entry->enabled = true;
    entry->max_length = value_integer(max_length, 1, MAX_CODE_LENGTH, MAX_CODE_LENGTH);
    entry->timeout =
        value_duration(section_take(section, "timeout"), 10 * MILLISECOND, DAY, 10 * SECOND);
    entry->into = read_into(builder->layout, panel, section_take(section, "into"));
    entry->mask = value_boolean(section_take(section, "mask"), !entry->into);
    section_finish(section);
    if (!section_find(section, "keys"))
        refuse_section(section, "no key types anything; add a line such as 'keys = k1:1, k2:2'");
    if (!section_find(section, "submit") && !max_length)
        refuse_section(section, "nothing ends a code; add a 'submit' key, or 'max_length'");
}
