/*
 * Each line is "PATH PAYLOAD", given to one panel as time passes. The path "follow" is a message on
 * a followed topic, and "restore" a saved panel.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "config/config.h"
#include "follow/pick.h"
#include "panel/panel.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct panel_layout *the_layout(void)
{
    static const char text[] = "[chip c]\nmodel = fzh100\ndevice = /dev/spidev0.0\ngrids = 5\n"
                               "[panel p]\ndigits = c:0-3\ncolon.2 = c:4.b\nled.alarm = c:4.a\n"
                               "[page p/out]\ntopic = out\njson = a.0.b\nlifetime = 3s\n";
    static struct layout *layout;
    struct cause cause;
    if (!layout)
        layout = allocated(config_parse("fuzz", text, strlen(text), &cause));
    return layout->panels;
}

static int give(struct panel *panel, const char *path, const char *payload, size_t length,
                struct instant now)
{
    struct cause cause;
    if (strcmp(path, "follow") == 0) {
        const struct follow_layout *follow = the_layout()->pages[0].follow;
        struct followed_message message = {.payload = payload, .length = length};
        char *reading;
        int result = pick_reading(follow, &message, &reading, &cause) == PICK_READING ? 0 : -1;
        if (result == 0)
            panel_follow(panel, follow, follow->topic, reading, now);
        followed_message_clear(&message);
        free(reading);
        return result;
    }
    if (strcmp(path, "restore") == 0) {
        json_t *saved = json_loadb(payload, length, JSON_DECODE_ANY, NULL);
        int result = saved ? panel_restore(panel, saved, now, true, &cause) : -1;
        json_decref(saved);
        return result;
    }
    struct command *command = command_decode(the_layout(), path, payload, length, &cause);
    int result = command ? panel_apply(panel, command, now, &cause) : -1;
    command_free(command);
    return result;
}

static void check_restores(const json_t *saved, struct instant now)
{
    struct cause cause;
    struct panel *copy = panel_new(the_layout(), now);
    int result = panel_restore(copy, saved, now, true, &cause);
    assert(result == 0);
    panel_free(copy);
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
    int64_t next = panel_render(panel, now, &view);
    assert(next > now.mono && view.brightness >= 1 && view.brightness <= 100);
    json_decref(panel_state(panel));
    json_decref(after);
    json_decref(before);
    free(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct instant now = {SECOND, 1711843200 * SECOND};
    struct panel *panel = panel_new(the_layout(), now);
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
    return 0;
}
