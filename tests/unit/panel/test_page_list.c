/* PANEL/pages. */
#include <stdlib.h>
#include <string.h>

#include "fixture.h"
#include "panel/page_list.h"

/* One field of every page, each followed by a bar. It lasts until the next call. */
static const char *column(const char *field)
{
    static char text[256];
    look();
    json_t *list = page_list_json(fixture.panel);
    *text = '\0';
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *value = json_string_value(json_object_get(json_array_get(list, i), field));
        snprintf(text + strlen(text), sizeof text - strlen(text), "%s|", value ? value : "-");
    }
    json_decref(list);
    return text;
}

PANEL_TEST(every_page_is_listed_in_order_until_it_goes)
{
    fixture_start(FOUR_DIGITS "[page p/room]\ntopic = t\nsuffix = C\n");
    accepts("page/z", JSON({"bar" : 60, "lifetime" : 5}));
    accepts("page/a", "door");
    publish("t", "21");
    assert_string_equal(column("name"), "main|room|z|a|");
    assert_string_equal(column("origin"), "sent|configured|sent|sent|");
    assert_string_equal(column("showing"), "|21C|60%|door|");
    assert_string_equal(column("skipped"), "empty|-|-|-|");
    advance(5);
    accepts("page/a", "");
    assert_string_equal(column("name"), "main|room|");
}

PANEL_TEST(each_reason_is_told_apart)
{
    fixture_start(FOUR_DIGITS "lifetime = 10s\n"
                              "[page p/plain]\ntopic = t\nlifetime = 10s\nmap = 0=\n"
                              "[page p/high]\ntopic = t\nlifetime = 10s\nwhen = value > 5\n"
                              "priority = 1\n"
                              "[page p/dashes]\ntopic = t\nlifetime = 10s\nexpired = dashes\n");
    assert_string_equal(column("skipped"), "empty|missing|missing|-|");
    accepts("display", "1");
    publish("t", "0");
    assert_string_equal(column("skipped"), "-|empty|condition|-|");
    publish("t", "6");
    assert_string_equal(column("skipped"), "priority|priority|-|priority|");
    advance(10);
    assert_string_equal(column("skipped"), "expired|expired|expired|-|");
    assert_string_equal(column("showing"), "----|----|----|----|");
}

PANEL_TEST(a_condition_that_reads_a_missing_value_is_the_reason)
{
    fixture_start(FOUR_DIGITS "[value p/v]\ntopic = t\n[page p/a]\ntext = Hi\nwhen = v > 1\n");
    assert_string_equal(column("skipped"), "empty|condition|");
}

PANEL_TEST(a_sum_expires_with_its_part)
{
    fixture_start(FOUR_DIGITS
                  "[value p/v]\ntopic = t\nlifetime = 10s\n[page p/a]\nvalue = v + 1\n");
    assert_string_equal(column("skipped"), "empty|missing|");
    publish("t", "1");
    assert_string_equal(column("skipped"), "empty|-|");
    advance(10);
    assert_string_equal(column("skipped"), "empty|expired|");
}

PANEL_TEST(ticks_turns_notifications_and_settings_leave_it_alone)
{
    fixture_start(FOUR_DIGITS "[page p/time]\nclock = %H:%M\n");
    accepts("display", "a text that scrolls");
    accepts("page/left", JSON({"countdown" : 100}));
    look();
    json_t *before = page_list_json(fixture.panel);
    accepts("notify", "door");
    accepts("power", "off");
    for (unsigned second = 0; second < 130; second++) {
        advance(1);
        look();
        json_t *now = page_list_json(fixture.panel);
        assert_true(json_equal(now, before));
        json_decref(now);
    }
    json_decref(before);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(every_page_is_listed_in_order_until_it_goes),
        panel_test(each_reason_is_told_apart),
        panel_test(a_condition_that_reads_a_missing_value_is_the_reason),
        panel_test(a_sum_expires_with_its_part),
        panel_test(ticks_turns_notifications_and_settings_leave_it_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
