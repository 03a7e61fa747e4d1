#include "node/automation.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ini/values.h"
#include "protocol/topics.h"
#include "value/control.h"

/* How often one event may lead to the same actions. A chain of different ones may be any length. */
#define MOST_RUNS 4

/* A refusal that no message or key caused goes under its panel's own topic. */
static void report(const struct services *services, unsigned panel, const char *topic,
                   const struct cause *cause)
{
    const char *name = services->layout->panels[panel].name;
    char *panel_topic = topic_join(services->topic, name);
    refusals_report(services->refusals, name, topic ? topic : panel_topic, NULL, cause);
    free(panel_topic);
}

static int run_action(const struct services *services, const struct panel_set *panels,
                      const struct action_list *actions, const struct action_layout *action,
                      int64_t made, struct cause *cause)
{
    struct instant now = instant_now();
    store_settle(services->values, now);
    char *payload = action->template ? store_fill_in(services->values, action->template, now, cause)
                                     : xstrdup(action->payload);
    if (!payload)
        return refuse_in(cause, "its %s action did not run", actions->event);
    int result = 0;
    if (action->is_publish)
        outbox_add_message(services->outbox, action->where, payload, made);
    else
        result = panel_runtime_act(panels->runtimes[action->panel], action->where, payload, cause);
    free(payload);
    return result;
}

void automation_run(const struct services *services, const struct panel_set *panels,
                    const struct action_list *actions, const char *topic, int64_t made)
{
    for (unsigned i = 0; i < actions->count; i++) {
        struct cause cause;
        if (run_action(services, panels, actions, &actions->items[i], made, &cause) == 0)
            continue;
        if (actions->owner)
            refuse_in(&cause, "%s", actions->owner);
        report(services, actions->panel, topic, &cause);
    }
}

/* All that one message, key or moment sets off. */
struct cascade {
    const struct services *services;
    const struct panel_set *panels;
    struct instant now;
    int64_t began; /* rules go by this, so that a slow round cannot bring the next period on */
    const struct action_list **round; /* what is due in this one */
    unsigned round_count;
    unsigned *runs; /* by action list; NULL until one has run */
    const struct action_list *stopped;
    int64_t due;
};

static void run(struct cascade *cascade, const struct action_list *actions)
{
    const struct services *services = cascade->services;
    if (!cascade->runs)
        cascade->runs = xcalloc(services->layout->action_list_count, sizeof *cascade->runs);
    if (actions->changes_values && ++cascade->runs[actions->index] > MOST_RUNS) {
        cascade->stopped = actions;
        return;
    }
    automation_run(services, cascade->panels, actions, NULL, cascade->now.mono);
}

static void add_to_round(struct cascade *cascade, const struct action_list *actions)
{
    if (actions)
        *APPEND(cascade->round, cascade->round_count) = actions;
}

static void report_circle(const struct cascade *cascade)
{
    const struct layout *layout = cascade->services->layout;
    struct cause cause;
    refuse(&cause, "stopped after %d rounds, as these set each other off without end", MOST_RUNS);
    for (unsigned i = 0, named = 0; i < layout->action_list_count; i++)
        if (cascade->runs[i] >= MOST_RUNS)
            cause_add(&cause, "%s %s", named++ ? "," : ":", layout->action_lists[i]->owner);
    report(cascade->services, cascade->stopped->panel, NULL, &cause);
}

static void report_unconfirmed(const struct cascade *cascade, const struct value_layout *value)
{
    struct cause cause;
    refuse(&cause, "%s: its device did not report the wanted value on %s within %s", value->label,
           value->topic, format_duration(value->control->confirm).text);
    report(cascade->services, value->panel, NULL, &cause);
    for (unsigned i = 0; i < cascade->panels->count; i++)
        if (i == value->panel ||
            panel_find_adjusted(&cascade->services->layout->panels[i], value->name))
            panel_runtime_show_error(cascade->panels->runtimes[i]);
}

/*
 * All are judged before any runs, so that no rule hides from another what set it off. Returns
 * whether anything happened, so that another round must follow.
 */
static bool run_round(struct cascade *cascade)
{
    const struct services *services = cascade->services;
    const struct layout *layout = services->layout;
    bool has_run = false;
    cascade->due = NEVER;
    store_settle(services->values, cascade->now);
    for (unsigned i = 0; i < layout->control_count; i++) {
        const struct value_layout *value = layout->controls[i];
        enum control_event event =
            control_take_event(services->values, value, cascade->now, &cascade->due);
        has_run |= event != EVENT_NONE;
        if (event == EVENT_DONE)
            saver_keep_at_once(services->saver); /* or a crash would have it run again */
        if (event == EVENT_DONE || event == EVENT_CHANGE)
            add_to_round(cascade,
                         event == EVENT_DONE ? value->control->done : value->control->change);
        if (event == EVENT_UNCONFIRMED)
            report_unconfirmed(cascade, value);
    }
    for (unsigned i = 0; i < layout->rule_count; i++) {
        if (!rules_take_turn(services->rules, i, services->values, cascade->began, &cascade->due))
            continue;
        has_run = true;
        if (layout->rules[i].when)
            saver_hurry(services->saver);
        add_to_round(cascade, layout->rules[i].actions);
    }
    for (unsigned i = 0; i < cascade->round_count; i++)
        run(cascade, cascade->round[i]);
    cascade->round_count = 0;
    return has_run;
}

int64_t automation_advance(const struct services *services, const struct panel_set *panels)
{
    struct instant now = instant_now();
    struct cascade cascade = {services, panels, now, .began = now.mono};
    while (run_round(&cascade))
        cascade.now = instant_now();
    if (cascade.stopped)
        report_circle(&cascade);
    free(cascade.round);
    free(cascade.runs);
    bool has_rules_changed = rules_take_change(services->rules);
    if (store_take_held_change(services->values) || has_rules_changed)
        saver_keep(services->saver);
    return earlier(cascade.due, store_settle(services->values, cascade.now));
}
