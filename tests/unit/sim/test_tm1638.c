/* The TM1638 and TM1628. Bytes are as in their datasheets. */
#include "fixture.h"

#include <stdio.h>

#define ZEROS_14 "00 00 00 00 00 00 00 00 00 00 00 00 00 00"

static void start_tm1638(struct segpanel_config config)
{
    attach("tm1638", config);
    lsb_frame("40", 0);
    lsb_frame("C0 00 00 " ZEROS_14, 0);
    lsb_frame("8F", 0);
}

static void start_tm1628(unsigned grids, const char *mode)
{
    attach("tm1628", (struct segpanel_config){.device = "/dev/spidev0.0", .grids = grids});
    lsb_frame(mode, 0);
    lsb_frame("40", 0);
    lsb_frame("C0 " ZEROS_14, 0);
    lsb_frame("8F", 0);
}

static void a_tm1638_has_eight_grids_of_ten_segments(void **state)
{
    (void)state;
    for (int on_gpio = 0; on_gpio <= 1; on_gpio++) {
        start_tm1638(on_gpio ? ON_GPIO : ON_SPI);
        lsb_frame("C0 06 00 5B 01 4F 02 66 00", 0);
        lsb_frame("44", 0);
        lsb_frame("CF FF", 0);
        assert_dump("lit", "[6,347,591,102,0,0,0,768]");
        lsb_frame("8A", 0);
        assert_dump("brightness", "2");
    }
}

static void a_common_anode_board_transposes(void **state)
{
    (void)state;
    start_tm1638((struct segpanel_config){.device = "/dev/spidev0.0", .common_anode = true});
    lsb_frame("C0 60 00 F0 00 B0 00 60 00 40 00 10 00 70 00 80 00", 0);
    assert_dump("lit", "[0,0,0,0,102,79,91,134,0,0]");
}

static void a_tm1628_has_no_seg11_and_shares_three_pins(void **state)
{
    (void)state;
    start_tm1628(7, "03");
    lsb_frame("C0 FF FF", 0);
    assert_dump("lit", "[1023,0,0,0,0,0,0]");
    start_tm1628(4, "00");
    lsb_frame("C0 00 04 00 08 00 20 FF FF", 0);
    assert_dump("lit", "[0,2048,8192,15359]");
    lsb_frame("01", 0);
    assert_dump("on", "false");
}

static void assert_key(const char *model, const char *key, size_t count, const char *reply)
{
    char command[32];
    snprintf(command, sizeof command, "chip key %s down", key);
    for (int on_gpio = 0; on_gpio <= 1; on_gpio++) {
        attach(model, on_gpio ? ON_GPIO : ON_SPI);
        sim(command);
        assert_string_equal(lsb_frame("42", count), reply);
    }
}

static void each_key_has_its_bit(void **state)
{
    (void)state;
    assert_key("tm1638", "k1", 4, "04 00 00 00");
    assert_key("tm1638", "k2", 4, "40 00 00 00");
    assert_key("tm1638", "k11", 4, "00 02 00 00");
    assert_key("tm1638", "k17", 4, "01 00 00 00");
    assert_key("tm1638", "k24", 4, "00 00 00 10");
    assert_key("tm1628", "k1", 5, "01 00 00 00 00");
    assert_key("tm1628", "k10", 5, "00 00 00 00 08");
    assert_key("tm1628", "k11", 5, "02 00 00 00 00");
    assert_key("tm1628", "k20", 5, "00 00 00 00 10");
}

static void data_may_be_pulled_low_between_reply_bytes_but_not_driven_high(void **state)
{
    (void)state;
    attach("tm1638", ON_GPIO);
    fixture.settings.mode = 3;
    set_pin(fixture.clk, GPIO_OUTPUT_HIGH);
    set_pin(fixture.cs, GPIO_OUTPUT_LOW);
    bang_byte(0x42);
    set_pin(fixture.data, GPIO_INPUT);
    set_pin(fixture.clk, GPIO_OUTPUT_LOW);
    pause_us(1);
    set_pin(fixture.clk, GPIO_OUTPUT_HIGH);
    set_pin(fixture.data, GPIO_OUTPUT_LOW);
    assert_dump("violations", "[]");
    set_pin(fixture.data, GPIO_OUTPUT_HIGH);
    assert_violation("contention: the host drove DATA during the reply");
}

static void illegal_frames_are_violations(void **state)
{
    (void)state;
    static const struct {
        const char *model, *bytes;
        size_t reads;
        const char *violation;
    } cases[] = {
        {"tm1638", "03", 0, "illegal command 03"},
        {"tm1638", "43", 0, "illegal command 43"},
        {"tm1638", "CF 00 00", 0, "data written past address 0F"},
        {"tm1638", "42", 5, "read more than 4 bytes"},
        {"tm1638", "8F", 0, "display turned on before all of its RAM was written"},
        {"tm1628", "CE 00", 0, "illegal command CE"},
        {"tm1628", "42", 6, "read more than 5 bytes"},
        {"tm1628", "8F", 0, "display turned on before all of its RAM was written"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        attach(cases[i].model, ON_SPI);
        lsb_frame(cases[i].bytes, cases[i].reads);
        assert_violation(cases[i].violation);
    }
    attach("tm1638", ON_SPI);
    fixture.between_bytes_us = 1;
    lsb_frame("42", 4);
    assert_violation("no pause of 2 us before the reply");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(a_tm1638_has_eight_grids_of_ten_segments),
        FIXTURE_TEST(a_common_anode_board_transposes),
        FIXTURE_TEST(a_tm1628_has_no_seg11_and_shares_three_pins),
        FIXTURE_TEST(each_key_has_its_bit),
        FIXTURE_TEST(data_may_be_pulled_low_between_reply_bytes_but_not_driven_high),
        FIXTURE_TEST(illegal_frames_are_violations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
