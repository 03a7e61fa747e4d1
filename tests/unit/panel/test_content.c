#include "fixture.h"

#define shows_for(path, payload, picture) (accepts(path, payload), shows(picture))

PANEL_TEST(a_new_panel_is_dark_and_idle)
{
    fixture_start(FOUR_DIGITS LEDS);
    shows("____");
    assert_int_equal(sleep_ms(), -1);
    assert_string_equal(
        state_of(NULL),
        "{\"text\":\"\",\"flash\":[],\"blank\":[],\"power\":true,\"brightness\":100,"
        "\"leds\":{\"alarm\":\"off\",\"ready\":\"off\"},\"page\":\"main\"}");
}

PANEL_TEST(display_is_never_json_and_empty_clears)
{
    fixture_start(FOUR_DIGITS);
    shows_for("display", "21.456", "21.46");
    assert_string_equal(state_of("text"), "\"21.456\"");
    assert_int_equal(sleep_ms(), -1);
    shows_for("display", "[1]", "C1?_");
    shows_for("display", "", "____");
}

PANEL_TEST(marks_of_the_sender_are_dropped)
{
    fixture_start(FOUR_DIGITS);
    static const char *const forms[] = {"42\n", "42\r\n", "42\r", "\uFEFF42"};
    for (size_t i = 0; i < COUNT(forms); i++) {
        shows_for("display", forms[i], "__42");
        assert_string_equal(state_of("text"), "\"42\"");
    }
    assert_string_equal(attempt_bytes("display", "43", sizeof "43"), "");
    shows("__43");
    shows_for("display", "21\260C", "21*C");
    assert_string_equal(state_of("text"), "\"21°C\"");
    shows_for("", "\uFEFF \r\n{\"number\": 7}\r\n\r\n", "___7");
    shows_for("page/a", "\uFEFF\n{\"number\": 8}\n", "___8");
}

PANEL_TEST(a_missing_value_shows_dashes)
{
    fixture_start(FOUR_DIGITS);
    static const char *const words[] = {"unavailable", "unknown", "None",  "null",
                                        "nan",         "NaN",     "  nan", "None "};
    for (size_t i = 0; i < COUNT(words); i++) {
        shows_for("display", "21.5", "_21.5");
        shows_for("display", words[i], "----");
        shows_for("display", "0", "___0");
    }
    shows_for("", JSON({"number" : null, "suffix" : "C"}), "----");
    shows_for("", JSON({"number" : "unknown"}), "----");
    shows_for("", "{\"number\": NaN}", "----");
    shows_for("", JSON({"bar" : null}), "----");
    shows_for("", JSON({"bar" : "unavailable"}), "----");
    shows_for("display", "nonE", "nonE");
}

PANEL_TEST(the_text_field_is_literal)
{
    fixture_start(FOUR_DIGITS);
    shows_for("", JSON({"text" : "null"}), "nu??");
    shows_for("", JSON({"text" : "1.2389"}), "1.238");
    assert_int_equal(sleep_ms(), 300);
    shows_for("", JSON({"text" : "1.2389", "decimals" : 1}), "__1.2");
}

PANEL_TEST(json_numbers_keep_sensible_digits)
{
    fixture_start("digits = plain:0-7\n");
    static const char *const cases[][2] = {
        {JSON({"number" : 21.5}), "_____21.5"},
        {JSON({"number" : 21.1}), "_____21.1"},
        {JSON({"number" : 0.30000000000000004}), "______0.3"},
        {JSON({"number" : 1e3}), "____1000"},
        {JSON({"number" : 2.5e-6}), "0.0000025"},
        {JSON({"number" : -0.0}), "_______0"},
        {JSON({"number" : "21.50"}), "____21.50"},
        {JSON({"number" : 1.005, "decimals" : 2}), "_____1.01"},
        {JSON({"number" : -0.04, "decimals" : "1"}), "______0.0"},
        {JSON({"number" : 100000000000000000000}), "10000000"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        shows_for("", cases[i][0], cases[i][1]);
    accepts("", JSON({"number" : 9007199254740993}));
    assert_string_equal(state_of("text"), "\"9007199254740993\"");
    accepts("", JSON({"number" : 1e300}));
    assert_string_equal(state_of("text"), "\"1e+300\"");
}

PANEL_TEST(labels_and_alignment)
{
    fixture_start(FOUR_DIGITS);
    shows_for("", JSON({"number" : 21.46, "decimals" : 1, "suffix" : "°"}), "21.5*");
    shows_for("", JSON({"number" : 3, "prefix" : "P", "align" : "left"}), "P3__");
    shows_for("", JSON({"text" : "on", "align" : " RIGHT "}), "__on");
    shows_for("", JSON({"text" : "on", "align" : "center"}), "_on_");
}

PANEL_TEST(a_colon_lights_where_one_is_wired)
{
    fixture_start(FOUR_DIGITS COLON);
    shows_for("display", "12:34", "12:34");
    shows_for("display", "9:05", "_9:05");
    shows_for("display", "A:bC:d", "A.bC.d");
    shows_for("display", "12.34", "12.34");
    fixture_start("digits = plain:0-5\n" COLON);
    shows_for("display", "12:34", "12:34__");
    shows_for("display", "12:34:56", "12:34.56");
    fixture_start("digits = plain:0-3\ncolon.2 = plain:1.dp\n");
    shows_for("display", "12:34", "12:34");
}

PANEL_TEST(raw_segments_sit_left)
{
    fixture_start(FOUR_DIGITS);
    shows_for("segments", "[118,121,56]", "HEL_");
    shows_for("segments", "[\"0x76\", 134.0]", "H1.__");
    shows_for("", JSON({"segments" : [64], "prefix" : "A", "align" : "right"}), "__A-");
    shows_for("segments", "[]", "____");
}

static const uint8_t *bar(const char *payload)
{
    accepts("", payload);
    look();
    return segments_of(&fixture.view);
}

PANEL_TEST(a_bar_has_two_strokes_a_digit)
{
    fixture_start(FOUR_DIGITS);
    assert_memory_equal(bar(JSON({"bar" : 0})), "\0\0\0\0", 4);
    assert_memory_equal(bar(JSON({"bar" : 0.1})), "\x30\0\0\0", 4);
    assert_memory_equal(bar(JSON({"bar" : 50})), "\x36\x36\0\0", 4);
    assert_memory_equal(bar(JSON({"bar" : 99})), "\x36\x36\x36\x30", 4);
    assert_memory_equal(bar(JSON({"bar" : 100})), "\x36\x36\x36\x36", 4);
    assert_memory_equal(bar(JSON({"bar" : 38, "align" : "right"})), "\0\0\x06\x36", 4);
    assert_memory_equal(bar(JSON({"bar" : 75, "prefix" : "E", "suffix" : "F"})), "\x79\x36\x30\x71",
                        4);
}

PANEL_TEST(a_long_number_scrolls_without_resting)
{
    fixture_start(FOUR_DIGITS);
    static const char *const steps[] = {"1234", "2345", "345_", "45__", "5___",
                                        "___1", "__12", "_123", "1234", "2345"};
    accepts("display", "12345");
    for (size_t i = 0; i < COUNT(steps); i++) {
        shows(steps[i]);
        assert_int_equal(sleep_ms(), 300);
        advance(0.3);
    }
    shows_for("display", "", "____");
    shows_for("display", "-1000", "-100");
    shows_after(0.3, "1000");
}

PANEL_TEST(words_rest_before_they_scroll)
{
    fixture_start(FOUR_DIGITS "scroll_step = 100ms\n");
    shows_for("display", "HELL0", "HELL");
    assert_int_equal(sleep_ms(), 300);
    shows_after(0.3, "ELL0");
    shows_after(0.1, "LL0_");
}

PANEL_TEST(words_do_not_rest_on_part_of_a_number)
{
    static const char *const cases[][2] = {
        {"12,345", "12.34"}, {"12345 hours", "1234"}, {"t 123", "t_12"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fixture_start(FOUR_DIGITS);
        shows_for("display", cases[i][0], cases[i][1]);
        assert_int_equal(sleep_ms(), 300);
    }
}

PANEL_TEST(a_shift_moves_a_scrolling_text_as_it_is_seen)
{
    fixture_start(FOUR_DIGITS);
    shows_for("display", "123456", "1234");
    shows_for("shift", JSON({"direction" : "right"}), "_123");
    shows_after(0.3, "_234");
}

PANEL_TEST(only_new_wording_restarts_a_scroll)
{
    fixture_start(FOUR_DIGITS);
    shows_for("display", "out 21.5", "out_");
    shows_after(1.2, "t_21.");
    shows_for("display", "out 21.5", "t_21.");
    shows_for("display", "out -3.25", "t_-3.");
    shows_after(0.3, "_-3.2");
    shows_for("display", "hot 21.5", "hot_");
}

PANEL_TEST(a_scrolling_colon_is_a_dot_until_it_passes_the_wired_one)
{
    fixture_start(FOUR_DIGITS COLON);
    shows_for("display", "AbC:dE", "AbC.d");
    shows_after(0.9, "bC:dE");
    shows_after(0.3, "C.dE_");
}

PANEL_TEST(shifts_add_up_until_new_content)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "12.34");
    shows_for("shift", JSON({"direction" : "left", "rotate" : true}), "2.341");
    shows_for("shift", JSON({"direction" : "right", "count" : 6, "rotate" : "yes"}), "412.3");
    shows_for("shift", JSON({"direction" : "left"}), "12.3_");
    shows_for("shift", JSON({"direction" : "right", "count" : 2}), "__12.");
    shows_for("notify", "door", "door");
    shows_after(5, "__12.");
    shows_for("display", "12.34", "12.34");
    shows_for("shift", JSON({"direction" : "left", "count" : 64}), "____");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_new_panel_is_dark_and_idle),
        panel_test(display_is_never_json_and_empty_clears),
        panel_test(marks_of_the_sender_are_dropped),
        panel_test(a_missing_value_shows_dashes),
        panel_test(the_text_field_is_literal),
        panel_test(json_numbers_keep_sensible_digits),
        panel_test(labels_and_alignment),
        panel_test(a_colon_lights_where_one_is_wired),
        panel_test(raw_segments_sit_left),
        panel_test(a_bar_has_two_strokes_a_digit),
        panel_test(a_long_number_scrolls_without_resting),
        panel_test(words_rest_before_they_scroll),
        panel_test(words_do_not_rest_on_part_of_a_number),
        panel_test(a_shift_moves_a_scrolling_text_as_it_is_seen),
        panel_test(only_new_wording_restarts_a_scroll),
        panel_test(a_scrolling_colon_is_a_dot_until_it_passes_the_wired_one),
        panel_test(shifts_add_up_until_new_content),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
