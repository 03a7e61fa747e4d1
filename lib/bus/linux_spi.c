/*
 * spidev. Most controllers ignore word_delay_usecs, so a pause after a byte ends a transfer. Bytes
 * with no pause between them share one, because each transfer costs the kernel an interrupt.
 */
#include "advice.h"
#include "linux.h"

#include <inttypes.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define MAX_STEPS 33 /* the longest frame, and the pause after a select */
#define LINE_RELEASED 0xFF

struct linux_spi {
    struct spi_port port;
    int fd;
    struct spi_settings settings;
    char device[];
};

static int explain_mode(const struct linux_spi *spi, int code, struct segpanel_error *error)
{
    if (code != -EINVAL)
        return error_set(error, code, "cannot set the SPI mode of %s: %s; %s", spi->device,
                         strerror(-code), advice_for_code(code));
    if (spi->settings.three_wire)
        return error_set(error, -ENOTSUP,
                         "%s has no 3-wire mode: remove three_wire, and wire MISO to the data pin "
                         "and MOSI to it through a resistor",
                         spi->device);
    return error_set(error, -ENOTSUP, "%s has no SPI mode %u: use bus = gpio", spi->device,
                     spi->settings.mode);
}

/* Chips with GPIO selects share the device file and its mode, so check the mode every time. */
static int apply_mode(const struct linux_spi *spi, struct segpanel_error *error)
{
    uint8_t wanted = (uint8_t)(spi->settings.mode | (spi->settings.three_wire ? SPI_3WIRE : 0));
    uint8_t mode = 0;
    if (ioctl(spi->fd, SPI_IOC_RD_MODE, &mode) < 0) {
        /* A device that lacks the ioctl may give any of these; qemu-user gives the last. */
        if (errno != ENOTTY && errno != EINVAL && errno != ENOSYS)
            return explain_mode(spi, -errno, error);
        return error_set(error, -ENOTTY, "%s is not an SPI device: use a /dev/spidevB.C",
                         spi->device);
    }
    if (mode != wanted && ioctl(spi->fd, SPI_IOC_WR_MODE, &wanted) < 0)
        return explain_mode(spi, -errno, error);
    return 0;
}

/* The kernel's form of a frame. Step n has byte n of each buffer. */
struct spi_message {
    struct spi_ioc_transfer transfers[MAX_STEPS];
    size_t transfer_count;
    uint8_t sent[MAX_STEPS], received[MAX_STEPS];
};

static bool joins_previous(const struct spi_step *steps, size_t index)
{
    return index && steps[index].action != SPI_PAUSE &&
           steps[index].action == steps[index - 1].action && !steps[index - 1].delay_after_us;
}

static void add_step(const struct linux_spi *spi, struct spi_message *message,
                     const struct spi_step *steps, size_t index)
{
    enum spi_action action = steps[index].action;
    bool sends = action == SPI_WRITE || (action == SPI_READ && !spi->settings.three_wire);
    message->sent[index] = action == SPI_WRITE ? steps[index].byte : LINE_RELEASED;
    if (!joins_previous(steps, index))
        message->transfers[message->transfer_count++] = (struct spi_ioc_transfer){
            .tx_buf = sends ? (uintptr_t)&message->sent[index] : 0,
            .rx_buf = action == SPI_READ ? (uintptr_t)&message->received[index] : 0,
            .speed_hz = spi->settings.speed_hz,
            .bits_per_word = 8,
        };
    struct spi_ioc_transfer *last = &message->transfers[message->transfer_count - 1];
    last->len += action != SPI_PAUSE;
    last->delay_usecs = steps[index].delay_after_us;
}

static int explain_transfer(const struct linux_spi *spi, int code, struct segpanel_error *error)
{
    if (code == -EINVAL)
        return error_set(error, -ENOTSUP,
                         "%s refused a transfer at %" PRIu32 " Hz: if it cannot go so slowly, or "
                         "cannot send and receive at once, use bus = gpio",
                         spi->device, spi->settings.speed_hz);
    return error_set(error, code, "a transfer on %s failed: %s; %s", spi->device, strerror(-code),
                     advice_for_code(code));
}

static int transfer(struct spi_port *port, struct spi_step *steps, size_t count,
                    struct segpanel_error *error)
{
    struct linux_spi *spi = (struct linux_spi *)port;
    if (count > MAX_STEPS)
        return explain_transfer(spi, -EMSGSIZE, error);
    int result = apply_mode(spi, error);
    if (result < 0)
        return result;
    struct spi_message message = {0};
    for (size_t i = 0; i < count; i++)
        add_step(spi, &message, steps, i);
    /* SPI_IOC_MESSAGE() would make a variable-length array type of the count. */
    size_t size = message.transfer_count * sizeof message.transfers[0];
    if (ioctl(spi->fd, _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, size), message.transfers) < 0)
        return explain_transfer(spi, -errno, error);
    for (size_t i = 0; i < count; i++)
        if (steps[i].action == SPI_READ)
            steps[i].byte = message.received[i];
    return 0;
}

static void close_port(struct spi_port *port)
{
    struct linux_spi *spi = (struct linux_spi *)port;
    if (spi->fd >= 0)
        close(spi->fd);
    free(spi);
}

int linux_spi_open(struct backend *backend, const char *device, const struct spi_settings *settings,
                   struct spi_port **port, struct segpanel_error *error)
{
    (void)backend;
    size_t device_size = strlen(device) + 1;
    struct linux_spi *spi = calloc(1, sizeof *spi + device_size);
    if (!spi)
        return error_no_memory(error);
    spi->port = (struct spi_port){transfer, close_port};
    spi->settings = *settings;
    memcpy(spi->device, device, device_size);
    int result = spi->fd = device_open(device, advice_enable_spi(device), error);
    if (result < 0 || (result = apply_mode(spi, error)) < 0) {
        close_port(&spi->port);
        return result;
    }
    *port = &spi->port;
    return 0;
}
