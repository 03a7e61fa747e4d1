/* The TM1637, TM1638, TM1628, TM1650, HT16K33 and MAX7219, byte for byte. */
#include "fixture.h"

#include <stdio.h>

#define ZEROS_4 "00 00 00 00"
#define ZEROS_8 ZEROS_4 " " ZEROS_4
#define ZEROS_14 ZEROS_8 " " ZEROS_4 " 00 00"
#define ZEROS_16 ZEROS_8 " " ZEROS_8

/* The arguments initialise a struct segpanel_wide_frame. */
#define assert_frame_sends(bytes, ...)                                                             \
    assert_sends(                                                                                  \
        segpanel_chip_show_wide(chip, &(struct segpanel_wide_frame){__VA_ARGS__}, &error), bytes)
#define ONE_TO_FOUR .digits = {0x06, 0x5B, 0x4F, 0x66}

static char first_read[64];

static void keep_first_read(void *context, const struct segpanel_transfer *transfer)
{
    (void)context;
    if (transfer->reply[0] && !first_read[0])
        snprintf(first_read, sizeof first_read, "%s %s", transfer->text, transfer->reply);
}

/* The key gives this reply on the wire, and one press and one release. */
static void assert_key(const char *key, const char *read)
{
    char event[8];
    sim("c key %s down", key);
    sim("clock advance 100");
    first_read[0] = '\0';
    segpanel_chip_set_trace(chip, keep_first_read, NULL);
    snprintf(event, sizeof event, "+%s", key);
    assert_string_equal(poll_every(20, 200), event);
    assert_string_equal(first_read, read);
    sim("c key %s up", key);
    event[0] = '-';
    assert_string_equal(poll_every(20, 200), event);
}

static void tm1637_display(void **state)
{
    (void)state;
    start_unreset(&wirings[TM1637]);
    assert_frame_sends("[40]; [C0 00 00 00 00 00 00]; [8F]", .dimming = 0);
    assert_frame_sends("[C0 06 5B 4F 66]", ONE_TO_FOUR);
    assert_frame_sends("[C1 DB]", .digits = {0x06, 0xDB, 0x4F, 0x66});
    read_once();
    assert_frame_sends("[40]; [C1 5B]", ONE_TO_FOUR);
    assert_frame_sends("[C0 06 5B 4F 66 00 00]; [88]", ONE_TO_FOUR, .dimming = 7);
    segpanel_chip_invalidate(chip);
    assert_frame_sends("[40]; [C0 06 5B]; [C2 4F 66]; [C4 00 00]; [88]", ONE_TO_FOUR, .dimming = 7);
    assert_sends(segpanel_chip_set_digit(chip, 5, 0x7D, &error), "[44]; [C5 7D]");
    assert_sends(segpanel_chip_set_brightness(chip, false, 0, &error), "[80]");
}

static void tm1637_keys(void **state)
{
    (void)state;
    start(TM1637);
    assert_key("k1", "[42, read 1] F7");
    assert_key("k8", "[42, read 1] F0");
    assert_key("k9", "[42, read 1] EF");
    assert_key("k16", "[42, read 1] E8");
}

static void tm1638_display(void **state)
{
    (void)state;
    for (enum wiring_name name = TM1638_SPI; name <= TM1638_GPIO; name++) {
        start_unreset(&wirings[name]);
        assert_frame_sends("[40]; [C0 " ZEROS_16 "]; [8F]", .dimming = 0);
        assert_frame_sends("[C0 06 00 5B 00 4F 00 66]", ONE_TO_FOUR);
        assert_frame_sends("[C2 3F]", .digits = {0x06, 0x3F, 0x4F, 0x66});
        assert_frame_sends("[CF 02]", .digits = {0x06, 0x3F, 0x4F, 0x66, [7] = 0x200});
        assert_frame_sends("[C0 " ZEROS_16 "]; [88]", .dimming = 7);
        assert_sends(segpanel_chip_set_digit(chip, 1, 0x15B, &error), "[44]; [C2 5B]; [C3 01]");
    }
}

/* The QYF-TM1638 board, whose leftmost digit is SEG8. */
static void tm1638_with_common_anodes(void **state)
{
    (void)state;
    start_unreset(&wirings[TM1638_ANODE]);
    assert_frame_sends("[40]; [C0 60 00 F0 00 B0 00 60 00 40 00 10 00 70 00 00 00]; [8F]",
                       .digits = {[7] = 0x06, [6] = 0x5B, [5] = 0x4F, [4] = 0x66});
}

static void tm1638_keys(void **state)
{
    (void)state;
    for (enum wiring_name name = TM1638_SPI; name <= TM1638_GPIO; name++) {
        start(name);
        assert_key("k1", "[42, read 4] 04 00 00 00");
        assert_key("k2", "[42, read 4] 40 00 00 00");
        assert_key("k9", "[42, read 4] 02 00 00 00");
        assert_key("k16", "[42, read 4] 00 00 00 20");
        assert_key("k17", "[42, read 4] 01 00 00 00");
        assert_key("k24", "[42, read 4] 00 00 00 10");
    }
}

static void tm1628_display(void **state)
{
    (void)state;
    start_unreset(&wirings[TM1628_SPI]);
    assert_frame_sends("[03]; [40]; [C0 " ZEROS_14 "]; [8F]", .dimming = 0);
    assert_frame_sends("[C0 06 00 5B 00 4F 00 66]", ONE_TO_FOUR);
    /* Four grids free SEG12 to SEG14, which are bits 3 to 5. There is no SEG11. */
    start_unreset(&wirings[TM1628_GPIO]);
    assert_frame_sends("[00]; [40]; [C0 " ZEROS_14 "]; [8F]", .dimming = 0);
    assert_frame_sends("[C1 3B]", .digits = {0xFF00});
    assert_int_equal(segpanel_chip_set_digit(chip, 0, 0x400, &error), -EINVAL);
    assert_says("no output for segment 10");
}

static void tm1628_keys(void **state)
{
    (void)state;
    for (enum wiring_name name = TM1628_SPI; name <= TM1628_GPIO; name++) {
        start(name);
        assert_key("k1", "[42, read 5] 01 00 00 00 00");
        assert_key("k10", "[42, read 5] 00 00 00 00 08");
        assert_key("k11", "[42, read 5] 02 00 00 00 00");
        assert_key("k20", "[42, read 5] 00 00 00 00 10");
    }
}

static void bits_2_and_5_of_a_key_byte_mean_nothing(void **state)
{
    (void)state;
    const enum wiring_name names[] = {FZH100_SPI, FZH100_GPIO, TM1628_SPI, TM1628_GPIO};
    for (size_t i = 0; i < LENGTH(names); i++) {
        start(names[i]);
        sim("c unused-key-bits high");
        assert_string_equal(poll_every(20, 200), "");
        segpanel_chip_observe(chip); /* which makes every read a full one */
        assert_key("k2", "[42, read 5] 2C 24 24 24 24");
        assert_ok(segpanel_chip_probe(chip, &error));
    }
}

static void tm1650_display(void **state)
{
    (void)state;
    start_unreset(&wirings[TM1650]);
    assert_frame_sends("[68 00]; [6A 00]; [6C 00]; [6E 00]; [48 01]", .dimming = 0);
    assert_frame_sends("[68 06]; [6A 5B]; [6C 4F]; [6E 66]", ONE_TO_FOUR);
    assert_frame_sends("[6C CF]", .digits = {0x06, 0x5B, 0xCF, 0x66});
    assert_frame_sends("[68 06]; [6A 5B]; [6C 4F]; [6E 66]; [48 71]", ONE_TO_FOUR, .dimming = 1);
    assert_sends(segpanel_chip_set_brightness(chip, true, 0, &error), "[48 11]");
    assert_sends(segpanel_chip_set_brightness(chip, false, 3, &error), "[48 00]");
}

static void tm1650_keys(void **state)
{
    (void)state;
    start(TM1650);
    assert_key("k1", "[4F, read 1] 44");
    assert_key("k4", "[4F, read 1] 47");
    assert_key("k5", "[4F, read 1] 4C");
    assert_key("k28", "[4F, read 1] 77");
    sim("c key k2 down");
    sim("c key k6 down"); /* 7D: KI1 and KI2 together */
    assert_string_equal(poll_every(20, 200), "+k2 +k6");
}

static void ht16k33_display(void **state)
{
    (void)state;
    start_unreset(&wirings[HT16K33]);
    assert_frame_sends("W 21; W 00 " ZEROS_16 "; W A0; W EF; W 81", .dimming = 0);
    assert_frame_sends("W 00 06 00 5B 00 00 00 4F 00 66", .digits = {0x06, 0x5B, 0, 0x4F, 0x66});
    assert_frame_sends("W 04 02", .digits = {0x06, 0x5B, 0x02, 0x4F, 0x66});
    assert_frame_sends("W E0", .digits = {0x06, 0x5B, 0x02, 0x4F, 0x66}, .dimming = 15);
    assert_sends(segpanel_chip_set_digit(chip, 7, 0x8001, &error), "W 0E 01 80");
    assert_sends(segpanel_chip_set_brightness(chip, false, 3, &error), "W E3; W 80");
}

static void ht16k33_gives_up_row_15_for_key_int(void **state)
{
    (void)state;
    start_unreset(&wirings[HT16K33_KEY_INT]);
    assert_frame_sends("W 21; W 00 FF 7F " ZEROS_14 "; W A1; W EF; W 81", .digits = {0xFFFF});
}

static void ht16k33_keys(void **state)
{
    (void)state;
    start(HT16K33);
    assert_key("k1", "W 40 / R 6 01 00 00 00 00 00");
    assert_key("k13", "W 40 / R 6 00 10 00 00 00 00");
    assert_key("k14", "W 40 / R 6 00 00 01 00 00 00");
    assert_key("k39", "W 40 / R 6 00 00 00 00 00 10");
}

static void a_held_ht16k33_key_is_one_press_however_often_it_is_read(void **state)
{
    (void)state;
    start(HT16K33_KEY_INT);
    for (unsigned period = 1; period <= 60; period++) {
        sim("c key k7 down");
        assert_string_equal(poll_every(period, 300), "+k7");
        assert_in_range(segpanel_chip_key_recheck_us(chip), 1, 35000);
        sim("c key k7 up");
        assert_string_equal(poll_every(period, 300), "-k7");
        assert_int_equal(segpanel_chip_key_recheck_us(chip), 0);
    }
}

static void max7219_display(void **state)
{
    (void)state;
    for (enum wiring_name name = MAX7219_SPI; name <= MAX7219_GPIO; name++) {
        start_unreset(&wirings[name]);
        assert_frame_sends("[0B 07]; [09 00]; [0F 00]; [0A 07]; [01 00]; [02 00]; [03 00]; "
                           "[04 00]; [05 00]; [06 00]; [07 00]; [08 00]; [0C 01]",
                           .dimming = 8);
        assert_frame_sends("[05 33]; [06 79]; [07 6D]; [08 30]",
                           .digits = {[7] = 0x06, [6] = 0x5B, [5] = 0x4F, [4] = 0x66},
                           .dimming = 8);
        assert_frame_sends("[0A 00]", .digits = {[7] = 0x06, [6] = 0x5B, [5] = 0x4F, [4] = 0x66},
                           .dimming = 15);
        assert_sends(segpanel_chip_set_digit(chip, 0, 0xC0, &error), "[01 81]");
        assert_sends(segpanel_chip_test(chip, &error), "[0F 01]");
        assert_sends(segpanel_chip_set_brightness(chip, false, 15, &error), "[0A 0F]; [0C 00]");
    }
}

static void start_two_max7219s(bool reversed)
{
    start_wired(&(struct wiring){
        "max7219", {.device = "/dev/spidev0.0", .chain = 2, .chain_reversed = reversed}});
    assert_ok(segpanel_chip_show(chip, &(struct segpanel_frame){0}, &error));
}

static void a_max7219_chain_gets_one_word_for_each_chip(void **state)
{
    (void)state;
    start_two_max7219s(false);
    assert_frame_sends("[00 00 08 30]", .digits = {[7] = 0x06});
    assert_frame_sends("[03 01 08 00]", .digits = {[10] = 0x40});
    assert_frame_sends("[0A 0E 0A 0E]", .digits = {[10] = 0x40}, .dimming = 1);
    segpanel_chip_invalidate(chip);
    assert_frame_sends("[01 00 01 00]; [02 00 02 00]; [03 01 03 00]; [04 00 04 00]; "
                       "[05 00 05 00]; [06 00 06 00]; [07 00 07 00]; [08 00 08 00]; "
                       "[0B 07 0B 07]; [09 00 09 00]; [0F 00 0F 00]; [0A 0E 0A 0E]; [0C 01 0C 01]",
                       .digits = {[10] = 0x40}, .dimming = 1);
    start_two_max7219s(true);
    assert_frame_sends("[08 30 00 00]", .digits = {[7] = 0x06});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(tm1637_display),
        CHIP_TEST(tm1637_keys),
        CHIP_TEST(tm1638_display),
        CHIP_TEST(tm1638_with_common_anodes),
        CHIP_TEST(tm1638_keys),
        CHIP_TEST(tm1628_display),
        CHIP_TEST(tm1628_keys),
        CHIP_TEST(bits_2_and_5_of_a_key_byte_mean_nothing),
        CHIP_TEST(tm1650_display),
        CHIP_TEST(tm1650_keys),
        CHIP_TEST(ht16k33_display),
        CHIP_TEST(ht16k33_gives_up_row_15_for_key_int),
        CHIP_TEST(ht16k33_keys),
        CHIP_TEST(a_held_ht16k33_key_is_one_press_however_often_it_is_read),
        CHIP_TEST(max7219_display),
        CHIP_TEST(a_max7219_chain_gets_one_word_for_each_chip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
