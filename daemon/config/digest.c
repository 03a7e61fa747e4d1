#include "config/digest.h"

#include <ctype.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/utf8.h"
#include "ini/spelling.h"

static bool is_the_nodes_own(const struct setting *setting)
{
    static const char *const login[] = {"username", "password", "password_file", "cert_file",
                                        "key_file"};
    static const char *const own[] = {"node", "state_dir"};
    if (setting->section->type == SECTION_MQTT)
        return find_word(setting->key, login, ARRAY_LENGTH(login)) >= 0;
    return setting->section->type == SECTION_DAEMON &&
           find_word(setting->key, own, ARRAY_LENGTH(own)) >= 0;
}

/* Then its `match` may hold a code, which trying each one against the hash would find. */
static bool follows_an_entry(const struct section *section)
{
    const struct setting *topic = section_find(section, "topic");
    return topic && same_text(strrchr(topic->value, '/'), "/entry");
}

/* The values of a repeated key keep their order. The NAME of "led.NAME" keeps its case. */
static void add_setting(json_t *settings, const struct setting *setting)
{
    char *key = xstrdup(setting->key);
    for (char *at = key; *at && *at != '.'; at++)
        *at = (char)tolower((unsigned char)*at);
    if (!json_object_get(settings, key))
        json_object_set_new(settings, key, json_array());
    json_array_append_new(json_object_get(settings, key), json_string(setting->value));
    free(key);
}

static void add_section(json_t *sections, const struct section *section)
{
    json_t *settings = allocated(json_object());
    bool may_hold_code = follows_an_entry(section);
    for (const struct setting *at = section->settings; at; at = at->next)
        if (!is_the_nodes_own(at) && !(may_hold_code && strcasecmp(at->key, "match") == 0))
            add_setting(settings, at);
    /* A [daemon] that only names the node is like none. */
    if (*section->name || json_object_size(settings))
        json_array_append_new(sections, json_pack("[ssO]", section_type_names[section->type],
                                                  section->name, settings));
    json_decref(settings);
}

char *config_digest(const struct document *document)
{
    json_t *sections = allocated(json_array());
    for (unsigned type = 0; type < SECTION_TYPE_COUNT; type++)
        for (const struct section *at = document->sections[type]; at; at = at->next)
            add_section(sections, at);
    char *text = allocated(json_dumps(sections, JSON_COMPACT | JSON_SORT_KEYS));
    char *digest = xasprintf("%08" PRIx32, fnv1a_32(text, strlen(text)));
    free(text);
    json_decref(sections);
    return digest;
}
