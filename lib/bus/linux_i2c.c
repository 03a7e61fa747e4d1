/* i2c-dev, through the SMBus calls that put plain I2C on the wire and so suit every adapter. */
#include "advice.h"
#include "linux.h"

#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

struct linux_i2c {
    struct i2c_port port;
    int fd;
    unsigned address;
    unsigned long functions; /* I2C_FUNC_ flags */
    size_t longest_write, longest_read;
    char device[];
};

static int explain(const struct linux_i2c *i2c, int code, struct segpanel_error *error)
{
    /* Adapters disagree on how to report a missing acknowledge. */
    if (code == -ENXIO || code == -EREMOTEIO)
        return error_no_acknowledge(error, i2c->address, i2c->device);
    if (code == -EIO)
        return error_set(error, code,
                         "I/O error at 0x%02x on %s: on a Raspberry Pi 1 to 4 this is a "
                         "clock-stretch time-out, so slow the bus (dtparam=i2c_baudrate=20000) or "
                         "use i2c-gpio; elsewhere also check the chip's power and wiring",
                         i2c->address, i2c->device);
    if (code == -ETIMEDOUT)
        return error_set(error, code,
                         "%s timed out at 0x%02x: check for SDA or SCL held low, or slow the bus",
                         i2c->device, i2c->address);
    if (code == -EAGAIN)
        return error_set(error, code,
                         "%s lost arbitration at 0x%02x: check for another master on the bus, SDA "
                         "held low, and the pull-ups",
                         i2c->device, i2c->address);
    return error_set(error, code, "cannot reach 0x%02x on %s: %s; %s", i2c->address, i2c->device,
                     strerror(-code), advice_for_code(code));
}

static int write_once(int fd, uint8_t reg, const uint8_t *bytes, size_t count)
{
    if (count == 1)
        return i2c_smbus_write_byte_data(fd, reg, bytes[0]);
    if (count == 2)
        return i2c_smbus_write_word_data(fd, reg, (uint16_t)(bytes[0] | bytes[1] << 8));
    return i2c_smbus_write_i2c_block_data(fd, reg, (uint8_t)count, bytes);
}

static int read_once(int fd, uint8_t reg, uint8_t *bytes, size_t count)
{
    if (count > 2) {
        int length = i2c_smbus_read_i2c_block_data(fd, reg, (uint8_t)count, bytes);
        return length < 0 || (size_t)length == count ? length : -EPROTO;
    }
    int value = count == 1 ? i2c_smbus_read_byte_data(fd, reg) : i2c_smbus_read_word_data(fd, reg);
    for (size_t i = 0; value >= 0 && i < count; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
    return value;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static int refuse_single_byte(const struct linux_i2c *i2c, struct segpanel_error *error)
{
    return error_set(error, -ENOTSUP,
                     "%s cannot transfer a single byte, which this chip needs: use another "
                     "adapter, such as i2c-gpio",
                     i2c->device);
}

static int send_byte(const struct linux_i2c *i2c, uint8_t byte, struct segpanel_error *error)
{
    if (!(i2c->functions & I2C_FUNC_SMBUS_WRITE_BYTE))
        return refuse_single_byte(i2c, error);
    int result = i2c_smbus_write_byte(i2c->fd, byte);
    return result < 0 ? explain(i2c, result, error) : 0;
}

static int receive_byte(struct i2c_port *port, uint8_t *byte, struct segpanel_error *error)
{
    struct linux_i2c *i2c = (struct linux_i2c *)port;
    if (!(i2c->functions & I2C_FUNC_SMBUS_READ_BYTE))
        return refuse_single_byte(i2c, error);
    int value = i2c_smbus_read_byte(i2c->fd);
    if (value < 0)
        return explain(i2c, value, error);
    *byte = (uint8_t)value;
    return 0;
}

static int write_registers(struct i2c_port *port, uint8_t reg, const uint8_t *bytes, size_t count,
                           struct segpanel_error *error)
{
    struct linux_i2c *i2c = (struct linux_i2c *)port;
    if (!count)
        return send_byte(i2c, reg, error);
    for (size_t done = 0; done < count; done += i2c->longest_write) {
        size_t length = smaller(count - done, i2c->longest_write);
        int result = write_once(i2c->fd, (uint8_t)(reg + done), bytes + done, length);
        if (result < 0)
            return explain(i2c, result, error);
    }
    return 0;
}

static int read_registers(struct i2c_port *port, uint8_t reg, uint8_t *bytes, size_t count,
                          struct segpanel_error *error)
{
    struct linux_i2c *i2c = (struct linux_i2c *)port;
    for (size_t done = 0; done < count; done += i2c->longest_read) {
        size_t length = smaller(count - done, i2c->longest_read);
        int result = read_once(i2c->fd, (uint8_t)(reg + done), bytes + done, length);
        if (result < 0)
            return explain(i2c, result, error);
    }
    return 0;
}

static void close_port(struct i2c_port *port)
{
    struct linux_i2c *i2c = (struct linux_i2c *)port;
    if (i2c->fd >= 0)
        close(i2c->fd);
    free(i2c);
}

static int measure_adapter(struct linux_i2c *i2c, struct segpanel_error *error)
{
    /* A two-byte command must be one write, so bytes alone are not enough. */
    const unsigned long needed = I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_WORD_DATA;
    unsigned long functions = 0;
    if (ioctl(i2c->fd, I2C_FUNCS, &functions) < 0)
        return error_set(error, -ENOTTY, "%s is not an I2C bus: i2cdetect -l lists them",
                         i2c->device);
    if (functions & I2C_FUNC_I2C)
        functions |= I2C_FUNC_SMBUS_EMUL;
    if ((functions & needed) != needed)
        return error_set(error, -ENOTSUP,
                         "%s has neither I2C nor SMBus byte and word transfers: use another "
                         "adapter, such as i2c-gpio",
                         i2c->device);
    i2c->longest_write = functions & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK ? I2C_SMBUS_BLOCK_MAX : 2;
    i2c->longest_read = functions & I2C_FUNC_SMBUS_READ_I2C_BLOCK ? I2C_SMBUS_BLOCK_MAX : 2;
    i2c->port.splits_reads = i2c->longest_read == 2;
    i2c->functions = functions;
    return 0;
}

static int claim_address(struct linux_i2c *i2c, struct segpanel_error *error)
{
    if (ioctl(i2c->fd, I2C_SLAVE, (unsigned long)i2c->address) == 0)
        return 0;
    if (errno != EBUSY)
        return explain(i2c, -errno, error);
    return error_set(error, -EBUSY,
                     "a kernel driver holds address 0x%02x on %s: unbind it or remove its overlay",
                     i2c->address, i2c->device);
}

int linux_i2c_open(struct backend *backend, const char *device, unsigned address,
                   struct i2c_port **port, struct segpanel_error *error)
{
    (void)backend;
    size_t device_size = strlen(device) + 1;
    struct linux_i2c *i2c = calloc(1, sizeof *i2c + device_size);
    if (!i2c)
        return error_no_memory(error);
    i2c->port = (struct i2c_port){
        .write = write_registers,
        .read = read_registers,
        .close = close_port,
        .receive = receive_byte,
    };
    i2c->address = address;
    memcpy(i2c->device, device, device_size);
    int result = i2c->fd = device_open(device, advice_enable_i2c(device), error);
    if (result < 0 || (result = measure_adapter(i2c, error)) < 0 ||
        (result = claim_address(i2c, error)) < 0) {
        close_port(&i2c->port);
        return result;
    }
    *port = &i2c->port;
    return 0;
}
