/* Whether the wall clock can be believed. A board with no battery clock may boot days behind. */
#pragma once

#include <stdbool.h>

/* A time service, such as timesyncd, chrony or ntpd, has set it. */
bool wall_clock_is_synchronised(void);
/* It agrees with a real-time clock of the board. */
bool wall_clock_matches_rtc(void);
/* The board has just booted, and runs a service that is to set the time. */
bool wall_clock_awaits_service(void);
