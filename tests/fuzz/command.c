/*
 * Each line is "PATH PAYLOAD", given to a panel of each face as time passes. The path "follow" is a
 * message on a followed topic, and "restore" a saved panel.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "config/config.h"
#include "panel/panel.h"
#include "state/saved_values.h"
#include "value/pick.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct layout *layout;
static struct value_store *values;

static const struct panel_layout *the_layout(void)
{
    return layout->panels;
}

static struct layout *layout_on(const char *digits)
{
    static const char rest[] =
        "led.alarm = c:4.a\n[chip c]\nmodel = fzh100\ndevice = /dev/spidev0.0\ngrids = 5\n"
        "[chip s]\nboard = sparkfun-14seg\ndevice = /dev/i2c-1\n"
        "[chip m]\nboard = max7219-matrix\ndevice = /dev/spidev1.0\n"
        "[page p/out]\ntopic = out\njson = a.0.b\nlifetime = 3s\n"
        "[value p/n]\ninitial = 1\nmin = -2\nmax = 9.5\nstep = 0.3\nwrap = yes\n"
        "[value p/mode]\noptions = a, up, 2\n[value p/egg]\ntimer = down\n"
        "[value p/lap]\ntimer = up\n[page p/n]\nvalue = n\n"
        "[page p/mode]\nvalue = mode\n[page p/egg]\nvalue = egg\n";
    struct cause cause;
    char *text = xasprintf("[panel p]\n%s\n%s", digits, rest);
    struct layout *parsed = allocated(config_parse("fuzz", text, strlen(text), &cause));
    free(text);
    return parsed;
}

static int give(struct panel *panel, const char *path, const char *payload, size_t length,
                struct instant now)
{
    struct cause cause;
    if (strcmp(path, "follow") == 0) {
        const struct value_layout *follow = the_layout()->pages[0].value;
        struct followed_message message = {.payload = payload, .length = length};
        struct reading reading = {.age = age_starting(now)};
        int result =
            pick_reading(follow, &message, &reading.picked, &cause) == PICK_READING ? 0 : -1;
        if (result == 0)
            store_take(values, follow, &reading);
        followed_message_clear(&message);
        json_decref(reading.picked);
        return result;
    }
    if (strcmp(path, "restore") == 0) {
        json_t *saved = json_loadb(payload, length, JSON_DECODE_ANY, NULL);
        int result = saved ? panel_restore(panel, saved, now, true, &cause) : -1;
        json_decref(saved);
        return result;
    }
    store_settle(values, now);
    struct command *command = command_decode(the_layout(), path, payload, length, &cause);
    int result = command ? panel_apply(panel, command, now, &cause) : -1;
    command_free(command);
    return result;
}

static void check_restores(const json_t *saved, struct instant now)
{
    struct cause cause;
    struct value_store *other_values = store_new(layout, now);
    struct panel *copy = panel_new(the_layout(), other_values, now);
    int result = panel_restore(copy, saved, now, true, &cause);
    assert(result == 0);
    json_t *held = saved_values_json(values, layout, now);
    result = saved_values_restore(other_values, layout, held, true, now, &cause);
    json_t *restored = saved_values_json(other_values, layout, now);
    assert(result == 0 && json_equal(held, restored)); /* so none was out of its range */
    json_decref(restored);
    json_decref(held);
    panel_free(copy);
    store_free(other_values);
}

static void take_line(struct panel *panel, const char *line, const char *end, struct instant now)
{
    const char *space = memchr(line, ' ', end - line);
    const char *payload = space ? space + 1 : end;
    char *path = allocated(strndup(line, (space ? space : end) - line));
    json_t *before = panel_save(panel, SAVE_EVERY_AGE, now);
    int result = give(panel, path, payload, end - payload, now);
    json_t *after = panel_save(panel, SAVE_EVERY_AGE, now);
    assert(result == 0 || json_equal(before, after));
    check_restores(after, now);

    struct view view;
    store_settle(values, now);
    int64_t next = panel_render(panel, now, &view);
    assert(next > now.mono && view.brightness >= 1 && view.brightness <= 100);
    json_decref(panel_state(panel));
    json_decref(after);
    json_decref(before);
    free(path);
}

static void take_lines(const uint8_t *data, size_t size)
{
    struct instant now = {SECOND, 1711843200 * SECOND};
    const struct panel_layout *shape = the_layout();
    values = store_new(layout, now);
    struct panel *panel = panel_new(shape, values, now);
    const char *bytes = (const char *)data;
    for (size_t start = 0; start < size;) {
        const char *line_end = memchr(bytes + start, '\n', size - start);
        size_t end = line_end ? (size_t)(line_end - bytes) : size;
        take_line(panel, bytes + start, bytes + end, now);
        now.mono += 700 * MILLISECOND;
        now.wall += 700 * MILLISECOND;
        start = end + 1;
    }
    panel_free(panel);
    store_free(values);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const digits[] = {"digits = c:0-3\ncolon.2 = c:4.b", "digits = s",
                                         "digits = m"};
    static struct layout *layouts[ARRAY_LENGTH(digits)];
    for (size_t i = 0; i < ARRAY_LENGTH(digits); i++) {
        layout = layouts[i] = layouts[i] ? layouts[i] : layout_on(digits[i]);
        take_lines(data, size);
    }
    return 0;
}
