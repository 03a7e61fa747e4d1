#include <stdio.h>

#include "fixture.h"

#define OUTSIDE FOUR_DIGITS "[page p/out]\ntopic = sensors/out\n"

PANEL_TEST(a_value_takes_the_pages_style)
{
    fixture_start(OUTSIDE "decimals = 1\nsuffix = °\n");
    follows(0, "21.46\n");
    shows("21.5*");
    follows(0, "-12.46");
    shows("-12*");
    follows(0, "Lo");
    shows("Lo*_");
    follows(0, "unavailable");
    shows("----");
    assert_string_equal(state_of("page"), "\"out\"");
}

PANEL_TEST(with_no_value_it_shows_dashes_only_if_alone)
{
    fixture_start(OUTSIDE "lifetime = 2s\npriority = 1\n");
    shows("----");
    assert_int_equal(sleep_ms(), -1);
    follows(0, "3000");
    shows("3000");
    shows_after(2, "----");
    accepts("display", "1");
    shows("___1");
    assert_int_equal(sleep_ms(), -1);
    follows(0, "2");
    shows("___2");
    follows(0, "");
    shows("___1");
}

PANEL_TEST(a_path_picks_a_json_field)
{
    static const char *const cases[][3] = {
        {"t", JSON({"h" : 40, "t" : 21.5}), "_21.5"},
        {"a.b", JSON({"a" : {"b" : "on"}}), "on__"},
        {"a.1.v", JSON({"a" : [ {"v" : 1}, {"v" : 2} ]}), "___2"},
        {"0", "[5]", "___5"},
        {"air.PM2.5", JSON({"air" : {"PM2" : 1, "PM2.5" : 12}}), "__12"},
        {"t", JSON({"t" : true}), "tru?"},
        {"t", JSON({"t" : null}), "----"},
        {"t", JSON({"t" : "unknown"}), "----"},
        {"t", "{\"h\":NaN,\"t\":nan}", "----"},
        {"t", "{\"h\":NaN,\"t\":\"A nan\"}", "A_n?"},
        {"t", "unavailable", "----"},
        {"t", JSON({"id" : 123456789012345678901234, "t" : 7}), "___7"},
        {"t", "\uFEFF{\"unit\": \"\260C\", \"t\": 8}\r\n", "___8"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char lines[128];
        snprintf(lines, sizeof lines, OUTSIDE "json = %s\n", cases[i][0]);
        fixture_start(lines);
        follows(0, cases[i][1]);
        shows(cases[i][2]);
    }
}

PANEL_TEST(a_message_without_the_field_changes_nothing)
{
    fixture_start(OUTSIDE "json = a.b\nlifetime = 10s\n");
    follows(0, JSON({"a" : {"b" : 1}}));
    advance(4);
    assert_string_equal(attempt_follow(0, JSON({"a" : 2})), "the message has no field \"a.b\"");
    assert_string_equal(attempt_follow(0, JSON({"a" : {"b" : [2]}})),
                        "a.b must be a number or a string, not a list; add an index, such as [0]");
    assert_memory_equal(attempt_follow(0, "online"), "invalid JSON", 12);
    shows("___1");
    assert_int_equal(sleep_ms(), 6000);
}

PANEL_TEST(a_page_that_now_gets_no_messages_drops_its_saved_value)
{
    fixture_start(FOUR_DIGITS "[daemon]\nnode = n\n[page p/a]\ntopic = segpanel/n/p/frame\n");
    json_t *earlier_run = json_loads(saved(), 0, NULL);
    json_object_set_new(
        earlier_run, "followed",
        json_pack("[{ss ss ss}]", "name", "a", "topic", "segpanel/n/p/frame", "value", "64"));
    struct cause cause;
    assert_int_equal(panel_restore(fixture.panel, earlier_run, fixture.now, true, &cause), 0);
    json_decref(earlier_run);
    shows("----");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_value_takes_the_pages_style),
        panel_test(with_no_value_it_shows_dashes_only_if_alone),
        panel_test(a_path_picks_a_json_field),
        panel_test(a_message_without_the_field_changes_nothing),
        panel_test(a_page_that_now_gets_no_messages_drops_its_saved_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
