#include "picture.h"
#include "text/line.h"

/* The whole line, which is longer than the panel if it scrolls. */
static const char *styled(size_t width, const char *text, struct line_style style)
{
    struct line line;
    line_lay_out(&line, &seven_face, text, &style, width);
    size_t indent = line_indent(&line, ALIGN_AUTO, width, 0);
    uint8_t segments[64] = {0};
    assert_in_range(indent + line.length, 0, sizeof segments);
    for (size_t i = 0; i < line.length; i++) {
        struct cell cell = line_cell(&line, i);
        cell.colon = false;
        segments[indent + i] = (uint8_t)face_draw(&seven_face, cell);
    }
    return picture_of(segments, line.length > width ? line.length : width, 0);
}

static const char *rounded(int decimals, const char *text)
{
    return styled(4, text, (struct line_style){.decimals = decimals});
}

static const char *on(size_t width, const char *text)
{
    return styled(width, text, (struct line_style){.decimals = KEEP_DECIMALS});
}

static void digits_are_kept_as_sent(void **state)
{
    (void)state;
    assert_string_equal(on(4, "0"), "___0");
    assert_string_equal(on(4, "007"), "_007");
    assert_string_equal(on(4, "21.50"), "21.50");
    assert_string_equal(on(4, "-0.5"), "_-0.5");
    assert_string_equal(on(4, "-0.0"), "_-0.0");
    assert_string_equal(on(4, "-.5"), "_-0.5");
    assert_string_equal(on(3, "-3.1"), "-3.1");
    assert_string_equal(on(6, "123.456"), "123.456");
}

static void a_long_fraction_rounds_half_away_from_zero(void **state)
{
    (void)state;
    assert_string_equal(on(4, "3.14159"), "3.142");
    assert_string_equal(on(3, "1.005"), "1.01");
    assert_string_equal(on(4, "-2.675"), "-2.68");
    assert_string_equal(on(4, "1234.5"), "1235");
    assert_string_equal(on(2, "1.4499"), "1.4");
    assert_string_equal(on(1, "0.5"), "1");
}

static void a_carry_may_cost_another_decimal(void **state)
{
    (void)state;
    assert_string_equal(on(4, "9.9996"), "10.00");
    assert_string_equal(on(4, "999.96"), "1000");
    assert_string_equal(on(4, "-99.96"), "-100");
    assert_string_equal(on(4, "099.996"), "100.0");
}

static void a_number_is_never_cut(void **state)
{
    (void)state;
    assert_string_equal(on(4, "12345"), "12345");
    assert_string_equal(on(4, "-1000"), "-1000");
    assert_string_equal(on(4, "9999.5"), "9999.5");
    assert_string_equal(on(4, "12345.67"), "12345.67");
    assert_string_equal(on(4, "123.4°C"), "123.4*C");
}

static void decimals_round_or_pad(void **state)
{
    (void)state;
    assert_string_equal(rounded(1, "21.46"), "_21.5");
    assert_string_equal(rounded(2, "7"), "_7.00");
    assert_string_equal(rounded(0, "2.5"), "___3");
    assert_string_equal(rounded(3, "21.4449"), "21.44");
    assert_string_equal(rounded(1, "12345.67"), "12345.7");
}

static void rounding_leaves_no_negative_zero(void **state)
{
    (void)state;
    assert_string_equal(rounded(1, "-0.04"), "__0.0");
    assert_string_equal(rounded(1, "-0.05"), "_-0.1");
    assert_string_equal(rounded(1, "-0.0"), "__0.0");
    assert_string_equal(rounded(0, "-0.4"), "___0");
    assert_string_equal(on(4, "-0.00004"), "0.000");
}

static void a_short_unit_stays(void **state)
{
    (void)state;
    assert_string_equal(on(4, "21.456°C"), "21*C");
    assert_string_equal(on(6, "21.456°C"), "21.46*C");
    assert_string_equal(on(4, "5A"), "__5A");
    assert_string_equal(on(4, "1.25 hour"), "1.25_hour");
}

static void a_unit_may_have_a_power_or_a_slash(void **state)
{
    (void)state;
    assert_string_equal(on(4, "1.2345 m³"), "1.2?3");
    assert_string_equal(on(6, "12.678 km/h"), "13???h");
    assert_string_equal(on(8, "12.678 µg/m³"), "12.7u9??3");
    assert_false(text_is_number("1/2") || text_is_number("5m30") || text_is_number("1h3"));
}

static void spaces_go_before_decimals_do(void **state)
{
    (void)state;
    assert_string_equal(on(6, "21.5 °C"), "21.5_*C");
    assert_string_equal(on(5, "21.5 °C"), "21.5*C");
    assert_string_equal(on(4, "   21.55"), "21.55");
    assert_string_equal(on(4, "12  "), "12__");
}

static void labels_take_room_from_the_fraction(void **state)
{
    (void)state;
    struct line_style style = {"t", "°", KEEP_DECIMALS, false, false};
    assert_string_equal(styled(4, "21.56", style), "t22*");
    assert_string_equal(styled(5, "21.56", style), "t21.6*");
    assert_string_equal(styled(4, "5", style), "_t5*");
    style.literal = true;
    assert_string_equal(styled(4, "21.56", style), "t21.56*");
}

static void a_comma_is_a_point_unless_it_may_group_thousands(void **state)
{
    (void)state;
    assert_string_equal(on(4, "21,5"), "_21.5");
    assert_string_equal(on(3, "0,125"), "0.13");
    assert_string_equal(on(5, "1234,567"), "1234.6");
    assert_string_equal(on(3, "1,234"), "1.234");
    assert_string_equal(on(6, "1,234"), "1.234__");
    assert_string_equal(on(4, "1,008.42"), "1008");
    assert_string_equal(on(6, "1.016,76"), "1016.76");
    assert_string_equal(on(8, "-1,234,567.8"), "-1234568");
    assert_string_equal(on(4, "1,23.5"), "1.23.5");
    assert_string_equal(on(4, "0,123.5"), "0.123.5");
    assert_string_equal(on(4, "192.168.100.200"), "192.168.100.200");
}

static void exponents_as_programs_print_them_are_expanded(void **state)
{
    (void)state;
    assert_string_equal(on(4, "1e+03"), "1000");
    assert_string_equal(on(8, "1e-05"), "__0.00001");
    assert_string_equal(on(4, "1.25E2"), "_125");
    assert_string_equal(on(4, "0.05e+1"), "__0.5");
    assert_string_equal(on(4, "-2.5e-300"), "0.000");
}

static void codes_are_not_numbers(void **state)
{
    (void)state;
    static const char *const codes[] = {"1E3", "2E-4", "1e+300", "1.2.3", "1.", "-",
                                        "--1", "0x1F", "12-3",   "1 2",   "E1", ""};
    for (size_t i = 0; i < COUNT(codes); i++)
        if (text_is_number(codes[i]))
            fail_msg("%s is taken for a number", codes[i]);
}

static void a_letter_never_passes_for_one_more_figure(void **state)
{
    (void)state;
    assert_string_equal(on(4, "250 g"), "250?");
    assert_string_equal(on(4, "125 s"), "125_5");
    assert_string_equal(on(4, "12.5s"), "13_5");
    assert_string_equal(on(4, "1.5 l"), "1.5_L");
    assert_string_equal(on(4, "5 lb"), "5_Lb");
    assert_string_equal(on(4, "$1.50"), "#1.50");
    assert_string_equal(on(4, "CO2"), "Co2_");
    assert_string_equal(on(4, "S1"), "5_1_");
    assert_string_equal(on(4, "1b2C"), "1b2C");
    assert_string_equal(on(4, "SOS"), "505_");
}

static void a_word_of_lookalikes_beside_a_number_is_no_second_number(void **state)
{
    (void)state;
    assert_string_equal(on(5, "$-1.50"), "#-1.50");
    assert_string_equal(on(5, "$ 1.50"), "#_1.50");
    assert_string_equal(on(4, "SO 2"), "5o_2");
    assert_string_equal(on(6, "t 25 l"), "t_25_L");
    assert_string_equal(on(5, "5 l/h"), "5_L?h");
    assert_string_equal(on(4, "5°O"), "_5*o");
    assert_string_equal(on(7, "HELLO 1"), "HELL0_1");
    assert_string_equal(styled(4, "-5", (struct line_style){"O", NULL, 0, false, false}), "_o-5");
    assert_string_equal(styled(4, "-5", (struct line_style){"S", NULL, 0, false, false}), "5_-5");
}

static void a_label_never_joins_the_number(void **state)
{
    (void)state;
    assert_string_equal(styled(4, "5", (struct line_style){"t1", NULL, 0, false, false}), "t1_5");
    assert_string_equal(styled(4, "5", (struct line_style){"t-", NULL, 0, false, false}), "t-_5");
    assert_string_equal(styled(4, "5", (struct line_style){NULL, "0", 0, false, false}), "_5_0");
}

static void padding_goes_before_decimals_and_before_scrolling(void **state)
{
    (void)state;
    assert_string_equal(on(4, "0000.30"), "00.30");
    assert_string_equal(on(4, "00.155"), "0.155");
    assert_string_equal(on(4, "-000012"), "-012");
    assert_string_equal(on(4, "+1234"), "1234");
    assert_string_equal(on(4, " 12:34 "), "1234");
}

static void a_time_of_day_is_not_rounded(void **state)
{
    (void)state;
    assert_string_equal(on(4, "12.50pm"), "12.50P?");
    assert_string_equal(on(4, "9.30 Uhr"), "9.30_Uhr");
    assert_string_equal(on(6, "12.50 CET"), "12.50_CEt");
    assert_string_equal(styled(8, "12.50", (struct line_style){NULL, " Uhr ", 0, false, false}),
                        "12.50_Uhr_");
    assert_string_equal(styled(4, "12.50", (struct line_style){NULL, "h", 0, false, false}),
                        "_13h");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(digits_are_kept_as_sent),
        cmocka_unit_test(a_long_fraction_rounds_half_away_from_zero),
        cmocka_unit_test(a_carry_may_cost_another_decimal),
        cmocka_unit_test(a_number_is_never_cut),
        cmocka_unit_test(decimals_round_or_pad),
        cmocka_unit_test(rounding_leaves_no_negative_zero),
        cmocka_unit_test(a_short_unit_stays),
        cmocka_unit_test(a_unit_may_have_a_power_or_a_slash),
        cmocka_unit_test(spaces_go_before_decimals_do),
        cmocka_unit_test(labels_take_room_from_the_fraction),
        cmocka_unit_test(a_comma_is_a_point_unless_it_may_group_thousands),
        cmocka_unit_test(exponents_as_programs_print_them_are_expanded),
        cmocka_unit_test(codes_are_not_numbers),
        cmocka_unit_test(a_letter_never_passes_for_one_more_figure),
        cmocka_unit_test(a_word_of_lookalikes_beside_a_number_is_no_second_number),
        cmocka_unit_test(a_label_never_joins_the_number),
        cmocka_unit_test(padding_goes_before_decimals_and_before_scrolling),
        cmocka_unit_test(a_time_of_day_is_not_rounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
