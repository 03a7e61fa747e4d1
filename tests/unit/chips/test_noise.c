/* A data line that floats or sticks is a fault, and never a key. */
#include "fixture.h"

static int try_read(void)
{
    struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
    return segpanel_chip_read_keys(chip, events, &error);
}

static void a_floating_line_gives_no_keys_and_stays_a_fault(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < FIRST_WITHOUT_KEYS; name++) {
        start(name);
        sim("c float on");
        bool has_failed = false;
        for (unsigned i = 0; i < 2000; i++) {
            int result = try_read();
            has_failed |= result != 0;
            assert_int_equal(result, has_failed ? -EPROTO : 0);
        }
        assert_true(has_failed);
        assert_says("pull-up");
    }
}

static void noise_that_comes_and_goes_neither_adds_nor_loses_a_press(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < FIRST_WITHOUT_KEYS; name++) {
        start(name);
        bool releases = segpanel_model_key_traits(config.model, 0) & SEGPANEL_KEY_HAS_RELEASE;
        for (unsigned i = 0; i < 100; i++) {
            sim("c float on");
            assert_true(try_read() <= 0);
            sim("c float off");
            sim("c key k4 down");
            assert_string_equal(poll_every(30, 90), "+k4");
            sim("c key k4 up");
            assert_string_equal(poll_every(30, 90), releases ? "-k4" : "");
        }
    }
}

static void a_key_held_through_noise_is_not_pressed_twice(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < FIRST_WITHOUT_KEYS; name++) {
        start(name);
        sim("c key k4 down");
        assert_string_equal(poll_every(20, 100), "+k4");
        sim("c float on");
        for (unsigned i = 0; i < 10; i++)
            assert_true(try_read() <= 0);
        sim("c float off");
        assert_string_equal(poll_every(20, 100), "");
    }
}

static void an_unplugged_chip_gives_no_keys(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < FIRST_WITHOUT_KEYS; name++) {
        start(name);
        sim("c power off");
        int expected = config.bus == SEGPANEL_BUS_I2C || name == TM1637 ? -ENXIO : -EPROTO;
        /* A ZLG7289's "no key" is what a pull-up says too. */
        bool is_silent = config.model == segpanel_model_find("zlg7289");
        assert_int_equal(try_read(), is_silent ? 0 : expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(a_floating_line_gives_no_keys_and_stays_a_fault),
        CHIP_TEST(noise_that_comes_and_goes_neither_adds_nor_loses_a_press),
        CHIP_TEST(a_key_held_through_noise_is_not_pressed_twice),
        CHIP_TEST(an_unplugged_chip_gives_no_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
