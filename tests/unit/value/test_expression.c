#include <stdio.h>
#include <time.h>

#include "config/config.h"
#include "fixture.h"
#include "value/pick.h"
#include "value/store.h"

/* Thursday, 2026-12-24 14:20:41 UTC. */
static const struct instant now = {1000 * SECOND, INT64_C(1798122041) * SECOND};

static struct layout *layout;
static struct value_store *values;

static int stop(void **state)
{
    (void)state;
    store_free(values);
    layout_free(layout);
    values = NULL;
    layout = NULL;
    return 0;
}

/* Every topic gets the payload, except that of the value `silent`. Returns the next deadline. */
static int64_t start(const char *sections, const char *payload)
{
    stop(NULL);
    char *text = xasprintf("[daemon]\nnode = 007\n[chip p]\nmodel = zlg72128\ndevice = /dev/i2c-1\n"
                           "[value p/a]\ntopic = t\n"
                           "[value p/silent]\ntopic = never\n%s\n",
                           sections);
    struct cause cause;
    layout = config_parse("fixture", text, strlen(text), &cause);
    free(text);
    if (!layout)
        fail_msg("%s", cause.text);
    values = store_new(allocated(layout), now);
    for (unsigned i = 0; i < layout->value_count; i++) {
        struct followed_message message = {.payload = payload, .length = strlen(payload)};
        struct reading reading = {.age = age_starting(now)};
        const struct value_layout *value = layout->values[i];
        if (value->topic && strcmp(value->topic, "t") == 0)
            pick_reading(value, &message, &reading.picked, &cause);
        if (reading.picked)
            store_take(values, value, &reading);
        json_decref(reading.picked);
        followed_message_clear(&message);
    }
    return store_settle(values, now);
}

/* `outcome` is the text, a word in brackets, or "fault: " and words of the cause. */
struct expression_case {
    const char *expression, *payload, *outcome;
};

static void check_one(const char *expression, const char *payload, const char *wanted)
{
    static const char *const lacks[] = {
        [VALUE_NONE] = "(none)", [VALUE_SKIPPED] = "(skipped)", [VALUE_MISSING] = "(missing)"};
    bool reads_x =
        strstr(expression, "x[") || strstr(expression, "x.") || strstr(expression, "(x)");
    char *section =
        xasprintf("[value p/r]\n%svalue = %s", reads_x ? "topic = t\n" : "", expression);
    start(section, payload);
    free(section);
    const struct value_layout *value = layout_find_value(layout, "r");
    const struct value *result = &store_result(values, value)->value;
    const char *fault = store_fault(values, value);
    const char *found = value_is_there(result) ? result->text : lacks[result->kind];
    if (strncmp(wanted, "fault: ", 7) == 0
            ? !fault || !strstr(fault, wanted + 7) || result->kind != VALUE_MISSING
            : fault || strcmp(found, wanted) != 0)
        fail_msg("%.80s on %.80s gave '%s' (%s), not '%s'", expression, payload, found,
                 fault ? fault : "no fault", wanted);
}

static void check(const struct expression_case *cases, size_t count)
{
    for (size_t i = 0; i < count; i++)
        check_one(cases[i].expression, cases[i].payload, cases[i].outcome);
}

TEST(what_a_panel_would_show_as_a_number_is_one)
{
    static const struct expression_case cases[] = {
        {"a < 10", "9", "true"},
        {"a + 0", "21,5", "21.5"},
        {"a * 2", "230 V", "460"},
        {"a + 0", "1.016,76", "1016.76"},
        {"a", "21.50 V", "21.50 V"},
        {"not a", "False", "true"},
        {"a & 4 | 1", "6", "5"},
        {"a == \"b|c ~d\"", "b|c ~d", "true"},
        {"a == \"ON\"", "ON", "true"},
        {"a .. \"W\"", "21.0", "21W"},
        {"a * a * a", "10000000000", "1e+30"},
        {"node .. \"\"", "", "007"},
        {"x.a + x.b[2]", "{\"a\":\"1.5\",\"b\":[0,2]}", "3.5"},
        {"x[hour + 1]", "[0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15]", "14"},
        {"x[1]", "{\"1\":4}", "4"},
        {"weekday * 100 + minute", "", "420"},
        {"now", "", "1798122041"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(a_result_has_no_binary_noise)
{
    static const struct expression_case cases[] = {
        {"a + 0.2", "0.1", "0.3"},
        {"a + 0.2 - 0.3", "0.1", "0"},
        {"a - 12345678", "12345678.9", "0.9"},
        {"6 / a", "2", "3"},
        {"-a * 1.0", "0", "0"},
        {"floor(a * 100)", "0.29", "29"},
        {"ceil(a * 100)", "0.07", "7"},
        {"round(a, 2)", "2.675", "2.68"},
        {"round(a)", "-2.5", "-3"},
        {"round(a, -2)", "1250", "1300"},
        {"fixed(a, 2)", "7", "7.00"},
        {"fixed(a, 1)", "-0.04", "0.0"},
        {"clamp(a / 5, 5, 100)", "9000", "100"},
        {"abs(a) + sqrt(16)", "-2", "6"},
        {"min(x) .. max(x, 9) .. sum(x)..#x", "[3,\"1\",2]", "1963"},
        {"sum({a, 2}) + sum({})", "1", "3"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(what_reads_a_missing_value_is_missing)
{
    static const struct expression_case cases[] = {
        {"a + silent", "1", "(none)"},
        {"silent ~= \"open\"", "", "(none)"},
        {"silent or 0", "", "(none)"},
        {"a ~= \"open\"", "unavailable", "(missing)"},
        {"x.a ~= \"open\"", "{\"a\":null}", "(missing)"},
        {"x.a ~= \"open\"", "{\"b\":1}", "fault: there is no field \"a\""},
        {"sum(x)", "[1,null,3]", "(missing)"},
        {"max(x)", "[1,\"unavailable\"]", "(missing)"},
        {"x[0]", "[1]", "fault: it has 1, counted from 1"},
        {"min(x)", "[]", "fault: the list is empty"},
        {"a + (has(\"silent\") and silent or 0)", "1", "1"},
        {"has 'a'", "nan", "false"},
        {"age(\"a\")", "1", "0"},
        {"age(\"silent\")", "1", "(none)"},
        {"a > 5 and a or nil", "1", "(skipped)"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(a_fault_names_its_cause)
{
    static const struct expression_case cases[] = {
        {"a + 1", "Err", "fault: a is the text \"Err\""},
        {"a > 1", "Err", "fault: attempt to compare"},
        {"1 / a", "0", "fault: division by zero"},
        {"1 / a > 1", "0", "fault: division by zero"},
        {"a / a < 1 and 1 or 2", "0", "fault: division by zero"},
        {"a ~= 0 and 1 / a or 0", "0", "0"},
        {"1 // a", "0", "fault: by zero"},
        {"min(0 / a, 5)", "0", "fault: division by zero"},
        {"sqrt(a)", "-1", "fault: negative"},
        {"clamp(a, 100, 5)", "1", "fault: low limit first"},
        {"round(a, 99)", "1", "fault: -9 to 9"},
        {"x.a", "{\"a\":[1]}", "fault: pick one member"},
        {"sum(x)", "[1,\"a\"]", "fault: a member is no number"},
        {"abs", "", "fault: gives a function"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(nothing_else_is_reachable)
{
    static const struct expression_case cases[] = {
        {"a:rep(9)", "ab", "fault: attempt to index a string"},
        {"(\"a\").rep", "", "fault: attempt to index a string"},
        {"_ENV.load", "", "fault: write the name of a value in full"},
        {"_ENV[a]", "silent", "fault: write the name of a value in full"},
        {"({has})[1](a)", "silent", "fault: write the name of a value in full"},
        {"a .. \"\"", "os.exit(1) ${silent}", "os.exit(1) ${silent}"},
        {"a == \"function\"", "function", "true"},
        {"(\"\\xB0\\0C\")", "", "° C"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

static char *repeated(const char *part, const char *joint, unsigned count)
{
    char *text = xcalloc(count, strlen(part) + strlen(joint) + 1), *end = text;
    for (unsigned i = 0; i < count; i++)
        end = stpcpy(stpcpy(end, i ? joint : ""), part);
    return text;
}

TEST(memory_lists_and_results_have_limits)
{
    char *long_text = xasprintf("{\"a\":\"%060000d x\"}", 0), *ones = repeated("1", ",", 30000);
    char *list = xasprintf("[%s]", ones), *joined = repeated("x.a", "..", 20);
    check_one(joined, long_text, "fault: more than 1 MiB");
    check_one("x.a", long_text, "fault: more than 4096 bytes");
    check_one("sum(x) + sum(x) + sum(x)", list, "90000");
    check_one("sum(x) + sum(x) + sum(x) + sum(x)", list, "fault: too many members");
    free(long_text);
    free(ones);
    free(list);
    free(joined);
}

TEST(every_name_of_a_long_expression_is_found)
{
    char *sum = repeated("a", "+", 400), *with_silent = xasprintf("%s+silent", sum);
    check_one(sum, "1", "400");
    check_one(with_silent, "1", "(none)");
    free(sum);
    free(with_silent);
}

TEST(only_the_clock_that_is_read_costs_a_wake_up)
{
    static const struct {
        const char *expression;
        int64_t seconds;
    } cases[] = {
        {"hour", 2359}, {"weekday", 2359},    {"minute + hour", 19},
        {"now", 1},     {"age(\"a\")", 1},    {"a > 5 and now or hour", 2359},
        {"a + 1", -1},  {"online and a", -1},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char *section = xasprintf("[value p/r]\nvalue = %s", cases[i].expression);
        assert_int_equal(start(section, "1"),
                         cases[i].seconds < 0 ? NEVER : now.mono + cases[i].seconds * SECOND);
        free(section);
    }
}

TEST(a_text_stays_text_in_a_payload)
{
    static const struct expression_case cases[] = {
        {"${a} on ${node}", "say \"hi\"", "say \"hi\" on 007"},
        {"{\"t\":\"\\\"${a}\"}", "\",\"x\":\"\\", "{\"t\":\"\\\"\\\",\\\"x\\\":\\\"\\\\\"}"},
        {"[${a}, \"${a}\"]", "1, 2", "[\"1, 2\", \"1, 2\"]"},
        {"{\"n\":${a + 0.2},\"b\":${a > 1},\"z\":${a > 1 and a or nil}}", "0.1",
         "{\"n\":0.3,\"b\":false,\"z\":null}"},
        {"${a} ${ a } ${a + 0}", "0042", "0042 0042 42"},
        {"[\"${a}\",${a}]", "1.10 V", "[\"1.10 V\",1.1]"},
        {"${sum({a, a})}}", "2", "4}"},
        {"${a} ${5} ${HOME} ${a", "2", "2 ${5} ${HOME} ${a"},
        {"${a} ${silent}", "2", "silent is missing"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char *section = xasprintf("[key p/k1]\npress = publish out %s", cases[i].expression);
        start(section, cases[i].payload);
        struct cause cause;
        char *text = store_fill_in(values, layout->action_lists[0]->items->template, now, &cause);
        assert_string_equal(text ? text : cause.text, cases[i].outcome);
        free(text);
        free(section);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_a_panel_would_show_as_a_number_is_one),
        cmocka_unit_test(a_result_has_no_binary_noise),
        cmocka_unit_test(what_reads_a_missing_value_is_missing),
        cmocka_unit_test(a_fault_names_its_cause),
        cmocka_unit_test(nothing_else_is_reachable),
        cmocka_unit_test(memory_lists_and_results_have_limits),
        cmocka_unit_test(every_name_of_a_long_expression_is_found),
        cmocka_unit_test(only_the_clock_that_is_read_costs_a_wake_up),
        cmocka_unit_test(a_text_stays_text_in_a_payload),
    };
    setenv("TZ", "UTC", 1);
    tzset();
    return cmocka_run_group_tests(tests, NULL, stop);
}
