/* Panels on which some dots cannot be lit. In a picture, `?` is the low bar or the two bars. */
#include <stdlib.h>
#include <time.h>

#include "lit_panel.h"

#define NO_DOTS UINT64_MAX

static const struct board_shape clock_module = {.width = 4, .dotless = NO_DOTS, .colon_on_dp = 2};
static const struct board_shape bare = {.width = 4, .dotless = NO_DOTS};

static const char *shown(struct board_shape shape, const char *path, const char *payload)
{
    lit_panel_start(shape);
    lit_panel_send(path, payload);
    struct sight sight = lit_panel_look();
    return picture_of(sight.segments, shape.width, sight.colons);
}

static void without_dots_a_number_is_rounded_to_a_whole_one(void **state)
{
    (void)state;
    assert_string_equal(shown(clock_module, "display", "21.5"), "__22");
    assert_string_equal(shown(clock_module, "display", "21.49"), "__21");
    assert_string_equal(shown(clock_module, "display", "-0.4"), "___0");
    assert_string_equal(shown(clock_module, "display", "21.5°C"), "22*C");
    assert_string_equal(shown(bare, "", "{\"number\":3.14159,\"decimals\":2}"), "___3");
}

static void literal_text_spells_its_point_with_a_low_bar(void **state)
{
    (void)state;
    assert_string_equal(shown(clock_module, "", "{\"text\":\"21.5\"}"), "21?5");
    assert_int_equal(lit_panel_look().segments[2], 0x08);
    assert_string_equal(shown(bare, "display", "t1.5"), "t1?5");
}

static void a_dot_that_changes_no_number_is_left_out(void **state)
{
    (void)state;
    assert_string_equal(shown(bare, "display", "Err."), "Err_");
    assert_string_equal(shown(bare, "display", "no.1"), "no1_");
}

static void a_time_keeps_its_colon(void **state)
{
    (void)state;
    assert_string_equal(shown(clock_module, "display", "12:34"), "12:34");
    assert_string_equal(shown(clock_module, "display", "9:05"), "_9:05");
    assert_string_equal(shown(bare, "display", "9:05"), "9?05");
    assert_int_equal(lit_panel_look().segments[1], 0x09);
    assert_string_equal(shown(clock_module, "", "{\"countdown\":90}"), "_1:30");
}

static void a_date_never_stands_as_a_time(void **state)
{
    (void)state;
    setenv("TZ", "UTC", 1);
    tzset();
    assert_string_equal(shown(clock_module, "", "{\"clock\":\"%d.%m\"}"), "31?0");
    assert_string_equal(shown(clock_module, "", "{\"clock\":\"%H.%M\"}"), "00:00");
    assert_string_equal(shown(bare, "", "{\"clock\":\"%H:%M\"}"), "0000");
    assert_string_equal(shown(bare, "", "{\"countdown\":1500}"), "_25?");
}

static void a_number_moves_or_rounds_to_reach_a_dot_that_works(void **state)
{
    (void)state;
    struct board_shape shape = {.width = 4, .leds_on_dp = 1 << 2};
    assert_string_equal(shown(shape, "display", "21.5"), "21.5_");
    assert_string_equal(shown(shape, "display", "121.5"), "_122");
    shape = (struct board_shape){.width = 4, .colon_on_dp = 2};
    assert_string_equal(shown(shape, "display", "21.54"), "_21.5");
    assert_string_equal(shown(shape, "display", "1.25"), "1.25_");
}

static void padding_goes_before_decimals_to_reach_a_dot(void **state)
{
    (void)state;
    struct board_shape shape = {.width = 4, .colon_on_dp = 2};
    assert_string_equal(shown(shape, "display", "0000.30"), "0.30_");
    assert_string_equal(shown(clock_module, "display", "0000.30"), "___0");
    assert_string_equal(shown(clock_module, "display", "007"), "_007");
}

static const char *shifted_left(struct board_shape shape, const char *text)
{
    lit_panel_start(shape);
    lit_panel_send("display", text);
    lit_panel_send("shift", "{\"direction\":\"left\"}");
    struct sight sight = lit_panel_look();
    return picture_of(sight.segments, shape.width, sight.colons);
}

static void a_shift_never_moves_a_mark_to_where_it_cannot_be_lit(void **state)
{
    (void)state;
    struct board_shape led = {.width = 4, .leds_on_dp = 1 << 1};
    assert_string_equal(shifted_left(led, "21.5"), "_22_");
    assert_string_equal(shifted_left((struct board_shape){.width = 4, .colon_on_dp = 2}, "21.5"),
                        "_22_");
    assert_string_equal(shifted_left(clock_module, "9:05"), "?05_");
    led.leds_on_dp = 1 << 3;
    assert_string_equal(shifted_left(led, "21.5"), "21.5_");
}

static void a_raw_dp_bit_lights_the_colon_that_is_wired_to_it(void **state)
{
    (void)state;
    assert_string_equal(shown(clock_module, "segments", "[134,219,207,230]"), "12:34");
}

static void digits_beyond_the_twelfth_are_lit(void **state)
{
    (void)state;
    const char *picture = shown((struct board_shape){.width = 64}, "display", "-12.5");
    assert_string_equal(picture + 58, "__-12.5");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_dots_a_number_is_rounded_to_a_whole_one),
        cmocka_unit_test(literal_text_spells_its_point_with_a_low_bar),
        cmocka_unit_test(a_dot_that_changes_no_number_is_left_out),
        cmocka_unit_test(a_time_keeps_its_colon),
        cmocka_unit_test(a_date_never_stands_as_a_time),
        cmocka_unit_test(a_number_moves_or_rounds_to_reach_a_dot_that_works),
        cmocka_unit_test(padding_goes_before_decimals_to_reach_a_dot),
        cmocka_unit_test(a_shift_never_moves_a_mark_to_where_it_cannot_be_lit),
        cmocka_unit_test(a_raw_dp_bit_lights_the_colon_that_is_wired_to_it),
        cmocka_unit_test(digits_beyond_the_twelfth_are_lit),
    };
    return cmocka_run_group_tests(tests, NULL, lit_panel_stop);
}
