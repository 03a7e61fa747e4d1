#include "keys/keypad.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "keys/entry.h"
#include "keys/gesture.h"
#include "protocol/topics.h"

struct keypad {
    const struct panel_layout *layout;
    keypad_sink *sink;
    void *context;
    struct entry entry;
    struct last_press last_press;
    struct key_state *keys; /* in the layout's order; those of an entry stay up */
};

static unsigned traits_of(const struct key_layout *key)
{
    return segpanel_model_key_traits(key->chip->config.model, key->key);
}

static struct key_state *initial_keys(const struct panel_layout *layout)
{
    struct key_state *keys = xcalloc(layout->key_count, sizeof *keys);

    for (unsigned i = 0; i < layout->key_count; i++)
        keys[i] = key_state_initial(traits_of(&layout->keys[i]));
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

/* The index in `next` of the key that has the same name, wiring and use, or -1. */
static int find_counterpart(const struct key_layout *key, const struct panel_layout *next)
{
    for (unsigned i = 0; next && i < next->key_count; i++) {
        const struct key_layout *other = &next->keys[i];

        if (other->key == key->key && other->entry_role == key->entry_role &&
            strcmp(other->name, key->name) == 0 && chip_carries_on(key->chip, other->chip))
            return (int)i;
    }
    return -1;
}

void keypad_rebind(struct keypad *keypad, const struct panel_layout *layout)
{
    struct key_state *keys = initial_keys(layout);
    const struct key_state *last_pressed = keypad->last_press.key;

    keypad->last_press.key = NULL;
    for (unsigned i = 0; i < keypad->layout->key_count; i++) {
        const struct key_state *key = &keypad->keys[i];
        bool matters = key->phase != PHASE_UP || key == last_pressed;
        int index = matters ? find_counterpart(&keypad->layout->keys[i], layout) : -1;

        if (index >= 0)
            keys[index] = *key;
        if (index >= 0 && key == last_pressed)
            keypad->last_press.key = &keys[index];
    }
    free(keypad->keys);
    keypad->keys = keys;
    keypad->layout = layout;
    entry_rebind(&keypad->entry, layout);
}

static void send_event(const struct keypad *keypad, const char *path, json_t *event, int64_t made)
{
    keypad->sink(keypad->context, path, allocated(event), made);
    json_decref(event);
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
    if (gesture == GESTURE_NONE)
        return;

    const char *name = keypad->layout->keys[index].name;
    char *path = topic_join("key", name);

    send_event(keypad, path,
               json_pack("{ss ss so sI}", "event_type", gesture_name(gesture), "key", name,
                         "modifiers", modifier_names(keypad, index, report), "repeat",
                         (json_int_t)keypad->keys[index].repeat),
               report.time);
    free(path);
}

static void press(struct keypad *keypad, unsigned index, struct report report)
{
    struct key_state *key = &keypad->keys[index];

    /* If its release went unseen, send it now, so that presses and releases still pair up. */
    send_gesture(keypad, index, key_state_up(key), report);
    send_gesture(keypad, index, key_state_down(key, report.time), report);
    if (completes_double(&keypad->last_press, key, report.time))
        send_gesture(keypad, index, GESTURE_DOUBLE, report);
    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (i != index && is_held_modifier(keypad, i, report))
            key_state_modify(&keypad->keys[i]);
}

static void feed_key(struct keypad *keypad, unsigned index, struct report report)
{
    struct key_state *key = &keypad->keys[index];

    switch (report.event->action) {
    case SEGPANEL_KEY_DOWN:
        press(keypad, index, report);
        break;
    case SEGPANEL_KEY_UP:
        send_gesture(keypad, index, key_state_up(key), report);
        break;
    case SEGPANEL_KEY_REPEAT:
        send_gesture(keypad, index, key_state_repeat(key, report.event->repeat), report);
        break;
    }
}

static void type(struct keypad *keypad, const struct key_layout *key, int64_t now)
{
    if (!entry_press(&keypad->entry, keypad->layout, key, now))
        return;

    /* The key that fills a code is its last character, so only a submit key is named. */
    const char *submit_key = key->entry_role == ENTRY_SUBMIT ? key->name : NULL;
    json_t *event = json_pack("{ss ss ss*}", "event_type", "submit", "code", keypad->entry.code,
                              "key", submit_key);
    entry_wipe(&keypad->entry);
    send_event(keypad, "entry", event, now);
}

void keypad_feed(struct keypad *keypad, const struct chip_layout *chip,
                 const struct segpanel_key_event *event, int64_t now)
{
    /* What fell due earlier comes first, however late the caller's timer is. */
    keypad_advance(keypad, now);
    for (unsigned i = 0; i < keypad->layout->key_count; i++) {
        const struct key_layout *key = &keypad->layout->keys[i];

        if (key->chip != chip || key->key != event->key)
            continue;
        if (key->entry_role == ENTRY_NONE)
            feed_key(keypad, i, (struct report){now, chip, event});
        else if (event->action == SEGPANEL_KEY_DOWN)
            type(keypad, key, now);
    }
}

void keypad_lose_chip(struct keypad *keypad, const struct chip_layout *chip, int64_t now)
{
    /* Nothing shows that a key was still held when its timer ran out, so no `long` is sent. */
    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (keypad->layout->keys[i].chip == chip)
            send_gesture(keypad, i, key_state_up(&keypad->keys[i]), (struct report){.time = now});
}

void keypad_release_dropped(struct keypad *keypad, const struct panel_layout *next, int64_t now)
{
    for (unsigned i = 0; i < keypad->layout->key_count; i++)
        if (keypad->keys[i].phase != PHASE_UP &&
            find_counterpart(&keypad->layout->keys[i], next) < 0)
            send_gesture(keypad, i, key_state_up(&keypad->keys[i]), (struct report){.time = now});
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
