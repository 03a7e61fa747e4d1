/* Held numbers and choices, and `adjust`. */
#include <string.h>

#include "fixture.h"

#define NUMBER(lines) FOUR_DIGITS "[page p/n]\nvalue = n\n[value p/n]\n" lines "\n"
#define MODES "options = OFF, HEAt, Auto\n"

#define gives(payload, picture) (accepts("value/n", payload), shows(picture))

static void refuses(const char *path, const char *payload, const char *words)
{
    char *before = strdup(look());
    const char *cause = attempt(path, payload);
    if (!strstr(cause, words))
        fail_msg("%s gave \"%s\", without \"%s\"", payload, cause, words);
    shows(before);
    assert_events("");
    free(before);
}

PANEL_TEST(a_step_stops_at_the_limit_and_keeps_its_decimals)
{
    fixture_start(NUMBER("initial = 20\nmin = 5\nmax = 21\nstep = 0.5"));
    shows("_20.0");
    gives("up", "_20.5");
    gives("UP 5", "_21.0");
    assert_events("change n");
    gives("up", "_21.0");
    gives("21", "_21.0");
    assert_events("");
    gives(" 7.25\n", "_7.25");
    gives("down 1e3", "__5.0");
    gives("reset", "_20.0");
    assert_events("change n");
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(small_steps_gather_no_noise)
{
    fixture_start(NUMBER("initial = -1\nstep = 0.1") "[page p/zero]\ntext = 0000\nwhen = n == 0\n"
                                                     "priority = 1\n");
    for (int i = 0; i < 1010; i++)
        accepts("value/n", i < 510 ? "up" : "down");
    shows("0000");
}

PANEL_TEST(a_wrap_stays_on_the_steps)
{
    fixture_start(NUMBER("initial = 55\nmin = 0\nmax = 59\nstep = 5\nwrap = yes"));
    gives("up", "___0");
    gives("down", "__55");
    gives("up 130", "___5");
    gives("58", "__58");
    gives("up", "___3");
    fixture_start(NUMBER("initial = 0.3\nmin = 0.1\nmax = 0.3\nstep = 0.1\nwrap = yes"));
    gives("up", "__0.1");
    gives("down", "__0.3");
    gives("down 0.3", "__0.3");
}

PANEL_TEST(what_a_number_cannot_take_changes_nothing)
{
    fixture_start(NUMBER("initial = 20\nmin = 5\nmax = 30"));
    refuses("value/n", "30.5", "30.5 is out of range: value n is at most 30");
    refuses("value/n", "4", "at least 5");
    static const char *const words[] = {"",    "start", "toggle", "21 C",    "21,5", "nan",
                                        "inf", "0x10",  "upp",    "reset 5", "1e999"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        refuses("value/n", words[i], "send a number, up, down or reset");
    refuses("value/n", "up -1", "after up, give nothing or an amount");
    refuses("value/n", "down much", "not \"much\"");
    refuses("value/n", "{\"value\":21}", "plain text, such as 21.5 or up");
    refuses("value/N", "21", "no value \"N\" that people change; it has n");
    refuses("value", "21", "value/NAME/set");
}

PANEL_TEST(a_choice_wraps_and_takes_any_case)
{
    fixture_start(NUMBER(MODES));
    shows("0FF_");
    gives("down", "Auto");
    gives("up 2", "HEAt");
    gives("off", "0FF_");
    take_events();
    refuses("value/n", "1", "send OFF, HEAt, Auto, up, down or reset");
    refuses("value/n", "up 0.5", "a whole number");
    fixture_start(NUMBER(MODES "initial = auto\nwrap = no"));
    gives("up", "Auto");
}

PANEL_TEST(an_option_may_be_spelt_like_a_command)
{
    fixture_start(NUMBER("options = HEAt, UP, down"));
    gives("up", "UP__");
    gives("up", "UP__");
    accepts("adjust", "down");
    shows("HEAt");
}

PANEL_TEST(a_reload_keeps_what_people_set_as_far_as_it_fits)
{
    fixture_start(NUMBER("initial = 1"));
    fixture_reload(NUMBER("initial = 2"));
    shows("___2");
    gives("50", "__50");
    take_events();
    fixture_reload(NUMBER("initial = 3"));
    shows("__50");
    fixture_reload(NUMBER("initial = 3\nmax = 40"));
    shows("__40");
    fixture_reload(NUMBER(MODES));
    gives("heat", "HEAt");
    take_events();
    fixture_reload(NUMBER("options = HEAt, Auto, OFF\ninitial = OFF"));
    shows("HEAt");
    fixture_reload(NUMBER("options = Auto, OFF\ninitial = OFF"));
    shows("0FF_");
    assert_events("");
}

PANEL_TEST(a_reboot_does_the_same)
{
    fixture_start(NUMBER("initial = 1"));
    gives("50", "__50");
    fixture_reboot(NUMBER("initial = 3\nmax = 40"), -1000, false);
    shows("__40");
    fixture_reboot(NUMBER(MODES), 5, false);
    gives("heat", "HEAt");
    fixture_reboot(NUMBER("options = Auto, OFF, HEAt"), 5, false);
    shows("HEAt");
    fixture_reboot(NUMBER("options = Auto, OFF"), 5, false);
    shows("Auto");
    assert_events("");
}

#define TWO_PAGES                                                                                  \
    FOUR_DIGITS "[value p/a]\ninitial = 1\n[value p/b]\ninitial = 20\n"                            \
                "[page p/a]\nvalue = a\nduration = 2s\n"                                           \
                "[page p/b]\nvalue = b * 2\nlabel = Hot\nduration = 2s\n"

PANEL_TEST(adjust_changes_the_value_that_is_shown_and_keeps_it_there)
{
    fixture_start(TWO_PAGES);
    shows("___1");
    advance(1.9);
    accepts("adjust", "up");
    shows("___2");
    accepts("page/new", "7");
    shows_after(4.9, "___2");
    shows_after(0.1, "Hot_");
    accepts("adjust", "up 5");
    shows("__50");
    fixture_reload(TWO_PAGES);
    shows_after(4.9, "__50");
    shows_after(0.1, "___7");
}

PANEL_TEST(a_turn_and_a_step_show_no_label)
{
    fixture_start(TWO_PAGES);
    shows("___1");
    for (int i = 0; i < 2; i++) {
        accepts("turn", "b");
        accepts("adjust", "up");
        shows(i ? "__44" : "__42");
    }
    accepts("turn", "a");
    shows("___1");
    shows_after(2, "Hot_");
}

PANEL_TEST(adjust_changes_nothing_that_is_not_seen)
{
    fixture_start(TWO_PAGES "[page p/sum]\nvalue = a + b\n");
    accepts("notify", "HELP");
    refuses("adjust", "up", "a notification covers the pages");
    accepts("notify", "");
    accepts("turn", "sum");
    refuses("adjust", "up", "page sum shows no value that people change");
    accepts("turn", "a");
    accepts("power", "off");
    refuses("adjust", "up", "the panel is off");
    accepts("power", "on");
    accepts("test", "");
    refuses("adjust", "up", "a lamp test covers the pages");
    advance(3);
    accepts("turn", "a");
    refuses("adjust", "start", "value a does not take \"start\"");
    fixture_start(FOUR_DIGITS "[value p/a]\ninitial = 1\n");
    refuses("adjust", "up", "has no page that shows a value which people change");
}

#define GOES_AT_ZERO                                                                               \
    FOUR_DIGITS "[value p/a]\ninitial = 1\n[value p/b]\ninitial = 20\n[page p/b]\nvalue = b\n"     \
                "[page p/a]\nvalue = a\nwhen = a > 0\npriority = 1\n"

PANEL_TEST(steps_do_not_spill_into_the_next_pages_value)
{
    fixture_start(GOES_AT_ZERO);
    accepts("adjust", "down");
    take_events();
    for (int i = 0; i < 3; i++) {
        shows_after(2.9, "__20");
        fixture_reload(GOES_AT_ZERO);
        refuses("adjust", "down", "page b is not the one that was meant");
    }
    advance(3);
    accepts("adjust", "down");
    fixture_reload(GOES_AT_ZERO);
    accepts("adjust", "down");
    shows("__18");
}

PANEL_TEST(nor_do_those_after_a_turn_that_was_refused)
{
    fixture_start(GOES_AT_ZERO);
    refuses("turn", "b", "hidden by page a");
    refuses("adjust", "up", "page a is not the one that was meant");
    accepts("turn", "a");
    accepts("adjust", "up");
    shows("___2");
}

PANEL_TEST(a_value_that_is_reset_follows_its_initial)
{
    fixture_start(NUMBER("initial = 1"));
    gives("2", "___2");
    gives("1", "___1");
    gives("reset", "___1");
    fixture_reload(NUMBER("initial = 3"));
    shows("___3");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_step_stops_at_the_limit_and_keeps_its_decimals),
        panel_test(small_steps_gather_no_noise),
        panel_test(a_wrap_stays_on_the_steps),
        panel_test(what_a_number_cannot_take_changes_nothing),
        panel_test(a_choice_wraps_and_takes_any_case),
        panel_test(an_option_may_be_spelt_like_a_command),
        panel_test(a_reload_keeps_what_people_set_as_far_as_it_fits),
        panel_test(a_reboot_does_the_same),
        panel_test(adjust_changes_the_value_that_is_shown_and_keeps_it_there),
        panel_test(a_turn_and_a_step_show_no_label),
        panel_test(adjust_changes_nothing_that_is_not_seen),
        panel_test(steps_do_not_spill_into_the_next_pages_value),
        panel_test(nor_do_those_after_a_turn_that_was_refused),
        panel_test(a_value_that_is_reset_follows_its_initial),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
