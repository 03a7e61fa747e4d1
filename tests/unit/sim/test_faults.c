#include "fixture.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define DARK "[0,0,0,0,0,0,0,0,0,0,0,0]"
#define SHOWS_ONE "[6,0,0,0,0,0,0,0,0,0,0,0]"

static void attach_lit(void)
{
    attach("zlg72128", ON_I2C);
    i2c_write("10 06");
}

static int64_t real_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static void an_unplugged_chip_is_silent_and_comes_back_blank(void **state)
{
    (void)state;
    attach_lit();
    sim("chip power on");
    assert_dump("lit", SHOWS_ONE);
    sim("chip key k1 down");
    sim("chip power off");
    assert_false(key_int_is_low());
    assert_int_equal(try_write("10 06"), -ENXIO);
    sim("chip power on");
    assert_dump("lit", DARK);
    assert_string_equal(i2c_read(0x00, 2), "00 00");
}

static void a_brownout_is_not_the_hosts_flicker(void **state)
{
    (void)state;
    attach_lit();
    i2c_write("0B 00");
    sim("chip brownout");
    assert_dump("lit", DARK);
    assert_dump("flash_timing", "119");
    assert_dump("flickers", "0");
}

static void a_scramble_follows_its_seed(void **state)
{
    (void)state;
    static const char *const models[] = {"zlg72128", "zlg72128b", "zlg7290", "zlg7289", "fzh100"};
    for (size_t i = 0; i < COUNT(models); i++) {
        const char *setting = i == 4 ? "brightness" : "flash";
        char ram[80];
        attach(models[i], i < 3 ? ON_I2C : ON_SPI);
        sim("chip scramble 1");
        assert_string_not_equal(reply_member("chip dump", setting), "0");
        snprintf(ram, sizeof ram, "%s", reply_member("chip dump", "ram"));
        sim("chip scramble 2");
        assert_string_not_equal(reply_member("chip dump", "ram"), ram);
        sim("chip scramble 1");
        assert_dump("ram", ram);
    }
}

static void a_refusing_chip_keeps_its_state(void **state)
{
    (void)state;
    attach_lit();
    sim("chip refuse on");
    assert_int_equal(try_write("10 3F"), -ENXIO);
    assert_dump("lit", SHOWS_ONE);
    sim("chip refuse off");
    assert_string_equal(i2c_read(0x10, 1), "06");
}

static void a_silent_serial_chip_reads_high(void **state)
{
    (void)state;
    for (int i = 0; i < 4; i++) {
        attach("fzh100", i & 1 ? ON_GPIO : ON_SPI);
        sim(i & 2 ? "chip power off" : "chip refuse on");
        assert_string_equal(frame("42", 5), "FF FF FF FF FF");
        frame("01", 0);
        assert_dump("writes", "0");
    }
}

static void a_floating_line_reads_noise_and_loses_no_tap(void **state)
{
    (void)state;
    attach_lit();
    sim("chip key k3 tap");
    sim("chip float on");
    assert_string_not_equal(i2c_read(0x00, 4), "01 03 00 FF");
    sim("chip float off");
    assert_string_equal(i2c_read(0x00, 4), "01 03 00 FF");

    attach("fzh100", ON_GPIO);
    sim("chip key k1 tap");
    sim("chip float on");
    assert_string_not_equal(frame("42", 5), "80 00 00 00 00");
    sim("clock advance 1000");
    sim("chip float off");
    assert_string_equal(frame("42", 5), "80 00 00 00 00");
}

static void key_int_sticks_or_goes_mute(void **state)
{
    (void)state;
    attach_lit();
    sim("chip key-int stuck");
    assert_true(has_edge(0));
    i2c_read(0x00, 4);
    assert_true(key_int_is_low());
    sim("chip key-int normal");
    assert_false(key_int_is_low());
    sim("chip key-int mute");
    sim("chip key k1 down");
    assert_false(has_edge(0));
    assert_true(key_int_is_low());
}

static void a_timeout_blocks_and_fails_on_every_bus(void **state)
{
    (void)state;
    attach_lit();
    sim("chip timeout 20");
    int64_t start = real_us();
    assert_int_equal(try_write("10 3F"), -ETIMEDOUT);
    assert_true(real_us() - start >= 20000);
    assert_dump("blocked", "false");
    assert_dump("lit", SHOWS_ONE);

    attach("zlg7289", ON_SPI);
    sim("chip timeout 1");
    struct spi_step step = {SPI_WRITE, 0xBF, 0};
    assert_int_equal(fixture.spi->transfer(fixture.spi, &step, 1, NULL), -ETIMEDOUT);

    attach("zlg7289", ON_GPIO);
    sim("chip timeout 1");
    assert_int_equal(fixture.cs->set(fixture.cs, GPIO_OUTPUT_LOW, NULL), -ETIMEDOUT);
    sim("chip timeout off");
    frame("BF", 0);
    assert_dump("test", "true");
}

static void *write_in_background(void *result)
{
    *(int *)result = fixture.i2c->write(fixture.i2c, 0x10, &(uint8_t){0x3F}, 1, NULL);
    return NULL;
}

static void a_blocked_access_leaves_the_board_free_and_can_be_ended(void **state)
{
    (void)state;
    for (int by_detaching = 0; by_detaching <= 1; by_detaching++) {
        attach_lit();
        sim("chip timeout 86400000");
        int result = 0;
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, write_in_background, &result), 0);
        while (strcmp(reply_member("chip dump", "blocked"), "true") != 0)
            sched_yield();
        if (by_detaching)
            segpanel_sim_detach(fixture.board, "chip");
        else
            sim("chip timeout off");
        pthread_join(thread, NULL);
        assert_int_equal(result, -ETIMEDOUT);
    }
    fixture.config.model = NULL;
}

static void an_unpaced_bus_skips_time_and_a_paced_one_takes_it(void **state)
{
    (void)state;
    attach_lit();
    int64_t before = fixture.clock->now_us(fixture.clock);
    assert_false(fixture.clock->sleeps_take_time(fixture.clock));
    pause_us(3600000000U);
    assert_true(fixture.clock->now_us(fixture.clock) - before == INT64_C(3600000000));

    sim("chip pace 1000");
    assert_true(fixture.clock->sleeps_take_time(fixture.clock));
    before = fixture.clock->now_us(fixture.clock);
    int64_t start = real_us();
    i2c_write("10 3F"); /* 27 bits, and the fixture's 5 ms */
    assert_true(real_us() - start >= 32000);
    assert_int_equal(fixture.clock->now_us(fixture.clock) - before, 32000);
    sim("chip pace off");
    assert_false(fixture.clock->sleeps_take_time(fixture.clock));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(an_unplugged_chip_is_silent_and_comes_back_blank),
        FIXTURE_TEST(a_brownout_is_not_the_hosts_flicker),
        FIXTURE_TEST(a_scramble_follows_its_seed),
        FIXTURE_TEST(a_refusing_chip_keeps_its_state),
        FIXTURE_TEST(a_silent_serial_chip_reads_high),
        FIXTURE_TEST(a_floating_line_reads_noise_and_loses_no_tap),
        FIXTURE_TEST(key_int_sticks_or_goes_mute),
        FIXTURE_TEST(a_timeout_blocks_and_fails_on_every_bus),
        FIXTURE_TEST(a_blocked_access_leaves_the_board_free_and_can_be_ended),
        FIXTURE_TEST(an_unpaced_bus_skips_time_and_a_paced_one_takes_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
