#include "keys/keypad.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "keys/entry.h"
#include "protocol/topics.h"

struct keypad {
    const struct panel_layout *layout;
    const struct keypad_handlers *handlers;
    void *context;
    struct bindings bindings;
    struct entry entry;
    struct key_state *keys;              /* in the layout's order */
    const struct key_state *first_press; /* the key whose next press may be a double, or NULL */
    int64_t first_press_at;
};

static struct key_state *initial_keys(const struct panel_layout *layout)
{
    struct key_state *keys = xcalloc(layout->key_count, sizeof *keys);

    for (unsigned i = 0; i < layout->key_count; i++)
        keys[i] = (struct key_state){.due = NEVER, .traits = key_traits(&layout->keys[i])};
    return keys;
}

struct keypad *keypad_new(const struct panel_layout *layout, const struct keypad_handlers *handlers,
                          void *context)
{
    struct keypad *keypad = xcalloc(1, sizeof *keypad);

    keypad->layout = layout;
    keypad->handlers = handlers;
    keypad->context = context;
    keypad->keys = initial_keys(layout);
    bindings_init(&keypad->bindings, layout, handlers->act, context);
    return keypad;
}

void keypad_free(struct keypad *keypad)
{
    if (!keypad)
        return;
    entry_wipe(&keypad->entry);
    bindings_clear(&keypad->bindings);
    free(keypad->keys);
    free(keypad);
}

/* The same switch in `next`, if it has the same part in a code, or none as before. Else NULL. */
static const struct key_layout *find_same_key(const struct key_layout *key,
                                              const struct panel_layout *next)
{
    for (unsigned i = 0; next && i < next->key_count; i++) {
        const struct key_layout *other = &next->keys[i];

        if (other->key == key->key && other->entry_role == key->entry_role &&
            other->entry_character == key->entry_character &&
            chip_carries_on(key->chip, other->chip))
            return other;
    }
    return NULL;
}

/* The index in `next` of the key whose release would say and do the same, or -1. */
static int find_counterpart(const struct panel_layout *old, unsigned index,
                            const struct panel_layout *next)
{
    const struct key_layout *key = find_same_key(&old->keys[index], next);
    if (!key || strcmp(key->name, old->keys[index].name) != 0)
        return -1;

    int next_index = (int)(key - next->keys);
    return releases_act_alike(old, index, next, next_index) ? next_index : -1;
}

static const char *name_of_target(const struct entry_layout *entry)
{
    return entry->into ? entry->into->name : NULL;
}

static bool takes_same_codes(const struct panel_layout *old, const struct panel_layout *next)
{
    for (unsigned i = 0; i < old->key_count; i++)
        if (old->keys[i].entry_role != ENTRY_NONE && !find_same_key(&old->keys[i], next))
            return false;
    return next && next->entry.max_length == old->entry.max_length &&
           same_text(name_of_target(&next->entry), name_of_target(&old->entry));
}

void keypad_rebind(struct keypad *keypad, const struct panel_layout *layout)
{
    struct key_state *keys = initial_keys(layout);
    const struct key_state *first_press = keypad->first_press;
    int *counterparts = xcalloc(keypad->layout->key_count, sizeof *counterparts);

    keypad->first_press = NULL;
    for (unsigned i = 0; i < keypad->layout->key_count; i++) {
        const struct key_state *key = &keypad->keys[i];
        bool matters = key->phase != PHASE_UP || key == first_press;
        int index = counterparts[i] = matters ? find_counterpart(keypad->layout, i, layout) : -1;

        if (index >= 0)
            keys[index] = *key;
        if (index >= 0 && key == first_press)
            keypad->first_press = &keys[index];
    }
    bindings_rebind(&keypad->bindings, layout, counterparts);
    free(counterparts);
    free(keypad->keys);
    keypad->keys = keys;
    keypad->layout = layout;
}

/* When something happened, and what a chip said, if that was the cause. */
struct report {
    int64_t time;
    const struct chip_layout *chip;
    const struct segpanel_key_event *event;
    bool is_double; /* it is the second press of one */
};

static unsigned function_number(const struct key_layout *key)
{
    return segpanel_model_key_name(key->chip->config.model, key->key)[1] - '0';
}

/* The reporting chip knows best: a function key's own event may come later in the same read. */
static bool is_held_modifier(const struct keypad *keypad, unsigned index, struct report report)
{
    const struct key_layout *key = &keypad->layout->keys[index];

    if (!(keypad->keys[index].traits & SEGPANEL_KEY_IS_FUNCTION) || key->entry_role != ENTRY_NONE)
        return false;
    if (report.event && key->chip == report.chip)
        return report.event->modifiers >> function_number(key) & 1;
    return keypad->keys[index].phase != PHASE_UP;
}

static json_t *modifier_names(const struct keypad *keypad, unsigned index, struct report report)
{
    json_t *names = json_array();

    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (i != index && is_held_modifier(keypad, i, report))
            json_array_append_new(names, json_string(keypad->layout->keys[i].name));
    return names;
}

static void send_gesture(struct keypad *keypad, unsigned index, enum gesture gesture,
                         struct report report)
{
    if (gesture == GESTURE_NONE || keypad->layout->keys[index].entry_role != ENTRY_NONE)
        return;

    const char *name = keypad->layout->keys[index].name;
    char *path = topic_join("key", name);
    json_t *event = json_pack("{ss ss so sI}", "event_type", gesture_names[gesture], "key", name,
                              "modifiers", modifier_names(keypad, index, report), "repeat",
                              (json_int_t)keypad->keys[index].repeat);

    keypad->handlers->event(keypad->context, path, allocated(event), report.time);
    json_decref(event);
    free(path);
    bindings_take(&keypad->bindings, index, gesture, report.is_double, report.time);
}

/* For a release that nobody was seen to make. */
static void force_release(struct keypad *keypad, unsigned index, struct report report)
{
    enum gesture gesture = key_state_up(&keypad->keys[index]);
    if (gesture != GESTURE_NONE)
        bindings_spend(&keypad->bindings, index, false);
    send_gesture(keypad, index, gesture, report);
}

static void press(struct keypad *keypad, unsigned index, struct report report)
{
    struct key_state *key = &keypad->keys[index];

    /* If its release went unseen, send it now, so that presses and releases still pair up. */
    force_release(keypad, index, report);
    report.is_double = keypad->first_press == key &&
                       report.time - keypad->first_press_at <= DOUBLE_WINDOW &&
                       gesture_is_detectable(GESTURE_DOUBLE, key->traits);
    send_gesture(keypad, index, key_state_down(key, report.time), report);
    keypad->first_press = report.is_double ? NULL : key;
    keypad->first_press_at = report.time;
    if (report.is_double)
        send_gesture(keypad, index, GESTURE_DOUBLE, report);
    for (unsigned i = 0; i < keypad->layout->key_count; i++) {
        if (i != index && is_held_modifier(keypad, i, report)) {
            key_state_silence(&keypad->keys[i]);
            bindings_spend(&keypad->bindings, i, true);
        }
    }
}

static void type(struct keypad *keypad, unsigned index, int64_t now)
{
    const struct key_layout *key = &keypad->layout->keys[index];

    keypad->keys[index].phase = PHASE_SILENT;
    if (!entry_press(&keypad->entry, keypad->layout, key, now))
        return;
    if (keypad->layout->entry.into) {
        struct entry typed = keypad->entry;
        entry_wipe(&keypad->entry);
        keypad->handlers->typed(keypad->context, typed.code);
        return;
    }

    /* The key that fills a code is its last character, so only a submit key is named. */
    const char *submit_key = key->entry_role == ENTRY_SUBMIT ? key->name : NULL;
    json_t *event = json_pack("{ss ss ss*}", "event_type", "submit", "code", keypad->entry.code,
                              "key", submit_key);
    entry_wipe(&keypad->entry);
    keypad->handlers->event(keypad->context, "entry", allocated(event), now);
    json_decref(event);
}

bool keypad_feed(struct keypad *keypad, const struct chip_layout *chip,
                 const struct segpanel_key_event *event, int64_t now)
{
    struct report report = {now, chip, event, false};

    for (unsigned i = 0; i < keypad->layout->key_count; i++) {
        const struct key_layout *key = &keypad->layout->keys[i];

        if (key->chip != chip || key->key != event->key)
            continue;
        /* What fell due earlier comes first, however late the caller's timer is. */
        keypad_advance(keypad, now);
        if (event->action == SEGPANEL_KEY_UP && event->repeat)
            force_release(keypad, i, report);
        else if (event->action == SEGPANEL_KEY_UP)
            send_gesture(keypad, i, key_state_up(&keypad->keys[i]), report);
        else if (event->action == SEGPANEL_KEY_REPEAT)
            send_gesture(keypad, i, key_state_repeat(&keypad->keys[i], event->repeat), report);
        else if (key->entry_role == ENTRY_NONE)
            press(keypad, i, report);
        else
            type(keypad, i, now);
        return true;
    }
    return false;
}

void keypad_lose_chip(struct keypad *keypad, const struct chip_layout *chip, int64_t now)
{
    /* Nothing shows that a key was still held when its timer ran out, so no `long` is sent. */
    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (keypad->layout->keys[i].chip == chip)
            force_release(keypad, i, (struct report){.time = now});
}

void keypad_prepare_for(struct keypad *keypad, const struct panel_layout *next,
                        struct discarded_keys *discarded, int64_t now)
{
    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (keypad->keys[i].phase != PHASE_UP && find_counterpart(keypad->layout, i, next) < 0)
            force_release(keypad, i, (struct report){.time = now});
    int waiting = keypad->bindings.waiting;
    if (waiting >= 0 && find_counterpart(keypad->layout, waiting, next) < 0)
        bindings_advance(&keypad->bindings, NEVER);
    if (keypad->entry.length > 0 && !takes_same_codes(keypad->layout, next)) {
        discarded_keys_add(discarded, keypad->layout, next, keypad->entry.expiry);
        entry_wipe(&keypad->entry);
    }
}

int64_t keypad_advance(struct keypad *keypad, int64_t now)
{
    int64_t next =
        earlier(entry_advance(&keypad->entry, now), bindings_advance(&keypad->bindings, now));

    for (unsigned i = 0; i < keypad->layout->key_count; i++) {
        struct report timer = {.time = keypad->keys[i].due};
        send_gesture(keypad, i, key_state_tick(&keypad->keys[i], now), timer);
        next = earlier(next, keypad->keys[i].due);
    }
    return next;
}

bool keypad_is_held(const struct keypad *keypad)
{
    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (keypad->keys[i].phase != PHASE_UP && keypad->keys[i].traits & SEGPANEL_KEY_HAS_RELEASE)
            return true;
    return false;
}

void keypad_echo(const struct keypad *keypad, bool for_publishing, struct view *view)
{
    entry_draw(&keypad->entry, keypad->layout, for_publishing || keypad->layout->entry.mask, view);
}

json_t *key_event_types(const struct key_layout *key)
{
    json_t *types = allocated(json_array());

    for (enum gesture gesture = GESTURE_PRESS; gesture < GESTURE_SHORT; gesture++)
        if (key->entry_role == ENTRY_NONE && gesture_is_detectable(gesture, key_traits(key)))
            json_array_append_new(types, json_string(gesture_names[gesture]));
    return types;
}
