#include "node/value_runtime.h"

#include <stdlib.h>

#include "base/log.h"
#include "base/memory.h"
#include "loop/timer.h"
#include "machine/machine.h"
#include "node/automation.h"
#include "protocol/topics.h"
#include "value/control.h"

struct value_runtime {
    const struct services *services;
    const struct panel_set *panels;
    struct machine *machine;
    struct timer *timer;
    bool *is_unpublished; /* by index: its fault is so far only in the log */
    bool has_unpublished;
};

/* A fault that no message caused goes under its panel's own topic. */
static bool publish_fault(const struct services *services, const struct value_layout *value,
                          const char *topic, const char *fault)
{
    const char *panel = services->layout->panels[value->panel].name;
    char *panel_topic = topic_join(services->topic, panel);
    struct cause cause;
    refuse(&cause, "%s: %s", value->label, fault);
    bool is_published =
        refusals_publish(services->refusals, panel, topic ? topic : panel_topic, &cause);
    free(panel_topic);
    return is_published;
}

bool report_value_fault(const struct services *services, const struct value_layout *value,
                        const char *topic, const char *fault)
{
    const struct layout *layout = services->layout;
    struct cause line;
    refuse(&line, "%s %s: %s: %s", topic ? "refused" : "panel",
           topic ? topic : layout->panels[value->panel].name, value->label, fault);
    /* Two nodes that follow each other's errors would otherwise answer each other without end. */
    if (topic && topic_is_panel_leaf(layout->broker.prefix, topic, NULL, "error")) {
        log_debug("%s", line.text);
        return true;
    }
    refusals_log(services->refusals, topic ? topic : value->label, &line);
    return publish_fault(services, value, topic, fault);
}

void value_runtime_publish(struct value_runtime *runtime)
{
    const struct services *services = runtime->services;
    if (!runtime->has_unpublished)
        return;
    runtime->has_unpublished = false;
    for (unsigned i = 0; i < services->layout->value_count; i++) {
        const struct value_layout *value = services->layout->values[i];
        const char *fault = store_fault(services->values, value);
        runtime->is_unpublished[i] =
            runtime->is_unpublished[i] && fault &&
            !publish_fault(services, value, store_reading_topic(services->values, value), fault);
        runtime->has_unpublished |= runtime->is_unpublished[i];
    }
}

void value_runtime_settle(struct value_runtime *runtime)
{
    const struct services *services = runtime->services;
    struct value_store *values = services->values;
    timer_set(runtime->timer, automation_advance(services, runtime->panels));
    for (unsigned i = 0; i < runtime->panels->count; i++)
        panel_runtime_catch_up(runtime->panels->runtimes[i], store_take_change(values, i));
    for (const struct value_layout *value; (value = store_take_fault(values));) {
        runtime->is_unpublished[value->index] = !report_value_fault(
            services, value, store_reading_topic(values, value), store_fault(values, value));
        runtime->has_unpublished |= runtime->is_unpublished[value->index];
    }
}

void value_runtime_act(struct value_runtime *runtime, const struct action_list *actions,
                       const char *topic, int64_t made)
{
    automation_run(runtime->services, runtime->panels, actions, topic, made);
    value_runtime_settle(runtime);
}

void value_runtime_drop_wishes(struct value_runtime *runtime)
{
    const struct layout *layout = runtime->services->layout;
    for (unsigned i = 0; i < layout->control_count; i++)
        if (layout->controls[i]->control->is_set_point)
            store_hold(runtime->services->values, layout->controls[i], &(struct held){0});
    store_settle(runtime->services->values, instant_now());
}

static void on_change(void *context)
{
    value_runtime_settle(context);
}

void value_runtime_notice_clock(struct value_runtime *runtime)
{
    const struct services *services = runtime->services;
    store_set_clock(services->values, clock_watch_is_wrong(services->clock_watch));
    for (unsigned i = 0; i < services->layout->control_count; i++)
        control_notice_clock(services->values, services->layout->controls[i], instant_now());
    value_runtime_settle(runtime);
}

void value_runtime_set_online(struct value_runtime *runtime, bool is_online)
{
    store_set_online(runtime->services->values, is_online);
    timer_set(runtime->timer, 0);
}

void value_runtime_rebind(struct value_runtime *runtime, const struct layout *layout)
{
    store_rebind(runtime->services->values, layout, instant_now());
    rules_rebind(runtime->services->rules, layout, monotonic_now());
    machine_rebind(runtime->machine, layout);
    free(runtime->is_unpublished);
    runtime->is_unpublished = xcalloc(layout->value_count, sizeof *runtime->is_unpublished);
}

struct value_runtime *value_runtime_new(const struct services *services,
                                        const struct panel_set *panels)
{
    struct value_runtime *runtime = xcalloc(1, sizeof *runtime);
    *runtime = (struct value_runtime){
        .services = services,
        .panels = panels,
        .machine = machine_new(services->event, services->values, on_change, runtime),
        .timer = timer_new(services->event, on_change, runtime),
    };
    return runtime;
}

void value_runtime_free(struct value_runtime *runtime)
{
    machine_free(runtime->machine);
    timer_free(runtime->timer);
    free(runtime->is_unpublished);
    free(runtime);
}
