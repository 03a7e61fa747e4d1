/* i2c-1 and i2c-2 are plain adapters. i2c-3 speaks only SMBus, and i2c-4 lacks its blocks too. */
#include <linux/i2c.h>
#include <linux/module.h>

#include "testboard.h"

/* i2c-13 and i2c-14 are their wires: the kernel's own emulation turns SMBus into messages. */
#define HIDDEN 10

static struct i2c_adapter plain[BRIDGE_I2C_4 + 1], smbus[BRIDGE_I2C_4 + 1];

static int action_of(const struct i2c_msg *messages, int count)
{
    bool begins_with_read = messages[0].flags & I2C_M_RD;

    if (count == 1 && begins_with_read && messages[0].len == 1)
        return BRIDGE_RECEIVE;
    if (count == 1 && !begins_with_read && messages[0].len > 0)
        return BRIDGE_WRITE;
    if (count == 2 && !begins_with_read && messages[0].len == 1 && messages[1].flags & I2C_M_RD &&
        messages[1].addr == messages[0].addr)
        return BRIDGE_READ;
    return -EOPNOTSUPP;
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
    struct bridge_access access = {.bus = BRIDGE_I2C_1 + (adapter - plain)};
    int action = action_of(messages, count);
    unsigned register_bytes = action == BRIDGE_WRITE;
    u8 *bytes = messages[count - 1].buf + register_bytes;
    size_t length = messages[count - 1].len - register_bytes;

    if (action < 0 || length > BRIDGE_MAX_STEPS)
        return -EOPNOTSUPP;
    access.i2c = (struct bridge_i2c){messages[0].addr, messages[0].buf[0], action, length};
    memcpy(access.i2c.bytes, bytes, length);
    if (testboard_relay(&access) < 0)
        return access.result;
    memcpy(bytes, access.i2c.bytes, length);
    return count;
}

static int smbus_transfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
                          char direction, u8 command, int protocol, union i2c_smbus_data *data)
{
    if (adapter == &smbus[BRIDGE_I2C_4] && protocol > I2C_SMBUS_WORD_DATA)
        return -EOPNOTSUPP;
    return i2c_smbus_xfer(&plain[adapter - smbus], address, flags, direction, command, protocol,
                          data);
}

static u32 functions(struct i2c_adapter *adapter)
{
    if (adapter == &smbus[BRIDGE_I2C_4])
        return I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_WORD_DATA;
    return I2C_FUNC_SMBUS_EMUL | (adapter == &smbus[BRIDGE_I2C_3] ? 0 : I2C_FUNC_I2C);
}

static const struct i2c_algorithm plain_algorithm = {
    .master_xfer = transfer,
    .functionality = functions,
};
static const struct i2c_algorithm smbus_algorithm = {
    .smbus_xfer = smbus_transfer,
    .functionality = functions,
};

static int add(struct i2c_adapter *adapter, struct device *parent, int number,
               const struct i2c_algorithm *algorithm)
{
    adapter->owner = THIS_MODULE;
    adapter->algo = algorithm;
    adapter->nr = number;
    adapter->dev.parent = parent;
    snprintf(adapter->name, sizeof(adapter->name), "testboard %d", number);
    return i2c_add_numbered_adapter(adapter);
}

int testboard_add_i2c(struct device *parent)
{
    int result = 0;

    for (int bus = BRIDGE_I2C_1; !result && bus <= BRIDGE_I2C_4; bus++) {
        bool is_smbus = bus >= BRIDGE_I2C_3;

        result = add(&plain[bus], parent, bus + 1 + (is_smbus ? HIDDEN : 0), &plain_algorithm);
        if (!result && is_smbus)
            result = add(&smbus[bus], parent, bus + 1, &smbus_algorithm);
    }
    return result;
}
