/*
 * Modes 0 and 3 differ only in where the clock rests. In both, a bit is a low half and then a
 * high half, and a reply is sampled at the end of the high half, when a slow chip has had longest.
 *
 * The kernel can stop this thread at any moment. For a chip that limits the gap between clock
 * edges, each gap is timed. After one that was too long, the chip is deselected and the frame is
 * sent again.
 */
#include "bitbang.h"

#include "errors.h"
#include "shared_line.h"

#include <stdlib.h>

#define QUICK_HALF_PERIOD_US 2
/*
 * After this many late tries a frame is sent untimed. A busy host must hardly ever come to that,
 * but one whose every edge is late, as behind a GPIO expander, must not waste long on each frame.
 */
#define TIMED_TRIES 20
#define TIMED_TRIES_WHILE_LATE 2
/* At the lowest speeds the planned gap is near the limit, or past it. It may overrun by this. */
#define PLANNED_GAP_MARGIN_US 50
#define TOO_LATE (-ETIME)

struct bitbang {
    struct bitbang_rules rules;
    struct bus_clock *clock;
    struct shared_line *clk, *data;
    struct gpio_line *cs;
    uint32_t half_period_us, reply_half_period_us;
    enum bitbang_lateness lateness;
    bool last_was_untimed;

    /* The frame that is being sent. */
    uint8_t skipped_bits;
    bool is_timed, clk_is_high;
    int64_t edge_at_us; /* just before the last edge */
    uint32_t planned_gap_us;
};

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static int64_t now_us(const struct bitbang *bus)
{
    return bus->clock->now_us(bus->clock);
}

/* A sleep may end too late for a limited gap, so that wait is made of busy ones. */
static void wait_us(struct bitbang *bus, uint32_t duration_us)
{
    uint32_t longest = bus->rules.longest_gap_us ? LONGEST_BUSY_WAIT_US : UINT32_MAX;
    bus->planned_gap_us += duration_us;
    while (duration_us) {
        uint32_t part = smaller(duration_us, longest);
        bus->clock->sleep_us(bus->clock, part);
        duration_us -= part;
    }
}

static bool is_late(const struct bitbang *bus, int64_t now)
{
    int64_t gap = now - bus->edge_at_us;
    return gap > bus->rules.longest_gap_us && gap > bus->planned_gap_us + PLANNED_GAP_MARGIN_US;
}

static int set_clock(struct bitbang *bus, bool high, struct segpanel_error *error)
{
    bus->clk_is_high = high;
    return shared_line_set(bus->clk, high ? GPIO_OUTPUT_HIGH : GPIO_OUTPUT_LOW, error);
}

/* The edge falls somewhere within the system call, so the time is checked on both sides of it. */
static int move_clock(struct bitbang *bus, bool high, struct segpanel_error *error)
{
    if (high == bus->clk_is_high)
        return 0;
    if (!bus->is_timed)
        return set_clock(bus, high, error);
    int64_t before = now_us(bus);
    int result = is_late(bus, before) ? TOO_LATE : set_clock(bus, high, error);
    if (result >= 0 && is_late(bus, now_us(bus)))
        result = TOO_LATE;
    bus->edge_at_us = before;
    bus->planned_gap_us = 0;
    return result;
}

/* Leaves the clock high. */
static int clock_bit(struct bitbang *bus, enum gpio_mode data, uint32_t low_us, uint32_t high_us,
                     struct segpanel_error *error)
{
    int result = move_clock(bus, false, error);
    if (result < 0 || (result = shared_line_set(bus->data, data, error)) < 0)
        return result;
    wait_us(bus, low_us);
    result = move_clock(bus, true, error);
    if (result >= 0)
        wait_us(bus, high_us);
    return result;
}

static uint32_t unless_quick(const struct bitbang *bus, uint32_t half_period_us)
{
    return bus->skipped_bits ? smaller(half_period_us, QUICK_HALF_PERIOD_US) : half_period_us;
}

static int write_byte(struct bitbang *bus, uint8_t byte, struct segpanel_error *error)
{
    uint32_t half = unless_quick(bus, bus->half_period_us);
    int result = 0;
    for (unsigned bit = 0x80; bit && result >= 0; bit >>= 1)
        result = clock_bit(bus, byte & bit ? GPIO_OUTPUT_HIGH : GPIO_OUTPUT_LOW, half, half, error);
    return result;
}

static int read_byte(struct bitbang *bus, uint8_t *byte, struct segpanel_error *error)
{
    uint32_t high_us = unless_quick(bus, bus->reply_half_period_us);
    *byte = 0;
    for (unsigned bit = 0x80; bit; bit >>= 1) {
        bool is_skipped = bus->skipped_bits & bit;
        uint32_t low_us = is_skipped ? high_us : bus->reply_half_period_us;
        int level = clock_bit(bus, GPIO_INPUT, low_us, high_us, error);
        if (level >= 0)
            level = is_skipped ? 0 : shared_line_get(bus->data, error);
        if (level < 0)
            return level;
        *byte |= level ? bit : 0;
    }
    return 0;
}

static int run_step(struct bitbang *bus, struct spi_step *step, const struct spi_step *next,
                    struct segpanel_error *error)
{
    int result = 0;
    if (step->action == SPI_WRITE)
        result = write_byte(bus, step->byte, error);
    if (step->action == SPI_READ)
        result = read_byte(bus, &step->byte, error);
    if (result < 0)
        return result;
    /* The chip has a write once its last bit is in. To send it again would repeat a shift. */
    if (!next && step->action == SPI_WRITE)
        bus->is_timed = false;
    /* The chip may drive the line from the next falling edge. */
    if (next && next->action == SPI_READ)
        result = shared_line_set(bus->data, GPIO_INPUT, error);
    if (result >= 0)
        result = move_clock(bus, bus->rules.mode != 0, error);
    if (result >= 0)
        wait_us(bus, step->delay_after_us);
    return result;
}

static int run_frame(struct bitbang *bus, struct spi_step *steps, size_t count,
                     struct segpanel_error *error)
{
    /* Another chip may have left the clock at the other level. Once selected, that is an edge. */
    int result = set_clock(bus, bus->rules.mode != 0, error);
    if (result < 0)
        return result;
    wait_us(bus, 1);
    bus->edge_at_us = bus->is_timed ? now_us(bus) : 0;
    bus->planned_gap_us = 0;
    result = bus->cs->set(bus->cs, GPIO_OUTPUT_LOW, error);
    for (size_t i = 0; i < count && result >= 0; i++)
        result = run_step(bus, &steps[i], i + 1 < count ? &steps[i + 1] : NULL, error);
    bool has_failed = result < 0 && result != TOO_LATE;
    int deselected = bus->cs->set(bus->cs, GPIO_OUTPUT_HIGH, has_failed ? NULL : error);
    return has_failed || deselected >= 0 ? result : deselected;
}

int bitbang_transfer(struct bitbang *bus, struct spi_step *steps, size_t count,
                     uint8_t skipped_bits, uint32_t rest_us, struct segpanel_error *error)
{
    bus->skipped_bits = skipped_bits;
    unsigned timed_tries = bus->last_was_untimed ? TIMED_TRIES_WHILE_LATE : TIMED_TRIES;
    for (unsigned tries = 0;; tries++) {
        bus->last_was_untimed = tries == timed_tries;
        bus->is_timed = bus->rules.longest_gap_us && tries < timed_tries;
        int result = run_frame(bus, steps, count, error);
        if (result != TOO_LATE || tries == timed_tries)
            return result;
        if (bus->lateness != SENT_LATE)
            bus->lateness = tries + 1 == timed_tries ? SENT_LATE : REDONE_IN_TIME;
        /* Sleep, so that the next try starts with a new time slice. */
        uint32_t gap_us = bus->rules.longest_gap_us;
        bus->clock->sleep_us(bus->clock, rest_us > gap_us ? rest_us : gap_us);
    }
}

enum bitbang_lateness bitbang_lateness(const struct bitbang *bus)
{
    return bus->lateness;
}

void bitbang_close(struct bitbang *bus)
{
    if (!bus)
        return;
    shared_line_close(bus->data);
    shared_line_close(bus->clk);
    free(bus);
}

static uint32_t half_period_us(uint32_t hz)
{
    return (500000 + hz - 1) / hz;
}

int bitbang_open(struct segpanel_board *board, const struct segpanel_config *config,
                 struct bitbang_rules rules, struct bus_clock *clock, struct gpio_line *cs,
                 struct bitbang **bus, struct segpanel_error *error)
{
    struct bitbang *opened = malloc(sizeof *opened);
    if (!opened)
        return error_no_memory(error);
    uint32_t reply_hz =
        smaller(config->speed_hz, rules.max_reply_hz ? rules.max_reply_hz : UINT32_MAX);
    *opened = (struct bitbang){
        .rules = rules,
        .clock = clock,
        .cs = cs,
        .half_period_us = half_period_us(config->speed_hz),
        .reply_half_period_us = half_period_us(reply_hz),
    };
    int result = shared_line_open(board, config->clk, GPIO_OUTPUT_LOW, &opened->clk, error);
    if (result >= 0)
        result = shared_line_open(board, config->data, GPIO_INPUT, &opened->data, error);
    if (result < 0) {
        bitbang_close(opened);
        return result;
    }
    *bus = opened;
    return 0;
}
