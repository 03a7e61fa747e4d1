/* Two panels get the same seeded commands, and one is also reloaded. Nothing may tell them apart.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"

#define SEEDS (60 * PERCENT_OF_ROUNDS / 100)
#define STEPS 300
#define SECTIONS                                                                                   \
    "[page p/hi]\ntext = HI\nlifetime = 20s\n[page p/time]\nclock = %M:%S\npriority = -1\n"        \
    "[page p/out]\ntopic = out\nlifetime = 9s\nmap = 0=\nduration = 2s\n"                          \
    "[led p/ready]\ntopic = ready\nlifetime = 7s\n"

static const char *const options[] = {"", "lifetime = 8s\n", "rotate = no\n",
                                      "night = 0:01-0:03\n"};
/* Each is a real edit of the panel that changes nothing on it. */
static const char *const edits[][2] = {
    {"", ""},
    {"groups = lobby\n", ""},
    {"keys = plain\npublish_frames = no\n", ""},
    {"", "[page p/idle]\ntopic = idle\npriority = -2\n"},
};
static const char *const commands[][2] = {
    {"display", "21.5"},
    {"display", "a long text"},
    {"display", ""},
    {"", JSON({"countdown" : 30})},
    {"", JSON({"number" : 3, "lifetime" : 4})},
    {"page/x", JSON({"number" : 4, "duration" : 1})},
    {"page/x", ""},
    {"page/y", JSON({"text" : "Err", "priority" : 1, "lifetime" : 3})},
    {"page/z", JSON({"text" : "scrolling", "lifetime" : 15})},
    {"notify", JSON({"text" : "door bell", "duration" : 2, "flash" : true})},
    {"notify", JSON({"text" : "FIrE", "hold" : true})},
    {"notify", ""},
    {"notify", ""},
    {"turn", "next"},
    {"turn", "previous"},
    {"shift", JSON({"direction" : "left", "rotate" : true})},
    {"flash", JSON({"digits" : [1], "duration" : 6})},
    {"flash", "toggle"},
    {"blank", "[0]"},
    {"blank", "off"},
    {"brightness", "0"},
    {"brightness", "30"},
    {"power", "on"},
    {"led/alarm", "toggle"},
    {"test", ""},
};

struct subject {
    struct layout *layout;
    struct value_store *values;
    struct panel *panel;
};

static struct layout *edited_layout(unsigned option, unsigned edit)
{
    char *lines = xasprintf(FOUR_DIGITS LEDS "%s%s%s%s", options[option], edits[edit][0], SECTIONS,
                            edits[edit][1]);
    struct layout *layout = fixture_layout(lines);
    free(lines);
    return layout;
}

static void act(const struct subject *subject, unsigned choice)
{
    static const char *const readings[] = {"7", "0", "-12345"};
    const struct panel_layout *layout = subject->layout->panels;
    unsigned action = choice % (COUNT(commands) + 4), variant = choice / 64;
    struct cause cause;
    int result = 0;
    if (action < COUNT(commands)) {
        const char *payload = commands[action][1];
        struct command *command =
            command_decode(layout, commands[action][0], payload, strlen(payload), &cause);
        assert_non_null(command);
        result = panel_apply(subject->panel, command, fixture.now, &cause);
        command_free(command);
    } else if (action == COUNT(commands)) {
        panel_wake(subject->panel, fixture.now.mono);
    } else if (action == COUNT(commands) + 1) {
        give(subject->values, layout->leds[1].value, "on");
    } else {
        give(subject->values, layout->pages[2].value, readings[variant % COUNT(readings)]);
    }
    assert_true(result == 0 || strstr(cause.text, "waiting notifications"));
}

/* All that a person or a subscriber could notice, as text that the caller frees. */
static char *observe(const struct subject *subject)
{
    struct view view;
    int64_t due = store_settle(subject->values, fixture.now);
    int64_t next = earlier(due, panel_render(subject->panel, fixture.now, &view));
    json_t *both = json_pack("[oo]", panel_state(subject->panel),
                             panel_save(subject->panel, SAVE_EVERY_AGE, fixture.now));
    char *state = json_dumps(both, JSON_COMPACT), *showing = panel_showing(subject->panel);
    char *text =
        xasprintf("%s \"%s\" leds %d%d flash %d since %lld at %u next %lld %s",
                  picture_of_view(&view, 4), showing, view.leds[0], view.leds[1], (int)view.flash,
                  (long long)view.flash_start, view.brightness, (long long)next, state);
    free(showing);
    free(state);
    json_decref(both);
    return text;
}

static void reload(struct subject *subject, struct layout *layout)
{
    store_rebind(subject->values, layout, fixture.now);
    panel_rebind(subject->panel, layout->panels, fixture.now);
    layout_free(subject->layout);
    subject->layout = layout;
}

static void compare_over_one_run(unsigned seed)
{
    unsigned option = seed % COUNT(options), random = seed;
    fixture.now = (struct instant){1000 * SECOND, 1711843200 * SECOND};
    struct subject both[2];
    for (size_t i = 0; i < COUNT(both); i++) {
        both[i].layout = edited_layout(option, 0);
        both[i].values = store_new(both[i].layout, fixture.now);
        both[i].panel = panel_new(both[i].layout->panels, both[i].values, fixture.now);
    }
    for (unsigned step = 0; step < STEPS; step++) {
        unsigned choice = (unsigned)rand_r(&random), what = (unsigned)rand_r(&random) % 5;
        if (what == 0) {
            reload(&both[1], edited_layout(option, choice % COUNT(edits)));
        } else if (what < 3) {
            advance(choice % 40 / 10.0);
        } else {
            act(&both[0], choice);
            act(&both[1], choice);
        }
        char *expected = observe(&both[0]), *found = observe(&both[1]);
        if (strcmp(expected, found) != 0)
            fail_msg("seed %u, step %u:\nleft alone: %s\nreloaded:   %s", seed, step, expected,
                     found);
        free(expected);
        free(found);
    }
    for (size_t i = 0; i < COUNT(both); i++) {
        panel_free(both[i].panel);
        store_free(both[i].values);
        layout_free(both[i].layout);
    }
}

PANEL_TEST(a_reload_changes_nothing_that_the_edit_did_not)
{
    for (unsigned seed = 0; seed < SEEDS; seed++)
        compare_over_one_run(seed);
}

PANEL_TEST(what_no_longer_fits_is_dropped_and_the_rest_carries_on)
{
    fixture_start(FOUR_DIGITS LEDS);
    accepts("", JSON({"number" : 1.234, "leds" : {"ready" : "on"}}));
    accepts("page/wide", JSON({"segments" : [ 1, 2, 3, 4 ]}));
    accepts("notify", JSON({"segments" : [ 1, 2, 3, 4 ], "hold" : true}));
    accepts("notify", "Err");
    look();
    fixture_reload("digits = plain:0-2\nled.ready = plain:9.a\n");
    shows("Err");
    assert_int_equal(fixture.view.leds[0], LED_ON);
    shows_after(5, "1.23");
    assert_int_equal(sleep_ms(), -1);
    fixture_reload("keys = plain\n");
    assert_string_equal(state_of("text"), "\"\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_reload_changes_nothing_that_the_edit_did_not),
        panel_test(what_no_longer_fits_is_dropped_and_the_rest_carries_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
