#include "support.h"

#define CHIP_PATTERN "[chip c@]\nmodel = zlg7289\ndevice = /dev/spidev@.0\n"

/* Appends `pattern` `count` times, with its number for each "@". Frees `start`. */
static char *repeat(char *start, const char *pattern, unsigned count)
{
    char *text;
    size_t size;
    FILE *stream = allocated(open_memstream(&text, &size));
    fputs(start, stream);
    for (unsigned i = 0; i < count; i++) {
        for (const char *at = pattern; *at; at++) {
            if (*at == '@')
                fprintf(stream, "%u", i);
            else
                fputc(*at, stream);
        }
    }
    fclose(stream);
    free(start);
    return text;
}

static char *chips_then(unsigned count, const char *text)
{
    return repeat(repeat(xstrdup(""), CHIP_PATTERN, count), text, 1);
}

/* Returns the layout at the limit, having seen one more refused. Frees `start`. */
static const struct layout *at_limit(char *start, const char *pattern, unsigned limit,
                                     unsigned line, const char *words)
{
    char *over = repeat(xstrdup(start), pattern, limit + 1);
    assert_refused(over, line, words);
    free(over);
    char *text = repeat(start, pattern, limit);
    const struct layout *layout = parse(text);
    free(text);
    return layout;
}

static void chips(void **state)
{
    (void)state;
    assert_int_equal(
        at_limit(xstrdup(""), CHIP_PATTERN, 256, 769, "limit of 256 chips")->panel_count, 256);
}

static void panels(void **state)
{
    (void)state;
    const struct layout *layout =
        at_limit(chips_then(256, "[panel first]\ndigits = c0:1\n"), "[panel p@]\ndigits = c@:0\n",
                 255, 1281, "limit of 256 panels");
    assert_int_equal(layout->panel_count, 256);
}

static void digits(void **state)
{
    (void)state;
    const struct layout *layout =
        at_limit(chips_then(65, "[panel p]\ndigits ="), " c@:0", 64, 197, "limit of 64 digits");
    assert_int_equal(layout->panels[0].digit_count, 64);
}

static void leds(void **state)
{
    (void)state;
    const struct layout *layout = at_limit(chips_then(256, "[panel p]\nled.first = c0:0.b\n"),
                                           "led.l@ = c@:0.a\n", 255, 1026, "limit of 256 LEDs");
    assert_int_equal(layout->panels[0].led_count, 256);
}

static void groups(void **state)
{
    (void)state;
    const struct layout *layout = at_limit(xstrdup(FRONT "[panel p]\nkeys = front\ngroups ="),
                                           " g@", 32, 6, "limit of 32 groups");
    assert_int_equal(layout->panels[0].group_count, 32);
}

static void pages_besides_main(void **state)
{
    (void)state;
    const struct layout *layout =
        at_limit(xstrdup(FRONT), "[page front/p@]\ntext = a\n", 32, 68, "limit of 32 pages");
    assert_int_equal(layout->panels[0].page_count, 32);
}

static void text_is_counted_in_characters(void **state)
{
    (void)state;
    const struct layout *layout =
        at_limit(xstrdup(FRONT "[page front/p]\ntext = "), "°", 255, 5, "limit of 255 characters");
    assert_int_equal(strlen(layout->panels[0].pages[0].text), 510);
}

static void names(void **state)
{
    (void)state;
    assert_int_equal(
        strlen(at_limit(xstrdup(FRONT "[daemon]\nnode = "), "n", 64, 5, "1 to 64")->node), 64);
    char *text = xasprintf(FRONT "[chip c%060d]\nmodel = zlg7290\ndevice = /dev/i2c-1\n"
                                 "[panel p]\nkeys = front, c%060d",
                           0, 0);
    assert_refused(text, 8, "shorten the chip's name");
    free(text);
}

static void file_size(void **state)
{
    (void)state;
    assert_int_equal(
        at_limit(xstrdup(FRONT), "#", 1048576 - strlen(FRONT), 1, "limit of 1 MiB")->chip_count, 1);
}

static void every_key_of_every_chip_fits_one_panel(void **state)
{
    (void)state;
    char *text = repeat(chips_then(256, "[panel p]\nkeys ="), " c@", 256);
    const struct panel_layout *panel = &parse(text)->panels[0];
    assert_int_equal(panel->key_count, 16384);
    assert_string_equal(panel->keys[16383].name, "c255-k63");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(chips),
        cmocka_unit_test(panels),
        cmocka_unit_test(digits),
        cmocka_unit_test(leds),
        cmocka_unit_test(groups),
        cmocka_unit_test(pages_besides_main),
        cmocka_unit_test(text_is_counted_in_characters),
        cmocka_unit_test(names),
        cmocka_unit_test(file_size),
        cmocka_unit_test(every_key_of_every_chip_fits_one_panel),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
