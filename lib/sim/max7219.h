/* The state of a chain of MAX7219s. Index 0 is the chip nearest to the host. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    SIM_MAX_CHAIN = 8
};

struct sim_max7219_state {
    uint16_t shifter; /* its top bit goes on to the next chip */
    uint8_t decode_mask, intensity, last_scanned;
    bool running, lamp_test;
};
