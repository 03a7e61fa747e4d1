#include "config/builder.h"

#include <string.h>

#include "base/memory.h"
#include "ini/spelling.h"

unsigned chain_length(const struct chip_layout *chip)
{
    return chip->config.chain ? chip->config.chain : 1;
}

unsigned digits_per_link(const struct chip_layout *chip)
{
    return chip->digit_count / chain_length(chip);
}

const struct chip_layout *chip_named(const struct layout *layout, const char *name)
{
    int index = name_table_find(layout->chip_names, name);
    return index < 0 ? NULL : &layout->chips[index];
}

const struct chip_layout *require_chip(const struct builder *builder, const struct setting *setting,
                                       const char *name)
{
    const struct layout *layout = builder->layout;
    int index = name_table_find(layout->chip_names, name);
    if (index >= 0) {
        builder->claims[index].is_mentioned = true;
        return &layout->chips[index];
    }
    struct guess guess = {.word = name};
    for (unsigned i = 0; i < layout->chip_count; i++)
        guess_consider(&guess, layout->chips[i].name);
    refuse_setting(setting, "there is no [chip %s]%s", abridged(name).text,
                   did_you_mean(&guess).text);
    return NULL;
}

struct panel_layout *require_panel(const struct builder *builder, const struct section *section,
                                   const char *name)
{
    const struct layout *layout = builder->layout;
    int index = name_table_find(layout->panel_names, name);
    if (index >= 0)
        return &layout->panels[index];
    struct guess guess = {.word = name};
    for (unsigned i = 0; i < layout->panel_count; i++)
        guess_consider(&guess, layout->panels[i].name);
    refuse_section(section, "there is no panel '%s'%s", abridged(name).text,
                   did_you_mean(&guess).text);
    return NULL;
}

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
    *name = slash + 1;
    return require_panel(builder, section, pool_keep(&builder->document->pool, panel_name));
}

void list_chip_once(const struct chip_layout ***chips, unsigned *count,
                    const struct chip_layout *chip)
{
    for (unsigned i = *count; i-- > 0;) {
        if ((*chips)[i] == chip)
            return;
    }
    *APPEND(*chips, *count) = chip;
}

struct value_layout *add_value(struct builder *builder, const struct panel_layout *panel,
                               const struct section *section, const char *name, const char *key)
{
    struct layout *layout = builder->layout;
    struct pool *pool = &builder->document->pool;
    struct value_layout *value = pool_keep(pool, xcalloc(1, sizeof *value));
    *value = (struct value_layout){
        .index = layout->value_count,
        .panel = panel - layout->panels,
        .owner = section->type,
        .name = name,
        .label = pool_keep(pool, xasprintf("%s %s%s%s", section_type_names[section->type], name,
                                           key ? ", " : "", key ? key : "")),
        .line = section->line,
        .source = SOURCE_EXPRESSION,
    };
    *APPEND(layout->values, layout->value_count) = value;
    return value;
}
