/* Reports a chip's transfers to the program, written as the simulator's log writes them. */
#pragma once

#include <segpanel.h>

#define TRACE_MAX_BYTES 32

struct trace {
    segpanel_trace_function function; /* or NULL */
    void *context;
    bool reading_keys;
};

enum trace_form {
    TRACE_I2C,   /* "W 01 / R 3" */
    TRACE_FRAME, /* "[15, read 1]" */
};

/* `command` is the first byte sent. `bytes` were sent after it, or are the reply. */
struct traced_transfer {
    enum trace_form form;
    uint8_t command;
    const uint8_t *bytes;
    size_t count;
    bool is_read;
};

/* Returns `result`. */
int trace_report(const struct trace *trace, struct traced_transfer transfer, int result);
/* For what has no bytes: "edge" and "GPIO5 low". A reply tells of keys. Returns `result`. */
int trace_report_words(const struct trace *trace, const char *text, const char *reply, int result);
