#include <stdio.h>

#include "fixture.h"
#include "value/pick.h"
#include "value/reading.h"

/* `outcome` is the reading, or the start of "no match: CAUSE", "no field: CAUSE" or "refused:
 * CAUSE". */
struct pick_case {
    const char *lines, *payload, *outcome;
};

static void check_bytes(const char *lines, const char *payload, size_t length, const char *wanted)
{
    static const char *const kinds[] = {
        [PICK_NO_MATCH] = "no match", [PICK_NO_FIELD] = "no field", [PICK_REFUSED] = "refused"};
    struct followed_message message = {.payload = payload, .length = length};
    struct cause cause;
    json_t *picked;
    enum pick pick = pick_reading(page_with(lines), &message, &picked, &cause);
    char *reading = !picked ? NULL
                    : json_is_string(picked)
                        ? scalar_text(picked)
                        : json_dumps(picked, KEPT_JSON_FLAGS | JSON_ENCODE_ANY);
    json_decref(picked);
    char *outcome = reading ? reading : xasprintf("%s: %s", kinds[pick], cause.text);
    assert_true(reading || pick != PICK_READING);
    if (reading
            ? strcmp(outcome, wanted) != 0
            : strlen(wanted) < strlen("refused") || strncmp(outcome, wanted, strlen(wanted)) != 0)
        fail_msg("%s\non %.200s\ngave '%s', not '%s'", lines, payload, outcome, wanted);
    free(outcome);
    followed_message_clear(&message);
}

static void check(const struct pick_case *cases, size_t count)
{
    for (size_t i = 0; i < count; i++)
        check_bytes(cases[i].lines, cases[i].payload, strlen(cases[i].payload), cases[i].outcome);
}

TEST(a_path_is_taken_as_people_paste_it)
{
    static const char meter[] =
        "{\"ENERGY\":{\"Power\":[11,22,33]},\"a b\":{\"c.d\":4},\"\":{\"W\":5}}";
    static const struct pick_case cases[] = {
        {"json = ENERGY.Power.0", meter, "11"},
        {"json = ENERGY.Power[1]", meter, "22"},
        {"json = ENERGY.Power[-1]", meter, "33"},
        {"json = $.ENERGY.Power[0]", meter, "11"},
        {"json = .ENERGY.Power[0]", meter, "11"},
        {"json = value_json.ENERGY.Power[0]", meter, "11"},
        {"json = msg.payload.ENERGY.Power[0]", meter, "11"},
        {"json = {{ value_json['ENERGY'].Power[2] }}", meter, "33"},
        {"json = $['a b'][\"c.d\"]", meter, "4"},
        {"json = .\"a b\".\"c.d\"", meter, "4"},
        {"json = JSONPATH:$.ENERGY.Power[0]", meter, "11"},
        {"json = {{ trigger.payload_json.ENERGY.Power[1] }}", meter, "22"},
        {"json = a b.c.d", meter, "4"},
        {"json = .W", meter, "5"},
        {"json = $[''].W", meter, "5"},
        {"json = a..b", "{\"a\":{\"\":{\"b\":6}}}", "6"},
        {"json = \"\"", "{\"\":7}", "7"},
        {"json = [1][0]", "[[1],[8]]", "8"},
        {"json = $", "9", "9"},
        {"json = ENERGY.Power[3]", meter, "no field: the message has no field \"ENERGY.Power[3]\""},
        {"json = ENERGY.Power[-4]", meter, "no field"},
        {"json = ENERGY.Power[-0]", meter, "no field"},
        {"json = ENERGY.Power[0", meter, "no field"},
        {"json = ENERGY.Power[0]x", meter, "no field"},
        {"json = energy.Power[0]", meter, "no field"},
        {"json = ENERGY.Power", meter, "refused: ENERGY.Power must be a number or a string"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(a_key_that_is_spelt_as_the_path_wins)
{
    static const struct pick_case cases[] = {
        {"json = a[0]", "{\"a\":[1],\"a[0]\":2}", "2"},
        {"json = $.a", "{\"a\":1,\"$.a\":2}", "2"},
        {"json = value_json.a", "{\"a\":1,\"value_json\":{\"a\":2}}", "2"},
        {"json = a[0].b", "{\"a\":[{\"b\":1}],\"a[0]\":{\"b\":2}}", "2"},
        {"json = PM2.5", "{\"PM2\":{\"x\":1},\"PM2.5\":2}", "2"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(match_takes_only_messages_with_those_values)
{
    static const char idx[] = "match = idx=84\njson = v";
    static const struct pick_case cases[] = {
        {idx, "{\"idx\":84,\"v\":1}", "1"},
        {idx, "{\"idx\":\"84\",\"v\":1}", "1"},
        {idx, "{\"idx\":84.0,\"v\":1}", "1"},
        {idx, "{\"idx\":12,\"v\":1}", "no match: idx is \"12\", not \"84\""},
        {idx, "{\"idx\":840,\"v\":1}", "no match"},
        {idx, "{\"idx\":\"084\",\"v\":1}", "no match"},
        {idx, "{\"idx\":[84],\"v\":1}", "no match"},
        {idx, "{\"v\":1}", "no match: the message has no value \"idx\""},
        {idx, "{\"idx\":84}", "no field"},
        {idx, "", ""},
        {idx, "unavailable", "no match"},
        {idx, "{\"idx\":84,", "refused: invalid JSON"},
        {"match = a.b=True, c=x y\njson = c", "{\"a\":{\"b\":true},\"c\":\"x y\"}", "x y"},
        {"match = a.b=true, c=x\njson = c", "{\"a\":{\"b\":true},\"c\":\"y\"}", "no match: c is"},
        {"match = id=9007199254740993\njson = id", "{\"id\":9007199254740992}", "no match"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(an_odd_field_does_not_spoil_the_message)
{
    static const char *const missing[] = {
        "NaN",      "nan",  "-nan",      "-NAN",     "Infinity",  "-Infinity",    "inf",
        "-inf",     "+Inf", "INF",       "nan(ind)", "-nan(0x8)", "1.#INF00",     "-1.#IND",
        "1.#QNAN0", "ovf",  "undefined", "None",     "1e999",     "\"a\\u0000\"",
    };
    static const char *const present[][2] = {
        {"+21.5", "21.5"},
        {"021.5", "21.5"},
        {"-007", "-7"},
        {"21.", "21"},
        {"-.5", "-0.5"},
        {"000", "0"},
        {"1.e3", "1000"},
        {"123456789012345678901", "1.23456789012346e+20"},
        {"\"a\tb\"", "a b"},
        {"\"\\ud83d!\"", "\uFFFD!"},
        {"\"\\ud83d\\ude00\\udc00\"", "\U0001F600\uFFFD"},
    };
    char payload[128];
    for (size_t i = 0; i < ARRAY_LENGTH(missing) + ARRAY_LENGTH(present); i++) {
        bool is_missing = i < ARRAY_LENGTH(missing);
        const char *const *pair = is_missing ? NULL : present[i - ARRAY_LENGTH(missing)];
        const char *odd = pair ? pair[0] : missing[i];
        snprintf(payload, sizeof payload, "{\"odd\":%s, \"l\":[%s ],\"v\":2,\"s\":\"inf \\\" 01\"}",
                 odd, odd);
        check_bytes("json = v", payload, strlen(payload), "2");
        check_bytes("json = s", payload, strlen(payload), "inf \" 01");
        check_bytes("json = odd", payload, strlen(payload), pair ? pair[1] : "null");
    }
    static const struct pick_case cases[] = {
        {"json = v", "{\"a\\u0000\":1,\"v\":2}", "2"},
        {"json = v", "{\"n\":NaN,\"v\":\"\\\\u0000\"}", "\\u0000"},
        {"json = v", "{\"v\":21,5}", "refused: invalid JSON"},
        {"json = v", "{\"v\":2 1}", "refused: invalid JSON"},
        {"json = v", "{\"v\":\"2", "refused: invalid JSON"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(a_payload_need_not_be_an_object)
{
    static const struct pick_case cases[] = {
        {"", "\"heat\"", "heat"},
        {"", "\"21.5\"\n", "21.5"},
        {"", "\"a\" or \"b\"", "\"a\" or \"b\""},
        {"", "12\"", "12\""},
        {"", "007", "007"},
        {"json = v", "UNDEF", "UNDEF"},
        {"json = v", "", ""},
        {"json = v", "online", "refused: invalid JSON"},
        {"topic = a/+\njson = v", "online", "no field"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(the_limit_is_256_kib)
{
    enum {
        LIMIT = 256 * 1024
    };
    char *payload = xasprintf("%*s{\"v\":3} ", LIMIT - 7, "");
    check_bytes("json = v", payload, LIMIT, "3");
    check_bytes("json = v", payload, LIMIT + 1,
                "refused: the payload is 262145 bytes; the limit is 256 KiB");
    check_bytes("", payload, LIMIT,
                "refused: the text is 262144 characters long; the limit is 255 characters; pick "
                "one field with 'json'");
    free(payload);
}

static unsigned allocations;

static void *counting_malloc(size_t size)
{
    allocations++;
    return malloc(size);
}

TEST(a_message_is_parsed_once_for_all_its_followers)
{
    static const char payload[] = "{\"a\":\"1\",\"b\":\"2\",\"odd\":NaN,\"list\":[1,2]}";
    struct followed_message message = {.payload = payload, .length = strlen(payload)};
    struct cause cause;
    json_t *first, *second, *none;
    json_set_alloc_funcs(counting_malloc, free);
    pick_reading(page_with("json = a"), &message, &first, &cause);
    assert_true(allocations > 0);
    const struct value_layout *other = page_with("match = a=1\njson = b");
    allocations = 0;
    pick_reading(other, &message, &second, &cause);
    assert_int_equal(allocations, 2); /* the reading and its text */
    other = page_with("json = list");
    allocations = 0;
    assert_int_equal(pick_reading(other, &message, &none, &cause), PICK_REFUSED);
    assert_int_equal(allocations, 0);
    assert_string_equal(json_string_value(first), "1");
    assert_string_equal(json_string_value(second), "2");
    json_decref(first);
    json_decref(second);
    followed_message_clear(&message);
}

TEST(a_member_of_a_list_is_found_by_a_field)
{
    static const char probes[] = "{\"s\":[7,{\"id\":\"b\",\"t\":9},{\"id\":\"a.]\",\"t\":41.5},"
                                 "{\"id\":3,\"t\":1,\"k\":{\"n\":true}},{\"id\":3,\"t\":2}]}";
    static const struct pick_case cases[] = {
        {"json = s[id=b].t", probes, "9"},
        {"json = s[id='a.]'].t", probes, "41.5"},
        {"json = s[ id == 3.0 ].t", probes, "1"},
        {"json = s[k.n=true].id", probes, "3"},
        {"json = $.s[?(@.id==3)].t", probes, "1"},
        {"json = $.s[?(@.id == \"b\")].t", probes, "9"},
        {"json = [id=1].v[n=2].w", "[{\"id\":1,\"v\":[{\"n\":2,\"w\":5}]}]", "5"},
        {"json = s[id=B].t", probes, "no field"},
        {"json = s[id=3].t", "{\"s\":[]}", "no field"},
        {"json = s[id=3]", "{\"s[id=3]\":4}", "4"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(a_pattern_takes_its_first_group)
{
    static const struct pick_case cases[] = {
        {"extract = volts=([\\d.]+)", "inv,cmd=Q1 volts=52.3,load=4", "52.3"},
        {"extract = ^[^;]*;([^;]*)", "41.0;38.5;-;off", "38.5"},
        {"extract = (?m)^b: (\\d+) (kB)", "a: 1 kB\nb: 2 kB\n", "2"},
        {"extract = ^(.)", "°C", "°"},
        {"json = line\nextract = t=(\\d+)", "{\"line\":\"t=4\"}", "4"},
        {"extract = (a)|b", "b", "no field: the pattern does not match \"b\""},
        {"extract = t=(\\d+)", "unavailable", "unavailable"},
        {"extract = t=(\\d+)", "", ""},
        {"extract = t=(\\d+)\nabsent = missing", "none", "null"},
        {"json = a\nabsent = skip", "{}", "false"},
        {"json = a\nabsent = skip\nmatch = id=1", "{\"id\":2}", "no match"},
        {"json = a\nformat = text", "unavailable", "null"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(a_pattern_that_would_take_long_gives_up)
{
    static const char *const patterns[] = {"extract = ^(1+)+$", "extract = (\\d+)[xy]",
                                           "extract = ^(1|2)*$", "extract = (1+)\\1\\1$"};
    char *payload = xcalloc(MAX_FOLLOWED_PAYLOAD + 1, 1);
    memset(payload, '1', MAX_FOLLOWED_PAYLOAD);
    payload[MAX_FOLLOWED_PAYLOAD - 1] = '!';
    for (size_t i = 0; i < ARRAY_LENGTH(patterns); i++) {
        struct followed_message message = {.payload = payload, .length = MAX_FOLLOWED_PAYLOAD};
        struct cause cause;
        json_t *reading;
        assert_int_equal(pick_reading(page_with(patterns[i]), &message, &reading, &cause),
                         PICK_FAILED);
        assert_true(json_is_null(reading));
        assert_non_null(strstr(cause.text, "the pattern gave up"));
        followed_message_clear(&message);
    }
    free(payload);
}

TEST(an_expression_may_have_a_list_of_64_kib)
{
    check_bytes("json = a\nvalue = x[1]", "{\"a\":[1.1, 2]}", 14, "[1.1,2]");
    check_bytes("value = x.a", "{\"a\": 1}", 8, "{\"a\":1}");
    for (int extra = 0; extra < 2; extra++) {
        char *list = xasprintf("[\"%0*d\"]", 65532 + extra, 0);
        check_bytes("value = x[1]", list, strlen(list), extra ? "null" : list);
        free(list);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_path_is_taken_as_people_paste_it),
        cmocka_unit_test(a_key_that_is_spelt_as_the_path_wins),
        cmocka_unit_test(match_takes_only_messages_with_those_values),
        cmocka_unit_test(an_odd_field_does_not_spoil_the_message),
        cmocka_unit_test(a_payload_need_not_be_an_object),
        cmocka_unit_test(the_limit_is_256_kib),
        cmocka_unit_test(a_message_is_parsed_once_for_all_its_followers),
        cmocka_unit_test(a_member_of_a_list_is_found_by_a_field),
        cmocka_unit_test(a_pattern_takes_its_first_group),
        cmocka_unit_test(a_pattern_that_would_take_long_gives_up),
        cmocka_unit_test(an_expression_may_have_a_list_of_64_kib),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
