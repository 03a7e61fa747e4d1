/* The lines of a [page] section, a form feed, and a payload. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "config/config.h"
#include "panel/draw.h"
#include "protocol/limits.h"
#include "value/decode.h"
#include "value/pick.h"
#include "value/timestamp.h"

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

static void show(const struct panel_layout *panel, const char *payload, size_t length)
{
    struct followed_message message = {.payload = payload, .length = length};
    struct cause cause;
    char *reading;
    if (pick_reading(panel->pages->follow, &message, &reading, &cause) == PICK_READING) {
        struct content content = {0};
        struct line line;
        struct instant now = {SECOND, 1711843200 * SECOND};
        struct value value;
        convert_reading(panel->pages->follow, reading, &value, NULL, &cause);
        content_from_page(&content, panel->pages, &value, now.wall);
        free(value.text);
        int64_t next = draw_content(&line, &content, panel, now.mono, now);
        assert(next > now.mono);
        content_clear(&content);
    }
    free(reading);
    followed_message_clear(&message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data, *payload = memchr(bytes, '\f', size);
    if (!payload)
        return 0;
    char *file = xasprintf("[chip c]\nmodel = zlg72128\ndevice = /dev/i2c-1\n"
                           "[panel p]\ndigits = c:0-3\n[page p/p]\n%.*s",
                           (int)(payload - bytes), bytes);
    size_t length = size - (size_t)(++payload - bytes);
    struct cause cause;
    struct layout *layout = config_parse("fuzz", file, strlen(file), &cause);
    char *text = decode_text(payload, length, MAX_FOLLOWED_PAYLOAD, &cause);
    if (text) {
        check_repair(text);
        check_timestamp(text);
    }
    if (layout && layout->panels->pages->follow)
        show(layout->panels, payload, length);
    free(text);
    layout_free(layout);
    free(file);
    return 0;
}
