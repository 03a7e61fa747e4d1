/* [value], expressions and ${...}. */
#include <stdio.h>

#include "support.h"

#define PANEL                                                                                      \
    "[daemon]\nnode = n\n" DIM "[panel front]\ndigits = dim:0-3\nkeys = dim\n"                     \
    "led.alarm = dim:4.a\n"
#define ROOM "[value front/room]\ntopic = t\n"

static void a_mistake_in_an_expression_names_its_line_and_cure(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"value = rom + 1", 1, "unknown name 'rom'; did you mean 'room'?"},
        {"value = Room", 1, "did you mean 'room'?"},
        {"value = has(\"rom\")", 1, "did you mean 'room'?"},
        {"value = flor(room)", 1, "did you mean 'floor'?"},
        {"value = room == True", 1, "did you mean 'true'?"},
        {"value = room == heating", 1, "as in a == \"heating\""},
        {"value = \"Hello\"", 1, "to keep them, put ( ) round it all"},
        {"value = math.floor(room)", 1, "the only functions are abs(), min()"},
        {"value = os.exit()", 1, "unknown name 'os'"},
        {"value = x * 2", 1, "nothing comes here"},
        {"topic = t\nvalue = value * 2", 2, "what came is x here"},
        {"topic = t\nwhen = x > 2", 2, "own value is 'value' here"},
        {"text = a\nflash = value > 2", 2, "nothing comes here"},
        {"topic = t\nvalue = room", 2, "leaves 'topic' unused"},
        {"value = room != 1", 1, "write ~= for 'not equal'"},
        {"value = room && room", 1, "write 'and'"},
        {"value = room || room", 1, "write 'or'"},
        {"value = !room", 1, "write 'not'"},
        {"value = room = 1", 1, "write == to compare"},
        {"value = {{ room | int }} > 1 }}", 1, "without {{ }}"},
        {"value = {{ room }}", 1, "without {{ }}"},
        {"value = ${room}", 1, "without ${ }"},
        {"value = room > 1 ? 2 : 3", 1, "CONDITION and A or B"},
        {"value = room --1", 1, "two minus signs"},
        {"topic = t\nflash = > 80", 2, "as in value > 80"},
        {"value = room * 0,5", 1, "a point in decimal numbers"},
        {"value = 1), (2", 1, "no expression"},
        {"value = (function() while true do end end)()", 1, "cannot define a function"},
        {"value = room | round(1)", 1, "call a function, as in round(a, 1)"},
        {"value = room ~ room", 1, "join texts with .."},
        {"value = avg(room, 1)", 1, "the only functions are"},
        {"value = now().hour", 1, "'now' is no function"},
        {"value = max([room, 1])", 1, "as in max(a, b)"},
        {"value = room is not None", 1, "ask has("},
        {"text = a\nwhen = hour >= 22:00", 2, "compare a time in parts"},
        {"text = a\nflash = yes", 2, "write true or false"},
        {"value = ...", 1, "one expression"},
        {"value = has(room)", 1, "in quotes, as in has(\"room\")"},
        {"value = age(\"ro\" .. \"om\")", 1, "unknown name 'ro'"},
        {"value = has(\"hour\")", 1, "the name of a [value]"},
        {"topic = t\nvalue = sum(x) / #x", 2, "as in sum(x)/#x"},
    };
    assert_all_refused(PANEL ROOM "[page front/p]\n", refusals);
}

static void a_mistake_in_a_source_or_a_page_names_its_line_and_cure(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"topic = t\nfile = /a", 2, "gives 'topic' too"},
        {"text = a\nvalue = room", 2, "gives 'text' too"},
        {"topic = t\nclock = %H", 2, "'format = time'"},
        {"system = temperature", 1, "ip, hostname, cpu_temperature, load or uptime"},
        {"system = ip\nevery = 1s", 2, "not read at intervals"},
        {"file = /a\nevery = 1ms", 2, "from 100ms to 1d"},
        {"value = room\njson = a", 2, "needs a 'topic' or a 'file'"},
        {"topic = t\nabsent = skip", 2, "add 'json' or 'extract'"},
        {"topic = t\nextract = (a", 2, "missing closing parenthesis, at byte 2"},
        {"topic = t\nextract = \\d+", 2, "put ( ) round the part to take"},
        {"topic = t\nextract = (\\C)", 2, "\\C"},
        {"topic = t\nextract = (\\X+)", 2, "could hold up the panel"},
        {"topic = t\npm_dot = yes", 2, "only a time has an afternoon"},
        {"clock = %H\nzeros = 4", 2, "does not apply to a clock"},
        {"clock = %H\nexpired = dashes", 2, "a value that can expire"},
        {"text = a\nalign = middle", 2, "left, center or right"},
        {"text = a\n[led front/alarm]\nwhen = room\nlifetime = 1s", 4, "move this line"},
        {"text = a\nmax_brightness = 5", 2, "belongs in a [panel]"},
    };
    assert_all_refused(PANEL ROOM "[page front/p]\n", refusals);
}

static void a_value_needs_a_name_that_expressions_can_read(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"[value room]\ntopic = t", 1, "as in [value front/room]"},
        {"[value front/living-room]\ntopic = t", 1, "letters, digits or '_'"},
        {"[value front/1st]\ntopic = t", 1, "start with a letter"},
        {"[value front/sum]\ntopic = t", 1, "already has a meaning"},
        {"[value front/in]\ntopic = t", 1, "already has a meaning"},
        {"[value front/hour]\ntopic = t", 1, "already has a meaning"},
        {"[value front/value]\ntopic = t", 1, "already has a meaning"},
        {"[panel b]\ndigits = dim:5\n[value b/ROOM]\ntopic = t", 3, "line 10 has a value of this"},
        {"[value front/a]\nlifetime = 1s", 1, "comes from nowhere"},
        {"[value front/a]\nvalue = a + 1", 2, "a reads a"},
        {"[value front/a]\nvalue = b\n[value front/b]\nvalue = room + c\n"
         "[value front/c]\nvalue = has(\"a\")",
         2, "a reads b, which reads c, which reads a"},
        {"[value front/a]\ntopic = segpanel/n/front/showing\n[value front/b]\nvalue = a + 1\n"
         "[page front/p]\ntext = ${b}",
         2, "could loop"},
        {"[value front/a]\ntopic = segpanel/n/front/frame\njson = flash[0]\n"
         "[page front/p]\ntext = a\nflash = not has(\"a\")",
         2, "could loop"},
    };
    assert_all_refused(PANEL ROOM, refusals);
}

static void a_node_has_256_values_in_any_order(void **state)
{
    (void)state;
    char *text;
    size_t size;
    FILE *stream = allocated(open_memstream(&text, &size));
    fputs(PANEL, stream);
    for (int i = 255; i > 0; i--)
        fprintf(stream, "[value front/v%d]\nvalue = v%d + 1\n", i, i - 1);
    fputs("[value front/v0]\ntopic = t\n", stream);
    fflush(stream);
    const struct layout *layout = parse(text);
    assert_int_equal(layout_find_value(layout, "v0")->index, 0);
    assert_int_equal(layout_find_value(layout, "v255")->index, 255);
    fputs(ROOM, stream);
    fclose(stream);
    assert_refused(text, 522, "limit of 256 values");
    free(text);
}

static void what_is_surely_unmeant_gets_a_warning(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"text = ${rom}", "stays as it is written: unknown name 'rom'; did you mean 'room'?"},
        {"text = ${5}", "it names no value"},
        {"text = ${room != 1}", "write ~="},
        {"text = ${room", "no closing }"},
        {"text = {{ room }}", "write ${NAME}"},
        {"topic = site/{node}/count", "write ${node}"},
        {"topic = site/${room}", "a topic takes only ${node}"},
        {"topic = t\nmap = >10=Hi, >20=Err", "'>20' is never reached"},
        {"topic = t\nmap = <=10=Lo, <10=Err", "'<10' is never reached"},
        {"text = a\nwhen = room == \"1\"", "leave out the quotes"},
        {"text = a\nwhen = room ~= 'unavailable'", "not has("},
        {"text = a\nwhen = not room == \"open\"", "put ( ) round the comparison"},
        {"topic = t\nformat = until\nflash = value < 300", "write value - now"},
        {"topic = t\nsuffix = \" ${room}\"", "use it in 'text' or 'label'"},
        {"file = /sys/bus/w1/devices/28-*/temperature", "not expanded"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char *text = xasprintf(PANEL ROOM "[page front/p]\n%s", cases[i][0]);
        const struct layout *layout = parse(text);
        const struct value_layout *value = layout->panels->pages->value;
        if (layout->warning_count != 1 || !strstr(layout->warnings[0], cases[i][1]) ||
            (value && value->expression))
            fail_msg("%s: %s", cases[i][0], layout->warning_count ? layout->warnings[0] : "none");
        free(text);
    }
}

static void a_topic_takes_the_nodes_name_and_a_plain_file_needs_no_lua(void **state)
{
    (void)state;
    const struct layout *layout =
        parse(PANEL "[page front/p]\ntopic = ${node}/a/${node}\n"
                    "map = <1=a, <=1=b, >=3=c, >1=d\n"
                    "[key front/k1]\npress = publish ${node}/k {\"a\":{}}");
    assert_string_equal(layout->panels->pages->value->topic, "n/a/n");
    assert_string_equal(layout->action_lists[0]->items->where, "n/k");
    assert_int_equal(layout->warning_count, 0);
    assert_null(layout->interpreter);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mistake_in_an_expression_names_its_line_and_cure),
        cmocka_unit_test(a_mistake_in_a_source_or_a_page_names_its_line_and_cure),
        cmocka_unit_test(a_value_needs_a_name_that_expressions_can_read),
        cmocka_unit_test(a_node_has_256_values_in_any_order),
        cmocka_unit_test(what_is_surely_unmeant_gets_a_warning),
        cmocka_unit_test(a_topic_takes_the_nodes_name_and_a_plain_file_needs_no_lua),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
