/*
 *            down            first repeat              later repeats
 *     UP -----------> PRESSED -----------> HELD <----------------.
 *      ^    press        |        long      | '------------------'
 *      |                 |                  |        repeat
 *      |                 +------------------+---> SILENT, if it modifies another key
 *      |       up        |                  |         |
 *      '-----------------+------------------+---------'
 *           release
 *
 * Repeats come from the chip if it has them, else from a timer if it reports releases. A key
 * with no release never returns to UP: its next down starts afresh.
 *
 * 1. A tap. `press` waits for nothing.
 *        key   __/""""\______________
 *        sent    press release
 *
 * 2. A hold, timed here. A late timer sends one repeat, never a burst.
 *        key   __/""""""""""""""""""""""""""""""""""""""""\____
 *                |<---- 1 s ---->|<- 200 ms ->|<- 200 ms ->|
 *        sent    press           long 1       repeat 2    release 2
 *
 * 3. A hold, timed by a chip that reports no release.
 *        chip    down            repeat 1     repeat 2     repeat 3
 *        sent    press           long 1       repeat 2     repeat 3
 *
 * 4. Two presses of a key, with no other key's between. A third starts a new pair.
 *        key   __/""\____________/""\____________/""\____
 *                |<-- 400 ms --->| at most
 *        sent    press           press, double   press
 *
 * 5. A function key used as a modifier makes no gesture of its own.
 *        f0    __/""""""""""""""""""""""""""""""""""""""""\____
 *        k1    _________/""\___________________________________
 *        sent    press  press k1 with f0                  release
 */
#include "keys/gesture.h"

#define LONG_DELAY SECOND
#define REPEAT_PERIOD (200 * MILLISECOND)

unsigned key_traits(const struct key_layout *key)
{
    return segpanel_model_key_traits(key->chip->config.model, key->key);
}

bool gesture_is_detectable(enum gesture gesture, unsigned traits)
{
    switch (gesture) {
    case GESTURE_PRESS:
        return true;
    case GESTURE_DOUBLE:
        return !(traits & SEGPANEL_KEY_IS_STEP);
    case GESTURE_RELEASE:
    case GESTURE_SHORT:
        return traits & SEGPANEL_KEY_HAS_RELEASE;
    case GESTURE_REPEAT:
    case GESTURE_LONG:
        return traits & (SEGPANEL_KEY_HAS_RELEASE | SEGPANEL_KEY_HAS_REPEAT);
    default:
        return false;
    }
}

enum gesture key_state_down(struct key_state *key, int64_t now)
{
    bool needs_timer =
        (key->traits & SEGPANEL_KEY_HAS_RELEASE) && !(key->traits & SEGPANEL_KEY_HAS_REPEAT);

    key->phase = PHASE_PRESSED;
    key->repeat = 0;
    key->due = needs_timer ? now + LONG_DELAY : NEVER;
    return GESTURE_PRESS;
}

enum gesture key_state_up(struct key_state *key)
{
    bool was_down = key->phase != PHASE_UP;

    key->phase = PHASE_UP;
    key->due = NEVER;
    return was_down && gesture_is_detectable(GESTURE_RELEASE, key->traits) ? GESTURE_RELEASE
                                                                           : GESTURE_NONE;
}

enum gesture key_state_repeat(struct key_state *key, uint32_t count)
{
    if (key->phase != PHASE_PRESSED && key->phase != PHASE_HELD)
        return GESTURE_NONE;

    enum gesture gesture = key->phase == PHASE_PRESSED ? GESTURE_LONG : GESTURE_REPEAT;
    key->phase = PHASE_HELD;
    key->repeat = count;
    return gesture;
}

enum gesture key_state_tick(struct key_state *key, int64_t now)
{
    if (now < key->due)
        return GESTURE_NONE;

    key->due += REPEAT_PERIOD;
    if (key->due <= now)
        key->due = now + REPEAT_PERIOD;
    return key_state_repeat(key, key->repeat + 1);
}

void key_state_silence(struct key_state *key)
{
    if (key->phase == PHASE_UP)
        return;
    key->phase = PHASE_SILENT;
    key->due = NEVER;
}
