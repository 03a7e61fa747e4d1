#include <errno.h>
#include <stdio.h>

#include "bridge.h"

static int run_message(struct i2c_port *port, struct bridge_i2c *access)
{
    if (access->action == BRIDGE_RECEIVE)
        return port->receive(port, access->bytes, NULL);
    if (access->action == BRIDGE_READ)
        return port->read(port, access->reg, access->bytes, access->count, NULL);
    return port->write(port, access->reg, access->bytes, access->count, NULL);
}

int replay_i2c(const struct bridge *bridge, unsigned number, struct bridge_i2c *access)
{
    char device[32];
    struct i2c_port *port;

    snprintf(device, sizeof(device), "/dev/i2c-%u", number);
    if (bridge->backend->open_i2c(bridge->backend, device, access->address, &port, NULL) < 0)
        return -ENXIO;
    int result = run_message(port, access);
    port->close(port);
    return result;
}

/* With MISO and MOSI joined, the chip is heard only while the controller sends ones. */
static enum spi_action action_of(const struct bridge_spi *frame, const struct bridge_spi_step *step)
{
    if (!step->sends && !step->receives)
        return SPI_PAUSE;
    return step->receives && (frame->three_wire || step->byte == 0xFF) ? SPI_READ : SPI_WRITE;
}

static int transfer(struct spi_port *port, struct bridge_spi *frame)
{
    struct spi_step steps[BRIDGE_MAX_STEPS];

    for (unsigned i = 0; i < frame->count; i++) {
        const struct bridge_spi_step *step = &frame->steps[i];
        steps[i] = (struct spi_step){action_of(frame, step), step->byte, step->delay_after_us};
    }
    int result = port->transfer(port, steps, frame->count, NULL);
    for (unsigned i = 0; i < frame->count; i++)
        frame->steps[i].byte = steps[i].byte;
    return result;
}

int replay_spi(const struct bridge *bridge, unsigned number, struct bridge_spi *frame)
{
    const struct spi_settings settings = {frame->mode, frame->speed_hz, frame->three_wire};
    char device[32];
    struct spi_port *port;

    snprintf(device, sizeof(device), "/dev/spidev%u.%u", number, frame->select);
    int result = bridge->backend->open_spi(bridge->backend, device, &settings, &port, NULL);
    if (result < 0)
        return result;
    result = transfer(port, frame);
    port->close(port);
    return result;
}
