#include "loop/wall_clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

#include "base/instant.h"
#include "ini/file.h"

/* The kernel's estimate of the error, in microseconds, stays at this until a service lowers it. */
#define UNSYNCHRONISED_ERROR 16000000
#define RTC_TOLERANCE_SECONDS 60
/* A module with a battery is often the second, after one in the processor that has none. */
#define MAX_RTCS 3
/* A board that never reaches a time server may have been set by hand, so the wait must end. */
#define SERVICE_PATIENCE_SECONDS 900

/* STA_UNSYNC would not do: chrony clears it only if it is told to keep the RTC. */
bool wall_clock_is_synchronised(void)
{
    struct timex state = {0};
    return access("/run/systemd/timesync/synchronized", F_OK) == 0 ||
           (adjtimex(&state) >= 0 && state.maxerror < UNSYNCHRONISED_ERROR);
}

static bool matches_rtc(unsigned number)
{
    char path[64];
    size_t length;
    snprintf(path, sizeof path, "/sys/class/rtc/rtc%u/since_epoch", number);
    char *seconds = read_bounded(path, 32, &length);
    int64_t rtc = seconds ? strtoll(seconds, NULL, 10) : INT32_MIN;
    free(seconds);
    return llabs(rtc - instant_now().wall / SECOND) <= RTC_TOLERANCE_SECONDS;
}

/* An RTC without a battery starts years behind, while fake-hwclock sets the wall clock alone. */
bool wall_clock_matches_rtc(void)
{
    for (unsigned number = 0; number < MAX_RTCS; number++)
        if (matches_rtc(number))
            return true;
    return false;
}

bool wall_clock_awaits_service(void)
{
    struct timespec uptime;
    clock_gettime(CLOCK_BOOTTIME, &uptime);
    bool has_service =
        access("/run/systemd/timesync", F_OK) == 0 || access("/run/chrony", F_OK) == 0;
    return has_service && uptime.tv_sec < SERVICE_PATIENCE_SECONDS;
}
