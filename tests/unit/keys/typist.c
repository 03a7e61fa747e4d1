#include "typist.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct keypad *keypad;

static struct discarded_keys discarded;
static int64_t now, last_made;
static char events[1024], message[256];

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...)
{
    size_t length = strlen(events);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(events + length, sizeof(events) - length, format, arguments);
    va_end(arguments);
}

static const char *field(const json_t *event, const char *name)
{
    return json_string_value(json_object_get(event, name));
}

static void record(void *context, const char *path, json_t *event, int64_t made)
{
    char *payload = json_dumps(event, JSON_COMPACT);
    json_int_t repeat = json_integer_value(json_object_get(event, "repeat"));
    json_t *modifier;
    size_t i;

    assert_ptr_equal(context, events);
    last_made = made;
    snprintf(message, sizeof(message), "%s %s", path, payload);
    free(payload);
    note("%s%s ", events[0] ? ", " : "", field(event, "event_type"));
    json_array_foreach(json_object_get(event, "modifiers"), i, modifier)
        note("%s+", json_string_value(modifier));
    note("%s", field(event, strcmp(path, "entry") == 0 ? "code" : "key"));
    if (repeat)
        note(" %" JSON_INTEGER_FORMAT, repeat);
}

static void record_actions(void *context, const struct action_list *actions, const char *key,
                           int64_t made)
{
    (void)context;
    last_made = made;
    note("%sDO %s %s", events[0] ? ", " : "", actions->event, key);
}

static void record_typed(void *context, const char *text)
{
    (void)context;
    note("%styped %s", events[0] ? ", " : "", text);
}

static const struct keypad_handlers handlers = {record, record_actions, record_typed};

void start_keypad(void)
{
    now = 0;
    events[0] = '\0';
    keypad = keypad_new(&panel, &handlers, events);
}

int stop_keypad(void **state)
{
    (void)state;
    keypad_free(keypad);
    keypad = NULL;
    discarded_keys_clear(&discarded);
    return events[0] ? -1 : 0;
}

void pass_ms(int64_t duration)
{
    int64_t end = now + duration * MILLISECOND;

    for (int64_t next; (next = keypad_advance(keypad, now)) <= end; now = next)
        assert_true(next > now);
    now = end;
}

void stall_ms(int64_t duration)
{
    now += duration * MILLISECOND;
}

int64_t next_deadline_ms(void)
{
    int64_t next = keypad_advance(keypad, now);
    return next == NEVER ? NEVER : (next - now) / MILLISECOND;
}

void report(const struct key_layout *key, struct segpanel_key_event event)
{
    event.key = key->key;
    if (event.action != SEGPANEL_KEY_DOWN ||
        !discarded_keys_take(&discarded, key->chip, key->key, now))
        keypad_feed(keypad, key->chip, &event, now);
}

void reload(const struct panel_layout *next)
{
    keypad_prepare_for(keypad, next, &discarded, now);
    keypad_rebind(keypad, next);
}

void down(const struct key_layout *key)
{
    report(key, (struct segpanel_key_event){.action = SEGPANEL_KEY_DOWN});
}

void up(const struct key_layout *key)
{
    report(key, (struct segpanel_key_event){.action = SEGPANEL_KEY_UP});
}

void lose(const struct chip_layout *chip)
{
    keypad_lose_chip(keypad, chip, now);
}

const char *take_events(void)
{
    static char taken[sizeof(events)];

    memcpy(taken, events, sizeof(events));
    events[0] = '\0';
    return taken;
}

int64_t last_time_ms(void)
{
    return last_made / MILLISECOND;
}

const char *last_message(void)
{
    return message;
}
