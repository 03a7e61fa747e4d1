#include "value/store.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "value/pick.h"

struct slot {
    struct reading reading;
    struct held held;
    int64_t due;
    unsigned version;
    char *fault;
    bool is_outdated, has_new_fault;
};

struct topic_age {
    char *topic;
    struct age age;
};

struct value_store {
    const struct layout *layout;
    struct surroundings surroundings;
    struct slot *slots; /* by index, as the results are */
    bool *has_changed;  /* by panel */
    bool has_held_change;
    unsigned first_outdated, outdated_count, first_new_fault;
    int64_t next_due;
    struct topic_age *earlier; /* of the readings from before this layout, carried over or not */
    unsigned earlier_count;
    uint64_t evaluations;
};

static void outdate(struct value_store *store, unsigned index)
{
    store->outdated_count += !store->slots[index].is_outdated;
    store->slots[index].is_outdated = true;
    store->first_outdated = MIN(store->first_outdated, index);
}

static void outdate_all(struct value_store *store)
{
    for (unsigned i = 0; i < store->layout->value_count; i++)
        outdate(store, i);
}

static void begin_layout(struct value_store *store, const struct layout *layout, struct instant now)
{
    struct surroundings surroundings = store->surroundings;
    surroundings.node = layout->node;
    surroundings.loaded = now;
    surroundings.results = xcalloc(layout->value_count, sizeof *surroundings.results);
    *store = (struct value_store){
        .layout = layout,
        .surroundings = surroundings,
        .slots = xcalloc(layout->value_count, sizeof *store->slots),
        .has_changed = xcalloc(layout->panel_count, sizeof *store->has_changed),
    };
    outdate_all(store);
}

static void clear_reading(struct reading *reading)
{
    json_decref(reading->picked);
    free((char *)reading->source);
    free((char *)reading->failure);
}

static void end_layout(struct value_store *store)
{
    for (unsigned i = 0; i < store->layout->value_count; i++) {
        clear_reading(&store->slots[i].reading);
        free(store->slots[i].fault);
        free(store->surroundings.results[i].value.text);
    }
    for (unsigned i = 0; i < store->earlier_count; i++)
        free(store->earlier[i].topic);
    free(store->earlier);
    free(store->slots);
    free(store->surroundings.results);
    free(store->has_changed);
}

struct value_store *store_new(const struct layout *layout, struct instant now)
{
    struct value_store *store = xcalloc(1, sizeof *store);
    begin_layout(store, layout, now);
    return store;
}

void store_free(struct value_store *store)
{
    if (!store)
        return;
    end_layout(store);
    json_decref(store->surroundings.pretended);
    free(store);
}

static void carry_held_over(struct value_store *store, const struct value_layout *old,
                            struct held held)
{
    const struct value_layout *value = layout_find_value(store->layout, old->name);
    if (!value || !value->control || !same_text(value->name, old->name) || !held.is_set ||
        !same_text(value->origin, old->origin))
        return;
    const struct control_layout *was = old->control;
    held_fit(&held, was->kind,
             was->kind == CONTROL_CHOICE ? was->options[(unsigned)held.amount] : NULL,
             value->control);
    store->slots[value->index].held = held;
}

void store_rebind(struct value_store *store, const struct layout *layout, struct instant now)
{
    struct value_store old = *store;
    begin_layout(store, layout, now);
    for (unsigned i = 0; i < old.layout->value_count; i++) {
        const struct value_layout *value = old.layout->values[i];
        const struct panel_layout *panel =
            layout_find_panel(layout, old.layout->panels[value->panel].name);
        if (panel && old.slots[i].reading.picked)
            store_carry_over(store, panel, value->origin, value->target, &old.slots[i].reading);
        if (value->control)
            carry_held_over(store, value, old.slots[i].held);
    }
    end_layout(&old);
}

void store_take(struct value_store *store, const struct value_layout *value,
                const struct reading *reading)
{
    struct slot *slot = &store->slots[value->index];
    struct reading copy = {json_incref(reading->picked),
                           value->has_wildcard ? xstrdup(reading->source) : NULL,
                           xstrdup(reading->failure), reading->age};
    clear_reading(&slot->reading);
    slot->reading = copy;
    /* Where only the message can be at fault, each one is answered. */
    if (value->topic && !value->expression && !copy.failure) {
        free(slot->fault);
        slot->fault = NULL;
    }
    outdate(store, value->index);
}

/* Earlier releases kept a code that they followed from some node's PANEL/entry. */
static bool is_entered_code(const struct value_layout *value, const char *text)
{
    if (!value->names_entry || !text)
        return false;
    return value->json_path ? strcmp(value->json_path, "code") == 0
                            : strstr(text, "\"code\":") != NULL;
}

void store_carry_over(struct value_store *store, const struct panel_layout *panel,
                      const char *origin, const char *target, const struct reading *reading)
{
    bool is_json = json_is_array(reading->picked) || json_is_object(reading->picked);
    *APPEND(store->earlier, store->earlier_count) =
        (struct topic_age){xstrdup(reading->source ? reading->source : origin), reading->age};
    for (unsigned i = 0; i < panel->follower_count; i++) {
        const struct value_layout *value = panel->followers[i];
        /* No message would ever replace the reading of a value that would loop. */
        if (strcmp(value->target, target) == 0 && strcmp(value->origin, origin) == 0 &&
            !value->would_loop && (!is_json || takes_json(value)) &&
            !is_entered_code(value, json_string_value(reading->picked)))
            store_take(store, value, reading);
    }
}

struct age store_age_of_replay(const struct value_store *store, const char *topic,
                               struct instant now)
{
    const struct age *latest = NULL;
    for (unsigned i = 0; i < store->earlier_count; i++) {
        const struct topic_age *known = &store->earlier[i];
        if (strcmp(known->topic, topic) == 0 && (!latest || age_is_older(latest, &known->age)))
            latest = &known->age;
    }
    return latest ? *latest : age_starting(now);
}

const struct reading *store_reading(const struct value_store *store,
                                    const struct value_layout *value)
{
    return &store->slots[value->index].reading;
}

const char *store_reading_topic(const struct value_store *store, const struct value_layout *value)
{
    return value->has_wildcard ? store_reading(store, value)->source : value->topic;
}

void store_hold(struct value_store *store, const struct value_layout *value,
                const struct held *held)
{
    store->slots[value->index].held = *held;
    store->has_changed[value->panel] = true;
    store->has_held_change |= !value->control->is_set_point;
    outdate(store, value->index);
}

const struct held *store_held(const struct value_store *store, const struct value_layout *value)
{
    return &store->slots[value->index].held;
}

bool store_take_held_change(struct value_store *store)
{
    bool has_changed = store->has_held_change;
    store->has_held_change = false;
    return has_changed;
}

struct result store_report(const struct value_store *store, const struct value_layout *value,
                           struct instant now)
{
    struct evaluation evaluation = {&store->surroundings, now, .held = &(struct held){0}};
    evaluate_value(&evaluation, value, store_reading(store, value));
    return evaluation.result;
}

void store_set_online(struct value_store *store, bool is_online)
{
    if (store->surroundings.is_online != is_online && store->layout->interpreter)
        outdate_all(store);
    store->surroundings.is_online = is_online;
    store->surroundings.has_been_online |= is_online;
}

void store_set_clock(struct value_store *store, bool is_wrong)
{
    store->surroundings.clock_is_wrong = is_wrong;
    outdate_all(store);
}

void store_judge_ages(struct value_store *store, struct instant now, int64_t saved_at)
{
    for (unsigned i = 0; i < store->layout->value_count; i++) {
        age_judge(&store->slots[i].reading.age, now, saved_at);
        struct age *start = &store->slots[i].held.since;
        age_judge(start, now, saved_at);
        start->rests_on_wall &= start->state != AGE_KNOWN; /* no later step moves a timer's end */
    }
    for (unsigned i = 0; i < store->earlier_count; i++)
        age_judge(&store->earlier[i].age, now, saved_at);
    outdate_all(store);
}

bool store_awaits_clock(const struct value_store *store)
{
    for (unsigned i = 0; i < store->layout->value_count; i++)
        if (store->slots[i].reading.age.state == AGE_AWAITS_CLOCK ||
            store->slots[i].held.since.state == AGE_AWAITS_CLOCK)
            return true;
    return false;
}

static bool looks_the_same(const struct result *a, const struct result *b)
{
    return a->is_expired == b->is_expired && a->is_steady == b->is_steady &&
           a->value.kind == b->value.kind && same_text(a->value.text, b->value.text) &&
           a->value.time.wall == b->value.time.wall && a->value.direction == b->value.direction &&
           a->is_unconfirmed == b->is_unconfirmed && a->awaits == b->awaits;
}

static bool is_as_old(const struct age *a, const struct age *b)
{
    return a->state == b->state && a->since.mono == b->since.mono;
}

static void note_fault(struct value_store *store, unsigned index,
                       const struct evaluation *evaluation)
{
    struct slot *slot = &store->slots[index];
    slot->has_new_fault = evaluation->has_fault && (slot->has_new_fault || !slot->fault);
    if (slot->has_new_fault)
        store->first_new_fault = MIN(store->first_new_fault, index);
    free(slot->fault);
    slot->fault = evaluation->has_fault ? xstrdup(evaluation->fault.text) : NULL;
}

static void evaluate(struct value_store *store, unsigned index, struct instant now)
{
    const struct value_layout *value = store->layout->values[index];
    struct slot *slot = &store->slots[index];
    struct result *result = &store->surroundings.results[index];
    struct evaluation evaluation = {&store->surroundings, now, .held = &slot->held};
    evaluate_value(&evaluation, value, &slot->reading);
    store->evaluations++;
    note_fault(store, index, &evaluation);

    bool has_changed = !looks_the_same(result, &evaluation.result);
    if (has_changed || !is_as_old(&result->age, &evaluation.result.age))
        for (unsigned i = 0; i < value->reader_count; i++)
            outdate(store, value->readers[i]->index);
    slot->version += has_changed;
    bool is_seen =
        value->control || (value->owner != SECTION_VALUE && value->owner != SECTION_RULE);
    store->has_changed[value->panel] |= has_changed && is_seen;
    free(result->value.text);
    *result = evaluation.result;
    slot->due = evaluation.due;
}

static int64_t find_next_due(const struct value_store *store)
{
    int64_t next = NEVER;
    for (unsigned i = 0; i < store->layout->value_count; i++)
        next = earlier(next, store->slots[i].due);
    return next;
}

/* Readers come later in the order, so one pass evaluates each at most once. */
int64_t store_settle(struct value_store *store, struct instant now)
{
    bool has_lost_next_due = now.mono >= store->next_due;
    for (unsigned i = 0; has_lost_next_due && i < store->layout->value_count; i++)
        if (now.mono >= store->slots[i].due)
            outdate(store, i);
    for (unsigned i = store->first_outdated; store->outdated_count; i++) {
        struct slot *slot = &store->slots[i];
        if (!slot->is_outdated)
            continue;
        has_lost_next_due |= slot->due == store->next_due && slot->due != NEVER;
        evaluate(store, i, now);
        store->next_due = earlier(store->next_due, slot->due);
        slot->is_outdated = false;
        store->outdated_count--;
    }
    store->first_outdated = store->layout->value_count;
    if (has_lost_next_due)
        store->next_due = find_next_due(store);
    return store->next_due;
}

const struct result *store_result(const struct value_store *store, const struct value_layout *value)
{
    return &store->surroundings.results[value->index];
}

unsigned store_version(const struct value_store *store, const struct value_layout *value)
{
    return store->slots[value->index].version;
}

bool store_is_true(const struct value_store *store, const struct value_layout *condition)
{
    const struct result *result = condition ? store_result(store, condition) : NULL;
    return result && result_holds(result) && result->value.kind == VALUE_ON;
}

uint64_t store_evaluations(const struct value_store *store)
{
    return store->evaluations;
}

bool store_take_change(struct value_store *store, unsigned panel)
{
    bool has_changed = store->has_changed[panel];
    store->has_changed[panel] = false;
    return has_changed;
}

const char *store_fault(const struct value_store *store, const struct value_layout *value)
{
    return store->slots[value->index].fault;
}

const struct value_layout *store_take_fault(struct value_store *store)
{
    for (; store->first_new_fault < store->layout->value_count; store->first_new_fault++) {
        struct slot *slot = &store->slots[store->first_new_fault];
        bool is_new = slot->has_new_fault && slot->fault;
        slot->has_new_fault = false;
        if (is_new)
            return store->layout->values[store->first_new_fault];
    }
    return NULL;
}

char *store_fill_in(const struct value_store *store, const struct expression *template,
                    struct instant now, struct cause *cause)
{
    return evaluate_template(&store->surroundings, template, now, cause);
}

void store_pretend(struct value_store *store, const char *name, const char *text)
{
    if (!store->surroundings.pretended)
        store->surroundings.pretended = allocated(json_object());
    json_object_set_new(store->surroundings.pretended, name, utf8_json(text));
    outdate_all(store);
}

void store_explain(const struct value_store *store, const struct value_layout *value,
                   struct instant now, step_observer *observe)
{
    struct evaluation evaluation = {&store->surroundings, now, observe,
                                    .held = store_held(store, value)};
    evaluate_value(&evaluation, value, store_reading(store, value));
    free(evaluation.result.value.text);
}
