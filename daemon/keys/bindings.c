#include "keys/bindings.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct key_use {
    bool is_down;      /* and it will report its release */
    bool may_be_short; /* as far as its own press has gone */
    bool was_in_chord; /* since its press */
    int partner;       /* if its press made a chord that has yet to be long or short; else -1 */
};

void bindings_init(struct bindings *bindings, const struct panel_layout *layout, action_sink *sink,
                   void *context)
{
    *bindings = (struct bindings){
        layout, sink, context, xcalloc(layout->key_count, sizeof *bindings->keys), .waiting = -1};
    for (unsigned i = 0; i < layout->key_count; i++)
        bindings->keys[i].partner = -1;
}

void bindings_clear(struct bindings *bindings)
{
    free(bindings->keys);
}

void bindings_rebind(struct bindings *bindings, const struct panel_layout *layout,
                     const int *counterparts)
{
    struct bindings old = *bindings;
    bindings_init(bindings, layout, old.sink, old.context);
    for (unsigned i = 0; i < old.layout->key_count; i++) {
        struct key_use use = old.keys[i];
        use.partner = use.partner < 0 ? -1 : counterparts[use.partner];
        if (counterparts[i] >= 0)
            bindings->keys[counterparts[i]] = use;
    }
    bindings->waiting = old.waiting < 0 ? -1 : counterparts[old.waiting];
    bindings->waits_until = old.waits_until;
    bindings_clear(&old);
}

static const struct action_list *find_actions(const struct panel_layout *panel, unsigned key,
                                              enum gesture gesture)
{
    const struct key_binding *binding = panel_find_binding(panel, key, key);
    return binding ? binding->on[gesture] : NULL;
}

static void run(const struct bindings *bindings, unsigned key, unsigned partner,
                enum gesture gesture, int64_t made)
{
    const struct key_binding *binding = panel_find_binding(bindings->layout, key, partner);
    if (binding && binding->on[gesture])
        bindings->sink(bindings->context, binding->on[gesture], binding->name, made);
}

/* The last press has no double. If its key is still down, the release decides. */
static void stop_waiting(struct bindings *bindings, int64_t made)
{
    int key = bindings->waiting;
    bindings->waiting = -1;
    if (key >= 0 && bindings->keys[key].may_be_short && !bindings->keys[key].is_down)
        run(bindings, key, key, GESTURE_SHORT, made);
}

static void find_chord(struct bindings *bindings, unsigned key, int64_t made)
{
    struct key_use *use = &bindings->keys[key];
    for (unsigned i = 0; i < bindings->layout->key_count && !use->was_in_chord; i++) {
        struct key_use *other = &bindings->keys[i];
        if (i == key || !other->is_down || !panel_find_binding(bindings->layout, key, i))
            continue;
        use->was_in_chord = other->was_in_chord = true;
        use->may_be_short = other->may_be_short = false;
        use->partner = (int)i;
        run(bindings, key, i, GESTURE_PRESS, made);
    }
}

static void press(struct bindings *bindings, unsigned key, bool is_double, int64_t made)
{
    if (is_double)
        bindings->waiting = -1;
    stop_waiting(bindings, made);
    bool has_double = find_actions(bindings->layout, key, GESTURE_DOUBLE);
    bool has_release = key_traits(&bindings->layout->keys[key]) & SEGPANEL_KEY_HAS_RELEASE;
    bindings->keys[key] = (struct key_use){
        has_release, .may_be_short = has_release && !(is_double && has_double), .partner = -1};
    if (has_double && !is_double && find_actions(bindings->layout, key, GESTURE_SHORT)) {
        bindings->waiting = (int)key;
        bindings->waits_until = made + DOUBLE_WINDOW + 1;
    }
    run(bindings, key, key, GESTURE_PRESS, made);
    find_chord(bindings, key, made);
}

static void end_chords(struct bindings *bindings, unsigned key, enum gesture gesture, int64_t made)
{
    for (unsigned i = 0; i < bindings->layout->key_count; i++) {
        int partner = bindings->keys[i].partner;
        if (partner < 0 || (i != key && partner != (int)key))
            continue;
        bindings->keys[i].partner = -1;
        run(bindings, i, partner, gesture, made);
    }
}

static void release(struct bindings *bindings, unsigned key, int64_t made)
{
    struct key_use *use = &bindings->keys[key];
    use->is_down = false;
    run(bindings, key, key, GESTURE_RELEASE, made);
    end_chords(bindings, key, GESTURE_SHORT, made);
    if (use->may_be_short && bindings->waiting != (int)key)
        run(bindings, key, key, GESTURE_SHORT, made);
}

void bindings_take(struct bindings *bindings, unsigned key, enum gesture gesture, bool is_double,
                   int64_t made)
{
    struct key_use *use = &bindings->keys[key];
    use->may_be_short &= gesture != GESTURE_LONG;
    if (gesture == GESTURE_PRESS)
        press(bindings, key, is_double, made);
    else if (gesture == GESTURE_RELEASE)
        release(bindings, key, made);
    else if (!use->was_in_chord)
        run(bindings, key, key, gesture, made);
    else if (gesture == GESTURE_LONG && use->partner >= 0) /* both have been down for that long */
        end_chords(bindings, key, GESTURE_LONG, made);
}

void bindings_spend(struct bindings *bindings, unsigned key, bool is_modifier)
{
    bindings->keys[key].may_be_short = false;
    if (!is_modifier)
        end_chords(bindings, key, GESTURE_NONE, 0);
}

int64_t bindings_advance(struct bindings *bindings, int64_t now)
{
    if (now >= bindings->waits_until)
        stop_waiting(bindings, earlier(now, bindings->waits_until));
    return bindings->waiting < 0 ? NEVER : bindings->waits_until;
}

bool releases_act_alike(const struct panel_layout *old, unsigned key,
                        const struct panel_layout *next, unsigned next_key)
{
    const struct action_list *was = find_actions(old, key, GESTURE_RELEASE);
    const struct action_list *will = find_actions(next, next_key, GESTURE_RELEASE);
    if (!was || !will)
        return was == will;
    bool are_alike = was->count == will->count;
    for (unsigned i = 0; are_alike && i < was->count; i++)
        are_alike = was->items[i].is_publish == will->items[i].is_publish &&
                    strcmp(was->items[i].where, will->items[i].where) == 0 &&
                    strcmp(was->items[i].payload, will->items[i].payload) == 0;
    return are_alike;
}
