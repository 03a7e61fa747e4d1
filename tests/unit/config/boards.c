/* `board = NAME`, and the lines that override a board. */
#include <stdio.h>

#include "config/boards.h"
#include "support.h"

#define PINS "clk = GPIO23\ndata = GPIO24\n"
/* Four lines, five lines and three lines. */
#define CLOCK "[chip c]\nboard = tm1637-clock\n" PINS
#define LED_AND_KEY "[chip c]\nboard = led-and-key\n" PINS "cs = GPIO22\n"
#define MAX7219 "[chip c]\nboard = max7219-8\ndevice = /dev/spidev0.0\n"

static const struct panel_layout *panel_of(const char *text)
{
    const struct layout *layout = parse(text);
    assert_int_equal(layout->panel_count, 1);
    return layout->panels;
}

static const char *digits_of(const struct panel_layout *panel)
{
    static char text[4 * MAX_PANEL_DIGITS];
    char *at = text;
    *at = '\0';
    for (unsigned i = 0; i < panel->digit_count; i++)
        at += sprintf(at, i ? " %u" : "%u", panel->digits[i].digit);
    return text;
}

static const struct key_layout *key_named(const struct panel_layout *panel, const char *name)
{
    for (unsigned i = 0; i < panel->key_count; i++)
        if (strcmp(panel->keys[i].name, name) == 0)
            return &panel->keys[i];
    return NULL;
}

static bool has_led(const struct panel_layout *panel, const char *name)
{
    for (unsigned i = 0; i < panel->led_count; i++)
        if (strcmp(panel->leds[i].name, name) == 0)
            return true;
    return false;
}

/* A new file in boards/ is checked here without being listed. */
static void every_board_needs_only_its_pins(void **state)
{
    (void)state;
    static const char *const wirings[] = {"device = /dev/i2c-1\n", PINS, PINS "cs = GPIO22\n"};
    unsigned count = 0;
    for (const struct board_file *file = board_files; file->name; file++, count++) {
        struct layout *layout = NULL;
        struct cause cause;
        for (size_t i = 0; !layout && i < ARRAY_LENGTH(wirings); i++) {
            char *text = xasprintf("[chip c]\nboard = %s\n%s", file->name, wirings[i]);
            layout = config_parse(file->name, text, strlen(text), &cause);
            free(text);
            if (!layout && strstr(cause.text, "board = "))
                break;
        }
        if (!layout || layout->warning_count || *file->text != '#')
            fail_msg("%s: %s", file->name, layout ? "a warning, or no description" : cause.text);
        layout_free(layout);
    }
    assert_true(count >= 13);
}

static void a_board_gives_the_whole_panel(void **state)
{
    (void)state;
    const struct panel_layout *panel = panel_of(CLOCK);
    assert_string_equal(panel->name, "c");
    assert_string_equal(digits_of(panel), "0 1 2 3");
    assert_int_equal(panel->colon_count, 1);
    assert_int_equal(panel->colons[0].after, 2);
    assert_int_equal(panel->digits[0].dot, DOT_ABSENT);
    assert_int_equal(panel->digits[1].dot, DOT_IS_COLON);
    assert_int_equal(panel->key_count, 0);
    assert_string_equal(digits_of(panel_of("[chip c]\nboard = TM1637-6\n" PINS)), "2 1 0 5 4 3");
}

static void a_panel_section_keeps_what_it_does_not_mention(void **state)
{
    (void)state;
    const struct panel_layout *panel = panel_of(LED_AND_KEY "[panel desk]\nlifetime = 5s\n");
    assert_string_equal(panel->name, "desk");
    assert_int_equal(panel->digit_count + panel->led_count + panel->key_count, 24);
    panel = panel_of(LED_AND_KEY "[panel c]\ndigits = c:7-0\n");
    assert_string_equal(digits_of(panel), "7 6 5 4 3 2 1 0");
    assert_int_equal(panel->led_count + panel->key_count, 16);
}

static void each_part_can_be_renamed_or_removed(void **state)
{
    (void)state;
    const struct panel_layout *panel =
        panel_of(LED_AND_KEY "[panel c]\nkey.ok = c:s1\nled.alarm = c:0.seg9\nled.led8 = none\n");
    assert_non_null(key_named(panel, "ok"));
    assert_null(key_named(panel, "s1"));
    assert_int_equal(panel->key_count, 8);
    assert_true(has_led(panel, "alarm") && has_led(panel, "led2"));
    assert_false(has_led(panel, "led1") || has_led(panel, "led8"));
    assert_int_equal(panel_of(LED_AND_KEY "[panel c]\nkeys = none\n")->key_count, 0);
    assert_int_equal(panel_of(LED_AND_KEY "[panel c]\ndigits = none\n")->key_count, 8);
    assert_int_equal(panel_of(CLOCK "[panel c]\ncolon.2 = none\n")->colon_count, 0);
    assert_int_equal(panel_of(CLOCK "dots = all\n")->digits[2].dot, DOT_PRESENT);
    assert_int_equal(panel_of(CLOCK "dots = 0, 3\n")->digits[2].dot, DOT_ABSENT);
}

static void upside_down_reverses_a_board(void **state)
{
    (void)state;
    const struct panel_layout *panel = panel_of(CLOCK "[panel c]\nupside_down = yes\n");
    assert_string_equal(digits_of(panel), "3 2 1 0");
    assert_int_equal(panel->colons[0].after, 2);
}

static void a_chain_has_its_farthest_chip_at_the_left(void **state)
{
    (void)state;
    assert_string_equal(digits_of(panel_of(MAX7219 "chain = 2\n")),
                        "15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0");
    assert_int_equal(panel_of(MAX7219 "chain = 8\n")->digit_count, 64);
}

static void boards_can_be_split_and_joined(void **state)
{
    (void)state;
    const struct panel_layout *panels =
        parse(LED_AND_KEY "[panel a]\ndigits = c:0-3\n[panel b]\ndigits = c:4-7\nkey.ok = c:s8\n")
            ->panels;
    assert_true(has_led(&panels[0], "led4") && has_led(&panels[1], "led5"));
    assert_int_equal(panels[0].key_count, 7);
    assert_int_equal(panels[1].key_count, 1);

    const struct panel_layout *panel =
        panel_of(LED_AND_KEY "[chip d]\nboard = led-and-key\n" PINS
                             "cs = GPIO5\n[panel p]\ndigits = c, d\n");
    assert_int_equal(panel->digit_count, 16);
    assert_true(has_led(panel, "c-led1") && has_led(panel, "d-led8"));
    assert_non_null(key_named(panel, "d-s1"));
}

static void a_board_keeps_its_panel_beside_other_panels(void **state)
{
    (void)state;
    const struct layout *layout = parse(CLOCK FRONT "[panel front]\ndigits = front\n");
    assert_int_equal(layout->panel_count, 2);
    assert_string_equal(digits_of(layout_find_panel(layout, "c")), "0 1 2 3");
}

static void mistakes_name_the_remedy(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"[chip c]\nboard = tm1637_clock\n", 2, "did you mean 'tm1637-clock'?"},
        {"[chip c]\nboard = tm1637\n", 2, "write 'model = tm1637'"},
        {"[chip c]\nmodel = led-and-key\n", 2, "write 'board = led-and-key'"},
        {"[chip c]\nboard = tm1637-clock\n", 1, "needs the GPIO lines clk and data"},
        {"[chip c]\nboard = tm1637-clock\nclk = GPIO23\nDIO = GPIO24\n", 4, "write it as 'data'"},
        {"[chip c]\nboard = tm1650-4\nsda = GPIO2\n", 3, "'device = /dev/i2c-1'"},
        {CLOCK "upside_down = yes\n", 5, "move it under a line [panel c]"},
        {CLOCK "key.ok = c:k1\n", 5, "move it under a line [panel c]"},
        {CLOCK "[page c/t]\nclock = %H\nnight = 22:00-07:00\n", 7, "under a line [panel c]"},
        {CLOCK "[page c/t]\nclock = %H\ndots = all\n", 7, "under a line [chip NAME]"},
        {CLOCK "host = broker\n", 5, "under a line [mqtt]"},
        {CLOCK "[mqtt]\nkey.part-of-a-password = x\n", 6, "'key' belongs in a [panel]"},
        {CLOCK "[led c/alarm]\ntopic = t\n", 5, "if one is wired to its chip"},
        {LED_AND_KEY "[led c/alarm]\ntopic = t\n", 6, "use led1, led2, led3, led4, led5, led6"},
        {"[chip c]\nboard = lkm1638\ndevice = /dev/spidev0.0\n[led c/alarm]\ntopic = t\n", 4,
         " or another of its LEDs"},
        {CLOCK "dots = 9\n", 5, "use all, none, or the digits that have a dot"},
        {CLOCK "chain = 2\n", 5, "chain"},
        {CLOCK "[chip d]\nboard = tm1637-clock\n" PINS, 7, "a clk and a data line of its own"},
        {MAX7219 "chain = 9\n", 4, "from 1 to 8"},
        {MAX7219 "[panel c]\nkeys = c\n", 5, "reads no keys"},
        {LED_AND_KEY "[panel c]\nkey.ok = c:s9\n", 7, "its board's keys are s1 to s8"},
        {LED_AND_KEY "[panel c]\nled.lde1 = none\n", 7, "no board of this panel has that"},
    };
    assert_all_refused("", refusals);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_board_needs_only_its_pins),
        cmocka_unit_test(a_board_gives_the_whole_panel),
        cmocka_unit_test(a_panel_section_keeps_what_it_does_not_mention),
        cmocka_unit_test(each_part_can_be_renamed_or_removed),
        cmocka_unit_test(upside_down_reverses_a_board),
        cmocka_unit_test(a_chain_has_its_farthest_chip_at_the_left),
        cmocka_unit_test(boards_can_be_split_and_joined),
        cmocka_unit_test(a_board_keeps_its_panel_beside_other_panels),
        cmocka_unit_test(mistakes_name_the_remedy),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
