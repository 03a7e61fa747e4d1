/* Values that people change, rules, chords, and [entry] with `into`. */
#include "support.h"

#define PANEL "[daemon]\nnode = n\n" DIM "[panel front]\ndigits = dim:0-3\nkeys = dim\n"
#define VALUE "[value front/v]\n"
#define FOUR(line) line line line line

static void a_mistake_in_a_value_names_its_line_and_cure(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {VALUE, 1, "for one that people change, initial, options or timer"},
        {VALUE "min = 0", 1, "add 'initial = 0'"},
        {VALUE "initial = 21,5", 2, "a number with a point"},
        {VALUE "initial = 1e12", 2, "at most 1e+11"},
        {VALUE "initial = 4\nmin = 5", 2, "below 'min', which is 5"},
        {VALUE "initial = 6\nmax = 5", 2, "above 'max', which is 5"},
        {VALUE "initial = 5\nmin = 5\nmax = 5", 4, "leaves no range"},
        {VALUE "initial = 5\nstep = 0", 3, "a step of at least"},
        {VALUE "initial = 5\nstep = -1", 3, "a step of at least"},
        {VALUE "initial = 5\nmax = 9\nwrap = yes", 4, "needs both 'min' and 'max'"},
        {VALUE "initial = 5\nformat = bar", 3, "belongs on the page"},
        {VALUE "initial = 5\njson = a", 3, "works on a message"},
        {VALUE "initial = 5\nconfirm = 1s", 3, "for a device's set-point"},
        {VALUE "initial = 5\ndone = test", 3, "only a value with 'timer = down'"},
        {VALUE "initial = 5\ninitial = 6", 3, "duplicate of line"},
        {VALUE "options = a", 2, "at least two"},
        {VALUE "options = a,, b", 2, "between commas"},
        {VALUE "options = [a, b]", 2, "no quotes or brackets"},
        {VALUE "options = a, A", 2, "there twice"},
        {VALUE "options = a, b\ninitial = c", 3, "use a or b"},
        {VALUE "options = a, b\nstep = 2", 3, "does not apply to 'options'"},
        {VALUE "timer = yes", 2, "use down or up"},
        {VALUE "timer = down\ninitial = -5", 3, "one unit"},
        {VALUE "timer = down\nwrap = yes", 3, "does not apply to a timer"},
        {VALUE "timer = down\nmax = 5m\ninitial = 301", 4, "above 'max', which is 300"},
        {VALUE "timer = up\ndone = test", 3, "has no end"},
        {VALUE "topic = t\nmin = 5", 1, "a 'change' that asks for a new one"},
        {VALUE "value = 1\nchange = test", 1, "has a 'topic'"},
        {VALUE "topic = t\nchange = test\ninitial = 1", 4, "what its device says"},
        {VALUE "topic = t\nchange = test\nformat = duration", 4, "belongs on the page"},
        {VALUE "initial = 0\nchange = publish segpanel/n/front/value/v/set up", 3, "could loop"},
        {"[value front/set]\ninitial = 0", 1, "choose another name"},
        {VALUE "timer = up\n[page front/p]\nvalue = v\ndecimals = 1", 5, "format = duration"},
    };
    assert_all_refused(PANEL, refusals);
}

static void a_mistake_in_a_rule_a_chord_or_an_entry_does_too(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"[rule front/r]\nwhen = online", 1, "the rule does nothing"},
        {"[rule front/r]\ndo = test", 1, "add 'when' or 'every'"},
        {"[rule front/r]\ndo = test\nwhen = online\nevery = 1s", 4, "one of the two"},
        {"[rule front/r]\ndo = test\nevery = 1s\nfor = 1s", 4, "how long 'when' must hold"},
        {"[rule front/r]\ndo = test\nevery = 1ms", 3, "from 100ms"},
        {"[rule front/r]\ndo = test\nwhen = onlin", 3, "did you mean 'online'?"},
        {"[rule front/a b]\ndo = test\nevery = 1s", 1, "unfit"},
        {"[rule r]\ndo = test\nevery = 1s", 1, "as in [rule front/hot]"},
        {"[key front/k1]\n" FOUR(FOUR("press = test\n")) "press = test", 18, "limit of 16 actions"},
        {"[key front/k1+k1]\npress = test", 1, "two different keys"},
        {"[key front/k1+k2+k3]\npress = test", 1, "a chord is two keys"},
        {"[key front/k1 + k2]\npress = test", 1, "with no space"},
        {"[key front/k1+k2]\nrepeat = test", 2, "press, long or short"},
        {"[key front/k1+k2]\nlong = test\n[key front/k2+k1]\npress = test", 3,
         "merge the sections"},
        {"[entry front]\nkeys = k1:1\nsubmit = k2\ninto = v", 4, "name a [value]"},
        {"[entry front]\nkeys = k1:A\nsubmit = k2\ninto = v\n" VALUE "initial = 0", 4,
         "key k1 types 'A'"},
        {"[entry front]\nkeys = k1:1\nsubmit = k2\ninto = v\nmask = yes\n" VALUE "initial = 0", 5,
         "always shown"},
    };
    assert_all_refused(PANEL, refusals);
}

static void a_set_point_that_would_confirm_itself_gets_a_warning(void **state)
{
    (void)state;
    assert_int_equal(parse(PANEL VALUE "topic = t\nchange = publish t/set 1")->warning_count, 0);
    const struct layout *layout = parse(PANEL VALUE "topic = t\nchange = publish t 1");
    assert_int_equal(layout->warning_count, 1);
    assert_non_null(strstr(layout->warnings[0], "would confirm itself"));
}

static void a_panel_named_after_its_buttons_leaves_the_display_alone(void **state)
{
    (void)state;
    const struct layout *layout =
        parse("[chip front]\nboard = adafruit-7seg\ndevice = /dev/i2c-1\n"
              "[chip bell]\nmodel = buttons\nlines = GPIO5\n[panel bell]\nkey.door = bell:k1\n");
    assert_int_equal(layout_find_panel(layout, "bell")->digit_count, 0);
    assert_non_null(layout_find_panel(layout, "front"));
}

static void a_node_has_at_most_256_rules(void **state)
{
    (void)state;
    char *text = xstrdup(PANEL);
    for (int i = 0; i <= 256; i++) {
        if (i == 256)
            assert_int_equal(parse(text)->rule_count, 256);
        char *longer = xasprintf("%s[rule front/r%d]\ndo = test\nevery = 1s\n", text, i);
        free(text);
        text = longer;
    }
    assert_refused(text, 9 + 3 * 256, "limit of 256 rules");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mistake_in_a_value_names_its_line_and_cure),
        cmocka_unit_test(a_mistake_in_a_rule_a_chord_or_an_entry_does_too),
        cmocka_unit_test(a_set_point_that_would_confirm_itself_gets_a_warning),
        cmocka_unit_test(a_panel_named_after_its_buttons_leaves_the_display_alone),
        cmocka_unit_test(a_node_has_at_most_256_rules),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
