/* The fonts of fourteen segments and of the matrix, as a program meets them in the library. */
#include <segpanel.h>
#include <string.h>
#include <utf8proc.h>

#include "picture.h"

#define assert_renders(function, type, text, needed, ...)                                          \
    do {                                                                                           \
        type expected[] = {__VA_ARGS__}, drawn[sizeof expected / sizeof(type)];                    \
        assert_int_equal(function(text, drawn, sizeof expected / sizeof(type)), needed);           \
        assert_memory_equal(drawn, expected, sizeof expected);                                     \
    } while (0)
#define assert_cells(...) assert_renders(segpanel_text_render_cells, uint16_t, __VA_ARGS__)
#define assert_columns(...) assert_renders(segpanel_text_render_columns, uint8_t, __VA_ARGS__)

/* Up to eight columns of a text, without the dark ones at its left. */
static uint64_t shape_of(const char *text)
{
    uint8_t columns[8];
    assert_in_range(segpanel_text_render_columns(text, columns, 8), 0, 8);
    uint64_t shape = 0;
    for (unsigned x = 8; x-- > 0;)
        shape = shape << 8 | columns[x];
    while (shape && !(shape & 0xFF))
        shape >>= 8;
    return shape;
}

static uint16_t cell_of(const char *text)
{
    uint16_t cell;
    assert_int_equal(segpanel_text_render_cells(text, &cell, 1), 1);
    return cell;
}

static const char *text_of(int32_t code)
{
    static uint8_t text[5];
    text[utf8proc_encode_char(code, text)] = '\0';
    return (const char *)text;
}

static void fourteen_segments_have_the_usual_numbering(void **state)
{
    (void)state;
    assert_cells("T/X", 3, 0x1201, 0x0C00, 0x2D00, 0);
    assert_cells("-1.5", 3, 0, 0x00C0, 0x4406, 0x00ED);
    assert_cells("3.14159", 2, 0x408F, 0x0406);
    assert_cells("ÉT中T", 4, 0x0079, 0x1201, 0x00C9);
}

static void no_letter_of_fourteen_segments_is_a_figure_or_the_mark(void **state)
{
    (void)state;
    static const char all[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    for (const char *a = all; *a; a++) {
        uint16_t cell = cell_of(text_of(*a));
        assert_int_not_equal(cell, 0);
        assert_int_not_equal(cell, cell_of("中"));
        for (const char *b = a + 1; *b; b++)
            if (cell == cell_of(text_of(*b)) && !(*a == 'X' && *b == 'x'))
                fail_msg("%c and %c are alike", *a, *b);
    }
}

static void fourteen_segments_keep_letters_beside_figures(void **state)
{
    (void)state;
    assert_cells("5S", 2, 0x00ED, 0x018D);
    assert_cells("O3", 2, 0x003F, 0x008F);
    assert_cells("3Oh", 4, 0x008F, 0, 0x003F, 0x00F4);
    assert_cells("5l", 2, 0x00ED, 0x0038);
}

static void a_matrix_is_proportional_but_for_its_figures(void **state)
{
    (void)state;
    assert_columns("rL", 9, 0x78, 0x10, 0x08, 0x10, 0, 0x7E, 0x40, 0x40, 0x40, 0);
    assert_columns("1.7", 11, 0, 0, 0x44, 0x7E, 0x40, 0, 0x40, 0, 0x02, 0x62, 0x1A, 0x06);
    assert_columns("...", 5, 0x40, 0, 0x40, 0, 0x40);
    assert_columns("L,", 6, 0x7E, 0x40, 0x40, 0x40, 0, 0xC0);
    uint8_t columns[32];
    assert_int_equal(segpanel_text_render_columns("iii", columns, 32), 11);
    for (int figure = '0'; figure <= '9'; figure++)
        assert_int_equal(segpanel_text_render_columns(text_of(figure), columns, 32), 4);
}

static void a_matrix_has_accents_greek_and_cyrillic(void **state)
{
    (void)state;
    static const char *const alphabets[] = {
        "aàáâãäåąæcçćčdďđeèéêëęěgğiìíîïılłnñńňoòóôõöøőœrřsśšşßtťuùúûüůűyýÿzźżž€£",
        "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ", "αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώ",
        "ЁАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ", "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґ"};
    for (size_t i = 0; i < sizeof alphabets / sizeof alphabets[0]; i++) {
        uint64_t before = 0;
        int32_t code;
        for (const uint8_t *at = (const uint8_t *)alphabets[i]; *at;) {
            at += utf8proc_iterate(at, -1, &code);
            uint64_t shape = shape_of(text_of(code));
            if (!shape || shape == shape_of("中") || shape == before)
                fail_msg("%s has no shape of its own", text_of(code));
            before = shape;
        }
    }
}

static void a_matrix_joins_an_accent_that_is_sent_apart(void **state)
{
    (void)state;
    assert_int_equal(shape_of("e\u0301"), 0x10596A30);
    assert_int_equal(shape_of("и\u0306"), 0x7A14247A);
    assert_int_equal(shape_of("ệ"), shape_of("e"));
}

static void what_a_matrix_lacks_is_one_chequer(void **state)
{
    (void)state;
    static const char *const lacked[] = {"中", "😀", "🏃‍♂️", "🇩🇪", "א", "\x01"};
    for (size_t i = 0; i < sizeof lacked / sizeof lacked[0]; i++)
        assert_int_equal(shape_of(lacked[i]), 0xAA55AA55AA);
}

static void signs_are_plain_on_a_matrix_too(void **state)
{
    (void)state;
    assert_int_equal(shape_of("℃"), shape_of("°C"));
    assert_int_equal(shape_of("µ"), shape_of("μ"));
    assert_int_equal(shape_of("７"), shape_of("7"));
    assert_int_equal(shape_of("7²"), 0x16191200061A6202);
    assert_columns("−7", 9, 0, 0x10, 0x10, 0x10, 0x10, 0, 0x02, 0x62, 0x1A, 0x06);
}

/* Whatever font the build was given. */
static void no_letter_of_a_matrix_passes_for_a_figure_beside_one(void **state)
{
    (void)state;
    uint8_t numbers[10][32], drawn[32];
    for (int figure = 0; figure < 10; figure++)
        segpanel_text_render_columns((char[]){'x', '7', (char)('0' + figure), 0}, numbers[figure],
                                     32);
    for (int32_t code = 'A'; code < 0x2000; code++) {
        char text[8] = "x7";
        if (utf8proc_category(code) > UTF8PROC_CATEGORY_LO)
            continue;
        utf8proc_encode_char(code, (uint8_t *)text + 2);
        segpanel_text_render_columns(text, drawn, 32);
        for (int figure = 0; figure < 10; figure++)
            if (memcmp(drawn, numbers[figure], 32) == 0)
                fail_msg("%s reads as x7%d", text, figure);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fourteen_segments_have_the_usual_numbering),
        cmocka_unit_test(no_letter_of_fourteen_segments_is_a_figure_or_the_mark),
        cmocka_unit_test(fourteen_segments_keep_letters_beside_figures),
        cmocka_unit_test(a_matrix_is_proportional_but_for_its_figures),
        cmocka_unit_test(a_matrix_has_accents_greek_and_cyrillic),
        cmocka_unit_test(a_matrix_joins_an_accent_that_is_sent_apart),
        cmocka_unit_test(what_a_matrix_lacks_is_one_chequer),
        cmocka_unit_test(signs_are_plain_on_a_matrix_too),
        cmocka_unit_test(no_letter_of_a_matrix_passes_for_a_figure_beside_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
