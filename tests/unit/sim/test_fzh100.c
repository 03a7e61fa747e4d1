/* The chip takes its lowest bit first, so the bytes here are those of the datasheet reversed. */
#include "fixture.h"
#include "sim/board.h"

#include <stdio.h>

#define ZERO_ALL_RAM "03 00 00 00 00 00 00 00 00 00 00 00 00 00 00"

static void start(struct segpanel_config config, const char *mode)
{
    attach("fzh100", config);
    frame(mode, 0);
    frame("02", 0);
    frame(ZERO_ALL_RAM, 0);
    frame("F1", 0);
}

static void it_powers_up_dark_with_the_same_noise_in_ram(void **state)
{
    (void)state;
    char noise[80];
    attach("fzh100", ON_SPI);
    assert_dump("lit", "[0,0,0,0,0,0,0]");
    snprintf(noise, sizeof noise, "%s", reply_member("chip dump", "ram"));
    assert_string_not_equal(noise, "[0,0,0,0,0,0,0,0,0,0,0,0,0,0]");
    attach("fzh100", ON_SPI);
    assert_dump("ram", noise);
    frame("03 00 00", 0);
    frame("F1", 0);
    assert_violation("display turned on before all of its RAM was written");
    start(ON_SPI, "C0");
    frame("00", 0);
    frame("F1", 0);
    assert_violation("display turned on before all of its RAM was written");
}

static void addresses_advance_or_stay(void **state)
{
    (void)state;
    start(ON_SPI, "C0");
    reply_member("chip log", "wire");
    frame("03 FC 00", 0);
    frame("22", 0);
    frame("43 60", 0);
    assert_dump("lit", "[63,6,0,0,0,0,0]");
    assert_log("[\"[C0 3F 00]\",\"[44]\",\"[C2 06]\"]");
    frame("43 00 00", 0);
    assert_violation("several bytes written to a fixed address");
}

static void control_dims_and_switches_off(void **state)
{
    (void)state;
    start(ON_SPI, "C0");
    frame("03 FC", 0);
    assert_dump("brightness", "7");
    frame("01", 0);
    assert_dump("on", "false");
    assert_dump("lit", "[0,0,0,0,0,0,0]");
    frame("11", 0);
    assert_dump("brightness", "0");
    assert_dump("lit", "[63,0,0,0,0,0,0]");
}

static void fewer_grids_have_more_segments(void **state)
{
    (void)state;
    start(ON_SPI, "C0");
    frame("03 FF FF", 0);
    assert_dump("lit", "[2047,0,0,0,0,0,0]");
    start((struct segpanel_config){.device = "/dev/spidev0.0", .grids = 4}, "00");
    frame("03 FF FF", 0);
    assert_dump("lit", "[16383,0,0,0]");
    start(ON_SPI, "00");
    frame("63 FF 00 FF", 0);
    assert_dump("lit", "[0,0,0,255,0,0,0]");
}

static void common_anode_transposes(void **state)
{
    (void)state;
    start((struct segpanel_config){.device = "/dev/spidev0.0", .common_anode = true}, "C0");
    frame("03 80 00 80 20 80 20 80 00 80 00 80 00 00 00", 0);
    assert_dump("lit", "[63,0,0,0,0,0,0,0,0,0,6]");
}

static void the_mode_command_flickers_unless_control_follows_at_once(void **state)
{
    (void)state;
    start(ON_SPI, "C0");
    frame("03 FC", 0);
    frame("C0", 0);
    assert_dump("on", "false");
    sim("clock advance 1000");
    frame("F1", 0);
    assert_dump("flickers", "0");
    frame("C0", 0);
    frame(ZERO_ALL_RAM, 0);
    frame("F1", 0);
    assert_dump("flickers", "1");
}

static void a_gap_too_short_to_see_is_no_change(void **state)
{
    (void)state;
    char lit_at[32];
    start(ON_SPI, "C0");
    frame("03 FC", 0);
    snprintf(lit_at, sizeof lit_at, "%s", reply_member("chip dump", "lit_at_us"));
    for (int64_t then = sim_monotonic_us(); sim_monotonic_us() == then;)
        continue;
    frame("C0", 0);
    frame("F1", 0);
    assert_dump("lit_at_us", lit_at);
    frame("C0", 0);
    frame("03 FC 00 00 00 00 00 00 00 00 00 00 00 00 00", 0);
    frame("F1", 0);
    assert_string_not_equal(reply_member("chip dump", "lit_at_us"), lit_at);
}

static void several_keys_read_at_once_on_every_bus_and_mode(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 4; i++) {
        attach("fzh100", i & 1 ? ON_GPIO : ON_SPI);
        fixture.settings.mode = i & 2 ? 3 : 0;
        if (fixture.spi)
            reopen_spi();
        sim("chip key k1 down");
        sim("chip key k10 down");
        assert_string_equal(frame("42", 5), "80 00 00 00 10");
        assert_log("[\"[42, read 5]\"]");
    }
}

static void writing_after_a_key_read_needs_the_data_command(void **state)
{
    (void)state;
    start(ON_SPI, "C0");
    frame("42", 5);
    frame("03 FC", 0);
    assert_dump("lit", "[0,0,0,0,0,0,0]");
    assert_violation("data written in key-read mode");
}

static void the_host_is_not_blamed_for_a_command_that_a_fault_swallowed(void **state)
{
    (void)state;
    attach("fzh100", ON_SPI);
    frame("42", 5);
    sim("chip refuse on");
    frame("02", 0);
    sim("chip refuse off");
    frame("03 FC", 0);
    sim("chip brownout");
    frame("F1", 0);
    assert_dump("violations", "[]");
}

static void illegal_frames_are_violations(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"20", "illegal command 04"},
        {"82", "illegal command 41"},
        {"12", "illegal command 48"},
        {"09", "illegal command 90"},
        {"73 00", "illegal command CE"},
        {"B3 00 00", "data written past address 0D"},
        {"02 03", "command 40 has length 2, not 1"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        attach("fzh100", ON_SPI);
        frame(cases[i][0], 0);
        assert_violation(cases[i][1]);
    }
    attach("fzh100", ON_SPI);
    frame("42", 6);
    assert_violation("read more than 5 bytes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(it_powers_up_dark_with_the_same_noise_in_ram),
        FIXTURE_TEST(addresses_advance_or_stay),
        FIXTURE_TEST(control_dims_and_switches_off),
        FIXTURE_TEST(fewer_grids_have_more_segments),
        FIXTURE_TEST(common_anode_transposes),
        FIXTURE_TEST(the_mode_command_flickers_unless_control_follows_at_once),
        FIXTURE_TEST(a_gap_too_short_to_see_is_no_change),
        FIXTURE_TEST(several_keys_read_at_once_on_every_bus_and_mode),
        FIXTURE_TEST(writing_after_a_key_read_needs_the_data_command),
        FIXTURE_TEST(the_host_is_not_blamed_for_a_command_that_a_fault_swallowed),
        FIXTURE_TEST(illegal_frames_are_violations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
