/*
 * The lines of a [page], which more sections may follow, and then payloads, each after a form feed.
 * Every value with a source is given every payload, so a `file` is never opened.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "config/config.h"
#include "panel/panel.h"
#include "protocol/limits.h"
#include "value/decode.h"
#include "value/pick.h"
#include "value/timestamp.h"

#define MOST_PAYLOADS 6

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Repairs must leave what valid JSON says alone. */
static void check_repair(const char *text)
{
    json_t *valid = json_loads(text, JSON_DECODE_ANY, NULL);
    char *repaired = json_repair(text, REPAIR_ALL);
    json_t *again = json_loads(repaired, JSON_DECODE_ANY, NULL);
    assert(!valid || json_equal(valid, again));
    json_decref(again);
    json_decref(valid);
    free(repaired);
}

static void check_timestamp(const char *text)
{
    struct timestamp stamp, again;
    char written[TIMESTAMP_SIZE];
    if (!timestamp_parse(text, &stamp))
        return;
    timestamp_write(stamp.wall, written);
    bool is_read = timestamp_parse(written, &again);
    assert(is_read && again.wall == stamp.wall);
}

/* A day has 25 hours at most. */
static void check_time_of_day(const char *text, int64_t now)
{
    struct timestamp stamp;
    if (timestamp_parse_time_of_day(text, now, &stamp))
        assert(stamp.wall >= now && stamp.wall - now <= 25 * (3600 * SECOND));
}

static void check_length(const char *text)
{
    int64_t length;
    if (timestamp_parse_length(text, &length))
        assert((double)llabs(length) <= LONGEST_DURATION * SECOND);
}

static void check_readers(const char *payload, size_t length, struct instant now)
{
    struct cause cause;
    char *text = decode_text(payload, length, MAX_FOLLOWED_PAYLOAD, &cause);
    if (!text)
        return;
    check_repair(text);
    check_timestamp(text);
    check_time_of_day(text, now.wall);
    check_length(text);
    free(text);
}

static void give(const struct layout *layout, struct value_store *values, const char *payload,
                 size_t length, struct instant now)
{
    struct followed_message message = {.payload = payload, .length = length};
    for (unsigned i = 0; i < layout->value_count; i++) {
        const struct value_layout *value = layout->values[i];
        if (!value->origin || value->would_loop)
            continue;
        struct cause cause = {""};
        struct reading reading = {.age = age_starting(now)};
        enum pick pick = pick_reading(value, &message, &reading.picked, &cause);
        assert(pick == PICK_READING ? reading.picked != NULL : *cause.text != '\0');
        reading.failure = pick == PICK_FAILED ? cause.text : NULL;
        if (reading.picked)
            store_take(values, value, &reading);
        json_decref(reading.picked);
    }
    followed_message_clear(&message);
}

static void fill_in_actions(const struct action_list *actions, const struct value_store *values,
                            struct instant now)
{
    for (unsigned i = 0; i < actions->count; i++) {
        if (!actions->items[i].template)
            continue;
        struct cause cause = {""};
        char *payload = store_fill_in(values, actions->items[i].template, now, &cause);
        assert(payload || *cause.text);
        free(payload);
    }
}

static void show(const struct layout *layout, struct value_store *values, struct panel *panel,
                 struct instant now)
{
    struct view view;
    int64_t due = store_settle(values, now);
    int64_t next = panel_render(panel, now, &view);
    assert(due > now.mono && next > now.mono);
    for (const struct value_layout *value; (value = store_take_fault(values));)
        assert(*store_fault(values, value) && !result_holds(store_result(values, value)));
    free(panel_showing(panel));
    for (unsigned i = 0; i < layout->action_list_count; i++)
        fill_in_actions(layout->action_lists[i], values, now);
}

/* Only what came on the panel's topics is saved, and a lifetime may count from the start. */
static bool must_outlast_a_restart(const struct layout *layout)
{
    for (unsigned i = 0; i < layout->value_count; i++) {
        const struct value_layout *value = layout->values[i];
        if (value->origin ? !value->topic || value->panel > 0 || value->names_entry
                          : value->lifetime > 0)
            return false;
    }
    return true;
}

static void check_same_results(const struct layout *layout, const struct value_store *values,
                               const struct value_store *restored)
{
    for (unsigned i = 0; i < layout->value_count; i++) {
        const struct result *before = store_result(values, layout->values[i]);
        const struct result *after = store_result(restored, layout->values[i]);
        assert(result_holds(before) == result_holds(after));
        assert(!result_holds(before) || strcmp(before->value.text, after->value.text) == 0);
    }
}

static void check_restart(const struct layout *layout, const struct value_store *values,
                          const struct panel *panel, struct instant now)
{
    json_t *saved = panel_save(panel, SAVE_EVERY_AGE, now);
    char *file = allocated(json_dumps(saved, JSON_COMPACT));
    json_t *loaded = json_loads(file, 0, NULL);
    assert(loaded);

    struct cause cause;
    struct value_store *restored = store_new(layout, now);
    struct panel *copy = panel_new(layout->panels, restored, now);
    int result = panel_restore(copy, loaded, now, true, &cause);
    assert(result == 0);
    show(layout, restored, copy, now);
    if (must_outlast_a_restart(layout))
        check_same_results(layout, values, restored);
    panel_free(copy);
    store_free(restored);
    json_decref(loaded);
    free(file);
    json_decref(saved);
}

/* `at` is the first form feed. */
static void follow(const struct layout *layout, const char *at, const char *end)
{
    struct instant now = {SECOND, 1711843200 * SECOND};
    struct value_store *values = store_new(layout, now);
    struct panel *panel = panel_new(layout->panels, values, now);
    show(layout, values, panel, now);
    for (unsigned count = 0; at && count < MOST_PAYLOADS; count++) {
        const char *payload = at + 1;
        at = memchr(payload, '\f', end - payload);
        size_t length = (at ? at : end) - payload;
        check_readers(payload, length, now);
        give(layout, values, payload, length, now);
        show(layout, values, panel, now);
        now.mono += 1500 * MILLISECOND;
        now.wall += 1500 * MILLISECOND;
        show(layout, values, panel, now);
    }
    check_restart(layout, values, panel, now);
    panel_free(panel);
    store_free(values);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data, *form_feed = memchr(bytes, '\f', size);
    if (!form_feed)
        return 0;
    char *file = xasprintf("[chip c]\nmodel = zlg72128\ndevice = /dev/i2c-1\n"
                           "[panel p]\ndigits = c:0-3\nkeys = c\nled.a = c:4.a\n[page p/p]\n%.*s",
                           (int)(form_feed - bytes), bytes);
    struct cause cause;
    struct layout *layout = config_parse("fuzz", file, strlen(file), &cause);
    if (layout)
        follow(layout, form_feed, bytes + size);
    layout_free(layout);
    free(file);
    return 0;
}
