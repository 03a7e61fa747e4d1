/*
 * Seeded bounce, worse than the simulator's, on lines that play a script. Time passes during each
 * call, as it does for a thread that is preempted between two descriptors.
 */
#include "bus/backend.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define SEEDS 200
#define LINE_COUNT 3
#define MAX_EDGES 8192
#define MAX_EVENTS 1024
#define DEBOUNCE_US 10000

static struct script {
    struct gpio_line line;
    struct gpio_edge edges[MAX_EDGES];
    unsigned count, taken;
    bool is_closed; /* after its last edge */
} scripts[LINE_COUNT];

static struct timed_event {
    int64_t at_us;
    unsigned key;
    enum segpanel_key_action action;
} seen[MAX_EVENTS];

static unsigned seen_count;
static int64_t now_us, longest_call_us;
static unsigned queue_length; /* past this, the oldest edges are dropped, as under libgpiod 2 */
static unsigned short seed[3];

static int64_t between(int64_t least, int64_t most)
{
    return least + nrand48(seed) % (most - least + 1);
}

static bool has_edge(const struct script *script)
{
    return script->taken < script->count && script->edges[script->taken].at_us <= now_us;
}

static void pass_time(int64_t duration_us)
{
    now_us += duration_us;
    for (struct script *script = scripts; script < &scripts[LINE_COUNT]; script++) {
        if (has_edge(script))
            eventfd_write(script->line.edge_fd, 1);
        else
            eventfd_read(script->line.edge_fd, &(eventfd_t){0});
    }
}

static int get_level(struct gpio_line *line, struct segpanel_error *error)
{
    (void)error;
    const struct script *script = (struct script *)line;
    unsigned past = script->taken;
    while (past < script->count && script->edges[past].at_us <= now_us)
        past++;
    pass_time(between(0, longest_call_us));
    return past ? script->edges[past - 1].high : 1;
}

static int read_edges(struct gpio_line *line, struct gpio_edge edges[EDGES_PER_READ],
                      struct segpanel_error *error)
{
    (void)error;
    struct script *script = (struct script *)line;
    int count = 0;
    while (script->taken + queue_length < script->count &&
           script->edges[script->taken + queue_length].at_us <= now_us)
        script->edges[++script->taken].follows_gap = true;
    while (count < EDGES_PER_READ && has_edge(script))
        edges[count++] = script->edges[script->taken++];
    pass_time(between(0, longest_call_us));
    return count;
}

static void close_line(struct gpio_line *line)
{
    (void)line;
}

static int open_gpio(struct backend *backend, const char *name, enum gpio_mode mode,
                     struct gpio_line **line, struct segpanel_error *error)
{
    (void)backend, (void)error;
    assert_int_equal(mode, GPIO_CONTACT_PULLED_UP);
    *line = &scripts[name[0] - 'A'].line;
    return 0;
}

static int64_t read_clock(struct bus_clock *clock)
{
    (void)clock;
    return now_us;
}

static void close_clock(struct bus_clock *clock)
{
    (void)clock;
}

static int open_clock(struct backend *backend, const struct segpanel_config *config,
                      struct bus_clock **clock, struct segpanel_error *error)
{
    (void)backend, (void)config, (void)error;
    static struct bus_clock scripted = {.now_us = read_clock, .close = close_clock};
    *clock = &scripted;
    return 0;
}

static void free_backend(struct backend *backend)
{
    (void)backend;
}

static void begin_script(unsigned number)
{
    seed[0] = seed[1] = seed[2] = (unsigned short)number;
    now_us = seen_count = 0;
    queue_length = MAX_EDGES;
    for (struct script *script = scripts; script < &scripts[LINE_COUNT]; script++)
        script->count = script->taken = script->is_closed = 0;
}

static void add_edge(struct script *script, int64_t at_us)
{
    assert_true(script->count + 1 < MAX_EDGES);
    script->is_closed = !script->is_closed;
    script->edges[script->count++] = (struct gpio_edge){.at_us = at_us, .high = !script->is_closed};
    /* The kernel reads the level some time after the interrupt, and may give one level twice. */
    if (between(0, 7) == 0)
        script->edges[script->count++] =
            (struct gpio_edge){.at_us = at_us, .high = !script->is_closed};
}

/* Changes a contact at `at_us`, with up to 12 further edges in the next `bounce_us`. */
static void add_move(struct script *script, int64_t at_us, int64_t bounce_us)
{
    int64_t end_us = at_us + bounce_us;
    add_edge(script, at_us);
    for (int64_t left = 2 * between(0, 6); left > 0; left--)
        add_edge(script, at_us += between(0, (end_us - at_us) / left));
}

static int64_t next_edge_at(void)
{
    int64_t first = INT64_MAX;
    for (const struct script *script = scripts; script < &scripts[LINE_COUNT]; script++)
        if (script->taken < script->count && script->edges[script->taken].at_us < first)
            first = script->edges[script->taken].at_us;
    return first;
}

/* Reads as a host does that waits for an edge or a recheck, and wakes up to this much too late. */
static void play(const char *model, uint8_t steps, int64_t lateness_us, int64_t call_us)
{
    static struct backend backend = {
        .open_clock = open_clock, .open_gpio = open_gpio, .free = free_backend};
    struct segpanel_board *board = board_new(&backend);
    struct segpanel_config config = {.model = segpanel_model_find(model),
                                     .lines = (const char *const[]){"A", "B", "C", NULL},
                                     .steps = steps};
    struct segpanel_chip *chip;
    longest_call_us = 0;
    assert_int_equal(segpanel_chip_open(board, &config, &chip, NULL), 0);
    longest_call_us = call_us;
    for (int64_t due = 0; due < INT64_MAX;) {
        pass_time((due > now_us ? due - now_us : 0) + between(0, lateness_us));
        struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
        int count = segpanel_chip_read_keys(chip, events, NULL);
        assert_in_range(count, 0, MAX_EVENTS - seen_count);
        for (int i = 0; i < count; i++)
            seen[seen_count++] = (struct timed_event){now_us, events[i].key, events[i].action};
        uint32_t recheck = segpanel_chip_key_recheck_us(chip);
        due = recheck && now_us + recheck < next_edge_at() ? now_us + recheck : next_edge_at();
    }
    segpanel_chip_close(chip);
    segpanel_board_free(board);
}

enum {
    MOVES = 40
};

/* Each button is pressed and released by itself, and some of its rests have a spike. */
static void write_presses(int64_t moved_at[LINE_COUNT][MOVES])
{
    for (unsigned line = 0; line < LINE_COUNT; line++) {
        int64_t at_us = between(1, 50000);
        for (unsigned move = 0; move < MOVES; move++) {
            add_move(&scripts[line], moved_at[line][move] = at_us, DEBOUNCE_US - 1);
            at_us += between(DEBOUNCE_US + 1, 60000);
            if (between(0, 3))
                continue;
            add_edge(&scripts[line], at_us);
            add_edge(&scripts[line], at_us + between(0, DEBOUNCE_US - 1));
            at_us += between(DEBOUNCE_US + 1, 60000);
        }
    }
}

static void check_presses(int64_t lateness_us, int64_t call_us)
{
    for (unsigned number = 1; number <= SEEDS; number++) {
        int64_t moved_at[LINE_COUNT][MOVES];
        unsigned moves[LINE_COUNT] = {0};
        begin_script(number);
        write_presses(moved_at);
        play("buttons", 0, lateness_us, call_us);
        assert_int_equal(seen_count, LINE_COUNT * MOVES);
        for (const struct timed_event *event = seen; event < &seen[seen_count]; event++) {
            unsigned move = moves[event->key]++;
            assert_in_range(move, 0, MOVES - 1);
            assert_int_equal(event->action, move % 2 ? SEGPANEL_KEY_UP : SEGPANEL_KEY_DOWN);
            if (!lateness_us)
                assert_int_equal(event->at_us, moved_at[event->key][move] + DEBOUNCE_US);
        }
    }
}

static void each_move_counts_once_exactly_the_debounce_time_after_its_first_edge(void **state)
{
    (void)state;
    check_presses(0, 0);
}

static void a_host_that_is_late_finds_the_same_presses(void **state)
{
    (void)state;
    check_presses(3000, 100);
    check_presses(900000, 8000);
}

/* Turns the knob, perhaps to and fro with half clicks. Returns how many detents it reached. */
static unsigned write_turns(unsigned steps, bool wavers, unsigned *keys)
{
    unsigned count = 0;
    int position = 0, detent = 0, direction = 1;
    for (int64_t at_us = 1000, step = 0; step < 600; step++) {
        direction = wavers && !between(0, 9) ? -direction : direction;
        bool agree = scripts[0].is_closed == scripts[1].is_closed;
        int64_t duration_us = between(500, 10000);
        add_move(&scripts[agree == (direction > 0) ? 0 : 1], at_us, duration_us - 1);
        at_us += duration_us;
        position += direction;
        if (abs(position - detent) == (int)steps) {
            keys[count++] = position > detent ? 0 : 1;
            detent = position;
        }
    }
    return count;
}

static void each_detent_counts_once_and_in_its_direction_however_the_host_reads(void **state)
{
    (void)state;
    for (unsigned number = 1; number <= SEEDS; number++) {
        unsigned keys[MAX_EVENTS];
        uint8_t steps = number % 2 ? 4 : 2;
        begin_script(number);
        unsigned count = write_turns(steps, true, keys);
        play("encoder", steps, number % 3 ? 3000 : 900000, number % 5 ? 8000 : 0);
        assert_true(count > 50);
        assert_int_equal(seen_count, count);
        for (unsigned i = 0; i < count; i++) {
            assert_int_equal(seen[i].key, keys[i]);
            assert_int_equal(seen[i].action, SEGPANEL_KEY_DOWN);
        }
    }
}

static void dropped_edges_lose_detents_but_count_none_backwards(void **state)
{
    (void)state;
    for (unsigned number = 1; number <= SEEDS; number++) {
        unsigned keys[MAX_EVENTS];
        uint8_t steps = number % 2 ? 4 : 2;
        begin_script(number);
        unsigned count = write_turns(steps, false, keys);
        queue_length = 32;
        play("encoder", steps, 150000, number % 5 ? 3000 : 0);
        assert_in_range(seen_count, 10, count - 1);
        for (unsigned i = 0; i < seen_count; i++)
            assert_int_equal(seen[i].key, 0);
    }
}

int main(void)
{
    for (struct script *script = scripts; script < &scripts[LINE_COUNT]; script++)
        script->line = (struct gpio_line){.get = get_level,
                                          .close = close_line,
                                          .edge_fd = eventfd(0, EFD_NONBLOCK),
                                          .read_edges = read_edges};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_move_counts_once_exactly_the_debounce_time_after_its_first_edge),
        cmocka_unit_test(a_host_that_is_late_finds_the_same_presses),
        cmocka_unit_test(each_detent_counts_once_and_in_its_direction_however_the_host_reads),
        cmocka_unit_test(dropped_edges_lose_detents_but_count_none_backwards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
