/* Real time and waiting in it, for Linux's buses and the simulator. */
#pragma once

#include <stdint.h>

int64_t monotonic_ns(void);

/* Never returns early. It is busy up to LONGEST_BUSY_WAIT_US, and sleeps above that. */
void delay_us(int64_t duration_us);
