/* Which actions run: `short`, `double` and chords. */
#include <string.h>

#include "typist.h"

static struct key_layout *a, *b;
static struct key_binding bindings[3];
static struct action_list lists[GESTURE_COUNT];

/* `gestures` holds the names of those that have an action. */
static void bind_keys(const struct key_layout *key, const struct key_layout *partner,
                      const char *gestures)
{
    struct key_binding *binding = &bindings[panel.binding_count++];
    *binding = (struct key_binding){key - panel.keys, partner - panel.keys,
                                    .name = key == partner ? key->name : "a+b"};
    for (enum gesture gesture = GESTURE_PRESS; gesture < GESTURE_COUNT; gesture++) {
        lists[gesture].event = gesture_names[gesture];
        binding->on[gesture] = strstr(gestures, gesture_names[gesture]) ? &lists[gesture] : NULL;
    }
}

static void begin_on(const char *model, const char *first, const char *second, const char *own,
                     const char *chord)
{
    const struct chip_layout *chip = add_chip(model);
    a = add_key(chip, first, "a");
    b = add_key(chip, second, "b");
    panel.bindings = bindings;
    bind_keys(a, a, own);
    bind_keys(b, b, own);
    if (chord)
        bind_keys(a, b, chord);
    start_keypad();
}

#define begin(own, chord) begin_on("tm1638", "k1", "k2", own, chord)

static void tap(const struct key_layout *key)
{
    down(key);
    pass_ms(100);
    up(key);
}

static void a_press_is_short_or_long(void **state)
{
    (void)state;
    begin("short long", NULL);
    tap(a);
    tap(a);
    assert_sent("press a, release a, DO short a, press a, double a, release a, DO short a");
    down(a);
    pass_ms(1000);
    up(a);
    assert_sent("press a, long a 1, DO long a, release a 1");
    assert_int_equal(next_deadline_ms(), NEVER);
}

static void a_short_waits_for_a_double_that_has_an_action(void **state)
{
    (void)state;
    begin("short double", NULL);
    tap(a);
    pass_ms(300);
    tap(a);
    pass_ms(1000);
    assert_sent("press a, release a, press a, double a, DO double a, release a");
    tap(a);
    pass_ms(300);
    assert_sent("press a, release a");
    pass_ms(1);
    assert_sent("DO short a");
    down(a);
    pass_ms(500);
    up(a);
    assert_sent("press a, release a, DO short a");
}

static void another_key_ends_the_wait_and_a_late_timer_keeps_the_order(void **state)
{
    (void)state;
    begin("short double press", NULL);
    tap(a);
    tap(b);
    assert_sent("press a, DO press a, release a, press b, DO short a, DO press b, release b");
    stall_ms(1000);
    down(b);
    assert_sent("DO short b, press b, DO press b");
}

static void a_release_that_nobody_made_is_no_short(void **state)
{
    (void)state;
    begin("short release", "short");
    down(a);
    lose(a->chip);
    assert_sent("press a, release a, DO release a");
    pass_ms(1000);
    down(a);
    down(b);
    lose(a->chip);
    assert_sent("press a, press b, release a, DO release a, release b, DO release b");
}

static void a_waiting_short_runs_once_across_a_reload(void **state)
{
    (void)state;
    begin("short double", NULL);
    tap(a);
    reload(&panel);
    assert_sent("press a, release a");
    pass_ms(1000);
    assert_sent("DO short a");
    tap(a);
    struct panel_layout keyless = {0};
    reload(&keyless);
    pass_ms(1000);
    assert_sent("press a, release a, DO short a");
}

static void a_chord_takes_the_shorts_of_its_keys(void **state)
{
    (void)state;
    begin("short", "press short");
    down(b);
    down(a);
    up(b);
    up(a);
    assert_sent("press b, press a, DO press a+b, release b, DO short a+b, release a");
    tap(b);
    assert_sent("press b, release b, DO short b");
}

static void a_chord_is_long_a_second_after_its_second_key(void **state)
{
    (void)state;
    begin("long repeat", "long short");
    down(a);
    pass_ms(300);
    down(b);
    reload(&panel);
    pass_ms(999);
    assert_sent("press a, press b, long a 1, repeat a 2");
    pass_ms(1);
    assert_sent("long b 1, DO long a+b");
    up(a);
    pass_ms(200);
    up(b);
    assert_sent("release a 2, repeat b 2, release b 2");
}

static void a_key_that_outstays_its_chord_does_nothing(void **state)
{
    (void)state;
    begin("short long", "long");
    down(a);
    down(b);
    up(a);
    pass_ms(1000);
    up(b);
    assert_sent("press a, press b, release a, long b 1, release b 1");
}

static void a_function_key_makes_a_chord_with_a_key_that_has_no_release(void **state)
{
    (void)state;
    begin_on("zlg72128", "f0", "k1", "", "press long");
    down(b);
    down(a);
    assert_sent("press b, press a");
    report(b, (struct segpanel_key_event){.action = SEGPANEL_KEY_DOWN, .modifiers = 1});
    report(b,
           (struct segpanel_key_event){.action = SEGPANEL_KEY_REPEAT, .repeat = 1, .modifiers = 1});
    assert_sent("press a+b, DO press a+b, long a+b 1, DO long a+b");
}

static void a_modifier_is_no_short(void **state)
{
    (void)state;
    begin_on("zlg72128", "f0", "k1", "short", NULL);
    down(a);
    report(b, (struct segpanel_key_event){.action = SEGPANEL_KEY_DOWN, .modifiers = 1});
    up(a);
    assert_sent("press a, press a+b, release a");
}

static void a_knob_sends_presses_alone(void **state)
{
    (void)state;
    begin_on("encoder", "cw", "ccw", "press", NULL);
    down(a);
    down(a);
    assert_sent("press a, DO press a, press a, DO press a");
    assert_int_equal(next_deadline_ms(), NEVER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        keypad_test(a_press_is_short_or_long),
        keypad_test(a_short_waits_for_a_double_that_has_an_action),
        keypad_test(another_key_ends_the_wait_and_a_late_timer_keeps_the_order),
        keypad_test(a_release_that_nobody_made_is_no_short),
        keypad_test(a_waiting_short_runs_once_across_a_reload),
        keypad_test(a_chord_takes_the_shorts_of_its_keys),
        keypad_test(a_chord_is_long_a_second_after_its_second_key),
        keypad_test(a_key_that_outstays_its_chord_does_nothing),
        keypad_test(a_function_key_makes_a_chord_with_a_key_that_has_no_release),
        keypad_test(a_modifier_is_no_short),
        keypad_test(a_knob_sends_presses_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
