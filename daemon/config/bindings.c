/* [key PANEL/NAME], and [key PANEL/NAME+NAME] for a chord. */
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"

const char *const gesture_names[GESTURE_COUNT] = {
    [GESTURE_PRESS] = "press", [GESTURE_RELEASE] = "release", [GESTURE_REPEAT] = "repeat",
    [GESTURE_LONG] = "long",   [GESTURE_DOUBLE] = "double",   [GESTURE_SHORT] = "short",
};

static bool read_key(const struct builder *builder, const struct section *section,
                     struct panel_layout *panel, const char *name, unsigned *index)
{
    struct cause cause;
    const struct key_layout *key = find_key(builder, panel, name, &cause);
    if (!key)
        return refuse_section(section, "%s", cause.text);
    *index = key - panel->keys;
    return key->entry_role == ENTRY_NONE ||
           refuse_section(section, "this key is used in [entry %s]; give it one job", panel->name);
}

static bool read_keys(const struct builder *builder, const struct section *section,
                      struct panel_layout *panel, const char *names, struct key_binding *binding)
{
    struct pool *pool = &builder->document->pool;
    char *second = pool_keep(pool, xstrdup(names));
    const char *first = strsep(&second, "+");
    if (second && (strpbrk(second, "+ ") || strchr(first, ' ')))
        return refuse_section(section, "a chord is two keys with no space, as in up+down");
    if (!read_key(builder, section, panel, first, &binding->key) ||
        !read_key(builder, section, panel, second ? second : first, &binding->partner))
        return false;
    const char *name = panel->keys[binding->key].name;
    binding->name =
        second ? pool_keep(pool, xasprintf("%s+%s", name, panel->keys[binding->partner].name))
               : name;
    return !second || binding->key != binding->partner ||
           refuse_section(section, "a chord is two different keys; for one key pressed twice, "
                                   "write 'double'");
}

void build_binding(struct builder *builder, struct section *section)
{
    const char *names;
    struct key_binding binding = {.line = section->line};
    struct panel_layout *panel = require_section_panel(builder, section, "k1", &names);
    if (!panel || !read_keys(builder, section, panel, names, &binding))
        return;
    const struct key_binding *twin = panel_find_binding(panel, binding.key, binding.partner);
    if (twin)
        refuse_section(section, "line %u already gives this key an action; merge the sections",
                       twin->line);
    bool acts = false;
    for (enum gesture gesture = GESTURE_PRESS; gesture < GESTURE_COUNT; gesture++) {
        if (binding.key == binding.partner || gesture == GESTURE_PRESS || gesture == GESTURE_LONG ||
            gesture == GESTURE_SHORT)
            binding.on[gesture] = read_actions(builder, section, gesture_names[gesture],
                                               panel - builder->layout->panels, NULL);
        acts |= binding.on[gesture] != NULL;
    }
    if (section_finish(section) && !acts)
        refuse_section(section, "the key does nothing; add a line such as 'press = turn next'");
    *APPEND(panel->bindings, panel->binding_count) = binding;
}
