#include "typist.h"

#include <string.h>

/* What is printed on k1 onwards: # submits, < is backspace and C clears. */
static const char legends[] = "0124.<C#";

static void start_with(const char *model, unsigned max_length, bool has_submit)
{
    static const char *const keys[] = {"k1", "k2", "k3", "k4", "k5", "k6", "k7", "k8"};
    static const enum entry_role commands[] = {ENTRY_BACKSPACE, ENTRY_CLEAR, ENTRY_SUBMIT};
    const struct chip_layout *chip = add_chip(model);

    add_digits(chip, 0, 3);
    for (unsigned i = 0; i < (has_submit ? 8 : 7); i++) {
        struct key_layout *key = add_key(chip, keys[i], keys[i]);
        key->entry_role = i < 5 ? ENTRY_CHARACTER : commands[i - 5];
        key->entry_character = legends[i];
    }
    panel.entry = (struct entry_layout){true, max_length, 10 * SECOND, true, NULL};
    start_keypad();
}

static void type(const char *text)
{
    for (; *text; text++) {
        const struct key_layout *key = &panel.keys[strchr(legends, *text) - legends];
        down(key);
        up(key);
    }
}

/* The digits, from the left, with the echo drawn over 8888. */
static uint32_t echo(bool for_publishing)
{
    show(0x7F, 0x7F, 0x7F, 0x7F);
    keypad_echo(keypad, for_publishing, &view);
    return (uint32_t)view.lights[0] << 24 | view.lights[1] << 16 | view.lights[2] << 8 |
           view.lights[3];
}

static void a_code_is_one_event_and_is_then_forgotten(void **state)
{
    (void)state;
    start_with("zlg7289", 8, true);
    type("0042");
    assert_sent("");
    type("#");
    assert_sent("submit 0042");
    assert_string_equal(last_message(),
                        "entry {\"event_type\":\"submit\",\"code\":\"0042\",\"key\":\"k8\"}");
    assert_int_equal(echo(false), 0x7F7F7F7F);
    assert_int_equal(next_deadline_ms(), NEVER);
    type("#1#");
    assert_sent("submit 1");
}

static void backspace_and_clear_edit_the_code(void **state)
{
    (void)state;
    start_with("zlg7289", 8, true);
    type("<<124<0#44C2#1<#");
    assert_sent("submit 120, submit 2");
}

static void a_full_code_takes_no_more_and_waits_for_submit(void **state)
{
    (void)state;
    start_with("zlg7289", 3, true);
    type("12400");
    assert_sent("");
    type("#");
    assert_sent("submit 124");
}

static void the_longest_code_fits(void **state)
{
    (void)state;
    start_with("zlg7289", MAX_CODE_LENGTH, true);
    type("0124012401240124012401240124012411#");
    assert_sent("submit 01240124012401240124012401240124");
}

static void with_no_submit_key_a_full_code_submits_itself(void **state)
{
    (void)state;
    start_with("zlg7289", 4, false);
    type("004212<1110");
    assert_sent("submit 0042, submit 1111");
    assert_null(strstr(last_message(), "key")); /* which would give the last character away */
}

static void a_code_whose_length_a_reload_changes_is_ignored_until_a_pause(void **state)
{
    (void)state;
    start_with("zlg7289", 4, false);
    struct panel_layout same = panel, shorter = panel;
    type("12");
    reload(&same);
    type("40");
    assert_sent("submit 1240");

    type("1");
    shorter.entry.max_length = 2;
    reload(&shorter);
    assert_int_equal(echo(false), 0x7F7F7F7F);
    for (unsigned i = 0; i < 3; i++) {
        pass_ms(9999);
        type("4");
    }
    assert_sent("");
    pass_ms(10000);
    type("21");
    assert_sent("submit 21");
}

static void each_key_restarts_the_timeout(void **state)
{
    (void)state;
    start_with("zlg7289", 8, true);
    type("1");
    pass_ms(9999);
    type("2");
    assert_int_equal(next_deadline_ms(), 10000);
    pass_ms(9999);
    assert_int_equal(echo(false), 0x40400000);
    pass_ms(1);
    assert_int_equal(echo(false), 0x7F7F7F7F);
    type("#");
    assert_sent("");
}

static void an_abandoned_code_is_gone_even_if_the_timer_is_late(void **state)
{
    (void)state;
    start_with("zlg7289", 8, true);
    type("004");
    stall_ms(10000);
    type("2#");
    assert_sent("submit 2");
}

static void a_held_key_types_once(void **state)
{
    (void)state;
    start_with("zlg72128", 8, true);
    down(&panel.keys[1]);
    pass_ms(3000);
    report(&panel.keys[1], (struct segpanel_key_event){.action = SEGPANEL_KEY_REPEAT, .repeat = 1});
    type("#");
    assert_sent("submit 1");
}

static void an_entry_key_is_silent_when_held_or_lost(void **state)
{
    (void)state;
    start_with("fzh100", 8, true);
    down(&panel.keys[1]);
    pass_ms(3000);
    lose(panel.chips[0]);
    type("#");
    assert_sent("submit 1");
}

static void a_function_key_that_types_is_no_modifier(void **state)
{
    (void)state;
    const struct chip_layout *chip = add_chip("zlg72128");
    const struct key_layout *bell = add_key(chip, "k1", "bell");
    add_key(chip, "f0", "f0")->entry_role = ENTRY_CHARACTER;
    start_keypad();
    report(bell, (struct segpanel_key_event){.action = SEGPANEL_KEY_DOWN, .modifiers = 1});
    assert_sent("press bell");
}

static void the_echo_replaces_the_digits_but_not_the_leds(void **state)
{
    (void)state;
    start_with("zlg7289", 8, true);
    view.flash = view.colons = 2;
    view.leds[0] = LED_ON;
    type("1");
    assert_int_equal(echo(false), 0x40000000);
    assert_int_equal(view.flash | view.colons, 0);
    assert_int_equal(view.leds[0], LED_ON);
}

static void a_plain_echo_shows_the_end_of_the_code_and_is_published_masked(void **state)
{
    (void)state;
    start_with("zlg7289", 8, true);
    panel.entry.mask = false;
    type("1.2");
    assert_int_equal(echo(false), 0x06805B00);
    assert_int_equal(echo(true), 0x40404000);
    type("04");
    assert_int_equal(echo(false), 0x805B3F66);
    assert_int_equal(echo(true), 0x40404040);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        keypad_test(a_code_is_one_event_and_is_then_forgotten),
        keypad_test(backspace_and_clear_edit_the_code),
        keypad_test(a_full_code_takes_no_more_and_waits_for_submit),
        keypad_test(the_longest_code_fits),
        keypad_test(with_no_submit_key_a_full_code_submits_itself),
        keypad_test(a_code_whose_length_a_reload_changes_is_ignored_until_a_pause),
        keypad_test(each_key_restarts_the_timeout),
        keypad_test(an_abandoned_code_is_gone_even_if_the_timer_is_late),
        keypad_test(a_held_key_types_once),
        keypad_test(an_entry_key_is_silent_when_held_or_lost),
        keypad_test(a_function_key_that_types_is_no_modifier),
        keypad_test(the_echo_replaces_the_digits_but_not_the_leds),
        keypad_test(a_plain_echo_shows_the_end_of_the_code_and_is_published_masked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
