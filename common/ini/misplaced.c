#include "ini/misplaced.h"

#include <string.h>

/* The keys that people add later. "led" stands for every led.NAME. */
static const char *const *const keys_of[SECTION_TYPE_COUNT] = {
    [SECTION_DAEMON] = (const char *const[]){"node", "state_dir", NULL},
    [SECTION_MQTT] = (const char *const[]){"host", "port", "username", "password_file", "tls",
                                           "ca_file", "keepalive", "qos", "key_max_age", NULL},
    [SECTION_HOMEASSISTANT] = (const char *const[]){"discovery", NULL},
    [SECTION_CHIP] = (const char *const[]){"address", "speed", "key_int", "chain", "poll",
                                           "refresh", "segments", "dots", NULL},
    [SECTION_PANEL] =
        (const char *const[]){"digits", "keys", "key", "led", "colon", "upside_down", "scroll_step",
                              "lifetime", "groups", "rotate", "night", "night_brightness",
                              "night_wake", "publish_frames", NULL},
};

static const char *find_key(const char *const *keys, const char *key)
{
    size_t stem = strcspn(key, ".");
    for (; keys && *keys; keys++)
        if (strlen(*keys) == stem && strncasecmp(key, *keys, stem) == 0)
            return *keys;
    return NULL;
}

void refuse_if_misplaced(const struct setting *setting)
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
