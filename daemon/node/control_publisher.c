#include "node/control_publisher.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "protocol/topics.h"
#include "value/reading.h"

static json_t *number_json(double number)
{
    return number == floor(number) ? json_integer((json_int_t)number) : json_real(number);
}

static json_t *result_json(const struct control_layout *control, const struct result *result)
{
    double amount;
    if (!result_holds(result))
        return json_null();
    if (control->kind == CONTROL_CHOICE)
        return json_string(result->value.text);
    return parse_decimal(result->value.text, &amount) && fabs(amount) <= LARGEST_HELD_NUMBER
               ? number_json(amount)
               : json_null();
}

static json_t *set_point_json(const struct value_store *store, const struct value_layout *value)
{
    const struct result *shown = store_result(store, value);
    if (!shown->is_unconfirmed)
        return json_pack("{so}", "value", result_json(value->control, shown));
    struct result report = store_report(store, value, instant_now());
    json_t *json = json_pack("{so so}", "value", result_json(value->control, &report), "wanted",
                             result_json(value->control, shown));
    free(report.value.text);
    return json;
}

static void add_run(json_t *json, const struct control_layout *control, const struct held *held)
{
    json_object_set_new(json, "running", json_boolean(held->is_running));
    if (!held->is_running || !held_is_known(held))
        return;
    bool counts_down = control->kind == CONTROL_TIMER;
    char time[TIMESTAMP_SIZE];
    timestamp_write(
        held->since.since.wall + (counts_down ? 1 : -1) * llround(held->amount * SECOND), time);
    json_object_set_new(json, counts_down ? "ends" : "since", json_sprintf("%.23sZ", time));
}

static json_t *state_json(const struct value_store *store, const struct value_layout *value)
{
    if (value->control->is_set_point)
        return set_point_json(store, value);
    json_t *json =
        json_pack("{so}", "value", result_json(value->control, store_result(store, value)));
    if (control_counts_time(value->control))
        add_run(json, value->control, store_held(store, value));
    return json;
}

bool publish_controls(const struct services *services, const struct panel_layout *panel,
                      json_t *published)
{
    bool has_published = false;
    for (unsigned i = 0; i < panel->control_count; i++) {
        const struct value_layout *value = panel->controls[i];
        json_t *state = allocated(state_json(services->values, value));
        json_t *news = allocated(json_copy(state));
        if (json_is_true(json_object_get(state, "running"))) /* a tick is no news */
            json_object_del(news, "value");
        if (!json_equal(news, json_object_get(published, value->name))) {
            char *panel_topic = topic_join(services->topic, panel->name);
            char *topic = topic_of_named(panel_topic, "value", value->name);
            publish_json(services->mqtt, topic, json_incref(state), PUBLISH_RETAINED);
            free(topic);
            free(panel_topic);
            has_published = true;
        }
        json_object_set_new(published, value->name, news);
        json_decref(state);
    }
    return has_published;
}

void repeat_controls(struct mqtt_client *mqtt, const char *panel_topic, json_t *published)
{
    const char *name;
    json_t *state;
    json_object_foreach(published, name, state) {
        if (json_is_true(json_object_get(state, "running")))
            continue;
        char *topic = topic_of_named(panel_topic, "value", name);
        publish_json(mqtt, topic, json_incref(state), 0);
        free(topic);
    }
}

void retract_controls(struct mqtt_client *mqtt, const char *panel_topic, json_t *names,
                      const struct panel_layout *panel)
{
    const char *name;
    json_t *unused;
    json_object_foreach(names, name, unused) {
        /* They may come from the broker, and PANEL/value/set would be a command. */
        if (!is_fit_name(name) || same_text(name, "set") ||
            (panel && panel_find_control(panel, name)))
            continue;
        char *topic = topic_of_named(panel_topic, "value", name);
        mqtt_client_publish(mqtt, topic, "", PUBLISH_RETAINED);
        free(topic);
    }
}

static json_t *control_json(const struct control_layout *control)
{
    json_t *json = allocated(json_pack("{ss}", "kind", control_kind_names[control->kind]));
    json_t *options = control->option_count ? json_array() : NULL;
    for (unsigned i = 0; i < control->option_count; i++)
        json_array_append_new(options, json_string(control->options[i]));
    json_object_update_new(json, options ? json_pack("{so}", "options", options)
                                         : json_pack("{so so so}", "min", number_json(control->min),
                                                     "max", number_json(control->max), "step",
                                                     number_json(control->step)));
    return json;
}

json_t *controls_json(const struct panel_layout *panel)
{
    json_t *controls = allocated(json_object());
    for (unsigned i = 0; i < panel->control_count; i++)
        json_object_set_new(controls, panel->controls[i]->name,
                            control_json(panel->controls[i]->control));
    return controls;
}
