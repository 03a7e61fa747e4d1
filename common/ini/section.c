/* A section's reader consumes the keys that it knows; what is left is a mistake. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "ini/document.h"
#include "ini/spelling.h"

static void learn_key(struct document *document, const char *key)
{
    assert(document->known_key_count < MAX_KNOWN_KEYS);
    document->known_keys[document->known_key_count++] = key;
}

static struct setting *find_from(struct setting *setting, const char *key)
{
    while (setting && strcasecmp(setting->key, key) != 0)
        setting = setting->next;
    return setting;
}

const struct setting *section_find(const struct section *section, const char *key)
{
    return section && key ? find_from(section->settings, key) : NULL;
}

const struct setting *section_find_any(const struct section *section, const char *const *keys)
{
    while (*keys && !section_find(section, *keys))
        keys++;
    return section_find(section, *keys);
}

void *keep_with(const struct setting *setting, void *block)
{
    return pool_keep(&setting->section->document->pool, block);
}

void section_add_default(struct section *section, const struct setting *setting, unsigned line)
{
    if (section_find(section, setting->key))
        return;
    struct pool *pool = &section->document->pool;
    struct setting *copy = pool_keep(pool, xcalloc(1, sizeof *copy));
    *copy = (struct setting){.next = section->settings,
                             .section = section,
                             .key = pool_keep(pool, xstrdup(setting->key)),
                             .value = pool_keep(pool, xstrdup(setting->value)),
                             .line = line,
                             .quoted = setting->quoted};
    section->settings = copy;
}

struct setting *section_take(struct section *section, const char *key)
{
    if (!section)
        return NULL;
    learn_key(section->document, key);
    struct setting *setting = find_from(section->settings, key);
    if (!setting)
        return NULL;
    setting->taken = true;
    const struct setting *again = find_from(setting->next, key);
    if (again)
        refuse_setting(again, "duplicate of line %u; keep one of them", setting->line);
    return setting;
}

struct setting *section_take_each(struct section *section, const char *key,
                                  struct setting *previous)
{
    if (!previous)
        learn_key(section->document, key);
    struct setting *setting = find_from(previous ? previous->next : section->settings, key);
    if (setting)
        setting->taken = true;
    return setting;
}

struct setting *section_take_next(struct section *section, const char *pattern,
                                  struct setting *previous)
{
    if (!previous)
        learn_key(section->document, pattern);
    size_t stem = strcspn(pattern, ".") + 1;
    struct setting *setting = previous ? previous->next : section->settings;
    while (setting && strncasecmp(setting->key, pattern, stem) != 0)
        setting = setting->next;
    if (!setting || section->document->failed)
        return NULL;
    setting->taken = true;
    return setting;
}

const char *setting_name(const struct setting *setting)
{
    return setting->key + strcspn(setting->key, ".") + 1;
}

/* "leds.alarm" is compared with "led.NAME" as "leds.NAME". */
static const char *nearest_key(const struct document *document, const char *key)
{
    struct guess guess = {.word = key};
    for (unsigned i = 0; i < document->known_key_count; i++) {
        const char *known = document->known_keys[i], *variable = strchr(known, '.');
        char stem[32];
        guess.word = key;
        if (variable && strpbrk(key, "._- ")) {
            snprintf(stem, sizeof stem, "%.*s%s", (int)strcspn(key, "._- "), key, variable);
            guess.word = stem;
        }
        guess_consider(&guess, known);
    }
    return guess.best;
}

static void refuse_unknown(const struct setting *setting)
{
    struct document *document = setting->section->document;
    const char *type = section_type_names[setting->section->type];
    const char *nearest = nearest_key(document, setting->key);
    struct phrase known = listed(document->known_keys, document->known_key_count);
    if (nearest)
        refuse_line(document, setting->line, "unknown key '%s' in [%s]; did you mean '%s'?",
                    abridged(setting->key).text, type, nearest);
    /* Do not repeat a key that may be part of a password: "password se=cret", or a wrapped line. */
    else if (setting->section->type == SECTION_MQTT || strpbrk(setting->key, " \"'") ||
             (strcasestr(setting->key, "pass") && strcasecmp(setting->key, "password") != 0))
        refuse_line(document, setting->line, "unknown key in [%s], which takes %s", type,
                    known.text);
    else
        refuse_line(document, setting->line, "unknown key '%s' in [%s], which takes %s",
                    abridged(setting->key).text, type, known.text);
}

/* The keys that people add later. "led" stands for every led.NAME. */
static const char *const *const keys_of[SECTION_TYPE_COUNT] = {
    [SECTION_DAEMON] = (const char *const[]){"node", "state_dir", NULL},
    [SECTION_MQTT] = (const char *const[]){"host", "port", "username", "password_file", "tls",
                                           "ca_file", "keepalive", "qos", "key_max_age", NULL},
    [SECTION_HOMEASSISTANT] = (const char *const[]){"discovery", NULL},
    [SECTION_CHIP] = (const char *const[]){"address", "speed", "key_int", "chain", "poll",
                                           "refresh", "segments", "dots", "face", "wiring", NULL},
    [SECTION_PANEL] =
        (const char *const[]){"digits", "keys", "key", "led", "colon", "upside_down", "scroll_step",
                              "lifetime", "groups", "rotate", "night", "night_brightness",
                              "night_wake", "publish_frames", "max_brightness", NULL},
};

static const char *find_key(const char *const *keys, const char *key)
{
    size_t stem = strcspn(key, ".");
    for (; keys && *keys; keys++)
        if (strlen(*keys) == stem && strncasecmp(key, *keys, stem) == 0)
            return *keys;
    return NULL;
}

/* A line that is added at the end of a file lands in whichever section is last. */
static void refuse_if_misplaced(const struct setting *setting)
{
    const struct section *section = setting->section;
    for (enum section_type home = 0; home < SECTION_TYPE_COUNT; home++) {
        const char *key = find_key(keys_of[home], setting->key);
        if (!key || home == section->type)
            continue;
        /* A chip's own panel has the chip's name, and a page's name starts with its panel's. */
        const char *name = home == SECTION_PANEL && *section->name         ? section->name
                           : home == SECTION_PANEL || home == SECTION_CHIP ? "NAME"
                                                                           : "";
        refuse_line(section->document, setting->line,
                    "'%s' belongs in a [%s] section; move it under a line [%s%s%.*s]", key,
                    section_type_names[home], section_type_names[home], *name ? " " : "",
                    (int)strcspn(name, "/"), name);
    }
}

bool section_finish(struct section *section)
{
    if (!section)
        return true;
    struct document *document = section->document;
    for (struct setting *at = section->settings; at && !document->failed; at = at->next) {
        if (at->taken)
            continue;
        refuse_if_misplaced(at);
        refuse_unknown(at);
    }
    document->known_key_count = 0;
    return !document->failed;
}
