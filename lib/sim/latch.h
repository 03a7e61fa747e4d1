/* Registers 00 to 03 of the ZLG72128 and ZLG7290: SystemReg, Key, RepeatCnt and FunctionKey. */
#pragma once

#include "state.h"

enum {
    SIM_REG_SYSTEM,
    SIM_REG_KEY,
    SIM_REG_REPEAT,
    SIM_REG_FUNCTION,
};

void sim_latch_clear(struct sim_latch *latch);
/* A key pressed at SIM_NEVER does not repeat. */
void sim_latch_press(struct sim_chip *chip, unsigned key, int64_t at);
void sim_latch_release(struct sim_chip *chip, unsigned key);
void sim_latch_advance(struct sim_latch *latch, int64_t now);
int64_t sim_latch_due(const struct sim_latch *latch);
