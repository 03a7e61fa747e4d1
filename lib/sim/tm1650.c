/* The TM1650. Its commands take the place of an I2C address, so it answers at eight of them. */
#include "display.h"
#include "keys.h"
#include "record.h"

enum {
    DIGITS = 4,
    CONTROL = 0x48,
    FIRST_DIGIT = 0x68,
    COMMAND_GROUP = 0xF8,

    CONTROL_ON = 0x01,
    CONTROL_UNUSED = 0x82,
    CONTROL_STANDBY = 0x04,
    CONTROL_SEVEN_SEGMENTS = 0x08,

    KEY_AT_POWER_UP = 0x2E,
    KEY_DOWN = 0x40,
    KEY_ALWAYS_SET = 0x04,
    KI1_WITH_KI2 = 7,
};

static void power_up(struct sim_chip *chip)
{
    sim_display_power_up_with_noise(chip);
    chip->state.tm1650.key_code = KEY_AT_POWER_UP;
}

static void set_control(struct sim_chip *chip, uint8_t control)
{
    chip->state.tm1650.control = control;
    chip->display.on = control & CONTROL_ON && !(control & CONTROL_STANDBY);
    /* Codes 1 to 7 ascend, and 0 is the brightest. */
    chip->display.brightness = ((control >> 4) + 7) & 7;
}

static void scramble(struct sim_chip *chip)
{
    set_control(chip, sim_chip_noise(chip) & ~CONTROL_UNUSED);
}

static bool pulls_key_int(const struct sim_chip *chip)
{
    const struct sim_tm1650_state *state = &chip->state.tm1650;
    return state->control & CONTROL_SEVEN_SEGMENTS && state->interrupting;
}

/* With seven segments the DP pin is the interrupt. It idles high, which lights any points on it. */
static uint16_t segments(const struct sim_chip *chip, unsigned digit)
{
    uint8_t byte = chip->display.ram[digit];
    if (chip->state.tm1650.control & CONTROL_SEVEN_SEGMENTS)
        return (byte & 0x7F) | (pulls_key_int(chip) ? 0 : 0x80);
    return byte;
}

/* Keys are numbered KI line by KI line. */
static uint64_t keys_in_code(uint8_t code)
{
    unsigned line = code >> 3 & 7, digit = code & 3;
    if (!(code & KEY_DOWN))
        return 0;
    if (line == KI1_WITH_KI2)
        return SIM_KEY_BIT(digit) | SIM_KEY_BIT(DIGITS + digit);
    return SIM_KEY_BIT(DIGITS * line + digit);
}

static uint8_t code_of(unsigned line, unsigned digit)
{
    return KEY_DOWN | line << 3 | KEY_ALWAYS_SET | digit;
}

static void scan_keys(struct sim_chip *chip)
{
    struct sim_tm1650_state *state = &chip->state.tm1650;
    if (!chip->display.on)
        return;
    int key = sim_keys_first_of(&chip->keys, chip->keys.closed);
    if (key < 0) {
        state->key_code &= ~KEY_DOWN;
        return;
    }
    uint8_t code = code_of(KI1_WITH_KI2, key % DIGITS);
    if (chip->keys.closed != keys_in_code(code))
        code = code_of(key / DIGITS, key % DIGITS);
    state->interrupting |= code != state->key_code;
    state->key_code = code;
}

static bool takes_command(unsigned command)
{
    return (command & COMMAND_GROUP) == CONTROL || (command & COMMAND_GROUP) == FIRST_DIGIT;
}

/* Some drivers take 48 to 4E for one control a digit. They are all the same register. */
static void write_command(struct sim_chip *chip, unsigned command, const uint8_t *bytes,
                          size_t count)
{
    if (!sim_require_length(chip, command, 1 + count, 2))
        return;
    if (command >= FIRST_DIGIT) {
        sim_display_store(chip, (command - FIRST_DIGIT) / 2, bytes[0]);
        return;
    }
    if (bytes[0] & CONTROL_UNUSED)
        sim_violation(chip, "illegal command %02X %02X", command, bytes[0]);
    set_control(chip, bytes[0]);
}

static void check_read(struct sim_chip *chip, unsigned command, size_t count)
{
    if (command >= FIRST_DIGIT)
        sim_violation(chip, "illegal command %02X", command);
    else if (count > 1)
        sim_violation(chip, "read more than 1 byte");
}

static uint8_t read_key(struct sim_chip *chip, unsigned command)
{
    struct sim_tm1650_state *state = &chip->state.tm1650;
    if (command >= FIRST_DIGIT)
        return 0xFF;
    state->interrupting = false;
    if (chip->display.on)
        sim_keys_were_read(chip, UINT64_MAX, keys_in_code(state->key_code));
    return state->key_code;
}

static const struct sim_i2c_rules i2c_rules = {
    .takes_command = takes_command,
    .max_hz = 100000,
    .write = write_command,
    .check_read = check_read,
    .read = read_key,
};

const struct sim_model sim_tm1650 = {
    .name = "tm1650",
    .digits = DIGITS,
    .ram_size = DIGITS,
    .first_key = 1,
    .ordinary_keys = 28,
    .key_style = SIM_KEYS_SCANNED,
    .i2c = &i2c_rules,
    .power_up = power_up,
    .scramble = scramble,
    .segments = segments,
    .scan_keys = scan_keys,
    .pulls_key_int = pulls_key_int,
};
