/* The real threads, and a knob that turns on the simulator's manual clock while they are paused. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "config/config.h"
#include "hardware/hardware.h"

#define PATIENCE (60 * SECOND)
#define KNOB "[chip c]\nmodel = encoder\na = GPIO5\nb = GPIO6\n"

static struct segpanel_board *board;
static const struct chip_layout *expected_chip;
static unsigned detents;

static void on_key(void *context, const struct queued_key *key)
{
    (void)context;
    assert_ptr_equal(key->chip, expected_chip);
    assert_int_equal(key->event.key, 0);
    detents++;
}

static void on_status(void *context, const struct chip_layout *chip, bool went_offline)
{
    (void)context, (void)chip;
    assert_false(went_offline);
}

static struct layout *parse(const char *text)
{
    struct cause cause;
    struct layout *layout = config_parse("test.conf", text, strlen(text), &cause);
    assert_non_null(layout);
    return layout;
}

static void sim(const char *command)
{
    assert_int_equal(segpanel_sim_command(board, command, NULL, NULL), 0);
}

static bool dump_has(const char *words)
{
    char *dump;
    assert_int_equal(segpanel_sim_command(board, "c dump", &dump, NULL), 0);
    bool has = strstr(dump, words);
    free(dump);
    return has;
}

#define WAIT_UNTIL(condition)                                                                      \
    for (int64_t end = monotonic_now() + PATIENCE; !(condition); poll(NULL, 0, 1))                 \
    assert_true(monotonic_now() < end)

static bool has_counted(struct hardware *hardware, unsigned count)
{
    hardware_deliver(hardware);
    return detents == count;
}

/* One detent's edges fit the queue, and three do not. */
static void turn(unsigned count)
{
    while (count--) {
        sim("c key cw tap");
        sim("clock advance 20");
        WAIT_UNTIL(dump_has("\"edges_waiting\":0"));
    }
}

static void detents_made_during_a_reload_count_in_the_new_layout(void **state)
{
    (void)state;
    static const struct hardware_handlers handlers = {on_key, on_status};
    struct layout *old = parse(KNOB), *next = parse(KNOB "[panel p]\nkeys = c\n");
    struct cause cause;
    sd_event *event;
    assert_true(sd_event_new(&event) >= 0);
    board = segpanel_board_new_simulated();
    struct hardware *hardware = hardware_new(event, board, true, &handlers, NULL);
    hardware_configure(hardware, old);
    sim("clock manual");
    sim("c edge-queue 16");
    expected_chip = old->chips;
    hardware_show(hardware, old->chips, &(struct segpanel_wide_frame){0}, NULL);
    hardware_resume(hardware);
    WAIT_UNTIL(has_counted(hardware, 0) &&
               hardware_status(hardware, old->chips)->health == HEALTH_ONLINE);
    turn(5);
    WAIT_UNTIL(has_counted(hardware, 5));

    WAIT_UNTIL(hardware_pause_for_reload(hardware, next, PATIENCE, &cause) == 0);
    turn(20);
    hardware_configure(hardware, next);
    layout_free(old);
    turn(20);
    assert_true(has_counted(hardware, 5));
    expected_chip = next->chips;
    hardware_resume(hardware);
    turn(5);
    WAIT_UNTIL(has_counted(hardware, 50));

    assert_int_equal(hardware_pause_for_stop(hardware, PATIENCE, &cause), 0);
    hardware_free(hardware);
    layout_free(next);
    segpanel_board_free(board);
    sd_event_unref(event);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(detents_made_during_a_reload_count_in_the_new_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
