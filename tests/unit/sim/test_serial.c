/* What the three-wire chips have in common: selects, pauses, modes and the shared DATA line. */
#include "fixture.h"

#include <stdio.h>

#define WITH_GPIO_SELECT ((struct segpanel_config){.device = "/dev/spidev0.0", .cs = "CS"})
#define THREE_WIRE ((struct segpanel_config){.device = "/dev/spidev0.0", .three_wire = true})

static const struct pause {
    const char *model, *bytes;
    size_t reads;
    uint16_t *setting, least_us;
    const char *where;
} pauses[] = {
    {"zlg7289", "90 00", 0, &fixture.after_select_us, 25, "after select"},
    {"zlg7289", "90 00", 0, &fixture.between_bytes_us, 15, "between bytes"},
    {"zlg7289", "15", 1, &fixture.between_bytes_us, 15, "before the reply"},
    {"zlg7289", "90 00", 0, &fixture.after_deselect_us, 25, "after deselect"},
    {"zlg72128b", "41 00", 0, &fixture.after_select_us, 50, "after select"},
    {"zlg72128b", "41 00", 0, &fixture.between_bytes_us, 50, "between bytes"},
    {"zlg72128b", "02", 1, &fixture.between_bytes_us, 50, "before the reply"},
    {"fzh100", "42", 5, &fixture.between_bytes_us, 2, "before the reply"},
    {"fzh100", "02", 0, &fixture.after_deselect_us, 1, "after deselect"},
};

static void send_with_pause(const struct pause *pause, uint16_t duration_us)
{
    attach(pause->model, WITH_GPIO_SELECT);
    *pause->setting = duration_us;
    frame(pause->bytes, pause->reads);
    frame(pause->bytes, pause->reads);
}

static void each_pause_has_its_minimum(void **state)
{
    (void)state;
    for (const struct pause *pause = pauses; pause < pauses + COUNT(pauses); pause++) {
        char violation[80];
        snprintf(violation, sizeof violation, "no pause of %u us %s", pause->least_us,
                 pause->where);
        send_with_pause(pause, pause->least_us);
        send_with_pause(pause, pause->least_us - 1);
        assert_violation(violation);
    }
}

static void pauses_are_checked_on_the_controllers_select_and_on_pins(void **state)
{
    (void)state;
    attach("zlg7289", ON_SPI);
    fixture.after_deselect_us = 0;
    frame("A1", 0);
    frame("A1", 0);
    assert_violation("no pause of 25 us after deselect");
    attach("zlg7289", ON_GPIO);
    fixture.after_select_us = 0;
    frame("A1", 0);
    assert_violation("no pause of 25 us after select");
    attach("zlg7289", ON_GPIO);
    fixture.half_period_us = 5;
    fixture.between_bytes_us = 0;
    frame("90 00", 0);
    assert_violation("no pause of 15 us between bytes");
}

static void a_fast_clock_is_a_violation(void **state)
{
    (void)state;
    static const struct {
        const char *model, *bytes, *violation;
        uint32_t max_hz;
    } cases[] = {
        {"zlg72128b", "41 00", "clock of 50001 Hz is above 50000 Hz", 50000},
        {"zlg7289", "90 00", "clock of 100001 Hz is above 100000 Hz", 100000},
        {"fzh100", "02", "clock of 1000001 Hz is above 1000000 Hz", 1000000},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        attach(cases[i].model, ON_SPI);
        for (uint32_t excess = 0; excess <= 1; excess++) {
            fixture.settings.speed_hz = cases[i].max_hz + excess;
            reopen_spi();
            frame(cases[i].bytes, 0);
        }
        assert_violation(cases[i].violation);
    }
    attach("zlg7289", ON_GPIO);
    fixture.half_period_us = 4;
    frame("A1", 0);
    assert_violation("clock pulse too short for 100000 Hz");
}

static void the_wrong_mode_is_a_violation(void **state)
{
    (void)state;
    for (int on_gpio = 0; on_gpio <= 1; on_gpio++) {
        attach("zlg7289", on_gpio ? ON_GPIO : ON_SPI);
        fixture.settings.mode = 3;
        if (fixture.spi)
            reopen_spi();
        frame("A1", 0);
        assert_violation("wrong SPI mode 3");
    }
}

static void driving_data_during_a_reply_is_contention(void **state)
{
    (void)state;
    attach("zlg7289", ON_SPI);
    frame("15 FF", 0); /* through the resistor, a high is harmless */
    const struct segpanel_config wirings[] = {ON_SPI, THREE_WIRE, ON_GPIO};
    for (size_t i = 0; i < COUNT(wirings); i++) {
        attach("zlg7289", wirings[i]);
        frame(i == 0 ? "15 00" : "15 FF", 0);
        assert_violation("contention: the host drove DATA during the reply");
    }
}

static void three_wires_need_three_wire_mode(void **state)
{
    (void)state;
    attach("zlg7289", THREE_WIRE);
    sim("chip key k9 down");
    assert_string_equal(frame("15", 1), "09");
    fixture.settings.three_wire = false;
    reopen_spi();
    assert_string_equal(frame("15", 1), "FF");
    assert_violation("read from MISO, which is not wired");
}

static void begin_fzh100_frame(void)
{
    attach("fzh100", ON_GPIO);
    set_pin(fixture.cs, GPIO_OUTPUT_LOW);
}

static void clock_zeros(unsigned count)
{
    set_pin(fixture.data, GPIO_OUTPUT_LOW);
    for (unsigned i = 0; i < count; i++) {
        pause_us(1);
        set_pin(fixture.clk, GPIO_OUTPUT_LOW);
        pause_us(1);
        set_pin(fixture.clk, GPIO_OUTPUT_HIGH);
    }
}

static void a_frame_must_end_cleanly(void **state)
{
    (void)state;
    begin_fzh100_frame();
    clock_zeros(7);
    pause_us(1);
    set_pin(fixture.cs, GPIO_OUTPUT_HIGH);
    assert_violation("deselected in the middle of a byte");
    begin_fzh100_frame();
    clock_zeros(8);
    set_pin(fixture.cs, GPIO_OUTPUT_HIGH);
    assert_violation("no pause of 1 us before deselect");
}

static void a_frame_cut_by_a_fault_is_ignored(void **state)
{
    (void)state;
    begin_fzh100_frame();
    clock_zeros(3);
    sim("chip brownout");
    clock_zeros(5);
    set_pin(fixture.cs, GPIO_OUTPUT_HIGH);
    assert_log("[]");
}

static void the_fzh100_has_its_bit_ready_before_the_rising_edge(void **state)
{
    (void)state;
    begin_fzh100_frame();
    sim("chip key k1 down");
    bang_byte(0x42);
    set_pin(fixture.data, GPIO_INPUT);
    for (int bit = 0; bit < 8; bit++) {
        pause_us(10);
        assert_int_equal(fixture.data->get(fixture.data, NULL), bit == 0);
        set_pin(fixture.clk, GPIO_OUTPUT_HIGH);
        pause_us(10);
        set_pin(fixture.clk, GPIO_OUTPUT_LOW);
    }
}

static void only_the_selected_chip_listens(void **state)
{
    (void)state;
    const struct segpanel_config pairs[][2] = {
        {ON_SPI, {.device = "/dev/spidev0.1"}},
        {WITH_GPIO_SELECT, {.device = "/dev/spidev0.0", .cs = "CS2"}},
        {ON_GPIO, {.cs = "CS2", .clk = "CLK", .data = "DATA"}},
    };
    for (size_t i = 0; i < COUNT(pairs); i++) {
        attach("zlg7289", pairs[i][0]);
        assert_int_equal(attach_another("other", "zlg7289", pairs[i][1]), 0);
        sim("other key k0 down");
        frame("90 7E", 0);
        assert_string_equal(frame("15", 1), "FF");
        assert_dump("writes", "1");
        assert_string_equal(reply_member("other log", "wire"), "[]");
    }
}

static void selecting_two_chips_is_a_violation(void **state)
{
    (void)state;
    attach("zlg7289", WITH_GPIO_SELECT);
    assert_int_equal(attach_another("other", "zlg7289", ON_SPI), 0);
    frame("90 7E", 0);
    assert_violation("selected together with another chip");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(each_pause_has_its_minimum),
        FIXTURE_TEST(pauses_are_checked_on_the_controllers_select_and_on_pins),
        FIXTURE_TEST(a_fast_clock_is_a_violation),
        FIXTURE_TEST(the_wrong_mode_is_a_violation),
        FIXTURE_TEST(driving_data_during_a_reply_is_contention),
        FIXTURE_TEST(three_wires_need_three_wire_mode),
        FIXTURE_TEST(a_frame_must_end_cleanly),
        FIXTURE_TEST(a_frame_cut_by_a_fault_is_ignored),
        FIXTURE_TEST(the_fzh100_has_its_bit_ready_before_the_rising_edge),
        FIXTURE_TEST(only_the_selected_chip_listens),
        FIXTURE_TEST(selecting_two_chips_is_a_violation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
