/* A panel's `keys = front, side` and `key.ok = front:k5`. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "config/boards.h"
#include "config/builder.h"
#include "ini/names.h"
#include "ini/spelling.h"
#include "ini/values.h"

void prepare_key_claims(struct chip_claims *claims, const struct chip_layout *chip)
{
    unsigned count = 0;
    while (segpanel_model_key_name(chip->config.model, count))
        count++;
    claims->keys = xcalloc(count, sizeof *claims->keys);
}

static void claim_key(struct builder *builder, struct panel_layout *panel,
                      const struct chip_layout *chip, unsigned key, unsigned line)
{
    builder->claims[chip->index].keys[key] = (struct key_claim){{panel, line}, panel->key_count};
    *APPEND(panel->keys, panel->key_count) = (struct key_layout){.chip = chip, .key = key};
}

/* A chip's keys as a whole are those of its board, unless that lists none. */
static const struct panel_layout *board_keys(const struct builder *builder,
                                             const struct chip_layout *chip)
{
    const struct board *board = builder->claims[chip->index].board;
    return board && board->panel.key_count ? &board->panel : NULL;
}

/* What the board calls a key, or NULL. */
static const char *name_on_board(const struct builder *builder, const struct key_layout *key)
{
    const struct panel_layout *board = board_keys(builder, key->chip);
    for (unsigned i = 0; board && i < board->key_count; i++) {
        if (board->keys[i].key == key->key && board->keys[i].is_named)
            return board->keys[i].name;
    }
    return NULL;
}

/* By its name on the chip's board or in the datasheet. Negative if there is none. */
static int chip_key_named(const struct builder *builder, const struct chip_layout *chip,
                          const char *name)
{
    const struct panel_layout *board = board_keys(builder, chip);
    for (unsigned i = 0; board && i < board->key_count; i++) {
        if (strcasecmp(board->keys[i].name, name) == 0)
            return board->keys[i].key;
    }
    int key = segpanel_model_key_find(chip->config.model, name);
    bool lacks_line = chip->config.lines && key >= (int)segpanel_config_key_count(&chip->config);
    return lacks_line ? -1 : key;
}

static const struct chip_layout *require_keys(const struct builder *builder,
                                              const struct setting *setting, const char *name)
{
    const struct chip_layout *chip = require_chip(builder, setting, name);
    if (!chip || segpanel_model_key_count(chip->config.model))
        return chip;
    refuse_setting(setting, "[chip %s] is %s%s, which reads no keys", chip->name,
                   chip_is_plain(chip) ? "a set of " : "a ",
                   segpanel_model_name(chip->config.model));
    return NULL;
}

static bool refuse_used(const struct setting *setting, const struct chip_layout *chip, unsigned key,
                        const struct claim *claim)
{
    return refuse_setting(setting,
                          "key %s:%s is already used by [panel %s] on line %u; a key can be used "
                          "once, so share a chip's keys out with key.NAME lines",
                          chip->name, segpanel_model_key_name(chip->config.model, key),
                          claim->panel->name, claim->line);
}

bool use_all_keys(struct builder *builder, struct panel_layout *panel,
                  const struct chip_layout *chip, const struct setting *setting)
{
    struct chip_claims *claims = &builder->claims[chip->index];
    const struct panel_layout *board = board_keys(builder, chip);
    unsigned count = board ? board->key_count : segpanel_config_key_count(&chip->config);
    claims->keys_panel = panel;
    for (unsigned i = 0; i < count; i++) {
        unsigned key = board ? board->keys[i].key : i;
        if (!claims->keys[key].claim.panel)
            claim_key(builder, panel, chip, key, setting ? setting->line : claims->section->line);
        else if (setting)
            return refuse_used(setting, chip, key, &claims->keys[key].claim);
    }
    return true;
}

static bool add_chip(struct builder *builder, struct panel_layout *panel,
                     const struct setting *setting, const char *name)
{
    if (strchr(name, ':'))
        return refuse_setting(setting, "list whole chips here; add one key with 'key.NAME = %s'",
                              abridged(name).text);
    const struct chip_layout *chip = require_keys(builder, setting, name);
    return chip && use_all_keys(builder, panel, chip, setting);
}

static bool refuse_missing_input(const struct setting *setting, const struct chip_layout *chip,
                                 const char *name)
{
    struct guess guess = {.word = strncasecmp(name, "key_", 4) == 0 ? name + 4 : name};
    const char *known;
    for (unsigned key = 0; (known = segpanel_model_key_name(chip->config.model, key)); key++)
        guess_consider(&guess, known);
    return refuse_setting(
        setting, "[chip %s] has no key '%s'; segpaneld --identify names each key that is pressed%s",
        chip->name, abridged(name).text, did_you_mean(&guess).text);
}

static bool refuse_missing(const struct builder *builder, const struct setting *setting,
                           const struct chip_layout *chip, const char *name)
{
    const struct panel_layout *board = board_keys(builder, chip);
    if (board)
        return refuse_setting(setting, "[chip %s] has no key '%s'; its board's keys are %s to %s",
                              chip->name, abridged(name).text, board->keys[0].name,
                              board->keys[board->key_count - 1].name);
    const struct segpanel_model *model = chip->config.model;
    unsigned count = segpanel_config_key_count(&chip->config), ordinary = count;
    if (chip->config.bus == SEGPANEL_BUS_INPUT)
        return refuse_missing_input(setting, chip, name);
    if (segpanel_model_features(model) & SEGPANEL_FEATURE_ENCODER)
        return refuse_setting(
            setting,
            "[chip %s] has no key '%s'; its keys are cw, ccw and, with a 'button' line, push",
            chip->name, abridged(name).text);
    while (segpanel_model_key_traits(model, ordinary - 1) & SEGPANEL_KEY_IS_FUNCTION)
        ordinary--;
    return refuse_setting(setting, "[chip %s] has no key '%s'; its keys are %s to %s%s", chip->name,
                          abridged(name).text, segpanel_model_key_name(model, 0),
                          segpanel_model_key_name(model, ordinary - 1),
                          ordinary < count ? " and f0 to f7" : "");
}

static bool name_key(struct builder *builder, struct panel_layout *panel,
                     const struct setting *setting, char *reference)
{
    const struct chip_layout *chip = require_keys(builder, setting, strsep(&reference, ":"));
    if (!chip)
        return false;
    int index = chip_key_named(builder, chip, reference);
    if (index < 0)
        return refuse_missing(builder, setting, chip, reference);
    struct key_claim *use = &builder->claims[chip->index].keys[index];
    if (!use->claim.panel)
        claim_key(builder, panel, chip, index, setting->line);
    else if (use->claim.panel != panel || panel->keys[use->position].is_named)
        return refuse_used(setting, chip, index, &use->claim);
    use->claim.line = setting->line;
    panel->keys[use->position].name = setting_name(setting);
    panel->keys[use->position].is_named = true;
    return true;
}

static void read_named_key(struct builder *builder, struct panel_layout *panel,
                           const struct setting *setting)
{
    char **items = value_list(setting);
    if (!is_fit_name(setting_name(setting)))
        refuse_setting(setting, "this name is unfit for a topic; " NAME_RULE);
    else if (strcmp(setting_name(setting), "set") == 0)
        refuse_setting(setting, "a topic that ends in /set is a command; choose another name, "
                                "such as key.setup");
    else if (!items[0] || !strchr(items[0], ':') || items[1])
        refuse_setting(setting,
                       "write one key as CHIP:KEY, as in %s:k1; a button on a GPIO line needs a "
                       "[chip] with 'model = buttons'",
                       builder->layout->chips[0].name);
    else
        name_key(builder, panel, setting, items[0]);
}

static bool has_several_whole_chips(const struct builder *builder, const struct panel_layout *panel)
{
    const struct chip_layout *first = NULL;
    for (unsigned i = 0; i < panel->key_count; i++) {
        const struct chip_layout *chip = panel->keys[i].chip;
        if (builder->claims[chip->index].keys_panel != panel)
            continue;
        if (first && chip != first)
            return true;
        first = chip;
    }
    return false;
}

static void name_other_keys(const struct builder *builder, struct panel_layout *panel)
{
    bool needs_chip_name = has_several_whole_chips(builder, panel);
    for (unsigned i = 0; i < panel->key_count; i++) {
        struct key_layout *key = &panel->keys[i];
        if (key->is_named)
            continue;
        const char *name = name_on_board(builder, key);
        key->is_named = name != NULL;
        if (!name)
            name = segpanel_model_key_name(key->chip->config.model, key->key);
        key->name =
            pool_keep(&builder->document->pool,
                      needs_chip_name ? xasprintf("%s-%s", key->chip->name, name) : xstrdup(name));
    }
}

static unsigned line_of(const struct builder *builder, const struct key_layout *key)
{
    return builder->claims[key->chip->index].keys[key->key].claim.line;
}

void name_keys(struct builder *builder, struct panel_layout *panel)
{
    name_other_keys(builder, panel);
    json_t **names = &builder->key_names[panel - builder->layout->panels];
    for (unsigned i = 0; i < panel->key_count; i++) {
        const struct key_layout *key = &panel->keys[i];
        unsigned line = line_of(builder, key);
        if (!is_fit_name(key->name))
            refuse_line(builder->document, line,
                        "the key name '%s' is longer than the limit of %d characters; shorten the "
                        "chip's name",
                        key->name, MAX_NAME_LENGTH);
        int twin = name_table_find(*names, key->name);
        if (twin < 0) {
            name_table_add(names, key->name, i);
            continue;
        }
        unsigned twin_line = line_of(builder, &panel->keys[twin]);
        refuse_line(builder->document, MAX(line, twin_line),
                    "duplicate key name '%s', which line %u gives too; rename one of the keys",
                    key->name, MIN(line, twin_line));
    }
}

void build_keys(struct builder *builder, struct panel_layout *panel, struct section *section)
{
    const struct setting *chips = section_take(section, "keys");
    if (!value_is_none(chips) || chip_named(builder->layout, chips->value))
        for (char **name = value_list(chips); *name && add_chip(builder, panel, chips, *name);)
            name++;
    for (struct setting *at = NULL; (at = section_take_next(section, "key.NAME", at));)
        read_named_key(builder, panel, at);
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

/* An input device's rarer keys belong to a panel only if it names them. */
static const struct chip_layout *input_with_key(const struct panel_layout *panel, const char *name)
{
    for (unsigned i = 0; i < panel->chip_count; i++) {
        const struct segpanel_config *config = &panel->chips[i]->config;
        if (config->bus == SEGPANEL_BUS_INPUT && segpanel_model_key_find(config->model, name) >= 0)
            return panel->chips[i];
    }
    return NULL;
}

struct key_layout *find_key(const struct builder *builder, struct panel_layout *panel,
                            const char *name, struct cause *cause)
{
    int position = name_table_find(builder->key_names[panel - builder->layout->panels], name);
    if (position >= 0)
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
    const struct chip_layout *input = found ? NULL : input_with_key(panel, name);
    if (input)
        refuse(cause, "[panel %s] lacks the key '%s'; add 'key.%s = %s:%s' to it", panel->name,
               name, name, input->name, name);
    else if (!found)
        refuse(cause,
               "[panel %s] has no key '%s'; check the name, and the panel's 'keys' and "
               "key.NAME lines",
               panel->name, abridged(name).text);
    return found;
}
