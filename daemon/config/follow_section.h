/* The keys that [page] and [led] share: `topic`, and the steps from a message to a value. */
#pragma once

#include "config/builder.h"

#define MAX_TOPIC_LENGTH 1024

/* Each is NULL if it is absent. */
struct follow_settings {
    const struct setting *match, *json, *map, *scale, *offset, *format;
};

/* An LED takes no `scale`, `offset` or `format`. */
struct follow_settings follow_settings_take(struct section *section, bool is_page);
/* Refuses any that is present, in a page that has no `topic`. */
void follow_settings_refuse(const struct follow_settings *settings);
/* Never returns NULL, even after a refusal. `name` is the page's or the LED's. */
struct follow_layout *follow_layout_read(const struct layout *layout, const struct setting *topic,
                                         const struct follow_settings *settings, const char *name,
                                         int64_t lifetime);
/* Refuses a topic that cannot be followed. */
void check_followed_topic(const struct layout *layout, const struct setting *setting);
/* Reads `json`. The caller frees the path, which is NULL if there is no such line. */
char *read_json_path(const struct setting *setting);
