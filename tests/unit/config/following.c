/* The keys of a [page] or an [led] that follows a topic, and [key]. */
#include "support.h"

#define PANEL                                                                                      \
    "[daemon]\nnode = n\n" FRONT "[panel front]\ndigits = front:0-3\nkeys = front\n"               \
    "led.alarm = front:4.a\n"

static void a_mistake_in_a_step_names_its_line_and_fix(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"match = idx", 1, "as in idx=84, channel=1"},
        {"match = idx==84", 1, "use one '='"},
        {"match = idx=84 channel=1", 1, "commas between"},
        {"match = idx!=84", 1, "only tests for equal values"},
        {"match = idx>=84", 1, "only tests for equal values"},
        {"match = idx=", 1, "has no value"},
        {"match = idx=1, idx=2", 1, "use a page for each value"},
        {"map = true:SHUt", 1, "as in true=SHUt"},
        {"map = true=>SHUt", 1, "use one '='"},
        {"map = on=1, ON=2", 1, "given twice"},
        {"map = *=1, *=2", 1, "given twice"},
        {"map = <five=Lo", 1, "needs a plain number"},
        {"map = <5 W=Lo", 1, "needs a plain number"},
        {"map = <=Lo", 1, "needs a plain number"},
        {"map = <5=a, <5=b", 1, "given twice"},
        {"map = \"a b\"=1, c=\"d\"", 1, "the other kind of quote"},
        {"json = {{ value_json.a * 2 }}", 1, "use 'value', 'scale'"},
        {"json = $.a[?(@.b)]", 1, "as in sensors[id=3]"},
        {"json = {{ value_json['a-1'].b * 10 }}", 1, "use 'value', 'scale'"},
        {"json = {{ value_json.get('a') }}", 1, "only field names"},
        {"json = {{ value_json.a }} {{ value_json.b }}", 1, "only field names"},
        {"json = {{ value_json.a[0:2] }}", 1, "only field names"},
        {"json = {{ ", 1, "only field names"},
        {"json = $.a..b", 1, "cannot search"},
        {"json = $.a[0:2]", 1, "cannot search"},
        {"json = $.a.length()", 1, "cannot search"},
        {"map = 0-10=Lo", 1, "has no ranges; compare"},
        {"map = 0 - 10 = Lo", 1, "has no ranges; compare"},
        {"map = a=b, -5..5=Lo", 1, "has no ranges; compare"},
        {"map = armed_*=on", 1, "not as a pattern; list each value"},
        {"map = a|b=on", 1, "not as a pattern"},
        {"match = idx=84|85", 1, "not as a pattern; use a page for each value"},
        {"match = model=Nexus*", 1, "not as a pattern"},
        {"scale = 0,001", 1, "as in 0.001"},
        {"scale = /1000", 1, "as in 0.001"},
        {"scale = x*2", 1, "as in 0.001"},
        {"scale = nan", 1, "as in 0.001"},
        {"scale = 0", 1, "every value into 0"},
        {"offset = 1/0", 1, "divides by zero"},
        {"format = %.1f", 1, "duration"},
        {"format = bar\ndecimals = 1", 2, "does not apply to 'format = bar'"},
        {"blink_colon = yes", 1, "only a clock's colon blinks"},
        {"[page front/q]\ntext = a\nscale = 2", 3, "needs a 'topic'"},
        {"[page front/q]\ntopic = segpanel/n/+/state", 2, "never matches this node's own"},
        {"[page front/q]\ntopic = segpanel/+/+/entry", 2, "never matches entered codes"},
        {"[page front/q]\ntopic = $share/g/t", 2, "without it"},
    };
    assert_all_refused(PANEL "[page front/p]\ntopic = t\n", refusals);
}

static void a_mistake_in_an_led_or_key_names_its_line_and_fix(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"[led alarm]\ntopic = t", 1, "as in [led front/alarm]"},
        {"[led front/alram]\ntopic = t", 1, "did you mean 'alarm'"},
        {"[led front/alarm]\njson = a", 1, "add a 'topic'"},
        {"[led front/alarm]\ntopic = t\nmap = a=blink", 3, "on, off or flash"},
        {"[led front/alarm]\ntopic = t\nformat = bar", 3, "compare the value"},
        {"[led front/alarm]\ntopic = segpanel/n/front/frame\njson = leds.alarm", 2, "could loop"},
        {"[key front/k99]\npress = test", 1, "has no key 'k99'"},
        {"[key front/k1]", 1, "does nothing"},
        {"[key front/k1]\npress = test\n[key front/front:k1]\nlong = test", 3, "merge"},
        {"[key front/k1]\npress = notify Room #1", 2, "quotes"},
        {"[entry front]\nkeys = k1:1\nmax_length = 1\n[key front/k1]\npress = test", 4, "one job"},
    };
    assert_all_refused(PANEL, refusals);
}

/* Saved state is found by it, so the first is as version 0.1.0 wrote it. */
static void a_target_changes_only_with_what_is_picked(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"json = a.b", "follow/p/a.b"},
        {"json = a.b\nmap = 1=2\nscale = 2\nformat = bar\nlifetime = 1s", "follow/p/a.b"},
        {"json = a.b\nmatch = x = 1 ,y='2'", "follow/p/a.b\nx=1, y=2"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char *text = xasprintf(PANEL "[page front/p]\ntopic = t\n%s", cases[i][0]);
        assert_string_equal(parse(text)->panels->pages->value->target, cases[i][1]);
        free(text);
    }
}

static void curly_quotes_work_inside_a_list_or_an_action(void **state)
{
    (void)state;
    const struct panel_layout *panel =
        parse(PANEL "[page front/p]\ntopic = t\nmatch = model=“Nexus-TH”\n"
                    "map = a=‘b, c’, d='it’s, ok'\n"
                    "[key front/k1]\npress = publish “z/My lamp/set” “ON”\n")
            ->panels;
    assert_string_equal(panel->pages->value->match.items[0].right, "Nexus-TH");
    assert_string_equal(panel->pages->value->map.items[0].right, "b, c");
    assert_string_equal(panel->pages->value->map.items[1].right, "it’s, ok");
    assert_string_equal(panel->bindings->on[GESTURE_PRESS]->items->where, "z/My lamp/set");
    assert_string_equal(panel->bindings->on[GESTURE_PRESS]->items->payload, "ON");
}

static void names_and_values_that_only_resemble_a_pattern_pass(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "json = {{ value_json['a|b (c)'] }}",
        "json = $['a..b']",
        "json = $.params.switch:0[-1]",
        "json = Power (W)",
        "json = a|b",
        "map = a=b, '80+'=c, +5=d, 1.5=e, 2.=f, top=g, -=h, ...=i",
        "match = id=12-34, model='a*'",
        "map = -127=a, 2-1=b, 2026-01-02=c, '0-10'=d, 'a|b'=*, 1e-3=e"};
    for (size_t i = 0; i < ARRAY_LENGTH(lines); i++) {
        char *text = xasprintf(PANEL "[page front/p]\ntopic = t\n%s", lines[i]);
        assert_int_equal(parse(text)->warning_count, 0);
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mistake_in_a_step_names_its_line_and_fix),
        cmocka_unit_test(a_mistake_in_an_led_or_key_names_its_line_and_fix),
        cmocka_unit_test(a_target_changes_only_with_what_is_picked),
        cmocka_unit_test(curly_quotes_work_inside_a_list_or_an_action),
        cmocka_unit_test(names_and_values_that_only_resemble_a_pattern_pass),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
