#include "trace.h"

#include <stdio.h>

/* Writes each byte with a space before it. */
static void print_bytes(char text[3 * TRACE_MAX_BYTES + 1], const uint8_t *bytes, size_t count)
{
    text[0] = '\0';
    for (size_t i = 0; i < count && i < TRACE_MAX_BYTES; i++)
        snprintf(&text[3 * i], 4, " %02X", bytes[i]);
}

int trace_report(const struct trace *trace, struct traced_transfer transfer, int result)
{
    if (!trace->function)
        return result;
    bool is_i2c = transfer.form == TRACE_I2C;
    bool has_reply = transfer.is_read && result >= 0;
    char bytes[3 * TRACE_MAX_BYTES + 1], text[sizeof bytes + 8];
    print_bytes(bytes, transfer.bytes, transfer.is_read && !has_reply ? 0 : transfer.count);
    if (transfer.is_read)
        snprintf(text, sizeof text, is_i2c ? "W %02X / R %zu" : "[%02X, read %zu]",
                 transfer.command, transfer.count);
    else
        snprintf(text, sizeof text, is_i2c ? "W %02X%s" : "[%02X%s]", transfer.command, bytes);
    struct segpanel_transfer report = {
        .text = text,
        .reply = has_reply ? &bytes[1] : "",
        .has_keys = transfer.is_read && trace->reading_keys,
        .result = result < 0 ? result : 0,
    };
    trace->function(trace->context, &report);
    return result;
}

int trace_report_words(const struct trace *trace, const char *text, const char *reply, int result)
{
    struct segpanel_transfer report = {text, reply, reply[0] != '\0', result < 0 ? result : 0};
    if (trace->function)
        trace->function(trace->context, &report);
    return result;
}
