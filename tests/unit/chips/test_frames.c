/* Frames: what they cost, in what order they go, and how a refresh heals. */
#include "fixture.h"

#include <string.h>

static void show(const struct segpanel_frame *frame)
{
    assert_ok(segpanel_chip_show(chip, frame, &error));
}

static struct segpanel_frame start_lit(enum wiring_name name)
{
    start(name);
    struct segpanel_frame frame = pattern(1);
    show(&frame);
    wire();
    return frame;
}

static void every_wiring_shows_any_frame_between_key_reads(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        start(name);
        for (unsigned seed = 0; seed < 40; seed++) {
            struct segpanel_frame frame = pattern(seed);
            show(&frame);
            assert_lit(&frame);
            assert_string_equal(read_once(), "");
        }
    }
}

static void a_changed_digit_is_one_write_and_no_change_is_none(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        struct segpanel_frame frame = start_lit(name);
        assert_sends(segpanel_chip_show(chip, &frame, &error), "");
        for (unsigned digit = 0; digit < segpanel_config_digits(&config); digit++) {
            int writes = dumped("writes");
            frame.digits[digit] ^= 0x49;
            show(&frame);
            assert_lit(&frame);
            assert_int_equal(dumped("writes"), writes + 1);
        }
    }
}

static void that_write_is_the_smallest(void **state)
{
    (void)state;
    const char *const smallest[WIRING_COUNT] = {
        [ZLG72128] = "W 12 06",     [ZLG72128B_SPI] = "[49 06]", [ZLG7290] = "W 12 60",
        [ZLG7289_GPIO] = "[92 30]", [FZH100_SPI] = "[C4 06]",    [FZH100_ANODE] = "[C2 04 00 04]",
        [TM1637] = "[C2 06]",       [TM1638_GPIO] = "[C4 06]",   [TM1628_SPI] = "[C4 06]",
        [TM1650] = "[6C 06]",       [HT16K33] = "W 04 06",       [MAX7219_SPI] = "[03 30]",
    };
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        if (!smallest[name])
            continue;
        start(name);
        show(&(struct segpanel_frame){0});
        struct segpanel_frame frame = {.digits = {[2] = 0x06}};
        assert_sends(segpanel_chip_show(chip, &frame, &error), smallest[name]);
    }
}

static void what_the_chip_lacks_is_left_out(void **state)
{
    (void)state;
    struct segpanel_frame frame = start_lit(ZLG7289_SPI);
    frame.digits[0] |= 0xFF00;
    frame.digits[8] = 0xFF;
    frame.flash = 0xFF00;
    frame.flash_on_ms = 300;
    frame.dimming = 3;
    assert_sends(segpanel_chip_show(chip, &frame, &error), "");
}

static void flashing_and_dimming_follow_the_frame(void **state)
{
    (void)state;
    struct segpanel_frame frame = start_lit(ZLG72128);
    frame.flash = 0x801;
    frame.flash_on_ms = 300;
    assert_sends(segpanel_chip_show(chip, &frame, &error), "W 0B 37; W 0E 08 01");
    frame = start_lit(FZH100_SPI);
    for (frame.dimming = 0; frame.dimming < 10; frame.dimming++) {
        show(&frame);
        assert_int_equal(dumped("brightness"), frame.dimming < 8 ? 7 - frame.dimming : 0);
    }
}

static void dimming_never_lights_the_random_ram_of_a_chip_that_lost_power(void **state)
{
    (void)state;
    for (enum wiring_name name = FZH100_SPI; name < WIRING_COUNT; name++) {
        struct segpanel_frame frame = start_lit(name);
        sim("c brownout");
        sim("clock advance 1000");
        frame.dimming = 2;
        show(&frame);
        if (dumped("on"))
            assert_lit(&frame);
    }
}

static void a_refresh_heals_without_flicker(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        struct segpanel_frame frame = start_lit(name);
        int timing = dumped("flash_timing"), brightness = dumped("brightness");
        for (unsigned seed = 0; seed < 20; seed++) {
            if (seed % 4 == 1)
                sim("c brownout");
            if (seed % 4 > 1)
                sim("c scramble %u", seed);
            sim("clock advance 1000");
            int flickers = dumped("flickers");
            segpanel_chip_invalidate(chip);
            show(&frame);
            assert_lit(&frame);
            assert_false(dumped("flash") || dumped("blank"));
            assert_int_equal(dumped("flash_timing"), timing);
            assert_int_equal(dumped("brightness"), brightness);
            assert_int_equal(dumped("flickers"), flickers);
        }
    }
}

static void a_write_delay_does_not_hold_the_fzh100_dark(void **state)
{
    (void)state;
    start_wired(&(struct wiring){"fzh100", {.device = "/dev/spidev0.0", .write_delay_us = 200000}});
    struct segpanel_frame frame = pattern(1);
    show(&frame);
    int flickers = dumped("flickers");
    segpanel_chip_invalidate(chip);
    show(&frame);
    assert_int_equal(dumped("flickers"), flickers);
}

static void a_change_goes_before_the_rest_of_a_refresh(void **state)
{
    (void)state;
    struct segpanel_frame frame = start_lit(ZLG7290);
    segpanel_chip_invalidate(chip);
    assert_int_equal(segpanel_chip_step(chip, &error), 1);
    frame.digits[6] = 0x3F;
    segpanel_chip_stage(chip, &frame);
    assert_sends(segpanel_chip_step(chip, &error), "W 16 FC");
}

/* Returns the bus time of the next step. */
static int timed_step(int *more)
{
    int before_us = dumped("bus_us");
    *more = segpanel_chip_step(chip, &error);
    assert_ok(*more);
    return dumped("bus_us") - before_us;
}

/* The worst case: the change comes just as a step of the refresh, after a key read, has begun. */
static void a_change_at_any_point_of_a_refresh_is_lit_within_12_ms(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        for (int steps = 1, refreshing = 1; refreshing; steps++) {
            struct segpanel_frame frame = start_lit(name);
            int waited_us = 0, more;
            segpanel_chip_invalidate(chip);
            for (int step = 0; step < steps; step++) {
                read_once();
                waited_us = timed_step(&refreshing);
                assert_false(segpanel_chip_changes_pending(chip));
            }
            frame.digits[3] ^= 0x11;
            segpanel_chip_stage(chip, &frame);
            assert_true(segpanel_chip_changes_pending(chip));
            waited_us += timed_step(&more);
            assert_false(segpanel_chip_changes_pending(chip));
            assert_lit(&frame);
            assert_in_range(waited_us, 0, 12000);
        }
    }
}

static void a_refresh_begun_again_lights_no_random_ram(void **state)
{
    (void)state;
    for (enum wiring_name name = FZH100_SPI; name < WIRING_COUNT; name++) {
        for (int steps = 1, refreshing = 1; refreshing; steps++) {
            struct segpanel_frame frame = start_lit(name);
            segpanel_chip_invalidate(chip);
            for (int step = 0; step < steps; step++)
                timed_step(&refreshing);
            sim("c brownout");
            sim("clock advance 1000");
            segpanel_chip_invalidate(chip);
            for (int more = 1; more && !dumped("on");)
                timed_step(&more);
            assert_lit(&frame);
        }
    }
}

static uint32_t next_random(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return *seed >> 16;
}

/* A refresh must heal, and light no random memory, whatever comes between its steps. */
static void changes_and_key_reads_during_a_refresh_do_not_spoil_it(void **state)
{
    (void)state;
    uint32_t seed = 1;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        struct segpanel_frame frame = start_lit(name);
        unsigned steps = segpanel_model_brightness_steps(config.model);
        for (unsigned round = 0; round < 30; round++) {
            sim(round % 2 ? "c brownout" : "c scramble %u", round);
            sim("clock advance 1000");
            segpanel_chip_invalidate(chip);
            bool is_on = dumped("on");
            for (int more = 1; more;) {
                uint32_t choice = next_random(&seed) % 16;
                unsigned digit = next_random(&seed) % segpanel_config_digits(&config);
                if (choice < 5)
                    frame.digits[digit] = pattern(next_random(&seed)).digits[digit];
                if (choice == 5 && steps)
                    frame.dimming = next_random(&seed) % steps;
                if (choice == 6 && next_random(&seed) % 4 == 0)
                    segpanel_chip_invalidate(chip);
                if (choice == 7)
                    read_once();
                segpanel_chip_stage(chip, &frame);
                timed_step(&more);
                if (round % 2 && !is_on && dumped("on") && !segpanel_chip_changes_pending(chip))
                    assert_lit(&frame);
            }
            assert_lit(&frame);
            assert_int_equal(dumped("brightness"), steps ? steps - 1 - frame.dimming : 0);
        }
    }
}

static void a_busy_digit_starves_neither_the_others_nor_a_refresh(void **state)
{
    (void)state;
    struct segpanel_frame frame = start_lit(ZLG7290);
    sim("c scramble 7");
    segpanel_chip_invalidate(chip);
    frame.digits[7] = 0x3F;
    for (unsigned step = 1; step <= 200; step++) {
        frame.digits[0] = step;
        segpanel_chip_stage(chip, &frame);
        assert_ok(segpanel_chip_step(chip, &error));
        if (step == 2)
            assert_non_null(strstr(wire(), "W 17 FC"));
    }
    assert_lit(&frame);
}

static void after_a_failed_write_everything_is_written(void **state)
{
    (void)state;
    const enum wiring_name acknowledging[] = {ZLG72128, ZLG72128B, ZLG7290,
                                              TM1637,   TM1650,    HT16K33};
    for (size_t i = 0; i < LENGTH(acknowledging); i++) {
        struct segpanel_frame frame = start_lit(acknowledging[i]);
        sim("c power off");
        frame.digits[1] ^= 1;
        assert_int_equal(segpanel_chip_show(chip, &frame, &error), -ENXIO);
        sim("c power on");
        sim("clock advance 1000");
        show(&frame);
        assert_lit(&frame);
    }
}

static void a_chip_needs_no_reset_before_its_first_frame(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        start(name);
        segpanel_chip_close(chip);
        /* A new simulated chip: one that has had a fault reports fewer violations. */
        segpanel_sim_detach(board, "c");
        assert_ok(segpanel_sim_attach(board, "c", &config, &error));
        assert_ok(segpanel_chip_open(board, &config, &chip, &error));
        struct segpanel_frame frame = pattern(3);
        show(&frame);
        assert_lit(&frame);
    }
}

static void a_rest_is_reported_only_where_it_takes_time(void **state)
{
    (void)state;
    start_wired(&(struct wiring){"zlg7290", {.device = "/dev/i2c-1", .write_delay_us = 40000}});
    assert_ok(segpanel_chip_step(chip, &error));
    assert_int_equal(segpanel_chip_rest_us(chip), 0);
    sim("c pace 32000");
    assert_int_equal(segpanel_chip_rest_us(chip), 40000);
    sim("clock advance 40");
    assert_int_equal(segpanel_chip_rest_us(chip), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(every_wiring_shows_any_frame_between_key_reads),
        CHIP_TEST(a_changed_digit_is_one_write_and_no_change_is_none),
        CHIP_TEST(that_write_is_the_smallest),
        CHIP_TEST(what_the_chip_lacks_is_left_out),
        CHIP_TEST(flashing_and_dimming_follow_the_frame),
        CHIP_TEST(dimming_never_lights_the_random_ram_of_a_chip_that_lost_power),
        CHIP_TEST(a_refresh_heals_without_flicker),
        CHIP_TEST(a_write_delay_does_not_hold_the_fzh100_dark),
        CHIP_TEST(a_change_goes_before_the_rest_of_a_refresh),
        CHIP_TEST(a_change_at_any_point_of_a_refresh_is_lit_within_12_ms),
        CHIP_TEST(a_refresh_begun_again_lights_no_random_ram),
        CHIP_TEST(changes_and_key_reads_during_a_refresh_do_not_spoil_it),
        CHIP_TEST(a_busy_digit_starves_neither_the_others_nor_a_refresh),
        CHIP_TEST(after_a_failed_write_everything_is_written),
        CHIP_TEST(a_chip_needs_no_reset_before_its_first_frame),
        CHIP_TEST(a_rest_is_reported_only_where_it_takes_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
