#include "support.h"

/* Three lines each. */
#define MATRIX "[chip m]\nboard = max7219-matrix\ndevice = /dev/spidev0.0\n"
#define SPARKFUN "[chip s]\nboard = sparkfun-14seg\ndevice = /dev/i2c-3\n"
#define ADAFRUIT "[chip a]\nboard = adafruit-14seg\ndevice = /dev/i2c-4\n"
#define HT16K33 "[chip h]\nmodel = ht16k33\ndevice = /dev/i2c-5\n"
#define MAX7219 "[chip x]\nmodel = max7219\ndevice = /dev/spidev1.0\n"

static struct segpanel_wide_frame frame_of(const char *text, unsigned digit, uint64_t lights)
{
    const struct chip_layout *chip = parse(text)->chips;
    uint64_t outputs[SEGPANEL_MAX_WIDE_DIGITS] = {0};
    struct segpanel_wide_frame frame = {0};
    outputs[digit] = chip_outputs_of(chip, lights);
    chip_add_outputs(chip, outputs, &frame);
    return frame;
}

static void a_matrix_needs_only_its_device(void **state)
{
    (void)state;
    const struct layout *layout = parse(MATRIX);
    assert_string_equal(layout->panels->face->name, "matrix");
    assert_int_equal(panel_width(layout->panels), 32);
    assert_int_equal(layout->panels->scroll_step, 40 * MILLISECOND);
    assert_int_equal(layout->warning_count, 0);
    layout = parse(MATRIX "chain = 16\n[panel m]\n[page m/t]\ntopic = t\ndecimals = 9\n"
                          "[page m/c]\nclock = %I:%M\npm_dot = yes");
    assert_int_equal(panel_width(layout->panels), 128);
    assert_int_equal(layout->panels->scroll_step, 40 * MILLISECOND);
    assert_int_equal(layout->warning_count, 0);
}

static void boards_of_one_face_join_with_their_own_dots(void **state)
{
    (void)state;
    const struct panel_layout *panel = parse(SPARKFUN ADAFRUIT "[panel p]\ndigits = a, s")->panels;
    assert_int_equal(panel->digit_count, 8);
    assert_int_equal(panel->colons[0].after, 6);
    for (unsigned i = 0; i < 8; i++)
        assert_int_equal(panel->digits[i].dot, i < 4 || i == 6 ? DOT_PRESENT : DOT_ABSENT);
}

static void segments_reorder_fourteen_outputs(void **state)
{
    (void)state;
    const char *swapped = ADAFRUIT "segments = a b c d e f g1 g2 h i j m l k";
    assert_int_equal(frame_of(swapped, 2, 0x4801).digits[2], 0x6001);
}

static void grids_can_transpose_seven_segments(void **state)
{
    (void)state;
    const char *text =
        HT16K33 "grid.0 = 0.a none 1.a\ngrid.1 = 0.b none 1.b\ngrid.2 = 0.c none 1.c\n"
                "grid.3 = 0.d none 1.d\ngrid.4 = 0.e none 1.e\ngrid.5 = 0.f none 1.f\n"
                "grid.7 = 0.g none 1.g 1.dp";
    struct segpanel_wide_frame frame = frame_of(text, 1, 0xC6);
    assert_memory_equal(frame.digits, ((uint16_t[]){0, 4, 4, 0, 0, 0, 0, 12}), 16);
    assert_int_equal(parse(text)->panels->digit_count, 2);
    assert_int_equal(parse(text)->panels->digits[0].dot, DOT_ABSENT);
}

static void refusals(void **state)
{
    (void)state;
    static const struct refusal cases[] = {
        {HT16K33 "face = sixteen", 4, "use seven, fourteen or matrix"},
        {HT16K33 "face = matrix", 4, "needs a max7219"},
        {HT16K33 "wiring = fc16", 4, "only a matrix"},
        {HT16K33 "face = fourteen\nsegments = a b c d e f g dp", 5, "'g' is no segment"},
        {HT16K33 "grid.8 = 0.a", 4, "grid.0 to grid.7"},
        {HT16K33 "grid.0 = 0.a\ngrid.0 = 0.b", 5, "once at most"},
        {HT16K33 "grid.0 = 0.a 0.a", 4, "'0.a' is there twice"},
        {HT16K33 "grid.0 = a", 4, "'a' is no LED"},
        {HT16K33 "grid.0 = 64.a", 4, "'64.a' is no LED"},
        {HT16K33 "grid.0 = 0.a 0.b", 1, "no grid.N line has 0.c"},
        {HT16K33 "grid.0 = none", 1, "no grid.N line has 0.a"},
        {MAX7219 "grid.0 = none none none none none none none none 0.a", 4, "no output 9"},
        {MAX7219 "chain = 2\ngrid.0 = 0.a", 4, "grid.N lines already say"},
        {HT16K33 "grid.0 = 0.g1", 4, "with 'face = seven' the segments are a b c d e f g dp"},
        {MAX7219 "chain = 9", 4, "from 1 to 8"},
        {MAX7219 "face = fourteen", 4, "too few outputs"},
        {MATRIX "chain = 17", 4, "from 1 to 16"},
        {MATRIX "wiring = fc17", 4, "use fc16, parola, generic or icstation"},
        {MATRIX "dots = none", 4, "a matrix has no segments"},
        {MATRIX "face = seven", 4, "has another face"},
        {MATRIX "[panel m]\nled.x = m:0.a", 5, "is a matrix"},
        {MATRIX "[panel m]\ndigits = m:4", 5, "0 to 3"},
        {MATRIX HT16K33 "[panel m]\ncolon.2 = h:0.a", 8, "draws its own colons"},
        {SPARKFUN "segments = a b c d e f g1 g2 h i j k l m", 4, "grid.N lines already say"},
        {SPARKFUN "[panel s]\nled.x = s:0.dp", 5, "no grid.N line of [chip s] has 0.dp"},
        {ADAFRUIT "[panel a]\nled.x = a:0.k", 5, "take its dp"},
        {ADAFRUIT "[panel a]\nled.x = a:0.seg9", 5, "segments are a b c d e f g1 g2 h"},
        {ADAFRUIT MATRIX "[panel p]\ndigits = a, m", 8, "a panel has one face"},
        {ADAFRUIT FRONT "[panel p]\ndigits = front:0, a:0", 8, "a panel has one face"},
        {"[chip b]\nmodel = buttons\nlines = A\nface = seven", 4, "takes no face"},
    };
    assert_all_refused("", cases);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_matrix_needs_only_its_device),
        cmocka_unit_test(boards_of_one_face_join_with_their_own_dots),
        cmocka_unit_test(segments_reorder_fourteen_outputs),
        cmocka_unit_test(grids_can_transpose_seven_segments),
        cmocka_unit_test(refusals),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
