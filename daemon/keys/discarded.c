#include "keys/discarded.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct discarded_key {
    char *chip_name, *chip_place; /* a reload may rename the chip, or rewire it */
    unsigned key;
    unsigned code; /* equal for the keys of one code */
    bool ends_code;
    int64_t timeout, expiry;
};

static char *place_of(const struct chip_layout *chip)
{
    const struct segpanel_config *config = &chip->config;
    return xasprintf("%s %s %d %s %s", chip->bus_name, config->device ? config->device : "",
                     config->address, config->cs ? config->cs : "",
                     config->data ? config->data : "");
}

static void add_entry_keys(struct discarded_keys *keys, const struct panel_layout *panel,
                           struct discarded_key added)
{
    for (unsigned i = 0; panel && i < panel->key_count; i++) {
        const struct key_layout *key = &panel->keys[i];
        if (key->entry_role == ENTRY_NONE)
            continue;
        added.chip_name = xstrdup(key->chip->name);
        added.chip_place = place_of(key->chip);
        added.key = key->key;
        added.ends_code = key->entry_role == ENTRY_SUBMIT || key->entry_role == ENTRY_CLEAR;
        *APPEND(keys->list, keys->count) = added;
    }
}

void discarded_keys_add(struct discarded_keys *keys, const struct panel_layout *old,
                        const struct panel_layout *next, int64_t expiry)
{
    struct discarded_key added = {
        .code = keys->count, .timeout = old->entry.timeout, .expiry = expiry};
    /* A key that both have is found first in its old role, which the typist knows. */
    add_entry_keys(keys, old, added);
    add_entry_keys(keys, next, added);
}

bool discarded_keys_take(struct discarded_keys *keys, const struct chip_layout *chip, unsigned key,
                         int64_t now)
{
    if (!keys->count)
        return false;
    char *place = place_of(chip);
    const struct discarded_key *pressed = NULL;
    bool any_is_left = false;
    for (unsigned i = 0; !pressed && i < keys->count; i++) {
        const struct discarded_key *other = &keys->list[i];
        any_is_left |= now < other->expiry;
        if (now < other->expiry && other->key == key &&
            (strcmp(other->chip_name, chip->name) == 0 || strcmp(other->chip_place, place) == 0))
            pressed = other;
    }
    free(place);
    for (unsigned i = 0; pressed && i < keys->count; i++)
        if (keys->list[i].code == pressed->code)
            keys->list[i].expiry = pressed->ends_code ? now : now + pressed->timeout;
    if (!any_is_left)
        discarded_keys_clear(keys);
    return pressed;
}

void discarded_keys_clear(struct discarded_keys *keys)
{
    for (unsigned i = 0; i < keys->count; i++) {
        free(keys->list[i].chip_name);
        free(keys->list[i].chip_place);
    }
    free(keys->list);
    *keys = (struct discarded_keys){0};
}
