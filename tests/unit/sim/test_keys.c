#include "fixture.h"

#include <errno.h>
#include <stdio.h>
#include <sys/timerfd.h>

#define ZLG7289_WITH_KEY_INT                                                                       \
    ((struct segpanel_config){.device = "/dev/spidev0.0", .key_int = "KEY"})

enum {
    PATIENCE_MS = 60000
};

static int64_t timer_left_ms(void)
{
    struct itimerspec setting;
    assert_int_equal(timerfd_gettime(fixture.key_int->edge_fd, &setting), 0);
    return (int64_t)setting.it_value.tv_sec * 1000 + (setting.it_value.tv_nsec + 999999) / 1000000;
}

static void both_edges_are_reported_until_the_line_is_read(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    assert_false(has_edge(0));
    sim("chip key k1 down");
    assert_true(has_edge(0));
    assert_true(key_int_is_low());
    assert_false(has_edge(0));
    i2c_read(0x01, 1);
    assert_true(has_edge(0));
}

static void a_shared_line_is_low_while_any_chip_pulls_it(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    attach_another("other", "zlg7290", ON_I2C);
    sim("chip key k1 down");
    assert_true(key_int_is_low());
    sim("other key k1 down");
    i2c_read(0x01, 1);
    assert_false(has_edge(0));
    assert_true(key_int_is_low());
    segpanel_sim_detach(fixture.board, "other");
    assert_true(has_edge(0));
    assert_false(key_int_is_low());
}

static void a_held_key_repeats_after_2_s_and_then_every_200_ms(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip key k2 down");
    assert_string_equal(i2c_read(0x01, 2), "02 00");
    sim("clock advance 1999");
    assert_false(key_int_is_low());
    sim("clock advance 1");
    assert_true(has_edge(0));
    assert_string_equal(i2c_read(0x01, 2), "02 01");
    sim("clock advance 199");
    assert_false(key_int_is_low());
    sim("clock advance 1");
    assert_string_equal(i2c_read(0x01, 2), "02 02");
    for (int i = 0; i < 2; i++) {
        sim("clock advance 60000");
        assert_string_equal(i2c_read(0x00, 3), "01 02 FF");
    }
    sim("chip key k2 up");
    sim("clock advance 60000");
    assert_false(key_int_is_low());
}

static void on_the_real_clock_a_repeat_wakes_the_host_and_idleness_does_not(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip key k2 down");
    i2c_read(0x01, 1);
    sim("clock advance 1980");
    assert_false(key_int_is_low());
    assert_int_equal(timer_left_ms(), 0);
    sim("clock real");
    assert_true(has_edge(PATIENCE_MS));
    assert_true(key_int_is_low());
    sim("chip key k2 up");
    i2c_read(0x01, 1);
    assert_false(key_int_is_low());
    assert_int_equal(timer_left_ms(), 0);
    assert_false(has_edge(0));
}

static void an_unread_press_is_overwritten(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip key k1 down");
    sim("chip key k2 down");
    assert_string_equal(i2c_read(0x01, 1), "02");
    assert_false(key_int_is_low());
    assert_dump("keys_reported", "1");
}

static void latched_taps_follow_each_other_as_they_are_read(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip key k1 tap");
    sim("chip key k1 tap");
    sim("clock advance 60000");
    assert_dump("taps_waiting", "2");
    for (int i = 0; i < 2; i++) {
        assert_true(has_edge(0));
        assert_true(key_int_is_low());
        assert_string_equal(i2c_read(0x00, 4), "01 01 00 FF");
    }
    assert_false(key_int_is_low());
    assert_dump("keys_reported", "2");
    assert_dump("taps_waiting", "0");
}

static void a_function_tap_leaves_the_host_time_to_read_again(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip key k1 tap");
    sim("chip key f2 tap");
    for (int phase = 0; phase < 3; phase++) {
        for (int read = 0; read < 7; read++) {
            if (read == 4)
                i2c_read(0x01, 1); /* reads count only once KEY_INT is released */
            assert_string_equal(i2c_read(0x03, 1), phase == 1 ? "FB" : "FF");
        }
    }

    sim("chip key k1 tap");
    sim("chip key f2 tap");
    static const char *const hasty_reads[] = {"01 00 FF", "00 00 FB", "00 00 FF"};
    for (size_t i = 0; i < COUNT(hasty_reads); i++) {
        assert_true(key_int_is_low());
        assert_string_equal(i2c_read(0x01, 3), hasty_reads[i]);
        sim("clock advance 249");
        assert_false(key_int_is_low());
        sim("clock advance 1");
    }
    assert_dump("keys_reported", "4");
}

static void a_tap_survives_another_key_and_a_brownout(void **state)
{
    (void)state;
    attach("zlg72128b", ON_I2C);
    sim("chip key k1 tap");
    sim("chip key k2 down");
    assert_string_equal(i2c_read(0x00, 2), "01 02");
    sim("chip brownout");
    assert_string_equal(i2c_read(0x00, 2), "01 01");
    assert_string_equal(i2c_read(0x00, 2), "00 00");
}

static void the_tap_queue_is_bounded_and_keeps_its_order(void **state)
{
    (void)state;
    char text[32];
    attach("zlg72128", ON_I2C);
    for (int i = 0; i < 1024; i++) {
        snprintf(text, sizeof text, "chip key k%d tap", i % 23 + 1);
        sim(text);
    }
    assert_int_equal(segpanel_sim_command(fixture.board, text, NULL, NULL), -ENOBUFS);
    for (int i = 0; i < 1024; i++) {
        snprintf(text, sizeof text, "%02X", i % 23 + 1);
        assert_string_equal(i2c_read(0x01, 1), text);
    }
}

static void a_polled_tap_lasts_three_reads_over_25_ms(void **state)
{
    (void)state;
    attach("fzh100", ON_SPI);
    sim("chip key k1 tap");
    sim("chip key k1 tap");
    sim("clock advance 60000");
    for (int i = 0; i < 12; i++) {
        assert_string_equal(frame("42", 1), i / 3 % 2 ? "00" : "80");
        sim("clock advance 20");
    }
    assert_dump("keys_reported", "2");
}

static void a_tap_ends_once_a_debouncing_host_falls_quiet(void **state)
{
    (void)state;
    attach("zlg7289", ZLG7289_WITH_KEY_INT);
    sim("chip key k7 tap");
    sim("chip key k8 tap");
    static const char *const replies[] = {"07", "FF", "08", "FF"};
    for (size_t i = 0; i < COUNT(replies); i++) {
        assert_true(has_edge(0));
        assert_int_equal(key_int_is_low(), i % 2 == 0);
        assert_string_equal(frame("15", 1), replies[i]);
        if (i < 2)
            sim("clock advance 10");
        for (int read = 0; i >= 2 && read < 2; read++)
            frame("15", 1);
        assert_string_equal(frame("15", 1), replies[i]);
        sim("clock advance 39");
        assert_false(has_edge(0));
        sim("clock advance 1");
    }
    assert_false(has_edge(0));
}

static void a_tap_outlasts_a_slow_burst_of_reads(void **state)
{
    (void)state;
    attach("zlg7289", ON_GPIO);
    sim("chip key k7 tap");
    for (int read = 0; read <= 8; read++) {
        assert_string_equal(frame("15", 1), read < 8 ? "07" : "FF");
        sim("clock advance 30");
    }
}

static void a_bit_banged_matrix_allows_a_stalled_host_one_more_read_of_a_press(void **state)
{
    (void)state;
    attach("tm1638", ON_GPIO);
    sim("chip key k17 tap");
    static const char *const pauses[] = {"clock advance 30", "clock advance 200",
                                         "clock advance 40"};
    for (size_t i = 0; i < COUNT(pauses); i++) {
        assert_string_equal(lsb_frame("42", 1), "01");
        sim(pauses[i]);
    }
    assert_string_equal(lsb_frame("42", 1), "00");
}

static void a_patient_tap_lasts_four_reads_however_long_the_host_is_quiet(void **state)
{
    (void)state;
    attach("fzh100", ON_SPI);
    sim("chip taps patient");
    sim("chip brownout");
    sim("chip key k1 tap");
    sim("chip key k1 tap");
    for (int i = 0; i < 16; i++) {
        assert_string_equal(frame("42", 1), i / 4 % 2 ? "00" : "80");
        sim("clock advance 60000");
    }
    assert_dump("keys_reported", "2");
}

static void a_patient_zlg7289_waits_for_reads_of_a_press_but_not_of_its_release(void **state)
{
    (void)state;
    attach("zlg7289", ZLG7289_WITH_KEY_INT);
    sim("chip taps patient");
    sim("chip key k7 tap");
    sim("chip key k8 tap");
    for (int read = 0; read <= 9; read++) {
        assert_string_equal(frame("15", 1), read < 9 ? "07" : "FF");
        sim("clock advance 60000");
    }
    assert_string_equal(frame("15", 1), "08");
}

static void a_tap_that_was_read_once_ends_by_itself(void **state)
{
    (void)state;
    attach("zlg7289", ZLG7289_WITH_KEY_INT);
    sim("chip key k7 tap");
    frame("15", 1);
    sim("clock advance 249");
    assert_true(key_int_is_low());
    sim("clock real");
    assert_true(has_edge(PATIENCE_MS));
    assert_false(key_int_is_low());
    frame("15", 1);
    assert_int_equal(timer_left_ms(), 0);
}

static void chatter_reaches_the_host_of_an_fzh100(void **state)
{
    (void)state;
    attach("fzh100", ON_SPI);
    sim("chip chatter 4");
    static const char *const readings[] = {"80", "00", "80", "00", "80", "80"};
    sim("chip key k1 down");
    for (size_t i = 0; i < COUNT(readings); i++) {
        assert_string_equal(frame("42", 1), readings[i]);
        sim("clock advance 1");
    }
    sim("chip key k1 up");
    sim("clock advance 1");
    assert_string_equal(frame("42", 1), "80");
    sim("clock advance 4");
    assert_string_equal(frame("42", 1), "00");
    assert_dump("keys_reported", "1");
}

static void a_chip_that_debounces_waits_for_the_chatter_to_end(void **state)
{
    (void)state;
    attach("zlg72128", ON_I2C);
    sim("chip chatter 5");
    sim("chip key k1 down");
    sim("clock advance 4");
    assert_false(key_int_is_low());
    sim("clock advance 1");
    assert_true(has_edge(0));
    assert_string_equal(i2c_read(0x01, 1), "01");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(both_edges_are_reported_until_the_line_is_read),
        FIXTURE_TEST(a_shared_line_is_low_while_any_chip_pulls_it),
        FIXTURE_TEST(a_held_key_repeats_after_2_s_and_then_every_200_ms),
        FIXTURE_TEST(on_the_real_clock_a_repeat_wakes_the_host_and_idleness_does_not),
        FIXTURE_TEST(an_unread_press_is_overwritten),
        FIXTURE_TEST(latched_taps_follow_each_other_as_they_are_read),
        FIXTURE_TEST(a_function_tap_leaves_the_host_time_to_read_again),
        FIXTURE_TEST(a_tap_survives_another_key_and_a_brownout),
        FIXTURE_TEST(the_tap_queue_is_bounded_and_keeps_its_order),
        FIXTURE_TEST(a_polled_tap_lasts_three_reads_over_25_ms),
        FIXTURE_TEST(a_tap_ends_once_a_debouncing_host_falls_quiet),
        FIXTURE_TEST(a_tap_outlasts_a_slow_burst_of_reads),
        FIXTURE_TEST(a_bit_banged_matrix_allows_a_stalled_host_one_more_read_of_a_press),
        FIXTURE_TEST(a_patient_tap_lasts_four_reads_however_long_the_host_is_quiet),
        FIXTURE_TEST(a_patient_zlg7289_waits_for_reads_of_a_press_but_not_of_its_release),
        FIXTURE_TEST(a_tap_that_was_read_once_ends_by_itself),
        FIXTURE_TEST(chatter_reaches_the_host_of_an_fzh100),
        FIXTURE_TEST(a_chip_that_debounces_waits_for_the_chatter_to_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
