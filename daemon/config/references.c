#include "config/references.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ini/names.h"
#include "ini/spelling.h"

struct panel_layout *require_section_panel(const struct builder *builder,
                                           const struct section *section, const char *example,
                                           const char **name)
{
    const char *slash = strchr(section->name, '/'), *type = section_type_names[section->type];
    if (!slash) {
        refuse_section(section, "name the panel and the %s, as in [%s %s/%s]", type, type,
                       builder->layout->panels[0].name, example);
        return NULL;
    }
    char *panel_name = allocated(strndup(section->name, slash - section->name));
    struct panel_layout *panel = require_panel(builder, section, panel_name);
    free(panel_name);
    *name = slash + 1;
    return panel;
}

/* The panel's key that `chip` calls `name`, or NULL. */
static struct key_layout *key_on_chip(const struct builder *builder, struct panel_layout *panel,
                                      const struct chip_layout *chip, const char *name)
{
    int key = chip ? chip_key_named(builder, chip, name) : -1;
    const struct key_claim *use = key < 0 ? NULL : &builder->claims[chip->index].keys[key];
    return use && use->claim.panel == panel ? &panel->keys[use->position] : NULL;
}

/* "front:k1" or "front-k1" */
static struct key_layout *key_by_full_name(const struct builder *builder,
                                           struct panel_layout *panel, const char *name)
{
    const char *separator = strrchr(name, strchr(name, ':') ? ':' : '-');
    if (!separator)
        return NULL;
    char *chip_name = allocated(strndup(name, separator - name));
    const struct chip_layout *chip = chip_named(builder->layout, chip_name);
    free(chip_name);
    return key_on_chip(builder, panel, chip, separator + 1);
}

struct key_layout *find_key(const struct builder *builder, struct panel_layout *panel,
                            const char *name, struct cause *cause)
{
    unsigned position;
    if (name_table_find(builder->key_names[panel - builder->layout->panels], name, &position))
        return &panel->keys[position];
    struct key_layout *found = key_by_full_name(builder, panel, name);
    if (found)
        return found;
    for (unsigned i = 0; i < panel->chip_count; i++) {
        struct key_layout *key = key_on_chip(builder, panel, panel->chips[i], name);
        if (key && found) {
            refuse(cause, "several chips have a key '%s'; write it as in %s:%s", name,
                   found->chip->name, name);
            return NULL;
        }
        found = key ? key : found;
    }
    if (!found)
        refuse(cause,
               "[panel %s] has no key '%s'; check the name, and the panel's 'keys' and "
               "key.NAME lines",
               panel->name, abridged(name).text);
    return found;
}
