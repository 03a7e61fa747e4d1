#include "typist.h"

#include <stdlib.h>

static const struct key_layout *ok, *other, *shift;

static void start_with(const char *model)
{
    const struct chip_layout *chip = add_chip(model);

    ok = add_key(chip, "k5", "ok");
    other = add_key(chip, "k6", "k6");
    if (segpanel_model_key_find(chip->config.model, "f3") >= 0)
        shift = add_key(chip, "f3", "shift");
    start_keypad();
}

static void chip_repeat(const struct key_layout *key, uint32_t count)
{
    report(key, (struct segpanel_key_event){.action = SEGPANEL_KEY_REPEAT, .repeat = count});
}

static void down_with(const struct key_layout *key, uint8_t modifiers)
{
    report(key, (struct segpanel_key_event){.action = SEGPANEL_KEY_DOWN, .modifiers = modifiers});
}

static void a_press_is_sent_at_once(void **state)
{
    (void)state;
    start_with("fzh100");
    down(ok);
    assert_sent("press ok");
    assert_string_equal(
        last_message(),
        "key/ok {\"event_type\":\"press\",\"key\":\"ok\",\"modifiers\":[],\"repeat\":0}");
    pass_ms(999);
    up(ok);
    assert_sent("release ok");
    assert_int_equal(next_deadline_ms(), NEVER);
}

static void a_hold_is_timed_where_the_chip_has_no_repeat(void **state)
{
    (void)state;
    start_with("zlg7289");
    down(ok);
    pass_ms(999);
    assert_sent("press ok");
    pass_ms(1);
    assert_sent("long ok 1");
    pass_ms(399);
    assert_sent("repeat ok 2");
    pass_ms(1);
    up(ok);
    pass_ms(5000);
    down(ok);
    assert_sent("repeat ok 3, release ok 3, press ok");
}

static void a_late_timer_sends_no_burst(void **state)
{
    (void)state;
    start_with("zlg7289");
    down(ok);
    stall_ms(1050);
    assert_int_equal(next_deadline_ms(), 150);
    assert_int_equal(last_time_ms(), 1000);
    stall_ms(60000);
    assert_int_equal(next_deadline_ms(), 200);
    assert_sent("press ok, long ok 1, repeat ok 2");
}

static void a_long_that_was_due_precedes_the_release(void **state)
{
    (void)state;
    start_with("zlg7289");
    down(ok);
    stall_ms(1001);
    up(ok);
    assert_sent("press ok, long ok 1, release ok 1");
}

static void a_chips_first_repeat_is_long_and_no_release_is_invented(void **state)
{
    (void)state;
    start_with("zlg72128");
    down(ok);
    assert_int_equal(next_deadline_ms(), NEVER);
    pass_ms(2000);
    chip_repeat(ok, 1);
    chip_repeat(ok, 2);
    chip_repeat(ok, 4000000000);
    assert_sent("press ok, long ok 1, repeat ok 2, repeat ok 4000000000");
    down(ok);
    chip_repeat(ok, 3); /* two were missed */
    lose(ok->chip);
    assert_sent("press ok, long ok 3");
}

static void a_key_that_is_not_down_neither_releases_nor_repeats(void **state)
{
    (void)state;
    start_with("zlg7290");
    up(shift);
    chip_repeat(ok, 7);
    assert_sent("");
    down(shift);
    up(shift);
    up(shift);
    assert_sent("press shift, release shift");
}

static void an_unseen_release_is_sent_before_the_next_press(void **state)
{
    (void)state;
    start_with("fzh100");
    down(ok);
    pass_ms(500);
    down(ok);
    assert_sent("press ok, release ok, press ok");
}

static void two_quick_presses_are_a_double_and_a_third_starts_again(void **state)
{
    (void)state;
    start_with("zlg72128");
    for (int i = 0; i < 4; i++) {
        down(ok);
        pass_ms(400);
    }
    assert_sent("press ok, press ok, double ok, press ok, press ok, double ok");
}

static void a_pause_or_another_key_breaks_a_double(void **state)
{
    (void)state;
    start_with("zlg72128");
    down(ok);
    pass_ms(401);
    down(ok);
    down(other);
    down(ok);
    assert_sent("press ok, press ok, press k6, press ok");
}

static void held_keys_keep_their_own_time(void **state)
{
    (void)state;
    start_with("fzh100");
    down(other);
    pass_ms(100);
    down(ok);
    pass_ms(1100);
    assert_sent("press k6, press ok, long k6 1, long ok 1, repeat k6 2");
}

static void a_function_key_is_a_key(void **state)
{
    (void)state;
    start_with("zlg72128");
    down(shift);
    pass_ms(1200);
    up(shift);
    assert_sent("press shift, long shift 1, repeat shift 2, release shift 2");
}

static void a_modifier_is_named_and_makes_no_gesture(void **state)
{
    (void)state;
    start_with("zlg72128");
    down(shift);
    down_with(ok, 1 << 3);
    assert_int_equal(next_deadline_ms(), NEVER);
    up(shift);
    down(other);
    assert_sent("press shift, press shift+ok, release shift, press k6");
}

static void the_chips_word_on_modifiers_holds_but_only_for_this_panels_keys(void **state)
{
    (void)state;
    start_with("zlg7290");
    down_with(ok, 0xFF);
    down_with(other, 0xF7);
    assert_sent("press shift+ok, press k6");
}

static void a_modifier_reaches_across_chips(void **state)
{
    (void)state;
    const struct key_layout *far = add_key(add_chip("zlg7289"), "k0", "far");
    start_with("zlg72128");
    down(shift);
    down(far);
    pass_ms(1000);
    up(shift);
    up(far);
    assert_sent("press shift, press shift+far, long shift+far 1, release shift, release far 1");
}

static void other_panels_keys_are_ignored(void **state)
{
    (void)state;
    const struct chip_layout *elsewhere = add_chip("fzh100");
    start_with("fzh100");
    down(&(struct key_layout){.chip = ok->chip, .key = 0});
    down(&(struct key_layout){.chip = elsewhere, .key = ok->key});
    assert_sent("");
}

static void a_lost_chip_lets_go_of_its_own_keys(void **state)
{
    (void)state;
    const struct key_layout *far = add_key(add_chip("zlg7289"), "k0", "far");
    start_with("fzh100");
    down(ok);
    down(far);
    stall_ms(1000);
    lose(ok->chip);
    pass_ms(200);
    up(ok);
    assert_sent("press ok, press far, release ok, long far 1, repeat far 2");
}

static void a_hold_survives_a_reload(void **state)
{
    (void)state;
    start_with("fzh100");
    down(ok);

    struct key_layout keys[] = {*ok, *other};
    struct panel_layout reloaded = panel;
    reloaded.keys = keys;
    reload(&reloaded);
    panel.keys[0].name = "freed";
    up(&keys[0]);
    assert_sent("press ok, release ok");
}

static void assert_types(const struct key_layout *key, const char *expected)
{
    json_t *types = key_event_types(key);
    char *text = json_dumps(types, JSON_COMPACT);

    assert_string_equal(text, expected);
    free(text);
    json_decref(types);
}

static void keys_offer_what_their_chip_can_detect(void **state)
{
    (void)state;
    const char *all = "[\"press\",\"release\",\"repeat\",\"long\",\"double\"]";
    struct key_layout *key = add_key(add_chip("zlg7289"), "k0", "k0");
    start_with("zlg72128");
    assert_types(ok, "[\"press\",\"repeat\",\"long\",\"double\"]");
    assert_types(shift, all);
    assert_types(key, all);
    key->entry_role = ENTRY_SUBMIT;
    assert_types(key, "[]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        keypad_test(a_press_is_sent_at_once),
        keypad_test(a_hold_is_timed_where_the_chip_has_no_repeat),
        keypad_test(a_late_timer_sends_no_burst),
        keypad_test(a_long_that_was_due_precedes_the_release),
        keypad_test(a_chips_first_repeat_is_long_and_no_release_is_invented),
        keypad_test(a_key_that_is_not_down_neither_releases_nor_repeats),
        keypad_test(an_unseen_release_is_sent_before_the_next_press),
        keypad_test(two_quick_presses_are_a_double_and_a_third_starts_again),
        keypad_test(a_pause_or_another_key_breaks_a_double),
        keypad_test(held_keys_keep_their_own_time),
        keypad_test(a_function_key_is_a_key),
        keypad_test(a_modifier_is_named_and_makes_no_gesture),
        keypad_test(the_chips_word_on_modifiers_holds_but_only_for_this_panels_keys),
        keypad_test(a_modifier_reaches_across_chips),
        keypad_test(other_panels_keys_are_ignored),
        keypad_test(a_lost_chip_lets_go_of_its_own_keys),
        keypad_test(a_hold_survives_a_reload),
        keypad_test(keys_offer_what_their_chip_can_detect),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
