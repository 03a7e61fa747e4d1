#include "key_registers.h"

#include "keys.h"

#define SATURATED_REPEATS 255
/* Three equal readings of two bytes: noise does that about once in 10^9 tries. */
#define STEADY_READINGS 3
/* Generous bounds on the chips' 2 s and 200 ms. */
#define MAX_FIRST_REPEAT_US 3000000
#define MAX_REPEAT_PERIOD_US 400000

static uint8_t held_functions(uint8_t active_low)
{
    return 0xFF - active_low;
}

/* `pair` is RepeatCnt and FunctionKey. Unlike Key, they can be read again. */
static int confirm_function_keys(struct segpanel_chip *chip, register_reader *reader,
                                 uint8_t pair[2], struct segpanel_error *error)
{
    int result = keys_read_steady(chip, reader, REG_REPEATS, pair, 2, STEADY_READINGS, error);
    /* All eight function keys at once is a data line stuck low. */
    return result >= 0 && pair[1] == 0 ? keys_refuse_noise(chip, error) : result;
}

int key_registers_read_functions(struct segpanel_chip *chip, register_reader *reader,
                                 uint8_t *functions, struct segpanel_error *error)
{
    uint8_t pair[2] = {0};
    int result = reader(chip, REG_REPEATS, pair, sizeof pair, error);
    if (result >= 0 && (chip->keys.after_noise || held_functions(pair[1]) != keys_modifiers(chip)))
        result = confirm_function_keys(chip, reader, pair, error);
    *functions = held_functions(pair[1]);
    return result;
}

int key_registers_probe(struct segpanel_chip *chip, register_reader *reader,
                        struct segpanel_error *error)
{
    uint8_t pair[2] = {0};
    int result = reader(chip, REG_REPEATS, pair, sizeof pair, error);
    if (result >= 0)
        result = confirm_function_keys(chip, reader, pair, error);
    /* SPI has no acknowledge, and an absent chip reads as all ones. */
    if (result >= 0 && !chip->wire.i2c && pair[0] == 0xFF && pair[1] == 0xFF)
        return keys_refuse_noise(chip, error);
    return result;
}

int key_registers_begin(struct segpanel_chip *chip, register_reader *reader, uint8_t *system,
                        struct segpanel_error *error)
{
    uint8_t functions;
    int result =
        chip->keys.after_noise ? key_registers_read_functions(chip, reader, &functions, error) : 0;
    return result < 0 ? result : reader(chip, REG_SYSTEM, system, 1, error);
}

int key_registers_read(struct segpanel_chip *chip, register_reader *reader, unsigned highest_code,
                       struct key_reading *reading, struct segpanel_error *error)
{
    uint8_t registers[3];
    int result = reader(chip, REG_KEY, registers, sizeof registers, error);
    if (result < 0)
        return result;
    if (registers[0] > highest_code)
        return keys_refuse_noise(chip, error);
    reading->is_function_code = registers[0] > chip->model->ordinary_keys;
    reading->code = reading->is_function_code ? 0 : registers[0];
    reading->repeats = registers[1];
    if (reading->code || held_functions(registers[2]) != keys_modifiers(chip))
        result = confirm_function_keys(chip, reader, &registers[1], error);
    reading->functions = held_functions(registers[2]);
    return result;
}

bool key_registers_continue_hold(const struct segpanel_chip *chip,
                                 const struct key_reading *reading)
{
    const struct key_hold *hold = &chip->keys.hold;
    int64_t longest_silence = MAX_FIRST_REPEAT_US + reading->repeats * MAX_REPEAT_PERIOD_US;
    return reading->code == hold->code && reading->repeats >= hold->chip_repeats &&
           wire_now_us(&chip->wire) - hold->seen_at_us <= longest_silence;
}

static void report_ordinary_key(struct segpanel_chip *chip, const struct key_reading *reading)
{
    struct key_hold *hold = &chip->keys.hold;
    unsigned key = reading->code - 1U;
    if (!reading->repeats || !key_registers_continue_hold(chip, reading)) {
        *hold = (struct key_hold){.code = reading->code};
        keys_emit(chip, SEGPANEL_KEY_DOWN, key, 0);
    }
    if (reading->repeats > hold->chip_repeats || reading->repeats == SATURATED_REPEATS) {
        hold->repeats = reading->repeats > hold->repeats ? reading->repeats : hold->repeats + 1;
        keys_emit(chip, SEGPANEL_KEY_REPEAT, key, hold->repeats);
    }
    hold->chip_repeats = reading->repeats;
    hold->seen_at_us = wire_now_us(&chip->wire);
}

void key_registers_report(struct segpanel_chip *chip, const struct key_reading *reading)
{
    keys_update(chip, (uint64_t)reading->functions << chip->model->ordinary_keys);
    if (reading->code)
        report_ordinary_key(chip, reading);
}
