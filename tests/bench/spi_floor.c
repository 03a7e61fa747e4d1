/* spi-floor PERIOD-US HZ: the least that scrolls. It wakes for each step, and sends eight rows. */
#include <err.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/timerfd.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc != 3)
        errx(EXIT_FAILURE, "usage: spi-floor PERIOD-US HZ, with fake_spidev.c preloaded");
    const uint8_t row[16] = {0};
    struct spi_ioc_transfer transfer = {
        .tx_buf = (uintptr_t)row, .len = sizeof row, .speed_hz = atoi(argv[2])};
    struct timespec period = {.tv_nsec = atol(argv[1]) * 1000};
    int device = open("/dev/spidev99.0", O_RDWR), timer = timerfd_create(CLOCK_MONOTONIC, 0);
    if (device < 0 || timerfd_settime(timer, 0, &(struct itimerspec){period, period}, NULL) < 0)
        err(EXIT_FAILURE, "cannot start");
    puts("scrolling");
    fflush(stdout);
    uint64_t steps = 0;
    while (read(timer, &steps, sizeof steps) > 0)
        for (uint64_t i = 0; i < 8 * steps; i++)
            if (ioctl(device, SPI_IOC_MESSAGE(1), &transfer) < 0)
                err(EXIT_FAILURE, "cannot send");
    return EXIT_FAILURE;
}
