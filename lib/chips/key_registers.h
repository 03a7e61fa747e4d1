/* The key registers that the ZLG72128 and the ZLG7290 have in common. */
#pragma once

#include "keys.h"

enum key_register {
    REG_SYSTEM = 0x00,
    REG_KEY = 0x01,
    REG_REPEATS = 0x02,
    REG_FUNCTION_KEYS = 0x03,
};

#define SYSTEM_KEY_AVAILABLE 0x01

struct key_reading {
    uint8_t code;          /* from 1; 0 for none */
    bool is_function_code; /* Key held a function key's number, so `code` is 0 */
    uint8_t repeats;
    uint8_t functions; /* bit n is set while fn is down */
};

/* Reads SystemReg. After noise, it first makes sure that the line is steady again. */
int key_registers_begin(struct segpanel_chip *chip, register_reader *reader, uint8_t *system,
                        struct segpanel_error *error);
/* Reads Key, RepeatCnt and FunctionKey, and checks that they are not noise. It may clear Key. */
int key_registers_read(struct segpanel_chip *chip, register_reader *reader, unsigned highest_code,
                       struct key_reading *reading, struct segpanel_error *error);
/* The same for FunctionKey alone. */
int key_registers_read_functions(struct segpanel_chip *chip, register_reader *reader,
                                 uint8_t *functions, struct segpanel_error *error);
/* Checks that the chip answers, from the registers that reading does not clear. */
int key_registers_probe(struct segpanel_chip *chip, register_reader *reader,
                        struct segpanel_error *error);
/* Whether the reading could come from the last press, if that key is still held. */
bool key_registers_continue_hold(const struct segpanel_chip *chip,
                                 const struct key_reading *reading);
void key_registers_report(struct segpanel_chip *chip, const struct key_reading *reading);
