/* --trace: a log line for each bus transfer and each KEY_INT edge. */
#pragma once

#include "config/layout.h"

/* What a chip's lines need. Its owner keeps it for as long as the chip is open. */
struct chip_trace {
    const char *name;
    bool hides_keys;   /* a code is typed on its keys */
    bool hides_writes; /* its digits show that code unmasked */
};

/* Call before any thread starts. Until then, the functions below do nothing. */
void trace_enable(void);

struct chip_trace trace_describe(const struct layout *layout, const struct chip_layout *chip);
void trace_transfers(struct segpanel_chip *handle, struct chip_trace *trace);
/* `pulsed`: the line changed and changed back since it was last read. */
void trace_key_int(const char *line, bool low, bool pulsed);
