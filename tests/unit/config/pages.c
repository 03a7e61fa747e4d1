#include "support.h"

#define KEYPAD FRONT SIDE "[panel pad]\nkeys = front, side\nkey.ok = front:k5\n[entry pad]\n"

static void pages_are_read_in_order(void **state)
{
    (void)state;
    const struct panel_layout *panel =
        &parse(FRONT "[page front/time]\nclock = %H:%M\n"
                     "[page FRONT/out]\ntopic = z/My sensor\njson = a.b\ndecimals = 0\nprefix = t\n"
                     "suffix = \" °C\"\nduration = 2s\npriority = -3\nlifetime = 1h\n")
             ->panels[0];
    const struct page_layout *time = &panel->pages[0], *out = &panel->pages[1];
    assert_int_equal(panel->page_count, 2);
    assert_int_equal(time->source, PAGE_CLOCK);
    assert_string_equal(time->text, "%H:%M");
    assert_int_equal(time->decimals, -1);
    assert_int_equal(time->duration, 5 * SECOND);
    assert_true(!time->prefix && !time->value && !time->priority && !time->lifetime);
    assert_string_equal(out->name, "out");
    assert_int_equal(out->source, PAGE_VALUE);
    assert_string_equal(out->value->topic, "z/My sensor");
    assert_string_equal(out->value->json_path, "a.b");
    assert_int_equal(out->decimals, 0);
    assert_string_equal(out->prefix, "t");
    assert_string_equal(out->suffix, " °C");
    assert_int_equal(out->duration, 2 * SECOND);
    assert_int_equal(out->priority, -3);
    assert_int_equal(out->value->lifetime, 3600 * SECOND);
}

static void other_nodes_commands_and_own_reports_may_be_followed(void **state)
{
    (void)state;
    const struct layout *layout =
        parse(FRONT "[daemon]\nnode = n\n[page front/a]\ntopic = segpanel/n2/front/display/set\n"
                    "[page front/b]\ntopic = segpanel/n/stats\n"
                    "[page front/c]\ntopic = segpanel/n/front/key/entry\n");
    assert_int_equal(layout->panels[0].page_count, 3);
}

static void page_refusals(void **state)
{
    (void)state;
    static const struct refusal cases[] = {
        {"", 0, "shows nothing"},
        {"text = a\nclock = %H", 2, "one of text, clock, topic, file, system or value"},
        {"text = a\njson = b", 2, "needs a 'topic'"},
        {"clock = HH:MM", 1, "as in %H:%M"},
        {"clock = %H:%Q", 1, "unknown conversion"},
        {"clock = %H:%999M", 1, "unknown conversion"},
        {"clock = %H:%M%", 1, "unknown conversion"},
        {"clock = %H\ndecimals = 1", 2, "does not apply to a clock"},
        {"text = a\nduration = 49ms", 2, "from 50ms to 365d"},
        {"topic = segpanel/n/front/error", 1, "could loop"},
        {"topic = segpanel/n/front/entry", 1, "would publish and save the codes"},
        {"topic = a/b+/c", 1, "a wildcard is a whole level"},
        {"topic = a/#/b", 1, "a wildcard is a whole level"},
        {"topic = segpanel/n/front/display/set", 1, "this node's command topics"},
        {"topic = segpanel/group/all/set", 1, "this node's command topics"},
        {"topic = a\njson = {{ value_json.a | int }}", 2, "field names with dots between"},
        {"topic = a\njson = $..a", 2, "field names with dots between"},
        {"topic = a\ndecimals = -1", 2, "from 0 to 9"},
        {"text = a\n[page front/P]", 2, "duplicate"},
        {"text = a\n[page front/main]", 2, "reserved"},
        {"text = a\n[page front/a/b]", 2, "unfit for a topic"},
        {"text = a\n[page clock]", 2, "as in [page front/clock]"},
        {"text = a\n[page frnt/a]", 2, "no panel 'frnt'; did you mean 'front'?"},
    };
    assert_all_refused(FRONT "[daemon]\nnode = n\n[page front/p]\n", cases);
    assert_refused(FRONT "[panel p]\nkeys = front\n[page p/a]", 6, "no digits");
}

static void entry_keys_go_by_any_of_their_names(void **state)
{
    (void)state;
    const struct panel_layout *panel =
        &parse(KEYPAD "keys = front-k1:1, front:k2:#, k56:;, side:k1::\nsubmit = OK, side-f0\n"
                      "backspace = front:k6\nclear = k55\n")
             ->panels[0];
    assert_int_equal(panel->keys[0].entry_role, ENTRY_CHARACTER);
    assert_int_equal(panel->keys[0].entry_character, '1');
    assert_int_equal(panel->keys[1].entry_character, '#');
    assert_int_equal(panel->keys[32 + 55].entry_character, ';');
    assert_int_equal(panel->keys[32].entry_character, ':');
    assert_int_equal(panel->keys[2].entry_role, ENTRY_NONE);
    assert_int_equal(panel->keys[4].entry_role, ENTRY_SUBMIT);
    assert_int_equal(panel->keys[32 + 56].entry_role, ENTRY_SUBMIT);
    assert_int_equal(panel->keys[5].entry_role, ENTRY_BACKSPACE);
    assert_int_equal(panel->keys[32 + 54].entry_role, ENTRY_CLEAR);
    assert_true(panel->entry.enabled && panel->entry.mask);
    assert_int_equal(panel->entry.max_length, 32);
    assert_int_equal(panel->entry.timeout, 10 * SECOND);
}

static void entry_options_are_read(void **state)
{
    (void)state;
    const struct panel_layout *panel =
        &parse(KEYPAD "keys = front-k5:A\nmax_length = 4\ntimeout = 3s\nmask = no")->panels[0];
    assert_int_equal(panel->keys[4].entry_character, 'A');
    assert_int_equal(panel->entry.max_length, 4);
    assert_int_equal(panel->entry.timeout, 3 * SECOND);
    assert_false(panel->entry.mask);
}

static void entry_refusals(void **state)
{
    (void)state;
    static const struct refusal cases[] = {
        {"submit = ok", 0, "no key types anything"},
        {"keys = ok:1", 0, "add a 'submit' key, or 'max_length'"},
        {"keys = ok", 1, "as in k1:1"},
        {"keys = ok:10", 1, "one character"},
        {"keys = ok: #, k56:1", 1, "one character"},
        {"keys = k1:1", 1, "write it as in front:k1"},
        {"keys = k99:1", 1, "[panel pad] has no key 'k99'"},
        {"keys = ok:1\nsubmit = front:k5", 2, "already used in this entry"},
        {"keys = ok:1\nmax_length = 33", 2, "from 1 to 32"},
    };
    assert_all_refused(KEYPAD, cases);
    assert_refused(FRONT "[entry door]", 4, "no panel 'door'");
    assert_refused(FRONT SIDE "[entry front]\nkeys = side:k1:1", 8, "has no key 'side:k1'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pages_are_read_in_order),
        cmocka_unit_test(other_nodes_commands_and_own_reports_may_be_followed),
        cmocka_unit_test(page_refusals),
        cmocka_unit_test(entry_keys_go_by_any_of_their_names),
        cmocka_unit_test(entry_options_are_read),
        cmocka_unit_test(entry_refusals),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
