#include "panel/saved_readings.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "panel/saved_age.h"
#include "value/pick.h"

/* Which 14:35 is meant depends on when it came. */
static bool age_decides(const struct value_layout *value, const char *text)
{
    struct timestamp unused;
    bool counts = value->format == FORMAT_UNTIL || value->format == FORMAT_SINCE;
    return value->needs_age || (counts && text && timestamp_parse_time_of_day(text, 0, &unused));
}

json_t *saved_readings_json(const struct value_store *values, const struct panel_layout *layout,
                            enum saved_ages ages, struct instant now)
{
    json_t *saved = json_array();
    for (unsigned i = 0; i < layout->follower_count; i++) {
        const struct value_layout *value = layout->followers[i];
        const struct reading *reading = store_reading(values, value);
        if (!value->topic || !reading->picked)
            continue;
        const char *source = reading->source, *text = json_string_value(reading->picked);
        if (source && strlen(source) > LONGEST_SAVED_TOPIC)
            source = NULL;
        char *json =
            text ? NULL : allocated(json_dumps(reading->picked, KEPT_JSON_FLAGS | JSON_ENCODE_ANY));
        json_t *item = json_pack("{s:s, s:s, s:s*, s:s*, s:s*}", "target", value->target, "topic",
                                 value->topic, "source", source, "value", text, "picked", json);
        free(json);
        if (ages == SAVE_EVERY_AGE || age_decides(value, text))
            age_save(&reading->age, item, "since", now);
        json_array_append_new(saved, item);
    }
    return saved;
}

/* The caller frees it. */
static char *read_target(const json_t *item, struct cause *cause)
{
    struct field target = field_of(item, "target"), path = field_of(item, "json");
    const char *text, *json_path = "";
    if (target.value)
        return field_string(target, &text, cause) < 0 ? NULL : xstrdup(text);
    if (field_string(field_of(item, "name"), &text, cause) < 0 ||
        (path.value && field_string(path, &json_path, cause) < 0))
        return NULL;
    return xasprintf("follow/%s/%s", text, json_path);
}

static json_t *read_json(struct field field, struct cause *cause)
{
    const char *text = json_string_value(field.value);
    json_t *json = text ? json_loads(text, JSON_DECODE_ANY, NULL) : NULL;
    if (json_is_null(json) || json_is_false(json) || json_is_array(json) || json_is_object(json))
        return json;
    json_decref(json);
    field_refuse(field, "null, false, a list or an object, as a string", cause);
    return NULL;
}

static json_t *read_picked(const json_t *item, struct cause *cause)
{
    const char *text;
    if (json_object_get(item, "picked"))
        return read_json(field_of(item, "picked"), cause);
    if (field_string(field_of(item, "value"), &text, cause) < 0 ||
        check_text_length(text, "value", cause) < 0)
        return NULL;
    /* Version 1 kept the quotes of a payload that is one JSON string. */
    bool is_whole_payload = !json_object_get(item, "target") && !json_object_get(item, "json");
    json_t *quoted =
        is_whole_payload && *text == '"' ? json_loads(text, JSON_DECODE_ANY, NULL) : NULL;
    return quoted ? quoted : json_incref(json_object_get(item, "value"));
}

int saved_reading_restore(struct value_store *values, const struct panel_layout *layout,
                          struct field item, struct instant now, bool wall_clock_trusted,
                          struct cause *cause)
{
    struct field source = field_of(item.value, "source");
    struct reading reading = {0};
    const char *topic;
    char *target = NULL;
    bool is_sound =
        field_check_object(
            item, "target, name, json, topic, source, value, picked, since, since_unchecked",
            cause) == 0 &&
        field_string(field_of(item.value, "topic"), &topic, cause) == 0 &&
        (!source.value || field_string(source, &reading.source, cause) == 0) &&
        (reading.picked = read_picked(item.value, cause)) &&
        age_restore(&reading.age, item.value, "since", now, wall_clock_trusted, cause) == 0 &&
        (target = read_target(item.value, cause));
    if (is_sound && values)
        store_carry_over(values, layout, topic, target, &reading);
    json_decref(reading.picked);
    free(target);
    return is_sound ? 0 : -EINVAL;
}
