#include "keys.h"

#include "board.h"
#include "bus.h"
#include "latch.h"

#include <errno.h>
#include <stdlib.h>

/*
 * A tap is HELD and then RELEASED, each until the host has seen it. One read is enough for a key
 * that latches. Any other key is a level, which a careful host reads again before believing it:
 *
 *                 seen at once             after 40 ms of quiet              after 250 ms
 *   function key  three reads                                                one read
 *   ZLG7289       eight reads over 25 ms   four reads, or two 10 ms apart    one read
 *   the others    three reads over 25 ms   two reads 10 ms apart             one read
 */
enum {
    AMPLE_READS = 3,
    SHORTEST_BURST = 4,
    LONGEST_BURST = 8,
    AMPLE_WATCH_US = 25000,
    DEBOUNCE_WATCH_US = 8000,
    QUIET_AFTER_DEBOUNCE_US = 40000,
    QUIET_AFTER_GLANCE_US = 250000,
    BOUNCE_US = 1000,
};

static bool is_latched(const struct sim_chip *chip)
{
    return chip->model->key_style == SIM_KEYS_LATCHED;
}

static void scan(struct sim_chip *chip)
{
    if (chip->model->scan_keys && sim_chip_is_running(chip))
        chip->model->scan_keys(chip);
}

static void settle(struct sim_chip *chip, unsigned key, bool down, int64_t at)
{
    struct sim_keys *keys = &chip->keys;
    if (down && !keys->closed)
        keys->first_closed = key;
    keys->closed = down ? keys->closed | SIM_KEY_BIT(key) : keys->closed & ~SIM_KEY_BIT(key);
    if (down) {
        keys->unreported |= SIM_KEY_BIT(key);
        chip->record.pressed_at_us = sim_monotonic_us();
    }
    scan(chip);
    if (!is_latched(chip) || !sim_chip_is_running(chip))
        return;
    bool is_tap = keys->tap.phase == SIM_TAP_HELD && keys->tap.key == key;
    if (down)
        sim_latch_press(chip, key, is_tap ? SIM_NEVER : at);
    else
        sim_latch_release(chip, key);
}

static void stop_bouncing(struct sim_chip *chip, int64_t at)
{
    struct sim_keys *keys = &chip->keys;
    if (!keys->bounce.active)
        return;
    keys->bounce.active = false;
    settle(chip, keys->bounce.key, keys->bounce.closing, at);
}

static void move(struct sim_chip *chip, unsigned key, bool down)
{
    struct sim_keys *keys = &chip->keys;
    int64_t now = sim_board_now(chip->board);
    stop_bouncing(chip, now);
    if (!keys->chatter_us) {
        settle(chip, key, down, now);
        return;
    }
    keys->bounce.active = true;
    keys->bounce.closing = down;
    keys->bounce.key = key;
    keys->bounce.since = now;
    keys->bounce.until = now + keys->chatter_us;
}

static bool is_down(const struct sim_keys *keys, unsigned key)
{
    if (keys->bounce.active && keys->bounce.key == key)
        return keys->bounce.closing;
    return keys->closed >> key & 1;
}

void sim_keys_set(struct sim_chip *chip, unsigned key, bool down)
{
    if (down != is_down(&chip->keys, key))
        move(chip, key, down);
}

uint64_t sim_keys_contacts(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    if (!keys->bounce.active)
        return keys->closed;
    bool rebounds = (sim_board_now(chip->board) - keys->bounce.since) / BOUNCE_US % 2;
    uint64_t bit = SIM_KEY_BIT(keys->bounce.key);
    return keys->bounce.closing != rebounds ? keys->closed | bit : keys->closed & ~bit;
}

int sim_keys_first_of(const struct sim_keys *keys, uint64_t down)
{
    if (down & SIM_KEY_BIT(keys->first_closed))
        return keys->first_closed;
    return down ? __builtin_ctzll(down) : -1;
}

int sim_keys_tap(struct sim_chip *chip, unsigned key)
{
    struct sim_keys *keys = &chip->keys;
    if (sim_keys_taps_waiting(keys) == SIM_MAX_TAPS)
        return -ENOBUFS;
    if (!keys->queue && !(keys->queue = malloc(SIM_MAX_TAPS)))
        return -ENOMEM;
    keys->queue[(keys->queue_first + keys->queue_count++) % SIM_MAX_TAPS] = key;
    return 0;
}

unsigned sim_keys_taps_waiting(const struct sim_keys *keys)
{
    return keys->queue_count + (keys->tap.phase == SIM_TAP_HELD);
}

/*
 * To save time, a host that bit-bangs a key matrix may only sample it until it finds a press. And
 * a host that is stalled just after a read starts its debouncing late, which patient taps allow.
 */
static unsigned uncounted_reads(const struct sim_chip *chip)
{
    bool is_matrix = chip->model->key_style == SIM_KEYS_RAW && !sim_chip_is_two_wire(chip);
    bool may_be_sampled =
        is_matrix && chip->bus->kind == SEGPANEL_BUS_GPIO && chip->keys.tap.phase == SIM_TAP_HELD;
    return (may_be_sampled ? 1 : 0) + (chip->keys.has_patient_taps ? 1 : 0);
}

static void note_tap_read(struct sim_chip *chip)
{
    struct sim_keys *keys = &chip->keys;
    int64_t bus_now = sim_bus_now(chip->bus);
    if (keys->tap.reads++ <= uncounted_reads(chip))
        keys->tap.first_read_at = bus_now;
    keys->tap.watched_us = bus_now - keys->tap.first_read_at;
    keys->tap.last_read_at = sim_board_now(chip->board);
}

void sim_keys_were_read(struct sim_chip *chip, uint64_t covered, uint64_t down)
{
    struct sim_keys *keys = &chip->keys;
    chip->record.keys_reported += (unsigned)__builtin_popcountll(keys->unreported & down);
    keys->unreported &= ~down;

    uint64_t bit = SIM_KEY_BIT(keys->tap.key);
    bool bouncing = keys->bounce.active && keys->bounce.key == keys->tap.key;
    /* While a function key's interrupt is pending, reads do not count: the host reads again. */
    bool unanswered = keys->tap.key >= chip->model->ordinary_keys && chip->latch.available;
    if (keys->tap.phase == SIM_TAP_IDLE || bouncing || unanswered || !(covered & bit))
        return;
    if ((keys->tap.phase == SIM_TAP_HELD) == ((down & bit) != 0))
        note_tap_read(chip);
}

static uint8_t read_key(struct sim_chip *chip)
{
    struct sim_latch *latch = &chip->latch;
    uint8_t code = latch->key;
    if (code && code <= chip->model->ordinary_keys) {
        sim_keys_were_read(chip, SIM_KEY_BIT(code - 1), SIM_KEY_BIT(code - 1));
        latch->key_read_at = sim_board_now(chip->board);
        latch->function_reads = 0;
    }
    latch->unread = false;
    if (!latch->sticky || code != latch->held)
        latch->key = 0;
    return code;
}

static uint8_t read_function_keys(struct sim_chip *chip)
{
    unsigned first = chip->model->ordinary_keys;
    uint64_t covered = UINT64_C(0xFF) << first;
    chip->latch.function_reads++;
    sim_keys_were_read(chip, covered, chip->keys.closed & covered);
    return ~(chip->keys.closed >> first) & 0xFF;
}

uint8_t sim_keys_read_latch(struct sim_chip *chip, unsigned reg, unsigned releasing)
{
    bool available = chip->latch.available;
    if (reg == releasing)
        chip->latch.available = false;
    switch (reg) {
    case SIM_REG_SYSTEM:
        return available;
    case SIM_REG_KEY:
        return read_key(chip);
    case SIM_REG_REPEAT:
        return chip->latch.repeat;
    default:
        return read_function_keys(chip);
    }
}

void sim_keys_read_ended(struct sim_chip *chip)
{
    if (chip->model->key_style == SIM_KEYS_RAW)
        chip->keys.tap.last_read_at = sim_board_now(chip->board);
}

static bool tap_latches(const struct sim_chip *chip)
{
    return is_latched(chip) && chip->keys.tap.key < chip->model->ordinary_keys;
}

static bool was_read_amply(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    unsigned ample = chip->model->key_style == SIM_KEYS_DEBOUNCED ? LONGEST_BURST : AMPLE_READS;
    return tap_latches(chip) || (keys->tap.reads >= ample + uncounted_reads(chip) &&
                                 (is_latched(chip) || keys->tap.watched_us >= AMPLE_WATCH_US));
}

static bool was_debounced(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    if (chip->model->key_style == SIM_KEYS_DEBOUNCED && keys->tap.reads >= SHORTEST_BURST)
        return true;
    return !is_latched(chip) && keys->tap.watched_us >= DEBOUNCE_WATCH_US;
}

static int64_t tap_seen_at(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    if (!keys->tap.reads)
        return SIM_NEVER;
    if (was_read_amply(chip))
        return keys->tap.last_read_at;
    /* A host polls a ZLG7289 while it holds KEY_INT low, but no longer after the release. */
    bool is_polled =
        chip->model->key_style != SIM_KEYS_DEBOUNCED || keys->tap.phase == SIM_TAP_HELD;
    if (keys->has_patient_taps && is_polled)
        return SIM_NEVER;
    return keys->tap.last_read_at +
           (was_debounced(chip) ? QUIET_AFTER_DEBOUNCE_US : QUIET_AFTER_GLANCE_US);
}

/* A function key waits while the host may still be checking the last key's modifiers. */
static int64_t next_tap_at(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    if (!keys->queue_count || chip->latch.unread)
        return SIM_NEVER;
    bool is_function = keys->queue[keys->queue_first] >= chip->model->ordinary_keys;
    if (is_function && chip->latch.function_reads < AMPLE_READS && chip->latch.key_read_at)
        return chip->latch.key_read_at + QUIET_AFTER_GLANCE_US;
    return 0;
}

static void enter_phase(struct sim_chip *chip, enum sim_tap_phase phase)
{
    chip->keys.tap.phase = phase;
    chip->keys.tap.reads = 0;
    if (phase != SIM_TAP_IDLE)
        move(chip, chip->keys.tap.key, phase == SIM_TAP_HELD);
}

/* A `down` or `up` command may have overwritten the tap's key code, or released its key. */
static bool tap_was_lost(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    if (keys->tap.reads || keys->bounce.active || chip->latch.unread)
        return false;
    return tap_latches(chip) || !is_down(keys, keys->tap.key);
}

static void advance_taps(struct sim_chip *chip, int64_t now)
{
    struct sim_keys *keys = &chip->keys;
    if (keys->tap.phase == SIM_TAP_HELD && tap_was_lost(chip))
        enter_phase(chip, SIM_TAP_HELD);
    if (keys->tap.phase == SIM_TAP_HELD && now >= tap_seen_at(chip))
        enter_phase(chip, SIM_TAP_RELEASED);
    if (keys->tap.phase == SIM_TAP_RELEASED && (tap_latches(chip) || now >= tap_seen_at(chip)))
        enter_phase(chip, SIM_TAP_IDLE);
    if (keys->tap.phase == SIM_TAP_IDLE && now >= next_tap_at(chip)) {
        keys->tap.key = keys->queue[keys->queue_first];
        keys->queue_first = (keys->queue_first + 1) % SIM_MAX_TAPS;
        keys->queue_count--;
        enter_phase(chip, SIM_TAP_HELD);
    }
}

void sim_keys_advance(struct sim_chip *chip)
{
    int64_t now = sim_board_now(chip->board);
    if (chip->keys.bounce.active && now >= chip->keys.bounce.until)
        stop_bouncing(chip, chip->keys.bounce.until);
    if (!sim_chip_is_running(chip))
        return;
    scan(chip);
    sim_latch_advance(&chip->latch, now);
    advance_taps(chip, now);
}

static int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

int64_t sim_keys_due(const struct sim_chip *chip)
{
    const struct sim_keys *keys = &chip->keys;
    if (!sim_chip_is_running(chip))
        return SIM_NEVER;
    int64_t due = sim_latch_due(&chip->latch);
    if (keys->bounce.active)
        due = earlier(due, keys->bounce.until);
    if (sim_keys_taps_waiting(keys))
        due = earlier(due, keys->tap.phase == SIM_TAP_IDLE ? next_tap_at(chip) : tap_seen_at(chip));
    return due;
}

void sim_keys_after_fault(struct sim_chip *chip)
{
    struct sim_keys *keys = &chip->keys;
    if (keys->tap.phase == SIM_TAP_IDLE || keys->tap.reads)
        return;
    if (is_latched(chip))
        enter_phase(chip, keys->tap.phase);
    else if (keys->tap.phase == SIM_TAP_RELEASED)
        note_tap_read(chip); /* KEY_INT is high, so the host will not read this release */
}
