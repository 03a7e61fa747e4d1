/* Waiting in real time, on Linux's buses and on paced simulated ones. */
#pragma once

#include <stdint.h>

/* Never returns early. It is busy up to LONGEST_BUSY_WAIT_US, and sleeps above that. */
void delay_us(int64_t duration_us);
