/* What a person reads on fourteen segments. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"

#define BOARD(name) "digits = f\n[chip f]\nboard = " name "-14seg\ndevice = /dev/i2c-2\n"
#define ADAFRUIT BOARD("adafruit")
#define SPARKFUN BOARD("sparkfun")

/* _ is dark, and v a low bar. */
static const char *read_view(void)
{
    static const char characters[] = "0123456789_-v*CTWXh";
    static const uint16_t cells[] = {0x0C3F, 0x0406, 0x00DB, 0x008F, 0x00E6, 0x00ED, 0x00FD,
                                     0x0007, 0x00FF, 0x00EF, 0x0000, 0x00C0, 0x0008, 0x00E3,
                                     0x0039, 0x1201, 0x2836, 0x2D00, 0x00F4};
    static char text[16];
    char *end = text;
    for (unsigned i = 0; i < 4; i++) {
        size_t known = 0;
        while (known < ARRAY_LENGTH(cells) && cells[known] != (fixture.view.lights[i] & 0x3FFF))
            known++;
        *end++ = characters[known] ? characters[known] : '?';
        if (fixture.view.lights[i] & 0x4000)
            *end++ = '.';
        if (fixture.view.colons >> i & 1)
            *end++ = ':';
    }
    *end = '\0';
    return text;
}

#define reads(text) (look(), assert_string_equal(read_view(), text))
#define reads_for(path, payload, text) (accepts(path, payload), reads(text))

PANEL_TEST(adafruits_board_has_dots_and_no_colon)
{
    fixture_start(ADAFRUIT);
    reads_for("display", "3.14159", "3.142");
    reads_for("display", "21.46°C", "21*C");
    reads_for("display", "12:34", "12.34");
    reads_for("display", "unknown", "----");
    reads_for("", JSON({"countdown" : 7300}), "2h01");
}

PANEL_TEST(sparkfuns_board_has_a_colon_and_one_dot)
{
    fixture_start(SPARKFUN);
    reads_for("display", "9:05", "_9:05");
    reads_for("display", "-1.5", "_-1.5");
    reads_for("display", "3.14159", "__3.1");
    reads_for("display", "21.5°", "_22*");
    reads_for("", JSON({"text" : "1.25"}), "1v25");
}

PANEL_TEST(a_blinking_colon_is_the_colon_or_the_dot)
{
    fixture_start(SPARKFUN);
    reads_for("", JSON({"clock" : true, "blink_colon" : true}), "00:00");
    assert_int_equal(fixture.view.blinking_colons, 2);
    fixture_reload(ADAFRUIT);
    reads("00.00");
    assert_memory_equal(fixture.view.blinking_lights, ((uint64_t[]){0, 0x4000, 0, 0}), 32);
}

PANEL_TEST(a_bar_has_three_strokes_a_character)
{
    fixture_start(ADAFRUIT);
    accepts("", JSON({"bar" : 42}));
    look();
    assert_memory_equal(fixture.view.lights, ((uint64_t[]){0x1236, 0x1230, 0, 0}), 32);
}

PANEL_TEST(words_scroll_by_the_character)
{
    fixture_start(ADAFRUIT);
    reads_for("display", "TWX TX", "TWX_");
    advance(0.9);
    reads("WX_T");
    panel_render_last(fixture.panel, fixture.now, &fixture.view);
    assert_string_equal(read_view(), "----");
}

PANEL_TEST(cells_have_fifteen_bits_and_outlive_a_restart)
{
    fixture_start(ADAFRUIT);
    accepts("cells", "[20993, \"0x2D00\"]");
    fixture_reboot(ADAFRUIT, 1, true);
    reads("T.X__");
    assert_non_null(strstr(attempt("cells", "[32768]"), "from 0 to 32767"));
    assert_string_equal(attempt("cells", "[1,2,3,4,5]"),
                        "cells has 5 numbers, but the panel has 4 digits");
    assert_non_null(strstr(attempt("page/a", JSON({"columns" : [1]})), "takes cells, not columns"));
    accepts("notify", JSON({"cells" : [4609], "hold" : true}));
    fixture_reload(FOUR_DIGITS);
    shows("____");
    assert_non_null(strstr(attempt("cells", "[1]"), "takes segments, not cells"));
}

PANEL_TEST(a_lamp_test_lights_what_the_board_has)
{
    fixture_start(SPARKFUN);
    accepts("test", "");
    reads("??:?.?");
    assert_memory_equal(fixture.view.lights, ((uint64_t[]){0x3FFF, 0x3FFF, 0x7FFF, 0x3FFF}), 32);
    assert_int_equal(fixture.view.brightness, 100);
}

int main(void)
{
    setenv("TZ", "UTC", 1);
    const struct CMUnitTest tests[] = {
        panel_test(adafruits_board_has_dots_and_no_colon),
        panel_test(sparkfuns_board_has_a_colon_and_one_dot),
        panel_test(a_blinking_colon_is_the_colon_or_the_dot),
        panel_test(a_bar_has_three_strokes_a_character),
        panel_test(words_scroll_by_the_character),
        panel_test(cells_have_fifteen_bits_and_outlive_a_restart),
        panel_test(a_lamp_test_lights_what_the_board_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
