#include "hardware/trace.h"

#include <string.h>

#include "base/log.h"

static bool enabled;

void trace_enable(void)
{
    enabled = true;
}

struct chip_trace trace_describe(const struct layout *layout, const struct chip_layout *chip)
{
    struct chip_trace trace = {.name = chip->name};
    for (unsigned i = 0; i < layout->panel_count; i++) {
        const struct panel_layout *panel = &layout->panels[i];
        if (!panel_sends_codes(panel))
            continue;
        for (unsigned key = 0; key < panel->key_count; key++)
            trace.hides_keys |= panel->keys[key].chip == chip;
        for (unsigned digit = 0; digit < panel->digit_count; digit++)
            trace.hides_writes |= !panel->entry.mask && panel->digits[digit].chip == chip;
    }
    return trace;
}

static void log_transfer(void *context, const struct segpanel_transfer *transfer)
{
    const struct chip_trace *trace = context;
    bool is_read = transfer->has_keys || transfer->reply[0];
    const char *text = trace->hides_writes && !is_read ? "(hidden write)" : transfer->text;
    /* A chip whose display memory can be read would give the digits away in a reply. */
    bool hides_reply = trace->hides_writes || (trace->hides_keys && transfer->has_keys);
    const char *reply = hides_reply ? "(hidden)" : transfer->reply;
    char reason[128];
    if (transfer->result < 0)
        log_info("trace %s: %s failed: %s", trace->name, text,
                 strerror_r(-transfer->result, reason, sizeof reason));
    else if (transfer->reply[0])
        log_info("trace %s: %s -> %s", trace->name, text, reply);
    else
        log_info("trace %s: %s", trace->name, text);
}

void trace_transfers(struct segpanel_chip *handle, struct chip_trace *trace)
{
    if (enabled)
        segpanel_chip_set_trace(handle, log_transfer, trace);
}

void trace_key_int(const char *line, bool low, bool pulsed)
{
    if (enabled && pulsed)
        log_info("trace key_int %s: %s", line, low ? "high" : "low");
    if (enabled)
        log_info("trace key_int %s: %s", line, low ? "low" : "high");
}
