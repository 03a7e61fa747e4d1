/* Turning pages by command, and going on with the rotation after an interruption. */
#include <string.h>

#include "fixture.h"

#define PAGES                                                                                      \
    "[page p/a]\ntext = 1\n[page p/b]\ntext = 2\n[page p/c]\ntext = 3\n[page p/d]\ntext = 4\n"
#define BY_HAND FOUR_DIGITS "rotate = no\n" PAGES

/* Interrupts every 6 s, sooner than a round of 20 s ends, and returns a bit for each page seen. */
static unsigned pages_seen(const char *path, const char *payload)
{
    unsigned seen = 0;
    fixture_start(FOUR_DIGITS PAGES);
    for (int second = 0; second < 36; second++, advance(1)) {
        if (second % 6 == 4)
            accepts(path, payload);
        const char *picture = look();
        if (strncmp(picture, "___", 3) == 0)
            seen |= 1U << (picture[3] - '1');
    }
    return seen;
}

PANEL_TEST(recurring_interruptions_starve_no_page)
{
    assert_int_equal(pages_seen("notify", JSON({"text" : "door", "duration" : 2})), 0xF);
    assert_int_equal(pages_seen("page/x", JSON({"text" : "Err", "priority" : 1, "lifetime" : 2})),
                     0xF);
    assert_int_equal(pages_seen("page/x", JSON({"text" : "Err", "lifetime" : 2})), 0xF);
}

PANEL_TEST(an_interrupted_page_gets_the_rest_of_its_turn)
{
    fixture_start(FOUR_DIGITS PAGES);
    shows("___1");
    shows_after(5, "___2");
    advance(3);
    accepts("page/x", JSON({"text" : "Err", "priority" : 1}));
    shows("Err_");
    advance(100);
    accepts("page/x", "");
    shows("___2");
    shows_after(2, "___3");
}

PANEL_TEST(turn_goes_round_both_ways_and_gives_a_whole_turn)
{
    fixture_start(FOUR_DIGITS PAGES);
    shows("___1");
    advance(4);
    accepts("turn", "previous");
    shows("___4");
    assert_int_equal(sleep_ms(), 5000);
    accepts("turn", " NEXT\n");
    shows("___1");
    accepts("turn", "c");
    shows("___3");
    shows_after(5, "___4");
}

PANEL_TEST(a_page_may_be_named_like_a_number_or_a_boolean)
{
    static const char *const names[] = {"1", "007", "true", "null", "1e3"};
    fixture_start(FOUR_DIGITS
                  "[page p/1]\ntext = 0\n[page p/007]\ntext = 1\n[page p/true]\ntext = 2\n"
                  "[page p/null]\ntext = 3\n[page p/1e3]\ntext = 4\n");
    for (size_t i = COUNT(names); i--;) {
        accepts("turn", names[i]);
        assert_int_equal(look()[3], '0' + i);
    }
    accepts("turn", "\"true\"");
    shows("___2");
}

PANEL_TEST(turn_says_why_it_cannot)
{
    fixture_start(FOUR_DIGITS PAGES);
    assert_string_equal(attempt("turn", "e"),
                        "the panel has no page \"e\"; turn takes next, previous, main, a, b, c, d");
    assert_string_equal(attempt("turn", "main"), "page main has nothing to show");
    assert_non_null(strstr(attempt("turn", ""), "next, previous"));
    accepts("page/x", JSON({"text" : "Err", "priority" : 1}));
    assert_string_equal(attempt("turn", "b"),
                        "page b is hidden by page x, which has a higher priority");
    accepts("turn", "next");
    shows("Err_");
}

PANEL_TEST(without_rotation_only_turn_and_priority_change_the_page)
{
    fixture_start(BY_HAND);
    shows("___1");
    assert_int_equal(sleep_ms(), -1);
    accepts("turn", "c");
    accepts("page/new", "9");
    accepts("display", "8");
    shows_after(60, "___3");
    accepts("page/x", JSON({"text" : "Err", "priority" : 1, "lifetime" : 5}));
    shows("Err_");
    shows_after(5, "___3");
}

PANEL_TEST(the_chosen_page_outlives_reloads_reboots_and_its_value)
{
    fixture_start(BY_HAND "[page p/out]\ntopic = out\nlifetime = 9s\n");
    follows(4, "7");
    accepts("turn", "out");
    shows("___7");
    shows_after(9, "___1");
    follows(4, "8");
    shows("___8");
    accepts("turn", "b");
    fixture_reload(FOUR_DIGITS "rotate = no\n[page p/first]\ntext = 0\n" PAGES);
    shows("___2");
    fixture_reboot(BY_HAND, 1000, false);
    shows("___2");
}

PANEL_TEST(the_page_after_an_empty_chosen_one_stands_in_across_a_restart)
{
    const char *const layout = FOUR_DIGITS "rotate = no\n[page p/out]\ntopic = out\n";
    fixture_start(layout);
    accepts("display", "1");
    accepts("page/last", "3");
    follows(0, "2");
    accepts("turn", "out");
    follows(0, "");
    shows("___3");
    fixture_reboot(layout, 0, true);
    shows("___3");
}

PANEL_TEST(a_reload_that_ends_the_rotation_keeps_the_page_that_is_shown)
{
    fixture_start(FOUR_DIGITS PAGES);
    shows("___1");
    shows_after(5, "___2");
    fixture_reload(BY_HAND);
    shows_after(60, "___2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(recurring_interruptions_starve_no_page),
        panel_test(an_interrupted_page_gets_the_rest_of_its_turn),
        panel_test(turn_goes_round_both_ways_and_gives_a_whole_turn),
        panel_test(a_page_may_be_named_like_a_number_or_a_boolean),
        panel_test(turn_says_why_it_cannot),
        panel_test(without_rotation_only_turn_and_priority_change_the_page),
        panel_test(the_chosen_page_outlives_reloads_reboots_and_its_value),
        panel_test(the_page_after_an_empty_chosen_one_stands_in_across_a_restart),
        panel_test(a_reload_that_ends_the_rotation_keeps_the_page_that_is_shown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
