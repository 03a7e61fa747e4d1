/* Columns of 8 by 8 modules, and chains of more than eight MAX7219s, down to the bytes. */
#include "fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SEVEN_IDLE "00 00 00 00 00 00 00 00 00 00 00 00 00 00"

static void start_chain(enum wiring_name bus, uint16_t length, bool reversed)
{
    struct wiring wiring = wirings[bus];
    wiring.config.chain = length;
    wiring.config.chain_reversed = reversed;
    start_wired(&wiring);
    assert_ok(segpanel_chip_show(chip, &(struct segpanel_frame){0}, &error));
}

static int show_columns(enum segpanel_wiring wiring, const uint8_t *columns)
{
    struct segpanel_wide_frame frame = {0};
    assert_ok(segpanel_frame_add_columns(&frame, wiring, columns, config.chain, &error));
    return segpanel_chip_show_wide(chip, &frame, &error);
}

static void the_first_word_lands_at_the_left(void **state)
{
    (void)state;
    const uint8_t columns[32] = {[1] = 0x04};
    start_chain(MAX7219_SPI, 4, false);
    assert_sends(show_columns(SEGPANEL_WIRING_FC16, columns), "[03 40 00 00 00 00 00 00]");
    segpanel_chip_invalidate(chip);
    assert_ok(show_columns(SEGPANEL_WIRING_FC16, columns));
    assert_non_null(strstr(wire(), "[03 40 03 00 03 00 03 00]"));
    start_chain(MAX7219_SPI, 4, true);
    assert_sends(show_columns(SEGPANEL_WIRING_FC16, columns), "[00 00 00 00 00 00 03 40]");
}

static void each_wiring_has_its_own_registers_and_bits(void **state)
{
    (void)state;
    /* An F in the top left corner, and a dot in the opposite one. */
    const uint8_t columns[8] = {0x1F, 0x05, 0x01, [7] = 0x80};
    const char *const expected[] = {
        [SEGPANEL_WIRING_FC16] = "[01 E0]; [02 80]; [03 C0]; [04 80]; [05 80]; [08 01]",
        [SEGPANEL_WIRING_PAROLA] = "[01 07]; [02 01]; [03 03]; [04 01]; [05 01]; [08 80]",
        [SEGPANEL_WIRING_GENERIC] = "[01 01]; [06 80]; [07 A0]; [08 F8]",
        [SEGPANEL_WIRING_ICSTATION] = "[01 80]; [04 01]; [05 01]; [06 03]; [07 01]; [08 07]",
    };
    for (unsigned wiring = 0; wiring < LENGTH(expected); wiring++) {
        start_chain(MAX7219_SPI, 1, false);
        assert_sends(show_columns(wiring, columns), expected[wiring]);
    }
}

static void sixteen_modules_take_32_bytes_on_every_bus(void **state)
{
    (void)state;
    /* Module n has the one pixel x = n % 8, y = n / 8. */
    uint8_t columns[128] = {0};
    for (unsigned module = 0; module < 16; module++)
        columns[8 * module + module % 8] = 1 << module / 8;
    for (unsigned bus = MAX7219_SPI; bus <= MAX7219_GPIO; bus++) {
        start_chain(bus, 16, false);
        assert_sends(show_columns(SEGPANEL_WIRING_FC16, columns),
                     "[01 80 01 40 01 20 01 10 01 08 01 04 01 02 01 01 "
                     "01 00 01 00 01 00 01 00 01 00 01 00 01 00 01 00]; "
                     "[02 00 02 00 02 00 02 00 02 00 02 00 02 00 02 00 "
                     "02 80 02 40 02 20 02 10 02 08 02 04 02 02 02 01]");
    }
}

static void a_digit_of_a_long_chain_is_on_two_chips(void **state)
{
    (void)state;
    start_chain(MAX7219_SPI, 16, false);
    assert_sends(segpanel_chip_set_digit(chip, 63, 0x065B, &error),
                 "[08 30 " SEVEN_IDLE " 08 6D " SEVEN_IDLE "]");
    start_chain(MAX7219_SPI, 16, true);
    assert_sends(segpanel_chip_set_digit(chip, 63, 0x065B, &error),
                 "[" SEVEN_IDLE " 08 6D " SEVEN_IDLE " 08 30]");
    start_chain(MAX7219_SPI, 9, false);
    assert_sends(segpanel_chip_set_digit(chip, 0, 0x8001, &error), "[01 80 " SEVEN_IDLE " 01 40]");
    /* There is no tenth chip for the high byte. */
    assert_sends(segpanel_chip_set_digit(chip, 8, 0xFF01, &error), "[" SEVEN_IDLE " 01 40 00 00]");
}

static void only_a_long_chain_has_16_outputs(void **state)
{
    (void)state;
    for (uint16_t length = 8; length <= 16; length++) {
        start_chain(MAX7219_SPI, length, false);
        assert_int_equal(segpanel_config_digits(&config), 64);
        assert_int_equal(segpanel_config_outputs(&config), length == 8 ? 8 : 16);
        assert_int_equal(segpanel_config_output_mask(&config), length == 8 ? 0xFF : 0xFFFF);
    }
}

static void assert_every_chip_lit(const struct segpanel_wide_frame *frame)
{
    char expected[640] = "\"lit\":[", *reply = NULL;
    for (unsigned i = 0; i < 8U * config.chain; i++) {
        size_t length = strlen(expected);
        snprintf(&expected[length], sizeof expected - length, "%u%c",
                 i < 64 ? frame->digits[i] & 0xFFU : frame->digits[i - 64] / 256U,
                 i + 1 < 8U * config.chain ? ',' : ']');
    }
    assert_ok(segpanel_sim_command(board, "c dump", &reply, &error));
    assert_non_null(strstr(reply, expected));
    free(reply);
}

static void a_long_chain_of_any_length_heals(void **state)
{
    (void)state;
    struct segpanel_wide_frame frame = {0};
    for (unsigned digit = 0; digit < 64; digit++)
        frame.digits[digit] = 0x0101 + digit * 0x0302;
    for (uint16_t length = 9; length <= 16; length++) {
        start_chain(MAX7219_SPI + length % 3, length, false);
        assert_ok(segpanel_chip_show_wide(chip, &frame, &error));
        assert_every_chip_lit(&frame);
        sim("c scramble %u", length);
        segpanel_chip_invalidate(chip);
        assert_ok(segpanel_chip_show_wide(chip, &frame, &error));
        assert_every_chip_lit(&frame);
    }
}

static void keep_text(void *context, const struct segpanel_transfer *transfer)
{
    snprintf(context, 128, "%s", transfer->text);
}

static void the_trace_has_all_32_bytes(void **state)
{
    (void)state;
    char text[128] = "";
    start_chain(MAX7219_SPI, 16, false);
    segpanel_chip_set_trace(chip, keep_text, text);
    assert_ok(segpanel_chip_set_digit(chip, 0, 0x065B, &error));
    segpanel_chip_set_trace(chip, NULL, NULL);
    assert_string_equal(text, "[" SEVEN_IDLE " 01 30 " SEVEN_IDLE " 01 6D]");
}

static void columns_are_added_to_what_the_frame_has(void **state)
{
    (void)state;
    struct segpanel_wide_frame frame = {.digits = {0x0101, [8] = 0x02}, .dimming = 3};
    assert_ok(segpanel_frame_add_columns(&frame, SEGPANEL_WIRING_FC16, (uint8_t[8]){1}, 1, &error));
    const struct segpanel_wide_frame expected = {.digits = {0x0181, [8] = 0x02}, .dimming = 3};
    assert_memory_equal(&frame, &expected, sizeof frame);
}

static void a_bad_wiring_or_count_leaves_the_frame_alone(void **state)
{
    (void)state;
    struct segpanel_wide_frame frame = {0};
    const uint8_t columns[8 * 17] = {0xFF};
    enum segpanel_wiring wiring = SEGPANEL_WIRING_ICSTATION;
    assert_int_equal(segpanel_frame_add_columns(&frame, wiring, columns, 0, NULL), -EINVAL);
    assert_int_equal(segpanel_frame_add_columns(&frame, wiring, columns, 17, &error), -EINVAL);
    assert_says("1 to 16 modules, not 17");
    assert_int_equal(segpanel_frame_add_columns(&frame, wiring + 1, columns, 1, &error), -EINVAL);
    assert_says("no wiring 4");
    assert_memory_equal(&frame, &(struct segpanel_wide_frame){0}, sizeof frame);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(the_first_word_lands_at_the_left),
        CHIP_TEST(each_wiring_has_its_own_registers_and_bits),
        CHIP_TEST(sixteen_modules_take_32_bytes_on_every_bus),
        CHIP_TEST(a_digit_of_a_long_chain_is_on_two_chips),
        CHIP_TEST(only_a_long_chain_has_16_outputs),
        CHIP_TEST(a_long_chain_of_any_length_heals),
        CHIP_TEST(the_trace_has_all_32_bytes),
        CHIP_TEST(columns_are_added_to_what_the_frame_has),
        CHIP_TEST(a_bad_wiring_or_count_leaves_the_frame_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
