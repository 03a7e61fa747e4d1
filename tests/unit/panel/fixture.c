#include "fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/config.h"
#include "state/saved_values.h"
#include "value/control.h"
#include "value/pick.h"

struct fixture fixture;
static struct cause cause;

static void release(void)
{
    panel_free(fixture.panel);
    store_free(fixture.values);
    layout_free(fixture.layout);
    fixture.values = NULL;
    fixture.panel = NULL;
    fixture.layout = NULL;
}

struct layout *fixture_layout(const char *panel_lines)
{
    char *text = xasprintf("[chip dims]\nmodel = fzh100\ndevice = /dev/spidev0.0\ngrids = 7\n"
                           "[chip plain]\nmodel = zlg72128\ndevice = /dev/i2c-1\n[panel p]\n%s",
                           panel_lines);
    struct layout *layout = config_parse("fixture", text, strlen(text), &cause);
    free(text);
    if (!layout)
        fail_msg("%s", cause.text);
    return allocated(layout);
}

void fixture_start(const char *panel_lines)
{
    release();
    if (!fixture.now.wall)
        fixture.now = (struct instant){1000 * SECOND, 1711843200 * SECOND};
    fixture.layout = fixture_layout(panel_lines);
    fixture.values = store_new(fixture.layout, fixture.now);
    fixture.panel = panel_new(fixture.layout->panels, fixture.values, fixture.now);
}

void fixture_reload(const char *panel_lines)
{
    struct layout *layout = fixture_layout(panel_lines);
    store_rebind(fixture.values, layout, fixture.now);
    panel_rebind(fixture.panel, layout->panels, fixture.now);
    layout_free(fixture.layout);
    fixture.layout = layout;
}

void fixture_reboot(const char *panel_lines, int seconds, bool wall_clock_trusted)
{
    json_t *state = panel_save(fixture.panel, SAVE_EVERY_AGE, fixture.now);
    json_t *held = saved_values_json(fixture.values, fixture.layout, fixture.now);
    fixture.now = (struct instant){SECOND / 3, fixture.now.wall + seconds * SECOND};
    fixture_start(panel_lines);
    wall_clock_trusted &= seconds >= 0; /* the daemon tells that from the time of the file */
    if (panel_restore(fixture.panel, state, fixture.now, wall_clock_trusted, &cause) < 0 ||
        saved_values_restore(fixture.values, fixture.layout, held, false, fixture.now, &cause) < 0)
        fail_msg("%s", cause.text);
    json_decref(state);
    json_decref(held);
}

int fixture_stop(void **state)
{
    (void)state;
    release();
    fixture = (struct fixture){0};
    return 0;
}

void advance(double seconds)
{
    fixture.now.mono += llround(seconds * SECOND);
    fixture.now.wall += llround(seconds * SECOND);
}

static const char *outcome(bool is_accepted)
{
    assert_true(is_accepted || *cause.text);
    return is_accepted ? "" : cause.text;
}

const char *attempt_bytes(const char *path, const char *payload, size_t length)
{
    *cause.text = '\0';
    store_settle(fixture.values, fixture.now);
    struct command *command = command_decode(fixture.layout->panels, path, payload, length, &cause);
    bool is_accepted = command && panel_apply(fixture.panel, command, fixture.now, &cause) == 0;
    command_free(command);
    return outcome(is_accepted);
}

const char *attempt(const char *path, const char *payload)
{
    return attempt_bytes(path, payload, strlen(payload));
}

const char *give(struct value_store *values, const struct value_layout *value, const char *payload)
{
    *cause.text = '\0';
    struct followed_message message = {.payload = payload, .length = strlen(payload)};
    struct reading reading = {.age = age_starting(fixture.now)};
    enum pick pick = pick_reading(value, &message, &reading.picked, &cause);
    reading.failure = pick == PICK_FAILED ? cause.text : NULL;
    if (reading.picked)
        store_take(values, value, &reading);
    store_settle(values, fixture.now);
    json_decref(reading.picked);
    followed_message_clear(&message);
    return outcome(pick == PICK_READING);
}

const char *attempt_follow(unsigned page, const char *payload)
{
    return give(fixture.values, fixture.layout->panels->pages[page].value, payload);
}

void publish(const char *topic, const char *payload)
{
    unsigned takers = 0;
    for (unsigned i = 0; i < fixture.layout->value_count; i++)
        if (same_text(fixture.layout->values[i]->topic, topic) && ++takers)
            give(fixture.values, fixture.layout->values[i], payload);
    assert_true(takers > 0);
}

void judge_ages(int64_t saved_at)
{
    panel_judge_ages(fixture.panel, fixture.now, saved_at);
    store_judge_ages(fixture.values, fixture.now, saved_at);
}

const char *take_events(void)
{
    static const char *const names[] = {"", "change", "done", "unconfirmed"};
    static struct cause events;
    *events.text = '\0';
    store_settle(fixture.values, fixture.now);
    for (unsigned i = 0; i < fixture.layout->control_count; i++) {
        const struct value_layout *value = fixture.layout->controls[i];
        int64_t due = NEVER;
        for (int event; (event = control_take_event(fixture.values, value, fixture.now, &due));)
            cause_add(&events, "%s%s %s", *events.text ? ", " : "", names[event], value->name);
        assert_true(due > fixture.now.mono);
    }
    return events.text;
}

const uint8_t *segments_of(const struct view *view)
{
    static uint8_t segments[MAX_PANEL_DIGITS];
    for (unsigned i = 0; i < MAX_PANEL_DIGITS; i++)
        segments[i] = (uint8_t)view->lights[i];
    return segments;
}

const char *picture_of_view(const struct view *view, unsigned digits)
{
    return picture_of(segments_of(view), digits, view->colons);
}

const char *look(void)
{
    int64_t due = store_settle(fixture.values, fixture.now);
    fixture.next = earlier(due, panel_render(fixture.panel, fixture.now, &fixture.view));
    assert_true(fixture.next > fixture.now.mono);
    return picture_of_view(&fixture.view, fixture.layout->panels->digit_count);
}

void assert_showing(const char *expected)
{
    look();
    char *text = panel_showing(fixture.panel);
    assert_string_equal(text, expected);
    free(text);
}

int64_t sleep_ms(void)
{
    look();
    return fixture.next == NEVER ? -1 : (fixture.next - fixture.now.mono) / MILLISECOND;
}

static const char *keep_dump(char **kept, json_t *json, const char *field)
{
    free(*kept);
    *kept = json_dumps(field ? json_object_get(json, field) : json, JSON_COMPACT | JSON_ENCODE_ANY);
    json_decref(json);
    assert_non_null(*kept);
    return *kept;
}

const char *state_of(const char *field)
{
    static char *kept;
    look();
    return keep_dump(&kept, panel_state(fixture.panel), field);
}

const char *saved(void)
{
    static char *kept;
    return keep_dump(&kept, panel_save(fixture.panel, SAVE_EVERY_AGE, fixture.now), NULL);
}

const char *saved_essentials(void)
{
    static char *kept;
    return keep_dump(&kept, panel_save(fixture.panel, SAVE_NEEDED_AGES, fixture.now), NULL);
}
