#include "homeassistant/components.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "homeassistant/templates.h"
#include "homeassistant/value_components.h"
#include "homeassistant/writer.h"
#include "keys/keypad.h"
#include "panel/command.h"
#include "panel/pages.h"
#include "protocol/topics.h"

/* An event that was sent in time may wait a little past key_max_age for its acknowledgement. */
#define RESEND_MARGIN (5 * SECOND)

static bool can(const struct device *device, const char *wanted)
{
    const char *ability;
    for (unsigned i = 0; (ability = command_ability(device->panel, i)); i++)
        if (strcmp(ability, wanted) == 0)
            return true;
    return false;
}

static void describe_text(const struct device *device, json_t *text)
{
    component_set_command(device, text, "display");
    component_set_state_topic(text, device->topic, "state");
    component_set_expression(text, "value_template", TEXT_EXPRESSION);
}

static bool pages_rotate(const struct panel_layout *panel)
{
    for (unsigned i = 0; panel->rotate && i < panel->page_count; i++)
        for (unsigned j = 0; j < i; j++)
            if (panel->pages[i].priority == panel->pages[j].priority)
                return true;
    return false;
}

static void describe_showing(const struct device *device, json_t *sensor)
{
    component_set_state_topic(sensor, device->topic, "showing");
    component_set(sensor, "value_template", SHOWING_TEMPLATE);
    component_set(sensor, "icon", "mdi:counter");
    /* It would change every few seconds, and fill the recorder. */
    if (pages_rotate(device->panel))
        component_disable_by_default(sensor);
}

static void describe_notify(const struct device *device, json_t *notify)
{
    component_set_command(device, notify, "notify");
    component_set(notify, "command_template", NOTIFY_TEMPLATE);
}

static void describe_dismiss(const struct device *device, json_t *button)
{
    component_set_command(device, button, "notify");
    component_set(button, "payload_press", "");
    component_set(button, "icon", "mdi:message-off");
}

/* A light even if it cannot dim, so that an automation suits every chip. */
static void describe_light(const struct device *device, json_t *light)
{
    component_set_command(device, light, "power");
    component_set_state_topic(light, device->topic, "state");
    /* Home Assistant ignores a brightness of 0, and would show a dark panel as lit. */
    component_set_expression(light, "state_value_template",
                             "'ON' if value_json.power and value_json.brightness else 'OFF'");
    if (!can(device, "brightness"))
        return;
    component_set_topic(light, "brightness_command_topic",
                        topic_of_command(device->topic, "brightness"));
    component_set_topic(light, "brightness_state_topic", topic_join(device->topic, "state"));
    component_set_expression(light, "brightness_value_template", "value_json.brightness");
    json_object_set_new(light, "brightness_scale", json_integer(100));
}

static void describe_flash(const struct device *device, json_t *flash)
{
    component_set_command(device, flash, "flash");
    component_set_state_topic(flash, device->topic, "state");
    component_set_expression(flash, "value_template", "'ON' if value_json.flash else 'OFF'");
    component_set(flash, "icon", "mdi:alarm-light");
}

static void describe_test(const struct device *device, json_t *button)
{
    component_set_command(device, button, "test");
    component_set(button, "device_class", "identify");
    component_set(button, "entity_category", "diagnostic");
}

/* The components that a panel has if it has an ability. */
static const struct {
    const char *ability, *platform, *kind, *name;
    void (*describe)(const struct device *device, json_t *component);
} controls[] = {
    {"display", "text", "text", "Text", describe_text},
    {"display", "sensor", "showing", "Showing", describe_showing},
    {"notify", "notify", "notify", "Notification", describe_notify},
    {"notify", "button", "dismiss", "Dismiss", describe_dismiss},
    {"power", "light", "light", "Display", describe_light},
    {"flash", "switch", "flash", "Flash", describe_flash},
    {"test", "button", "test", "Lamp test", describe_test},
};

static void add_page_select(const struct device *device)
{
    json_t *select = component_add(device, "select", "page", NULL, "Page");
    json_t *names = allocated(json_pack("[s]", MAIN_PAGE));

    for (unsigned i = 0; i < device->panel->page_count; i++)
        json_array_append_new(names, json_string(device->panel->pages[i].name));
    char *list = allocated(json_dumps(names, JSON_COMPACT));
    component_set_command(device, select, "turn");
    component_set_state_topic(select, device->topic, "state");
    /* A page that was sent over MQTT is no option, and naming it would log an error. */
    component_set_expression(select, "value_template",
                             "value_json.page if value_json.page in %s else None", list);
    json_object_set_new(select, "options", names);
    component_set(select, "icon", "mdi:book-open-page-variant");
    free(list);
}

/* An LED that follows a value takes no commands, so it is a sensor. */
static void add_led(const struct device *device, const struct led_layout *layout)
{
    json_t *led = led_is_followed(layout)
                      ? component_add(device, "binary_sensor", "indicator", layout->name, "LED")
                      : component_add(device, "switch", "led", layout->name, "LED");
    json_t *name = allocated(json_string(layout->name));
    char *quoted = allocated(json_dumps(name, JSON_ENCODE_ANY));
    char *path = topic_join("led", layout->name);

    if (!led_is_followed(layout))
        component_set_command(device, led, path);
    component_set_state_topic(led, device->topic, "state");
    component_set_expression(led, "value_template",
                             "'OFF' if value_json.leds.get(%s, 'off') == 'off' else 'ON'", quoted);
    component_set(led, "icon", "mdi:led-on");
    free(path);
    free(quoted);
    json_decref(name);
}

static json_t *add_event(const struct device *device, const char *kind, const char *item,
                         const char *name)
{
    json_t *event = component_add(device, "event", kind, item, name);

    /* One chip's keys still work while another is offline, and an unavailable entity drops them. */
    if (device->panel->chip_count > 1)
        component_need_only_daemon(device, event);
    return event;
}

static void add_key(const struct device *device, const struct key_layout *key)
{
    json_t *event = add_event(device, "key", key->name, "Key");
    char *path = topic_join("key", key->name);

    component_set_state_topic(event, device->topic, path);
    free(path);
    json_object_set_new(event, "event_types", key_event_types(key));
    json_object_set_new(event, "value_template", json_sprintf(KEY_FORMAT, device->resend_seconds));
    component_set(event, "device_class", "button");
    if (!key->is_named)
        component_disable_by_default(event);
}

static void add_entry(const struct device *device)
{
    json_t *event = add_event(device, "entry", NULL, "Entry");

    component_set_state_topic(event, device->topic, "entry");
    json_object_set_new(event, "event_types", json_pack("[s]", "submit"));
    json_object_set_new(event, "value_template",
                        json_sprintf(ENTRY_FORMAT, device->resend_seconds));
    component_set(event, "icon", "mdi:dialpad");
}

/* These need only the daemon, as they matter most while the chips are offline. */
static json_t *add_diagnostic(const struct device *device, const char *platform, const char *kind,
                              const char *name)
{
    json_t *component = component_add(device, platform, kind, NULL, name);

    component_set(component, "entity_category", "diagnostic");
    component_need_only_daemon(device, component);
    return component;
}

static void add_connectivity(const struct device *device)
{
    json_t *sensor = add_diagnostic(device, "binary_sensor", "chips", "Chips");

    component_set_state_topic(sensor, device->topic, "availability");
    component_set(sensor, "device_class", "connectivity");
    component_set(sensor, "payload_on", "online");
    component_set(sensor, "payload_off", "offline");
}

static void add_problem(const struct device *device)
{
    json_t *sensor = add_diagnostic(device, "sensor", "problem", "Problem");

    component_set_state_topic(sensor, device->topic, "problem");
    component_set(sensor, "value_template", PROBLEM_TEMPLATE);
    component_set(sensor, "icon", "mdi:stethoscope");
}

static json_t *add_counter(const struct device *device, const char *field, const char *name,
                           const char *icon)
{
    json_t *sensor = add_diagnostic(device, "sensor", field, name);

    component_set_state_topic(sensor, device->node_topic, COUNTERS_LEVEL);
    component_set_expression(sensor, "value_template", "value_json.%s", field);
    component_set(sensor, "state_class", "total_increasing");
    component_set(sensor, "icon", icon);
    return sensor;
}

static void add_diagnostics(const struct device *device)
{
    add_connectivity(device);
    add_problem(device);
    add_counter(device, "bus_errors", "Bus errors", "mdi:chip");
    add_counter(device, "refusals", "Refusals", "mdi:message-alert");
    add_counter(device, "reconnects", "Reconnects", "mdi:lan-pending");
    add_counter(device, "dropped_keys", "Dropped keys", "mdi:keyboard-off");

    /* These two change every minute, and would fill the recorder. */
    json_t *uptime = add_counter(device, "uptime", "Uptime", "mdi:timer-outline");
    component_set(uptime, "device_class", "duration");
    component_set(uptime, "unit_of_measurement", "s");
    component_disable_by_default(uptime);
    component_disable_by_default(
        add_counter(device, "messages", "Messages", "mdi:message-arrow-left"));
}

static void add_components(const struct device *device)
{
    const struct panel_layout *panel = device->panel;

    for (size_t i = 0; i < ARRAY_LENGTH(controls); i++)
        if (can(device, controls[i].ability))
            controls[i].describe(device, component_add(device, controls[i].platform,
                                                       controls[i].kind, NULL, controls[i].name));
    if (can(device, "turn") && panel->page_count)
        add_page_select(device);
    for (unsigned i = 0; i < panel->led_count; i++)
        add_led(device, &panel->leds[i]);
    for (unsigned i = 0; i < panel->key_count; i++)
        if (panel->keys[i].entry_role == ENTRY_NONE)
            add_key(device, &panel->keys[i]);
    if (panel_sends_codes(panel))
        add_entry(device);
    add_diagnostics(device);
    /* Last: of two entities with one name, the first gets the plain entity id. */
    value_components_add(device);
}

json_t *components_describe(const struct layout *layout, const struct panel_layout *panel,
                            const char *device_id)
{
    struct device device = {
        .panel = panel,
        .id = device_id,
        .node_topic = topic_of_node(layout->broker.prefix, layout->node),
        .topic = topic_of_panel(layout->broker.prefix, layout->node, panel->name),
        .components = allocated(json_object()),
        .resend_seconds = (int)((layout->broker.key_max_age + RESEND_MARGIN) / SECOND),
    };

    add_components(&device);
    free(device.node_topic);
    free(device.topic);
    return device.components;
}

json_t *components_availability(const struct layout *layout, const struct panel_layout *panel)
{
    char *node_topic = topic_of_node(layout->broker.prefix, layout->node);
    char *topic = topic_of_panel(layout->broker.prefix, layout->node, panel->name);
    json_t *list = allocated(json_pack("[oo]", availability_entry(node_topic, "status"),
                                       availability_entry(topic, "availability")));

    free(topic);
    free(node_topic);
    return list;
}

static bool has_name(const json_t *names, const char *wanted)
{
    for (size_t i = 0; i < json_array_size(names); i++)
        if (same_text(json_string_value(json_array_get(names, i)), wanted))
            return true;
    return false;
}

json_t *components_from_info(const json_t *panel_info)
{
    const json_t *abilities = json_object_get(panel_info, "abilities");
    const json_t *leds = json_object_get(panel_info, "leds");
    json_t *keys = json_object_get(panel_info, "keys"), *event_types;
    json_t *components = allocated(json_object());
    const char *name;

    for (size_t i = 0; i < ARRAY_LENGTH(controls); i++)
        if (has_name(abilities, controls[i].ability))
            component_list(components, controls[i].platform, controls[i].kind, NULL);
    if (has_name(abilities, "turn") && json_array_size(json_object_get(panel_info, "pages")))
        component_list(components, "select", "page", NULL);
    for (size_t i = 0; i < json_array_size(leds); i++) {
        name = json_string_value(json_array_get(leds, i));
        if (name && has_name(json_object_get(panel_info, "followed_leds"), name))
            component_list(components, "binary_sensor", "indicator", name);
        else if (name)
            component_list(components, "switch", "led", name);
    }
    json_object_foreach(keys, name, event_types)
        if (json_array_size(event_types))
            component_list(components, "event", "key", name);
    if (json_is_true(json_object_get(panel_info, "entry")))
        component_list(components, "event", "entry", NULL);
    value_components_from_info(components, json_object_get(panel_info, "values"));
    return components;
}
