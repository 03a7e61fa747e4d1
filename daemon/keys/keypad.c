#include "keys/keypad.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "keys/entry.h"
#include "keys/gesture.h"
#include "protocol/topics.h"

#define DOUBLE_WINDOW (400 * MILLISECOND)

struct keypad {
    const struct panel_layout *layout;
    keypad_sink *sink;
    void *context;
    struct entry entry;
    struct key_state *keys;              /* in the layout's order */
    const struct key_state *first_press; /* the key whose next press may be a double, or NULL */
    int64_t first_press_at;
};

static unsigned traits_of(const struct key_layout *key)
{
    return segpanel_model_key_traits(key->chip->config.model, key->key);
}

static struct key_state *initial_keys(const struct panel_layout *layout)
{
    struct key_state *keys = xcalloc(layout->key_count, sizeof *keys);

    for (unsigned i = 0; i < layout->key_count; i++)
        keys[i] = (struct key_state){.due = NEVER, .traits = traits_of(&layout->keys[i])};
    return keys;
}

struct keypad *keypad_new(const struct panel_layout *layout, keypad_sink *sink, void *context)
{
    struct keypad *keypad = xcalloc(1, sizeof *keypad);

    keypad->layout = layout;
    keypad->sink = sink;
    keypad->context = context;
    keypad->keys = initial_keys(layout);
    return keypad;
}

void keypad_free(struct keypad *keypad)
{
    if (!keypad)
        return;
    entry_wipe(&keypad->entry);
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

static const struct action_layout *release_action(const struct panel_layout *panel, unsigned index)
{
    static const struct action_layout none = {.where = "", .payload = "", .is_publish = true};

    for (unsigned i = 0; i < panel->action_count; i++)
        if (panel->actions[i].key == index &&
            strcmp(panel->actions[i].event_type, gesture_name(GESTURE_RELEASE)) == 0)
            return &panel->actions[i];
    return &none;
}

/* The index in `next` of the key whose release would say and do the same, or -1. */
static int find_counterpart(const struct panel_layout *old, unsigned index,
                            const struct panel_layout *next)
{
    const struct key_layout *key = find_same_key(&old->keys[index], next);
    if (!key || strcmp(key->name, old->keys[index].name) != 0)
        return -1;

    int next_index = (int)(key - next->keys);
    const struct action_layout *was = release_action(old, index);
    const struct action_layout *will = release_action(next, next_index);
    bool acts_alike = was->is_publish == will->is_publish && strcmp(was->where, will->where) == 0 &&
                      strcmp(was->payload, will->payload) == 0;
    return acts_alike ? next_index : -1;
}

static bool takes_same_codes(const struct panel_layout *old, const struct panel_layout *next)
{
    for (unsigned i = 0; i < old->key_count; i++)
        if (old->keys[i].entry_role != ENTRY_NONE && !find_same_key(&old->keys[i], next))
            return false;
    return next && next->entry.max_length == old->entry.max_length;
}

void keypad_rebind(struct keypad *keypad, const struct panel_layout *layout)
{
    struct key_state *keys = initial_keys(layout);
    const struct key_state *first_press = keypad->first_press;

    keypad->first_press = NULL;
    for (unsigned i = 0; i < keypad->layout->key_count; i++) {
        const struct key_state *key = &keypad->keys[i];
        bool matters = key->phase != PHASE_UP || key == first_press;
        int index = matters ? find_counterpart(keypad->layout, i, layout) : -1;

        if (index >= 0)
            keys[index] = *key;
        if (index >= 0 && key == first_press)
            keypad->first_press = &keys[index];
    }
    free(keypad->keys);
    keypad->keys = keys;
    keypad->layout = layout;
}

/* When something happened, and what a chip said, if that was the cause. */
struct report {
    int64_t time;
    const struct chip_layout *chip;
    const struct segpanel_key_event *event;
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

static void send_gesture(const struct keypad *keypad, unsigned index, enum gesture gesture,
                         struct report report)
{
    if (gesture == GESTURE_NONE || keypad->layout->keys[index].entry_role != ENTRY_NONE)
        return;

    const char *name = keypad->layout->keys[index].name;
    char *path = topic_join("key", name);
    json_t *event = json_pack("{ss ss so sI}", "event_type", gesture_name(gesture), "key", name,
                              "modifiers", modifier_names(keypad, index, report), "repeat",
                              (json_int_t)keypad->keys[index].repeat);

    keypad->sink(keypad->context, path, allocated(event), report.time);
    json_decref(event);
    free(path);
}

static void press(struct keypad *keypad, unsigned index, struct report report)
{
    struct key_state *key = &keypad->keys[index];

    /* If its release went unseen, send it now, so that presses and releases still pair up. */
    send_gesture(keypad, index, key_state_up(key), report);
    send_gesture(keypad, index, key_state_down(key, report.time), report);
    bool is_double =
        keypad->first_press == key && report.time - keypad->first_press_at <= DOUBLE_WINDOW;
    keypad->first_press = is_double ? NULL : key;
    keypad->first_press_at = report.time;
    if (is_double)
        send_gesture(keypad, index, GESTURE_DOUBLE, report);
    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (i != index && is_held_modifier(keypad, i, report))
            key_state_silence(&keypad->keys[i]);
}

static void type(struct keypad *keypad, unsigned index, int64_t now)
{
    const struct key_layout *key = &keypad->layout->keys[index];

    keypad->keys[index].phase = PHASE_SILENT;
    if (!entry_press(&keypad->entry, keypad->layout, key, now))
        return;

    /* The key that fills a code is its last character, so only a submit key is named. */
    const char *submit_key = key->entry_role == ENTRY_SUBMIT ? key->name : NULL;
    json_t *event = json_pack("{ss ss ss*}", "event_type", "submit", "code", keypad->entry.code,
                              "key", submit_key);
    entry_wipe(&keypad->entry);
    keypad->sink(keypad->context, "entry", allocated(event), now);
    json_decref(event);
}

bool keypad_feed(struct keypad *keypad, const struct chip_layout *chip,
                 const struct segpanel_key_event *event, int64_t now)
{
    struct report report = {now, chip, event};

    for (unsigned i = 0; i < keypad->layout->key_count; i++) {
        const struct key_layout *key = &keypad->layout->keys[i];

        if (key->chip != chip || key->key != event->key)
            continue;
        /* What fell due earlier comes first, however late the caller's timer is. */
        keypad_advance(keypad, now);
        if (event->action == SEGPANEL_KEY_UP)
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
            send_gesture(keypad, i, key_state_up(&keypad->keys[i]), (struct report){.time = now});
}

void keypad_prepare_for(struct keypad *keypad, const struct panel_layout *next,
                        struct discarded_keys *discarded, int64_t now)
{
    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (keypad->keys[i].phase != PHASE_UP && find_counterpart(keypad->layout, i, next) < 0)
            send_gesture(keypad, i, key_state_up(&keypad->keys[i]), (struct report){.time = now});
    if (keypad->entry.length > 0 && !takes_same_codes(keypad->layout, next)) {
        discarded_keys_add(discarded, keypad->layout, next, keypad->entry.expiry);
        entry_wipe(&keypad->entry);
    }
}

int64_t keypad_advance(struct keypad *keypad, int64_t now)
{
    int64_t next = entry_advance(&keypad->entry, now);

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
    entry_draw(&keypad->entry, keypad->layout->digit_count,
               for_publishing || keypad->layout->entry.mask, view);
}

json_t *key_event_types(const struct key_layout *key)
{
    json_t *types = allocated(json_array());

    for (enum gesture gesture = GESTURE_PRESS; gesture < GESTURE_COUNT; gesture++)
        if (key->entry_role == ENTRY_NONE && gesture_is_detectable(gesture, traits_of(key)))
            json_array_append_new(types, json_string(gesture_name(gesture)));
    return types;
}
