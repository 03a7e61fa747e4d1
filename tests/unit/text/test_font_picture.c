/* The manual's picture of the font is drawn here. To renew it, run this with --print. */
#include <segpanel.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "picture.h"

#define COLUMNS 14
#define CELL_WIDTH 54
#define CELL_HEIGHT 98
#define MARGIN 16

static void draw_segments(FILE *stream, unsigned segments, const char *colour)
{
    static const char *const strokes[8] = {"M9 3H27",  "M31 7V25", "M31 33V51", "M9 55H27",
                                           "M5 33V51", "M5 7V25",  "M9 29H27",  "M39 55h.01"};
    fprintf(stream, "<path stroke=\"%s\" d=\"", colour);
    for (unsigned bit = 0; bit < 8; bit++)
        if (segments >> bit & 1)
            fputs(strokes[bit], stream);
    fputs("\"/>", stream);
}

static void draw_cell(FILE *stream, unsigned index, const char *label, const char *text)
{
    uint8_t glyph;
    segpanel_text_render(text, &glyph, 1);
    fprintf(stream, "<g transform=\"translate(%u %u)\">", MARGIN + index % COLUMNS * CELL_WIDTH,
            MARGIN + index / COLUMNS * CELL_HEIGHT);
    draw_segments(stream, ~(unsigned)glyph, "#2a2a2a");
    draw_segments(stream, glyph, "#ff4a3d");
    fprintf(stream, "<text x=\"18\" y=\"78\">%s</text></g>\n", label);
}

static void draw_font(FILE *stream)
{
    unsigned count = '~' - ' ' + 3, index = 0;
    unsigned width = 2 * MARGIN + COLUMNS * CELL_WIDTH - 12;
    unsigned height = MARGIN + (count + COLUMNS - 1) / COLUMNS * CELL_HEIGHT;
    fprintf(stream,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%u\" height=\"%u\" viewBox=\"0 0 %u "
            "%u\" fill=\"#eee\" "
            "font-family=\"monospace\" font-size=\"15\" text-anchor=\"middle\" stroke-width=\"5\" "
            "stroke-linecap=\"round\">\n"
            "<title>Every character of the font</title>\n"
            "<rect width=\"100%%\" height=\"100%%\" rx=\"8\" fill=\"#161616\"/>\n",
            width, height, width, height);
    draw_cell(stream, index++, "space", " ");
    for (int character = '!'; character <= '~'; character++) {
        char label[8];
        snprintf(label, sizeof label, "&#%d;", character);
        draw_cell(stream, index++, label, (char[]){(char)character, 0});
    }
    draw_cell(stream, index++, "&#176;", "°");
    draw_cell(stream, index, "other", "中");
    fputs("</svg>\n", stream);
}

static void the_picture_in_the_manual_is_current(void **state)
{
    (void)state;
    static char drawn[32768], kept[sizeof drawn];
    FILE *stream = fmemopen(drawn, sizeof drawn - 1, "w"), *file = fopen(FONT_PICTURE, "r");
    if (!stream || !file) {
        perror(FONT_PICTURE);
        exit(EXIT_FAILURE);
    }
    draw_font(stream);
    assert_int_equal(fclose(stream), 0);
    assert_in_range(fread(kept, 1, sizeof kept - 1, file), 1, sizeof kept - 2);
    fclose(file);
    if (strcmp(drawn, kept) != 0)
        fail_msg("the font has changed; run: test-text-font_picture --print > " FONT_PICTURE);
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "--print") == 0) {
        draw_font(stdout);
        return 0;
    }
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_picture_in_the_manual_is_current)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
