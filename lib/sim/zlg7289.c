/* The ZLG7289BS. Its display bytes run dp a b c d e f g from the top bit down. */
#include "chip.h"
#include "display.h"
#include "keys.h"
#include "record.h"

enum {
    DIGITS = 8,
    READ_KEY = 0x15,
    NO_KEY = 0xFF,
    DECODE_BCD = 0x80,
    FLASH = 0x88,
    RAW = 0x90,
    BLANK = 0x98,
    SHIFTS = 0xA0, /* bit 0 moves left, bit 1 rotates */
    RESET = 0xA4,
    TEST = 0xBF,
    LED_OFF = 0xC0,
    DECODE_HEX = 0xC8,
    LED_ON = 0xE0,
};

static uint16_t segments(const struct sim_chip *chip, unsigned digit)
{
    return sim_reverse_a_to_g(chip->display.ram[digit]);
}

static void scramble(struct sim_chip *chip)
{
    chip->display.flash = sim_chip_noise(chip);
    chip->display.blank = sim_chip_noise(chip) % 0xFF;
}

static uint8_t decode(uint8_t argument, bool bcd)
{
    unsigned code = argument & 0x0F;
    return (argument & 0x80) | sim_reverse_a_to_g(bcd ? sim_bcd_font(code) : sim_font(code));
}

static void run_short_command(struct sim_chip *chip, uint8_t command)
{
    if (command == RESET) {
        sim_chip_reset_display(chip);
        chip->ready_at = chip->frame.deselected_at + chip->model->reset_wait_us;
    } else if (command == TEST) {
        chip->display.test = true;
    } else {
        sim_display_shift(chip, command & 1 ? 1 : -1, command & 2);
    }
}

static void run_long_command(struct sim_chip *chip, uint8_t command, uint8_t argument)
{
    struct sim_display *display = &chip->display;
    if (command == FLASH)
        display->flash = argument ^ 0xFF;
    else if (command == BLANK && argument == 0)
        sim_violation(chip, "blank mask 00 is not accepted");
    else if (command == BLANK)
        display->blank = argument ^ 0xFF;
    else if (command == LED_ON || command == LED_OFF)
        sim_display_set_bit(chip, argument >> 3 & 7, argument & 7, command == LED_ON);
    else if ((command & 0xF8) == RAW)
        display->ram[command & 7] = argument;
    else
        display->ram[command & 7] = decode(argument, (command & 0xF8) == DECODE_BCD);
}

/* Returns 0 for a command that does not exist. */
static size_t command_length(uint8_t command)
{
    unsigned group = command & 0xF8;
    if ((command >= SHIFTS && command <= RESET) || command == TEST)
        return 1;
    if (group == DECODE_BCD || group == DECODE_HEX || group == RAW || command == FLASH ||
        command == BLANK || command == LED_ON || command == LED_OFF)
        return 2;
    return 0;
}

static void execute(struct sim_chip *chip, const uint8_t *bytes, size_t count)
{
    size_t length = command_length(bytes[0]);
    if (chip->frame.may_be_abandoned && (length == 0 || count < length))
        return;
    if (bytes[0] == READ_KEY)
        sim_violation(chip, "key command ended before its reply");
    else if (length == 0)
        sim_violation(chip, "illegal command %02X", bytes[0]);
    else if (!sim_require_length(chip, bytes[0], count, length))
        return;
    else if (length == 1)
        run_short_command(chip, bytes[0]);
    else
        run_long_command(chip, bytes[0], bytes[1]);
}

static bool replies(const struct sim_access *frame)
{
    return frame->bytes[0] == READ_KEY;
}

static uint8_t reply(struct sim_chip *chip, const struct sim_access *frame)
{
    if (frame->read > 0) {
        sim_violation(chip, "read more than 1 byte");
        return NO_KEY;
    }
    int key = sim_keys_first_of(&chip->keys, chip->keys.closed);
    if (!chip->floating)
        sim_keys_were_read(chip, UINT64_MAX, key < 0 ? 0 : SIM_KEY_BIT(key));
    return key < 0 ? NO_KEY : key;
}

/* The datasheet's minima. It gives none after deselect, so that is taken to be as after select. */
static const struct sim_serial_rules serial_rules = {
    .max_hz = 100000,
    .after_select_us = 25,
    .between_bytes_us = 15,
    .before_reply_us = 15,
    .after_deselect_us = 25,
    .longest_pause_us = 250,
    .reply_setup_us = 5,
    .replies = replies,
    .reply = reply,
    .execute = execute,
};

const struct sim_model sim_zlg7289 = {
    .name = "zlg7289",
    .digits = DIGITS,
    .ram_size = DIGITS,
    .ordinary_keys = 64,
    .key_style = SIM_KEYS_DEBOUNCED,
    .reset_wait_us = 25000,
    .serial = &serial_rules,
    .scramble = scramble,
    .segments = segments,
};
