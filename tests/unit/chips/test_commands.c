/* The datasheets' commands, byte for byte. */
#include "fixture.h"

static void zlg72128_commands(void **state)
{
    (void)state;
    for (enum wiring_name name = ZLG72128; name <= ZLG72128B; name++) {
        start(name);
        unsigned dot_and_flash = SEGPANEL_DECODE_DOT | SEGPANEL_DECODE_FLASH;
        assert_sends(segpanel_chip_set_flash_timing(chip, 500, 500, &error), "W 0B 77");
        assert_sends(segpanel_chip_set_flash_timing(chip, 0, 60000, &error), "W 0B 0F");
        assert_sends(segpanel_chip_set_flash_timing(chip, 224, 226, &error), "W 0B 12");
        assert_sends(segpanel_chip_test(chip, &error), "W 07 40");
        assert_sends(segpanel_chip_reset(chip, &error), "W 07 30");
        assert_sends(segpanel_chip_decode(chip, 10, 1, dot_and_flash, &error), "W 07 2A C1");
        assert_sends(segpanel_chip_set_segment(chip, 5, 6, false, &error), "W 07 10 56");
        assert_sends(segpanel_chip_set_segment(chip, 11, 7, true, &error), "W 07 11 B7");
        assert_sends(segpanel_chip_set_digit(chip, 11, 0x76, &error), "W 1B 76");
        assert_sends(segpanel_chip_set_flash(chip, 0x0F0, &error), "W 0E 00 F0");
        assert_sends(segpanel_chip_set_blank(chip, 0xFFF, &error), "W 0C 0F FF");
        assert_sends(segpanel_chip_set_blank(chip, 0, &error), "W 0C 00 00");
        assert_sends(segpanel_chip_shift(chip, SEGPANEL_LEFT, 2, true, &error), "W 07 62");
        assert_sends(segpanel_chip_shift(chip, SEGPANEL_LEFT, 11, false, &error), "W 07 5B");
        assert_sends(segpanel_chip_shift(chip, SEGPANEL_RIGHT, 1, false, &error), "W 07 71");
        assert_sends(segpanel_chip_shift(chip, SEGPANEL_RIGHT, 3, true, &error), "W 07 83");
        read_once();
        assert_string_equal(wire(), "W 00 / R 1; W 01 / R 3");
    }
    assert_sends(segpanel_chip_set_scan_count(chip, 8, &error), "W 07 98");
}

static void zlg72128b_commands_on_spi(void **state)
{
    (void)state;
    for (enum wiring_name name = ZLG72128B_SPI; name <= ZLG72128B_THREE_WIRE; name++) {
        start(name);
        assert_sends(segpanel_chip_set_digit(chip, 0, 0x3F, &error), "[41 3F]");
        assert_sends(segpanel_chip_reset(chip, &error), "[1D 30]");
        read_once();
        assert_string_equal(wire(), "[02, read 1]; [06, read 3]");
    }
}

static void zlg7290_commands(void **state)
{
    (void)state;
    start(ZLG7290);
    assert_sends(segpanel_chip_set_digit(chip, 7, 0x3F, &error), "W 17 FC");
    assert_sends(segpanel_chip_set_digit(chip, 7, 0x5B, &error), "W 17 DA");
    assert_sends(segpanel_chip_set_digit(chip, 0, 0x06, &error), "W 10 60");
    assert_sends(segpanel_chip_set_digit(chip, 0, 0x40, &error), "W 10 02");
    assert_sends(segpanel_chip_decode(chip, 0, 0x0C, 0, &error), "W 07 60 0C");
    assert_sends(segpanel_chip_decode(chip, 0, 0x1F, 0, &error), "W 07 60 1F");
    assert_sends(segpanel_chip_set_segment(chip, 0, 6, true, &error), "W 07 01 86");
    assert_sends(segpanel_chip_set_segment(chip, 4, 6, true, &error), "W 07 01 A6");
    assert_sends(segpanel_chip_set_flash(chip, 0x18, &error), "W 07 70 18");
    assert_sends(segpanel_chip_set_flash(chip, 0, &error), "W 07 70 00");
    assert_sends(segpanel_chip_set_flash_timing(chip, 200, 400, &error), "W 0C 01");
    assert_sends(segpanel_chip_set_scan_count(chip, 4, &error), "W 0D 03");
    assert_sends(segpanel_chip_set_system_bit(chip, 2, true, &error), "W 07 5A");
    assert_sends(segpanel_chip_shift(chip, SEGPANEL_LEFT, 1, false, &error), "W 07 10");
    assert_sends(segpanel_chip_shift(chip, SEGPANEL_RIGHT, 2, false, &error), "W 07 21");
    assert_sends(segpanel_chip_shift(chip, SEGPANEL_LEFT, 3, true, &error), "W 07 32");
    assert_sends(segpanel_chip_shift(chip, SEGPANEL_RIGHT, 7, true, &error), "W 07 46");
    assert_sends(segpanel_chip_reset(chip, &error), "");
}

static void zlg7289_commands(void **state)
{
    (void)state;
    for (enum wiring_name name = ZLG7289_SPI; name <= ZLG7289_GPIO; name++) {
        start(name);
        unsigned dot = SEGPANEL_DECODE_DOT;
        assert_sends(segpanel_chip_test(chip, &error), "[BF]");
        assert_sends(segpanel_chip_reset(chip, &error), "[A4]");
        assert_sends(segpanel_chip_decode(chip, 0, 8, dot, &error), "[C8 88]");
        assert_sends(segpanel_chip_decode(chip, 4, 4, dot | SEGPANEL_DECODE_BCD, &error),
                     "[84 84]");
        assert_sends(segpanel_chip_set_digit(chip, 1, 0x08, &error), "[91 08]");
        assert_sends(segpanel_chip_set_digit(chip, 0, 0x3F, &error), "[90 7E]");
        assert_sends(segpanel_chip_set_digit(chip, 0, 0x06, &error), "[90 30]");
        assert_sends(segpanel_chip_set_digit(chip, 7, 0xC0, &error), "[97 81]");
        assert_sends(segpanel_chip_set_flash(chip, 0x03, &error), "[88 FC]");
        assert_sends(segpanel_chip_set_flash(chip, 0, &error), "[88 FF]");
        assert_sends(segpanel_chip_set_blank(chip, 0x80, &error), "[98 7F]");
        assert_sends(segpanel_chip_set_blank(chip, 0, &error), "[98 FF]");
        assert_sends(segpanel_chip_set_segment(chip, 0, 0, true, &error), "[E0 06]");
        assert_sends(segpanel_chip_set_segment(chip, 1, 6, true, &error), "[E0 08]");
        assert_sends(segpanel_chip_set_segment(chip, 7, 7, false, &error), "[C0 3F]");
        assert_sends(segpanel_chip_shift(chip, SEGPANEL_LEFT, 2, false, &error), "[A1]; [A1]");
        assert_sends(segpanel_chip_shift(chip, SEGPANEL_RIGHT, 1, false, &error), "[A0]");
        assert_sends(segpanel_chip_shift(chip, SEGPANEL_LEFT, 1, true, &error), "[A3]");
        assert_sends(segpanel_chip_shift(chip, SEGPANEL_RIGHT, 1, true, &error), "[A2]");
        read_once();
        assert_string_equal(wire(), "[15, read 1]");
        assert_ok(segpanel_chip_set_blank(chip, 0xFF, &error));
        assert_lit(&(struct segpanel_frame){0});
    }
}

#define FOURTEEN_ZEROS "00 00 00 00 00 00 00 00 00 00 00 00 00 00"

static void fzh100_commands(void **state)
{
    (void)state;
    start(FZH100_SPI);
    assert_string_equal(wire(), "[03]; [40]; [C0 " FOURTEEN_ZEROS "]; [8F]");
    assert_sends(segpanel_chip_set_digit(chip, 1, 0x06, &error), "[44]; [C2 06]; [C3 00]");
    assert_sends(segpanel_chip_set_brightness(chip, false, 0, &error), "[80]");
    assert_sends(segpanel_chip_set_brightness(chip, true, 0, &error), "[88]");
    assert_ok(segpanel_chip_show(chip, &(struct segpanel_frame){.digits = {0x100}}, &error));
    assert_sends(segpanel_chip_show(chip, &(struct segpanel_frame){.digits = {0x3F}}, &error),
                 "[C0 3F 00]");
    read_once();
    assert_string_equal(wire(), "[42, read 5]");
    start(FZH100_GPIO);
    assert_string_equal(wire(), "[00]; [40]; [C0 " FOURTEEN_ZEROS "]; [8F]");
}

static void common_anode_transposes_and_keeps_the_other_digits(void **state)
{
    (void)state;
    start(FZH100_ANODE);
    struct segpanel_frame frame = {.digits = {0x3F}};
    assert_sends(segpanel_chip_show(chip, &frame, &error),
                 "[C0 01 00 01 00 01 00 01 00 01 00 01 00 00 00]; [03]; [8F]");
    assert_ok(segpanel_chip_set_digit(chip, 1, frame.digits[1] = 0x5B, &error));
    assert_ok(segpanel_chip_set_digit(chip, 9, frame.digits[9] = 0x4F, &error));
    assert_lit(&frame);
}

/* One letter for each command that works, in the order of `commands` below. */
static const char *supported_commands(void)
{
    static char letters[16];
    const struct {
        char letter;
        int result;
    } commands[] = {
        {'d', segpanel_chip_decode(chip, 0, 1, 0, &error)},
        {'r', segpanel_chip_set_digit(chip, 0, 1, &error)},
        {'s', segpanel_chip_set_segment(chip, 0, 1, true, &error)},
        {'<', segpanel_chip_shift(chip, SEGPANEL_LEFT, 1, false, &error)},
        {'f', segpanel_chip_set_flash(chip, 1, &error)},
        {'t', segpanel_chip_set_flash_timing(chip, 400, 400, &error)},
        {'b', segpanel_chip_set_blank(chip, 1, &error)},
        {'n', segpanel_chip_set_scan_count(chip, 4, &error)},
        {'*', segpanel_chip_set_brightness(chip, true, 1, &error)},
        {'y', segpanel_chip_set_system_bit(chip, 1, false, &error)},
        {'8', segpanel_chip_test(chip, &error)},
    };
    size_t count = 0;
    for (size_t i = 0; i < LENGTH(commands); i++) {
        if (commands[i].result == 0)
            letters[count++] = commands[i].letter;
        else
            assert_int_equal(commands[i].result, -ENOTSUP);
    }
    letters[count] = '\0';
    return letters;
}

static void a_command_that_a_chip_lacks_is_not_supported(void **state)
{
    (void)state;
    start(ZLG72128);
    assert_string_equal(supported_commands(), "drs<ftb8");
    assert_int_equal(segpanel_chip_decode(chip, 0, 1, SEGPANEL_DECODE_BCD, &error), -ENOTSUP);
    start(ZLG72128B);
    assert_string_equal(supported_commands(), "drs<ftbn8");
    start(ZLG7290);
    assert_string_equal(supported_commands(), "drs<ftny");
    start(ZLG7289_SPI);
    assert_string_equal(supported_commands(), "drs<fb8");
    assert_int_equal(segpanel_chip_decode(chip, 0, 1, SEGPANEL_DECODE_FLASH, &error), -ENOTSUP);
    start(MAX7219_SPI);
    assert_string_equal(supported_commands(), "r*8");
    for (enum wiring_name name = TM1637; name < MAX7219_SPI; name++) {
        start(name);
        assert_string_equal(supported_commands(), "r*");
    }
    start(FZH100_SPI);
    assert_string_equal(supported_commands(), "r*");
    assert_int_equal(segpanel_chip_test(chip, &error), -ENOTSUP);
    assert_says("the fzh100 has no test command");
}

static void a_bad_argument_sends_nothing(void **state)
{
    (void)state;
    start(ZLG7290);
    assert_int_equal(segpanel_chip_set_digit(chip, 8, 0, &error), -EINVAL);
    assert_says("digit 8 is out of range: this zlg7290 takes 0 to 7");
    assert_int_equal(segpanel_chip_set_digit(chip, 0, 0x100, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_decode(chip, 0, 32, 0, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_decode(chip, 0, 0, 8, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_set_segment(chip, 0, 8, true, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_shift(chip, SEGPANEL_LEFT, 0, false, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_shift(chip, SEGPANEL_LEFT, 8, false, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_shift(chip, 2, 1, false, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_set_flash(chip, 0x100, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_set_scan_count(chip, 0, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_set_system_bit(chip, 8, true, NULL), -EINVAL);
    assert_string_equal(wire(), "");
    start(FZH100_SPI);
    assert_int_equal(segpanel_chip_set_brightness(chip, true, 8, NULL), -EINVAL);
    assert_int_equal(segpanel_chip_set_digit(chip, 0, 1 << 11, NULL), -EINVAL);
}

static void the_next_frame_undoes_every_command(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        start(name);
        struct segpanel_frame frame = pattern(1);
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        supported_commands();
        assert_ok(segpanel_chip_show(chip, &frame, &error));
        assert_lit(&frame);
        assert_false(dumped("test") || dumped("flash") || dumped("blank"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(zlg72128_commands),
        CHIP_TEST(zlg72128b_commands_on_spi),
        CHIP_TEST(zlg7290_commands),
        CHIP_TEST(zlg7289_commands),
        CHIP_TEST(fzh100_commands),
        CHIP_TEST(common_anode_transposes_and_keeps_the_other_digits),
        CHIP_TEST(a_command_that_a_chip_lacks_is_not_supported),
        CHIP_TEST(a_bad_argument_sends_nothing),
        CHIP_TEST(the_next_frame_undoes_every_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
