/* What a person reads on a matrix. The reader shares no table or code with the font. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"
#include "panel/draw.h"

#define MATRIX(chain)                                                                              \
    "digits = m\n[chip m]\nboard = max7219-matrix\ndevice = /dev/spidev1.0\nchain = " #chain "\n"

static unsigned width(void)
{
    return 8 * fixture.layout->panels->digit_count;
}

static uint8_t column(unsigned x)
{
    return x < width() ? (uint8_t)(fixture.view.lights[x / 8] >> x % 8 * 8) : 0;
}

static char character_of(uint64_t columns)
{
    static const struct {
        char character;
        uint64_t columns;
    } shapes[] = {
        {'0', 0x3C423C},   {'1', 0x447E40},   {'2', 0x6452524C}, {'3', 0x224A4E32},
        {'4', 0x18147E10}, {'5', 0x2E4A4A32}, {'6', 0x3C4A4A30}, {'7', 0x02621A06},
        {'8', 0x344A4A34}, {'9', 0x0C52523C}, {'-', 0x10101010}, {'+', 0x10107C1010},
        {'.', 0x40},       {':', 0x24},       {'*', 0x040A04},   {'C', 0x3C424224},
        {'E', 0x7E4A4A42}, {'r', 0x78100810}, {'L', 0x7E404040}, {'h', 0x7E080870},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(shapes); i++)
        if (shapes[i].columns == columns)
            return shapes[i].character;
    return '?';
}

/* Four dark columns part two words. * is a degree sign, and ? any shape that the reader lacks. */
static const char *read_view(void)
{
    static char text[256];
    char *end = text;
    for (unsigned x = 0, dark = 0; x < width(); x++, dark++) {
        uint64_t shape = 0;
        for (; column(x); x++)
            shape = shape << 8 | column(x);
        if (!shape)
            continue;
        if (dark >= 4 && end > text)
            *end++ = ' ';
        *end++ = character_of(shape);
        dark = 0;
    }
    *end = '\0';
    return text;
}

static unsigned first_lit(void)
{
    unsigned x = 0;
    while (x < width() && !column(x))
        x++;
    return x;
}

static int64_t moves_in_ms(void)
{
    int64_t sleep = sleep_ms();
    const struct glide *glide = &fixture.view.glide;
    return glide->count ? (glide->first_at - fixture.now.mono) / MILLISECOND : sleep;
}

#define reads(text) (look(), assert_string_equal(read_view(), text))
#define reads_for(path, payload, text) (accepts(path, payload), reads(text))
#define stands_for(path, payload, text)                                                            \
    (reads_for(path, payload, text), assert_int_equal(sleep_ms(), -1))

PANEL_TEST(readings_stand_on_four_modules)
{
    fixture_start(MATRIX(4));
    stands_for("display", "-12.5°C", "-12.5*C");
    assert_int_equal(column(31), 0x24);
    stands_for("display", "12:34", "12:34");
    assert_int_equal(first_lit(), 6);
    stands_for("display", "Err", "Err");
    assert_int_equal(first_lit(), 0);
    stands_for("display", "3.14159265", "3.14159");
    stands_for("display", "-123.456 °C", "-123*C");
    stands_for("display", "99999.96", "100000");
}

PANEL_TEST(a_unit_in_any_script_stays_while_its_number_is_rounded)
{
    fixture_start(MATRIX(4));
    stands_for("display", "21.4567 кВт", "21.5???");
    stands_for("display", "1.23456м³", "1.235??");
    stands_for("display", "10Oh", "10 ?h");
    stands_for("display", "CO2", "C?2");
    stands_for("display", "5l", "5L");
    stands_for("display", "5б", "5?");
    stands_for("", JSON({"number" : 5, "prefix" : "L1"}), "L1 5");
    stands_for("", JSON({"number" : 5, "prefix" : "L-"}), "L- 5");
}

PANEL_TEST(a_missing_value_is_a_dash_on_each_module)
{
    fixture_start(MATRIX(3));
    stands_for("display", "unavailable", "- - -");
}

PANEL_TEST(a_clock_does_not_jitter_and_keeps_its_seconds_if_they_fit)
{
    fixture_start(MATRIX(4));
    reads_for("", JSON({"clock" : "%H:%M:%S"}), "00:00");
    for (unsigned minute = 0; minute < 24 * 60; minute++, advance(60)) {
        look();
        assert_int_equal(column(15), 0x24);
    }
    fixture_reload(MATRIX(5));
    reads("00:00:00");
}

PANEL_TEST(only_a_clocks_colon_blinks)
{
    fixture_start(MATRIX(4));
    reads_for("", JSON({"clock" : true, "blink_colon" : true}), "00:00");
    const uint64_t column_15[] = {0, UINT64_C(0xFF) << 56, 0, 0};
    assert_memory_equal(fixture.view.blinking_lights, column_15, sizeof column_15);
}

PANEL_TEST(the_afternoon_has_a_dot)
{
    fixture_start(MATRIX(4) "[page p/c]\nclock = %I:%M\npm_dot = yes");
    reads("12:00");
    advance(13 * 3600);
    reads("01:00.");
}

PANEL_TEST(a_countdown_takes_the_most_exact_form_that_stands)
{
    fixture_start(MATRIX(4));
    reads_for("", JSON({"countdown" : 3725}), "1:02:05");
    reads_for("", JSON({"countdown" : 37250}), "10h20");
    fixture_reload(MATRIX(2));
    reads("10h");
}

static unsigned columns_of_bar(const char *payload)
{
    unsigned count = 0;
    accepts("", payload);
    look();
    for (unsigned x = 0; x < width(); x++)
        count += column(x) == 0x3C;
    return count;
}

PANEL_TEST(a_bar_grows_by_the_column)
{
    fixture_start(MATRIX(4));
    assert_int_equal(columns_of_bar(JSON({"bar" : 0})), 0);
    assert_int_equal(columns_of_bar(JSON({"bar" : 0.1})), 1);
    assert_int_equal(columns_of_bar(JSON({"bar" : 50})), 16);
    assert_int_equal(columns_of_bar(JSON({"bar" : 99.9})), 31);
    assert_int_equal(columns_of_bar(JSON({"bar" : 100, "prefix" : "L", "suffix" : "h"})), 22);
    assert_string_equal(read_view(), "L?h");
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(words_rest_and_then_glide_round)
{
    fixture_start(MATRIX(1));
    reads_for("display", "ELr", "E?");
    assert_int_equal(moves_in_ms(), 17 * 40);
    advance(16 * 0.04);
    static const uint8_t loop[14 + 24] = {0x7E, 0x4A, 0x4A, 0x42, 0,    0x7E, 0x40,
                                          0x40, 0x40, 0,    0x78, 0x10, 0x08, 0x10};
    for (unsigned step = 0; step < sizeof loop; step++, advance(0.04)) {
        assert_int_equal(moves_in_ms(), 40);
        for (unsigned x = 0; x < 8; x++)
            assert_int_equal(column(x), loop[(step + x) % sizeof loop]);
    }
    assert_int_equal(moves_in_ms(), 17 * 40);
}

PANEL_TEST(a_glide_is_what_each_step_would_have_drawn)
{
    static const char *const texts[] = {"Улица, 12.5°C и ещё", "-1234567890"};
    fixture_start(MATRIX(3));
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++) {
        unsigned glided = 0;
        accepts("display", texts[i]);
        for (unsigned wakes = 0; wakes < 30; wakes++) {
            advance((double)moves_in_ms() / 1000);
            look();
            struct view view = fixture.view;
            int64_t next = fixture.next;
            for (unsigned step = 0; step < view.glide.count; step++, glided++) {
                advance((double)moves_in_ms() / 1000);
                assert_int_equal(fixture.now.mono, view.glide.first_at + step * 40 * MILLISECOND);
                look();
                draw_glide_step(fixture.layout->panels, step, &view);
                assert_memory_equal(view.lights, fixture.view.lights, sizeof view.lights);
            }
            assert_int_equal(next, fixture.now.mono + moves_in_ms() * MILLISECOND);
        }
        assert_in_range(glided, 8 * 30, 12 * 30);
    }
}

PANEL_TEST(what_is_fixed_to_a_module_does_not_glide)
{
    fixture_start(MATRIX(3));
    accepts("", JSON({"number" : 1234567890, "blank" : [0]}));
    assert_int_equal(sleep_ms(), 40);
    accepts("blank", "no");
    assert_int_equal(sleep_ms(), 13 * 40);
    accepts("shift", JSON({"direction" : "left"}));
    assert_int_equal(sleep_ms(), 40);
}

PANEL_TEST(part_of_a_number_never_rests)
{
    static const char *const texts[] = {"12345678", "Err 123456", "LLLLLL8", "LLLL 1.5 h"};
    fixture_start(MATRIX(4));
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++) {
        accepts("display", texts[i]);
        assert_int_equal(moves_in_ms(), 40);
    }
}

PANEL_TEST(new_figures_do_not_restart_a_scroll_but_new_words_do)
{
    fixture_start(MATRIX(2));
    accepts("display", "Улица 9.5");
    look();
    advance(1);
    accepts("display", "улица -12");
    assert_int_equal(moves_in_ms(), 40);
    accepts("display", "Кухня -12");
    assert_int_equal(moves_in_ms(), 17 * 40);
}

PANEL_TEST(a_label_and_a_notification_last_until_they_are_read)
{
    fixture_start(MATRIX(2) "[page p/t]\ntopic = t\nlabel = Err");
    publish("t", "21");
    reads("Err");
    advance(1);
    reads("21");
    accepts("notify", JSON({"text" : "LLLLLLLLLL", "duration" : 1}));
    advance((16 + 49 - 16 + 24) * 0.04 - 0.001);
    assert_showing("LLLLLLLLLL");
    advance(0.001);
    assert_showing("21");
}

PANEL_TEST(positions_are_modules)
{
    fixture_start(MATRIX(3));
    accepts("columns", "[1,0,0,0,0,0,0,2, 3,0,0,0,0,0,0,4]");
    accepts("shift", JSON({"direction" : "right"}));
    accepts("", JSON({"blank" : [1], "flash" : [2]}));
    look();
    assert_memory_equal(fixture.view.lights, ((uint64_t[]){0, 0, 0x0400000000000003}), 24);
    assert_int_equal(fixture.view.flash, 4);
    assert_non_null(strstr(attempt("blank", "[3]"), "2"));
}

PANEL_TEST(a_figure_that_a_modules_edge_cuts_goes_whole)
{
    fixture_start(MATRIX(4));
    reads_for("", JSON({"number" : 88, "blank" : [2]}), "8");
    reads_for("", JSON({"number" : 1788, "blank" : [3]}), "17");
    reads_for("", JSON({"number" : 88, "blank" : false}), "88");
    reads_for("shift", JSON({"direction" : "left", "count" : 2}), "88");
    reads_for("shift", JSON({"direction" : "left"}), "8");
}

PANEL_TEST(a_long_number_comes_in_from_the_right_and_is_read_to_its_end)
{
    fixture_start(MATRIX(4));
    reads_for("notify", JSON({"text" : "-1234567", "duration" : 0.1}), "-?");
    assert_int_equal(first_lit(), 24);
    advance(24 * 0.04);
    reads("-12345?");
    advance(7 * 0.04);
    reads("?234567");
}

PANEL_TEST(a_stop_leaves_dashes_for_what_scrolls)
{
    fixture_start(MATRIX(2));
    accepts("display", "12345");
    panel_render_last(fixture.panel, fixture.now, &fixture.view);
    assert_string_equal(read_view(), "- -");
    accepts("display", "123");
    panel_render_last(fixture.panel, fixture.now, &fixture.view);
    assert_string_equal(read_view(), "123");
}

PANEL_TEST(columns_outlive_a_restart_but_not_their_face_or_room)
{
    fixture_start(MATRIX(2));
    accepts("page/a", JSON({"columns" : [ 2, 98, 26, 6 ], "prefix" : "L"}));
    fixture_reboot(MATRIX(2), 1, true);
    reads("L7");
    assert_showing("Lcolumns");
    accepts("page/b", JSON({"columns" : [ 0, 0, 0, 0, 0, 0, 0, 0, 1 ]}));
    fixture_reload(MATRIX(1));
    assert_null(strstr(saved(), "\"b\""));
    accepts("display", "42");
    fixture_reboot(FOUR_DIGITS, 1, true);
    assert_null(strstr(saved(), "columns"));
    shows("__42");
}

PANEL_TEST(raw_content_of_another_face_or_length_is_refused)
{
    fixture_start(MATRIX(1));
    const char *other = "panel p has the face matrix, so it takes columns, not segments";
    assert_string_equal(attempt("segments", "[1]"), other);
    assert_string_equal(attempt("segments", ""), other);
    assert_string_equal(attempt("notify", JSON({"segments" : [1]})), other);
    assert_non_null(strstr(attempt("", JSON({"cells" : [1]})), "takes columns, not cells"));
    assert_string_equal(attempt("columns", "[1,2,3,4,5,6,7,8,9]"),
                        "columns has 9 bytes, but the panel has 8 columns");
    assert_non_null(strstr(attempt("columns", "[256]"), "from 0 to 255"));
    assert_non_null(strstr(attempt("", JSON({"columns" : [1], "text" : "a"})), "only one of"));
    reads("");
}

/* Whether one of the words is the number, to within half its last place. */
static bool reads_as(double sent)
{
    char text[256];
    snprintf(text, sizeof text, "%s", read_view());
    for (char *rest = text, *word; (word = strsep(&rest, " ?*CELhr"));) {
        char *end, *point = strchr(word, '.');
        double value = strtod(word, &end);
        double last_place = pow(10, point ? -(double)strlen(point + 1) : 0);
        if (end > word && !*end && fabs(value - sent) <= last_place * 0.5001)
            return true;
    }
    return false;
}

PANEL_TEST(a_number_that_stands_reads_as_itself)
{
    static const char *const panels[] = {MATRIX(1), MATRIX(2), MATRIX(3), MATRIX(4), MATRIX(8)};
    static const char *const prefixes[] = {"", "", "", "L", "L1", "L-", "...", "1.", "б", "l"};
    static const char *const suffixes[] = {"", "", "", "°C", "l", "б", "2", ".5", " кВт", "²"};
    uint64_t seed = 22;
    unsigned standing = 0;
    for (unsigned round = 0; round < 2000; round++) {
        if (round % 100 == 0)
            fixture_start(panels[random_below(&seed, ARRAY_LENGTH(panels))]);
        int places = (int)random_below(&seed, 7);
        double sent = ((double)random_below(&seed, 2000000) - 1000000) / pow(10, places);
        const char *prefix = prefixes[random_below(&seed, ARRAY_LENGTH(prefixes))];
        char *payload =
            xasprintf("{\"number\":\"%.*f\",\"prefix\":\"%s\",\"suffix\":\"%s\"}", places, sent,
                      prefix, suffixes[random_below(&seed, ARRAY_LENGTH(suffixes))]);
        accepts("", payload);
        int64_t lasts = moves_in_ms();
        standing += lasts < 0;
        if ((lasts < 0 || lasts > 40) && !reads_as(sent))
            fail_msg("%s reads as %s", payload, read_view());
        free(payload);
    }
    assert_in_range(standing, 500, 1900);
}

int main(void)
{
    setenv("TZ", "UTC", 1);
    const struct CMUnitTest tests[] = {
        panel_test(readings_stand_on_four_modules),
        panel_test(a_unit_in_any_script_stays_while_its_number_is_rounded),
        panel_test(a_missing_value_is_a_dash_on_each_module),
        panel_test(a_clock_does_not_jitter_and_keeps_its_seconds_if_they_fit),
        panel_test(only_a_clocks_colon_blinks),
        panel_test(the_afternoon_has_a_dot),
        panel_test(a_countdown_takes_the_most_exact_form_that_stands),
        panel_test(a_bar_grows_by_the_column),
        panel_test(words_rest_and_then_glide_round),
        panel_test(a_glide_is_what_each_step_would_have_drawn),
        panel_test(what_is_fixed_to_a_module_does_not_glide),
        panel_test(part_of_a_number_never_rests),
        panel_test(new_figures_do_not_restart_a_scroll_but_new_words_do),
        panel_test(a_label_and_a_notification_last_until_they_are_read),
        panel_test(positions_are_modules),
        panel_test(a_figure_that_a_modules_edge_cuts_goes_whole),
        panel_test(a_long_number_comes_in_from_the_right_and_is_read_to_its_end),
        panel_test(a_stop_leaves_dashes_for_what_scrolls),
        panel_test(columns_outlive_a_restart_but_not_their_face_or_room),
        panel_test(raw_content_of_another_face_or_length_is_refused),
        panel_test(a_number_that_stands_reads_as_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
