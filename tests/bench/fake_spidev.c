/*
 * Preloaded, it stands in for the kernel's /dev/spidev99.0, alike for every program. It appends
 * each transfer to the file FAKE_SPIDEV_LOG. With FAKE_SPIDEV_BLOCKS, a transfer first sleeps for
 * as long as its bits would take, as a controller's caller does.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* As spi_log.py reads it. */
struct entry {
    int64_t began_ns, ended_ns, count;
    uint8_t bytes[32];
};

static int device_fd = -1;
static bool blocks;
static uint32_t device_hz; /* for write(), which names no speed */

static int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static int transfer(const void *bytes, size_t count, uint32_t hz)
{
    struct entry entry = {.began_ns = now_ns(), .count = (int64_t)count};
    if (count > sizeof entry.bytes || !hz) {
        errno = EINVAL;
        return -1;
    }
    memcpy(entry.bytes, bytes, count);
    if (blocks)
        nanosleep(&(struct timespec){.tv_nsec = (long)(entry.count * 8000000000 / hz)}, NULL);
    entry.ended_ns = now_ns();
    return syscall(SYS_write, device_fd, &entry, sizeof entry) < 0 ? -1 : (int)count;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved

/* With 64-bit file offsets the header renames this as it does the programs' calls. */
int open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    bool creates = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE;
    mode_t mode = creates ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    if (strcmp(path, "/dev/spidev99.0") != 0)
        return openat(AT_FDCWD, path, flags, mode);
    const char *log = getenv("FAKE_SPIDEV_LOG");
    blocks = getenv("FAKE_SPIDEV_BLOCKS");
    /* A controller's interrupt is not put off by 50 us, as a sleep's end is by default. */
    prctl(PR_SET_TIMERSLACK, 1UL);
    device_fd = openat(AT_FDCWD, log ? log : "", O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    return device_fd;
}

ssize_t write(int fd, const void *bytes, size_t count)
{
    return fd == device_fd ? transfer(bytes, count, device_hz)
                           : syscall(SYS_write, fd, bytes, count);
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (fd == device_fd && request == SPI_IOC_MESSAGE(1)) {
        const struct spi_ioc_transfer *only = argument;
        // NOLINTNEXTLINE(performance-no-int-to-ptr): spidev passes its buffers as integers
        return transfer((const void *)(uintptr_t)only->tx_buf, only->len, only->speed_hz);
    }
    /* A setting fails on the log file, but the caller has then paid for a system call. */
    int result = (int)syscall(SYS_ioctl, fd, request, argument);
    if (fd != device_fd || _IOC_TYPE(request) != SPI_IOC_MAGIC || !_IOC_NR(request))
        return result;
    if (request == SPI_IOC_WR_MAX_SPEED_HZ)
        device_hz = *(const uint32_t *)argument;
    if (_IOC_DIR(request) == _IOC_READ)
        memset(argument, 0, _IOC_SIZE(request));
    return 0;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
