/* Buttons, encoders, input devices and outputs in the file. */
#include "support.h"

#define CLOCK "[chip front]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n"
#define BUTTONS "[chip keys]\nmodel = buttons\nlines = GPIO5, GPIO6\n"
#define KNOB "[chip knob]\nmodel = encoder\na = GPIO17\nb = GPIO27\n"
#define PAD "[chip pad]\nmodel = evdev\ndevice = /dev/input/event0\n"
#define OUT "[chip out]\nmodel = outputs\nlines = GPIO12 /dev/gpiochip1:07\n"

static void a_board_with_buttons_and_a_buzzer_is_one_panel_that_dims(void **state)
{
    (void)state;
    const struct layout *layout =
        parse(CLOCK BUTTONS OUT "[panel timer]\nkeys = keys\nled.beep = out:2\n");
    const struct panel_layout *panel = layout->panels;
    assert_int_equal(layout->panel_count, 1);
    assert_int_equal(layout->warning_count, 0);
    assert_int_equal(panel->digit_count, 4);
    assert_true(panel->can_dim);
    assert_int_equal(panel->key_count, 2);
    assert_string_equal(panel->keys[1].name, "k2");
    assert_true(chip_is_outputs(panel->leds[0].lamp.chip));
    assert_int_equal(panel->leds[0].lamp.output, 1);
    assert_string_equal(layout->chips[2].config.lines[1], "gpiochip1:7");

    assert_false(parse(FRONT OUT "[panel p]\ndigits = front\nled.a = out:1\n")->panels->can_dim);
}

static void with_no_panel_each_becomes_its_own(void **state)
{
    (void)state;
    const struct layout *layout = parse(KNOB OUT);
    assert_int_equal(layout->warning_count, 0);
    assert_int_equal(layout->panels[0].key_count, 2);
    assert_string_equal(layout->panels[0].keys[1].name, "ccw");
    assert_int_equal(layout->panels[1].digit_count, 0);
    assert_int_equal(layout->panels[1].led_count, 2);
    assert_string_equal(layout->panels[1].leds[1].name, "led2");
    assert_false(layout->panels[1].can_dim);
}

static void one_that_no_panel_uses_is_warned_of(void **state)
{
    (void)state;
    const struct layout *layout = parse(CLOCK BUTTONS OUT "[panel front]\n");
    assert_int_equal(layout->warning_count, 2);
    assert_non_null(strstr(layout->warnings[0], "add 'keys = keys' to a [panel]"));
    assert_non_null(strstr(layout->warnings[1], "add 'led.NAME = out:1' to a [panel]"));
}

static void bad_wiring_is_refused(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"model = buttons\n", 0, "needs its GPIO lines, as in lines = GPIO5, GPIO6"},
        {"model = buttons\nlines = 5, 6\n", 2, "write GPIO5 or gpiochip0:5"},
        {"model = buttons\nlines = a b c d e f g h i j k l m n o p q\n", 2, "limit of 16"},
        {"model = buttons\nlines = A\nactive = up\n", 3, "low or high"},
        {"model = buttons\nlines = A\ndebounce = 2s\n", 3, "1s"},
        {"model = buttons\nlines = A\nsteps = 4\n", 3, "takes no steps"},
        {"model = buttons\nlines = A\npoll = 5ms\n", 3, "takes no poll"},
        {"model = buttons\nlines = A\nboard = led-and-key\n", 3, "takes no board"},
        {"model = buttons\nlines = A\nkey_int = B\n", 3, "takes no key_int"},
        {"model = encoder\na = A\nbutton = C\n", 0, "has the lines a and b"},
        {"model = encoder\nclk = A\ndt = B\n", 2, "write this as 'a'"},
        {"model = encoder\nlines = A, B\n", 2, "write this as 'a', 'b' and 'button'"},
        {"model = encoder\na = A\nb = B\nsteps = 1\n", 4, "4 or 2 steps"},
        {"model = evdev\n", 0, "needs device = /dev/input/by-id/NAME"},
        {"model = evdev\ndevice = /dev/i2c-1\n", 2, "needs device = /dev/input/by-id/NAME"},
        {"model = evdev\ndevice = event0\n", 2, "as in /dev/input/by-id/NAME"},
        {"model = outputs\nlines = A\ndebounce = 5ms\n", 3, "takes no debounce"},
        {"model = outputs\nlines = A\nsegments = a b c d e f g\n", 3, "takes no segments"},
        {"model = tm1650\ndevice = /dev/i2c-1\nactive = low\n", 3, "remove active"},
    };
    assert_all_refused("[chip c]\n", refusals);
}

static void no_line_or_device_is_used_twice(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"model = buttons\nlines = A, B, A\n", 2, "A is already in 'lines' of [chip c]"},
        {"model = buttons\nlines = A, GPIO24\n", 2, "GPIO24 is already 'data' of [chip front]"},
        {"model = outputs\nlines = GPIO27\n", 2, "GPIO27 is already 'b' of [chip knob]"},
        {"model = outputs\nlines = gpiochip1:7\n", 2, "already in 'lines' of [chip out]"},
        {"model = encoder\na = A\nb = A\n", 3, "already 'a' of [chip c]"},
        {"model = encoder\na = A\nb = B\nbutton = GPIO6\n", 4, "in 'lines' of [chip keys]"},
        {"model = ht16k33\ndevice = /dev/i2c-1\nkey_int = GPIO5\n", 3, "of [chip keys]"},
        {"model = evdev\ndevice = /dev/input/event0\n", 2, "already used by [chip pad]"},
    };
    assert_all_refused(CLOCK BUTTONS KNOB PAD OUT "[chip c]\n", refusals);
}

static void a_panel_cannot_take_what_they_lack(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"digits = keys\n", 1, "has no digits; write 'keys = keys'"},
        {"digits = out:0\n", 1, "has no digits; write 'led.NAME = out:1'"},
        {"keys = out\n", 1, "reads no keys"},
        {"key.a = keys:k3\n", 1, "its keys are k1 to k2"},
        {"key.a = knob:push\n", 1, "with a 'button' line, push"},
        {"key.a = pad:KEY_KPENTER\n", 1, "did you mean 'kpenter'?"},
        {"keys = pad\n[key p/f5]\npress = power toggle\n", 2, "add 'key.f5 = pad:f5'"},
        {"led.a = out:0\n", 1, "from out:1 to out:2"},
        {"led.a = out:3\n", 1, "from out:1 to out:2"},
        {"led.a = out:0.a\n", 1, "from out:1 to out:2"},
        {"led.a = out\n", 1, "from out:1 to out:2"},
        {"led.a = outt:1\n", 1, "did you mean 'out'?"},
        {"led.a = keys:1\n", 1, "lights nothing"},
        {"led.a = out:1\nled.b = out:1\n", 2, "already used"},
    };
    assert_all_refused(CLOCK BUTTONS KNOB PAD OUT "[panel p]\n", refusals);
}

static void a_reload_keeps_one_open_only_if_it_is_wired_as_before(void **state)
{
    (void)state;
    struct cause cause;
    struct layout *old = config_parse("t.conf", KNOB, strlen(KNOB), &cause);
    assert_true(chip_carries_on(old->chips, parse(KNOB "steps = 4\nactive = low\n")->chips));
    static const char *const changed[] = {
        KNOB "button = GPIO22\n",
        KNOB "steps = 2\n",
        KNOB "active = high\n",
        KNOB "debounce = 9ms\n",
        "[chip knob]\nmodel = encoder\na = GPIO27\nb = GPIO17\n",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(changed); i++) {
        const struct chip_layout *next = parse(changed[i])->chips;
        assert_false(chip_carries_on(old->chips, next) || chip_carries_on(next, old->chips));
    }
    layout_free(old);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_board_with_buttons_and_a_buzzer_is_one_panel_that_dims),
        cmocka_unit_test(with_no_panel_each_becomes_its_own),
        cmocka_unit_test(one_that_no_panel_uses_is_warned_of),
        cmocka_unit_test(bad_wiring_is_refused),
        cmocka_unit_test(no_line_or_device_is_used_twice),
        cmocka_unit_test(a_panel_cannot_take_what_they_lack),
        cmocka_unit_test(a_reload_keeps_one_open_only_if_it_is_wired_as_before),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
