/*
 * Preloaded into the daemon, it gives that process alone the wall clock that the file $FAKE_CLOCK
 * describes: an offset in seconds, and what vouches for the time ("chrony", "timesyncd", "rtc" or
 * "nothing"). With "waiting" a time service runs but has not set it, a minute after a boot, and
 * with "stranded" that has gone on for a day. The machine's clock is never set.
 * If $FAKE_CLOCK_STEPS names a file, each write to it is announced as the kernel announces a step.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

struct fake {
    long offset;
    char text[64];
};

static struct fake read_fake(void)
{
    struct fake fake = {0};
    const char *path = getenv("FAKE_CLOCK");
    int file = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0)
        return fake;
    if (read(file, fake.text, sizeof fake.text - 1) > 0)
        fake.offset = strtol(fake.text, NULL, 10);
    close(file);
    return fake;
}

static bool is_vouched_by(const char *source)
{
    struct fake fake = read_fake();
    return strstr(fake.text, source);
}

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    int result = (int)syscall(SYS_clock_gettime, clock_id, tp);
    if (clock_id == CLOCK_REALTIME)
        tp->tv_sec += read_fake().offset;
    if (clock_id == CLOCK_BOOTTIME && (is_vouched_by("waiting") || is_vouched_by("stranded")))
        tp->tv_sec = is_vouched_by("waiting") ? 60 : 86400;
    return result;
}

static int steps_fd = -1;

int timerfd_create(int clock_id, int flags)
{
    const char *path = getenv("FAKE_CLOCK_STEPS");
    if (clock_id != CLOCK_REALTIME || !path)
        return (int)syscall(SYS_timerfd_create, clock_id, flags);
    steps_fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (inotify_add_watch(steps_fd, path, IN_CLOSE_WRITE) < 0)
        abort();
    return steps_fd;
}

int timerfd_settime(int ufd, int flags, const struct itimerspec *utmr, struct itimerspec *otmr)
{
    char events[256];
    if (ufd != steps_fd)
        return (int)syscall(SYS_timerfd_settime, ufd, flags, utmr, otmr);
    while (read(ufd, events, sizeof events) > 0)
        continue;
    return 0;
}

/* As chrony without `rtcsync` leaves it: the error is small, yet the status says unsynchronised. */
int adjtimex(struct timex *ntx)
{
    if (ntx->modes)
        abort();
    ntx->status = STA_UNSYNC;
    ntx->maxerror = is_vouched_by("chrony") ? 20000 : 16000000;
    return TIME_ERROR;
}

int access(const char *name, int type)
{
    errno = ENOENT;
    if (strcmp(name, "/run/systemd/timesync/synchronized") == 0)
        return is_vouched_by("timesyncd") ? 0 : -1;
    if (strcmp(name, "/run/systemd/timesync") == 0 || strcmp(name, "/run/chrony") == 0)
        return is_vouched_by("waiting") || is_vouched_by("stranded") ? 0 : -1;
    return faccessat(AT_FDCWD, name, type, 0);
}

/* The first RTC has no battery, as on a Raspberry Pi 5. The second is a module, if there is one. */
static FILE *open_rtc(const char *name)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    bool is_right = strstr(name, "rtc1") && is_vouched_by("rtc");
    FILE *file = fmemopen(NULL, 32, "w+");
    fprintf(file, "%lld\n", is_right ? (long long)now.tv_sec : 42);
    fseek(file, 0, SEEK_SET);
    return file;
}

FILE *fopen(const char *filename, const char *modes)
{
    if (strncmp(filename, "/sys/class/rtc/", strlen("/sys/class/rtc/")) == 0)
        return open_rtc(filename);
    FILE *(*real_open)(const char *, const char *);
    *(void **)&real_open = dlsym(RTLD_NEXT, "fopen64");
    return real_open(filename, modes);
}
