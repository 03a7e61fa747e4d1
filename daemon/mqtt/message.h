#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/hash.h"

enum retention {
    SENT_LIVE,          /* just published, and not retained */
    SENT_LIVE_RETAINED, /* just published, and retained */
    SENT_LIVE_UNKNOWN,  /* just published; MQTT 3.1.1 does not say whether it was retained */
    SENT_FROM_STORE,    /* retained earlier, and replayed because we subscribed */
};

struct message {
    const char *topic;
    const char *payload; /* never NULL */
    size_t length;
    enum retention retention;
};

/* Cut to what any JSON reader holds exactly. It is part of the saved format. */
static inline uint64_t fingerprint(const char *bytes, size_t length)
{
    return fnv1a(0xcbf29ce484222325, 0x100000001b3, bytes, length) & ((UINT64_C(1) << 53) - 1);
}
