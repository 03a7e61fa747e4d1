/*
 * After an edit, an entity may be sent the state of another kind or range before it is itself
 * updated or removed. So each template takes any state, and gives None, which is unknown, for one
 * that Home Assistant would log an error about.
 */
#include "homeassistant/value_components.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "protocol/topics.h"
#include "value/held.h"

/* Home Assistant refuses a number with a smaller one. */
#define FINEST_STEP 0.001

#define KIND(kind) (1U << (kind))
#define TIMERS (KIND(CONTROL_TIMER) | KIND(CONTROL_STOPWATCH))

/* One entity being written. */
struct entity {
    const struct device *device;
    const struct control_layout *control;
    const char *path; /* value/NAME */
    const char *role;
    json_t *component;
};

static void read_value(const struct entity *entity)
{
    component_set_state_topic(entity->component, entity->device->topic, entity->path);
}

static void read_and_set_value(const struct entity *entity)
{
    read_value(entity);
    component_set_command(entity->device, entity->component, entity->path);
    if (!entity->control->is_set_point)
        return;
    /* What is wanted, and a report that the state cannot hold. */
    component_set_topic(entity->component, "json_attributes_topic",
                        topic_join(entity->device->topic, entity->path));
    component_set(entity->component, "json_attributes_template", "{{ value or '{}' }}");
}

static void describe_number(const struct entity *entity)
{
    const struct control_layout *control = entity->control;
    json_t *number = entity->component;
    bool counts_time = control_counts_time(control);

    read_and_set_value(entity);
    /* Ticks are not published, so the last `value` of a running timer is out of date. */
    component_set_expression(number, "value_template",
                             "value_json.value if value_json.value is number "
                             "and %.15g<=value_json.value<=%.15g "
                             "and not value_json.get('running') else None",
                             control->min, control->max);
    json_object_set_new(number, "min", json_real(control->min));
    json_object_set_new(number, "max", json_real(control->max));
    /* A timer stops at any second, whatever its keys add. */
    json_object_set_new(number, "step",
                        json_real(counts_time ? 1 : fmax(control->step, FINEST_STEP)));
    if (!counts_time)
        return;
    component_set(number, "mode", "box");
    component_set(number, "device_class", "duration");
    component_set(number, "unit_of_measurement", "s");
}

/* Python strips more kinds of space from a template's result than the file's reader does. */
static bool has_space_at_an_end(const char *text)
{
    static const char *const spaces[] = {
        "\u00a0", "\u1680", "\u2000", "\u2001", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006",
        "\u2007", "\u2008", "\u2009", "\u200a", "\u2028", "\u2029", "\u202f", "\u205f", "\u3000"};
    size_t length = strlen(text);

    for (size_t i = 0; i < ARRAY_LENGTH(spaces); i++) {
        size_t size = strlen(spaces[i]);
        if (starts_with(text, spaces[i]) ||
            (length >= size && same_text(text + length - size, spaces[i])))
            return true;
    }
    return false;
}

/*
 * An option that cannot be a select's state as it is stands in quotes. That makes it a JSON string,
 * which the daemon takes as the option, and no other option starts with a quote.
 */
static json_t *offered_option(const char *option)
{
    json_t *text = allocated(json_string(option));

    if (strcasecmp(option, "none") == 0 || same_text(option, "unknown") ||
        same_text(option, "unavailable") || has_space_at_an_end(option)) {
        char *quoted = allocated(json_dumps(text, JSON_ENCODE_ANY));
        json_string_set(text, quoted);
        free(quoted);
    }
    return text;
}

static void describe_select(const struct entity *entity)
{
    const struct control_layout *control = entity->control;
    json_t *options = allocated(json_array()), *by_state = allocated(json_object());

    for (unsigned i = 0; i < control->option_count; i++) {
        json_t *offered = offered_option(control->options[i]);
        json_object_set(by_state, control->options[i], offered);
        json_array_append_new(options, offered);
    }
    char *table = allocated(json_dumps(by_state, JSON_COMPACT));
    read_and_set_value(entity);
    component_set_expression(entity->component, "value_template", "%s.get(value_json.value)",
                             table);
    json_object_set_new(entity->component, "options", options);
    free(table);
    json_decref(by_state);
}

static void describe_running(const struct entity *entity)
{
    read_value(entity);
    component_set_expression(entity->component, "value_template",
                             "'ON' if value_json.get('running') else 'OFF'");
    component_set(entity->component, "device_class", "running");
}

static void describe_time(const struct entity *entity)
{
    read_value(entity);
    /* This sensor logs a warning if its template gives nothing for an empty payload. */
    json_object_set_new(
        entity->component, "value_template",
        json_sprintf("{{ value_json.get('%s') if value else None }}", entity->role));
    component_set(entity->component, "device_class", "timestamp");
}

static void describe_button(const struct entity *entity)
{
    component_set_command(entity->device, entity->component, entity->path);
    component_set(entity->component, "payload_press", entity->role);
}

/*
 * A component's id is its role and the value's name. Kinds share a role where they share an entity
 * id: a new entity is announced before the old one goes, and would get that id with `_2`.
 */
static const struct {
    unsigned kinds;
    const char *platform, *role, *icon;
    void (*describe)(const struct entity *entity);
} roles[] = {
    {KIND(CONTROL_NUMBER) | TIMERS, "number", "number", NULL, describe_number},
    {KIND(CONTROL_CHOICE), "select", "select", NULL, describe_select},
    {TIMERS, "binary_sensor", "running", NULL, describe_running},
    {KIND(CONTROL_TIMER), "sensor", "ends", NULL, describe_time},
    {KIND(CONTROL_STOPWATCH), "sensor", "since", NULL, describe_time},
    {TIMERS, "button", "start", "mdi:play", describe_button},
    {TIMERS, "button", "stop", "mdi:pause", describe_button},
    {TIMERS, "button", "reset", "mdi:restore", describe_button},
};

static void add_value(const struct device *device, const struct value_layout *value)
{
    char *path = topic_join("value", value->name);

    for (size_t i = 0; i < ARRAY_LENGTH(roles); i++) {
        if (!(roles[i].kinds & KIND(value->control->kind)))
            continue;
        const char *role = roles[i].role;
        json_t *component = component_add(device, roles[i].platform, role, value->name, "");
        bool is_the_value = same_text(role, roles[i].platform);

        json_object_set_new(component, "name",
                            is_the_value ? json_string(value->name)
                                         : json_sprintf("%s %s", value->name, role));
        if (roles[i].icon)
            component_set(component, "icon", roles[i].icon);
        /* The daemon holds the value, and a timer runs on while a chip is offline. */
        component_need_only_daemon(device, component);
        roles[i].describe(&(struct entity){device, value->control, path, role, component});
    }
    free(path);
}

void value_components_add(const struct device *device)
{
    for (unsigned i = 0; i < device->panel->control_count; i++)
        add_value(device, device->panel->controls[i]);
}

static unsigned kinds_named(const char *name)
{
    for (unsigned kind = 0; kind < ARRAY_LENGTH(control_kind_names); kind++)
        if (same_text(name, control_kind_names[kind]))
            return KIND(kind);
    return 0;
}

void value_components_from_info(json_t *components, json_t *values)
{
    const char *name;
    json_t *value;

    json_object_foreach(values, name, value) {
        unsigned kinds = kinds_named(json_string_value(json_object_get(value, "kind")));
        for (size_t i = 0; i < ARRAY_LENGTH(roles); i++)
            if (roles[i].kinds & kinds)
                component_list(components, roles[i].platform, roles[i].role, name);
    }
}
