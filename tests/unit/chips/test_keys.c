/* One press is one event, on every chip, polled or not. */
#include "fixture.h"

#include <stdio.h>
#include <string.h>

static const char *poll_keys(unsigned duration_ms)
{
    return poll_every(20, duration_ms);
}

/* Runs `check` on each chip that has key registers, polled and with KEY_INT. */
static void on_key_register_chips(void (*check)(const char *(*watch)(unsigned)))
{
    for (unsigned polled = 0; polled < 2; polled++) {
        const char *(*watch)(unsigned) = polled ? poll_keys : follow_key_line;
        for (enum wiring_name name = ZLG72128; name < ZLG7290; name++) {
            start(name);
            check(watch);
        }
        for (unsigned variant = 0; variant < 4; variant++) {
            start(ZLG7290);
            sim("c key-register %s", variant & 1 ? "sticky" : "clearing");
            sim("c function-codes %s", variant & 2 ? "on" : "off");
            check(watch);
        }
    }
}

static void every_key_has_its_datasheet_name(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        start(name);
        for (unsigned key = 0; key < segpanel_model_key_count(config.model); key++) {
            const char *key_name = segpanel_model_key_name(config.model, key);
            bool releases = segpanel_model_key_traits(config.model, key) & SEGPANEL_KEY_HAS_RELEASE;
            char expected[16];
            sim("c key %s down", key_name);
            snprintf(expected, sizeof expected, "+%s", key_name);
            assert_string_equal(poll_keys(100), expected);
            sim("c key %s up", key_name);
            expected[0] = '-';
            assert_string_equal(poll_keys(100), releases ? expected : "");
        }
    }
}

static void check_same_key_again(const char *(*watch)(unsigned))
{
    for (unsigned i = 0; i < 3; i++) {
        sim("c key k5 down");
        assert_string_equal(watch(600), "+k5");
        assert_false(dumped("key_int_low"));
        sim("c key k5 up");
        assert_string_equal(watch(100), "");
    }
    for (unsigned i = 0; i < 3; i++)
        sim("c key k5 tap");
    assert_string_equal(watch(2000), "+k5 +k5 +k5");
}

static void the_same_key_again_is_a_new_press(void **state)
{
    (void)state;
    on_key_register_chips(check_same_key_again);
}

static void check_modifiers(const char *(*watch)(unsigned))
{
    sim("c key f0 down");
    assert_string_equal(watch(100), "+f0");
    sim("c key k2 down");
    assert_string_equal(watch(100), "+k2/01");
    sim("c key f7 down");
    assert_string_equal(watch(100), "+f7/01");
    sim("c key f0 up");
    assert_string_equal(watch(100), "-f0/80");
    sim("c key k2 up");
    sim("c key f7 up");
    assert_string_equal(watch(100), "-f7");
    sim("c key f1 down");
    sim("c key k2 down");
    assert_string_equal(watch(100), "+f1 +k2/02");
}

static void function_keys_are_keys_and_modifiers(void **state)
{
    (void)state;
    on_key_register_chips(check_modifiers);
}

static void check_repeats(const char *(*watch)(unsigned))
{
    sim("c key k9 down");
    const char *events = watch(70000);
    assert_memory_equal(events, "+k9", 3);
    events += 3;
    for (unsigned repeat = 1; repeat <= 300; repeat++) {
        char expected[16];
        int length = snprintf(expected, sizeof expected, " k9*%u", repeat);
        assert_memory_equal(events, expected, length);
        events += length;
    }
    assert_null(strchr(events, '+'));
    sim("c key k9 up");
    watch(100);
    sim("c key k9 down");
    assert_memory_equal(watch(3000), "+k9 k9*1 k9*2", 13);
}

static void repeats_count_on_past_255(void **state)
{
    (void)state;
    on_key_register_chips(check_repeats);
}

static void check_missed_press(const char *(*watch)(unsigned))
{
    for (unsigned i = 0; i < 2; i++) {
        sim("c key k3 down");
        sim("clock advance %u", 2500 + i * 400);
        assert_memory_equal(watch(20), "+k3 k3*", 7);
        sim("c key k3 up");
        watch(20000);
    }
}

static void a_press_seen_only_as_a_repeat_is_still_one_press(void **state)
{
    (void)state;
    on_key_register_chips(check_missed_press);
}

static void the_zlg7289_reports_one_key_with_its_release(void **state)
{
    (void)state;
    for (enum wiring_name name = ZLG7289_SPI; name <= ZLG7289_GPIO; name++) {
        start(name);
        sim("c key k0 down");
        assert_string_equal(follow_key_line(3000), "+k0");
        sim("c key k0 up");
        sim("c key k63 down");
        assert_string_equal(follow_key_line(200), "-k0 +k63");
        sim("c key k63 up");
        assert_string_equal(follow_key_line(200), "-k63");
    }
}

static void the_fzh100_reports_several_keys_at_once(void **state)
{
    (void)state;
    start(FZH100_SPI);
    sim("c key k1 down");
    sim("c key k10 down");
    assert_string_equal(poll_keys(100), "+k1 +k10");
    sim("c key k1 up");
    sim("c key k4 down");
    assert_string_equal(poll_keys(100), "-k1 +k4");
}

static void a_change_asks_to_be_read_again(void **state)
{
    (void)state;
    start(FZH100_GPIO);
    read_once();
    assert_int_equal(segpanel_chip_key_recheck_us(chip), 0);
    sim("c key k2 down");
    assert_string_equal(poll_every(500, 500), "");
    assert_int_equal(segpanel_chip_key_recheck_us(chip), 10000);
    assert_string_equal(poll_every(10, 10), "+k2");
    assert_int_equal(segpanel_chip_key_recheck_us(chip), 0);
}

static void chatter_is_one_press_and_one_release_at_any_poll_rate(void **state)
{
    (void)state;
    const enum wiring_name names[] = {FZH100_SPI, FZH100_GPIO, ZLG7289_SPI, TM1637,
                                      TM1638_SPI, TM1638_GPIO, TM1628_GPIO, TM1650};
    for (size_t i = 0; i < LENGTH(names); i++) {
        start(names[i]);
        sim("c chatter 5");
        for (unsigned period = 1; period <= 50; period++) {
            sim("c key k7 down");
            assert_string_equal(poll_every(period, 150), "+k7");
            sim("c key k7 up");
            assert_string_equal(poll_every(period, 150), "-k7");
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(every_key_has_its_datasheet_name),
        CHIP_TEST(the_same_key_again_is_a_new_press),
        CHIP_TEST(function_keys_are_keys_and_modifiers),
        CHIP_TEST(repeats_count_on_past_255),
        CHIP_TEST(a_press_seen_only_as_a_repeat_is_still_one_press),
        CHIP_TEST(the_zlg7289_reports_one_key_with_its_release),
        CHIP_TEST(the_fzh100_reports_several_keys_at_once),
        CHIP_TEST(a_change_asks_to_be_read_again),
        CHIP_TEST(chatter_is_one_press_and_one_release_at_any_poll_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
