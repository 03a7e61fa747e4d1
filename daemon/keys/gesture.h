/* One key's way from press to release. */
#pragma once

#include <segpanel.h>

#include "base/instant.h"
#include "config/layout.h"

#define DOUBLE_WINDOW (400 * MILLISECOND)

enum key_phase {
    PHASE_UP,
    PHASE_PRESSED,
    PHASE_HELD,
    PHASE_SILENT, /* down, as a modifier or in a code */
};

struct key_state {
    int64_t due; /* when key_state_tick() should be called, or NEVER */
    uint32_t repeat;
    uint8_t traits; /* enum segpanel_key_trait */
    uint8_t phase;  /* enum key_phase */
};

/* A mask of enum segpanel_key_trait. */
unsigned key_traits(const struct key_layout *key);
bool gesture_is_detectable(enum gesture gesture, unsigned traits);

/* Each of these returns what to send, which may be GESTURE_NONE. */
enum gesture key_state_down(struct key_state *key, int64_t now);
enum gesture key_state_up(struct key_state *key);
enum gesture key_state_repeat(struct key_state *key, uint32_t count);
enum gesture key_state_tick(struct key_state *key, int64_t now);
/* If the key is down, it makes no gesture until its release. */
void key_state_silence(struct key_state *key);
