/* Seeded runs of commands, checked after every step. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"

#define LINES FOUR_DIGITS COLON LEDS "lifetime = 20s\n[page p/out]\ntopic = out\nlifetime = 7s\n"

static const char *const commands[][2] = {
    {"display", "21.456"},
    {"display", "a long text"},
    {"display", "123456"},
    {"display", "unknown"},
    {"display", ""},
    {"segments", "[1,2]"},
    {"", JSON({"bar" : 33.3, "prefix" : "b", "lifetime" : 0})},
    {"", JSON({"countdown" : 4.5})},
    {"page/a", JSON({"clock" : "%M:%S", "duration" : 1.1})},
    {"page/a", ""},
    {"page/b", JSON({"number" : -1e-7, "decimals" : 2, "lifetime" : 3, "priority" : 1})},
    {"page/c", JSON({"text" : "scrolling by", "lifetime" : 9, "duration" : 0.2})},
    {"notify", JSON({"text" : "door", "duration" : 1, "flash" : {"duration" : 0.4}})},
    {"notify", ""},
    {"flash", JSON({"digits" : [1], "on" : 0.1, "duration" : 2})},
    {"blank", "[2]"},
    {"blank", "off"},
    {"led/alarm", "flash"},
    {"shift", JSON({"direction" : "right", "rotate" : true})},
    {"test", ""},
    {"reset", ""},
};

static void take_a_step(uint64_t *seed)
{
    advance(random_below(seed, 3000) / 1000.0);
    size_t choice = random_below(seed, COUNT(commands) + 1);
    if (choice < COUNT(commands))
        accepts(commands[choice][0], commands[choice][1]);
    else
        follows(0, "7.25");
}

static char *appearance(void)
{
    const char *published = state_of(NULL);
    return xasprintf("%s %s %x", published, look(), (unsigned)fixture.view.flash);
}

PANEL_TEST(nothing_changes_before_the_time_that_render_gives)
{
    uint64_t seed = 3;
    fixture_start(LINES);
    for (int step = 0; step < 5000; step++) {
        take_a_step(&seed);
        char *before = appearance();
        advance((double)(earlier(fixture.next - fixture.now.mono, 100 * SECOND) - 1) / SECOND);
        char *after = appearance();
        assert_string_equal(before, after);
        free(before);
        free(after);
    }
}

PANEL_TEST(whatever_is_saved_restores_to_the_same)
{
    uint64_t seed = 4;
    fixture_start(LINES);
    for (int step = 0; step < 2000; step++) {
        take_a_step(&seed);
        struct cause cause;
        struct instant rebooted = {5, fixture.now.wall};
        struct value_store *values = store_new(fixture.layout, rebooted);
        struct panel *copy = panel_new(fixture.layout->panels, values, rebooted);
        json_t *first = panel_save(fixture.panel, SAVE_EVERY_AGE, fixture.now);
        assert_int_equal(panel_restore(copy, first, rebooted, true, &cause), 0);
        json_t *second = panel_save(copy, SAVE_EVERY_AGE, rebooted);
        assert_true(json_equal(first, second));
        json_decref(first);
        json_decref(second);
        panel_free(copy);
        store_free(values);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(nothing_changes_before_the_time_that_render_gives),
        panel_test(whatever_is_saved_restores_to_the_same),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
