/* The state of a TM1650. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct sim_tm1650_state {
    uint8_t control, key_code;
    bool interrupting; /* a press has not been read */
};
