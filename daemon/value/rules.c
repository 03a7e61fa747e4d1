#include "value/rules.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"

/* For the broker to let the daemon in, and to replay what it has. */
#define BROKER_TIME (5 * SECOND)

struct rule {
    bool has_run;
    int64_t since; /* its condition has held, or else NEVER; or its period began */
};

struct rules {
    const struct rule_layout *layouts;
    struct rule *list;
    unsigned count;
    int64_t loaded;
    bool has_changed;
};

struct rules *rules_new(void)
{
    return xcalloc(1, sizeof(struct rules));
}

void rules_free(struct rules *rules)
{
    free(rules->list);
    free(rules);
}

static struct rule *find_rule(const struct rules *rules, const char *name, bool has_condition)
{
    for (unsigned i = 0; i < rules->count; i++)
        if (same_text(rules->layouts[i].name, name) && !rules->layouts[i].when == !has_condition)
            return &rules->list[i];
    return NULL;
}

void rules_rebind(struct rules *rules, const struct layout *layout, int64_t now)
{
    struct rule *list = xcalloc(layout->rule_count, sizeof *list);
    for (unsigned i = 0; i < layout->rule_count; i++) {
        const struct rule_layout *rule = &layout->rules[i];
        const struct rule *old = find_rule(rules, rule->name, rule->when);
        list[i] = old ? *old : (struct rule){.since = rule->when ? NEVER : now};
    }
    free(rules->list);
    *rules = (struct rules){layout->rules, list, layout->rule_count, .loaded = now};
}

/* Only a condition that is known to be false lets the rule run again. */
static bool is_waiting(struct rules *rules, struct rule *rule, const struct value_layout *when,
                       const struct value_store *store, int64_t now, int64_t *due)
{
    const struct result *result = store_result(store, when);
    bool is_early = result->awaits & AWAITS_BROKER && now < rules->loaded + BROKER_TIME;
    *due = earlier(*due, is_early ? rules->loaded + BROKER_TIME : NEVER);
    if (is_early || result->awaits & AWAITS_MACHINE || result->is_unconfirmed)
        return false;
    bool is_true = store_is_true(store, when);
    rule->since = is_true ? earlier(rule->since, now) : NEVER;
    if (rule->has_run && !is_true && result_holds(result)) {
        rule->has_run = false;
        rules->has_changed = true;
    }
    return is_true && !rule->has_run;
}

bool rules_take_turn(struct rules *rules, unsigned index, const struct value_store *store,
                     int64_t now, int64_t *due)
{
    const struct rule_layout *layout = &rules->layouts[index];
    struct rule *rule = &rules->list[index];
    if (layout->when && !is_waiting(rules, rule, layout->when, store, now, due))
        return false;
    if (now < rule->since + layout->delay) {
        *due = earlier(*due, rule->since + layout->delay);
        return false;
    }
    if (layout->when)
        rule->has_run = rules->has_changed = true;
    else /* It keeps its rhythm, and makes up for no run that it missed. */
        rule->since = now - (now - rule->since) % layout->delay;
    return true;
}

bool rules_take_change(struct rules *rules)
{
    bool has_changed = rules->has_changed;
    rules->has_changed = false;
    return has_changed;
}

json_t *rules_save(const struct rules *rules)
{
    json_t *names = allocated(json_array());
    for (unsigned i = 0; i < rules->count; i++)
        if (rules->list[i].has_run)
            json_array_append_new(names, json_string(rules->layouts[i].name));
    return names;
}

int rules_restore(struct rules *rules, const json_t *saved, struct cause *cause)
{
    bool is_sound = !saved || json_is_array(saved);
    for (size_t i = 0; i < json_array_size(saved); i++) {
        const char *name = json_string_value(json_array_get(saved, i));
        struct rule *rule = find_rule(rules, name, true);
        is_sound &= name != NULL;
        if (rule)
            rule->has_run = true;
    }
    return is_sound ? 0 : refuse(cause, "rules must be a list of names");
}
