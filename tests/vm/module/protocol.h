/* What the test kernel module and the bridge say to each other. */
#pragma once

#include <linux/ioctl.h>
#include <linux/types.h>

#define BRIDGE_NAME "segpanel-bridge"
#define BRIDGE_LINES 32
#define BRIDGE_MAX_STEPS 64

/* Each carries one access at a time, and none waits for another. */
enum bridge_bus {
    BRIDGE_I2C_1,
    BRIDGE_I2C_2,
    BRIDGE_I2C_3, /* SMBus only */
    BRIDGE_I2C_4, /* SMBus bytes and words only */
    BRIDGE_SPI_0, /* like the Raspberry Pi's SPI0: no LSB first */
    BRIDGE_SPI_1, /* like its SPI1: no 3-wire and no mode 3 either */
    BRIDGE_GPIO,
    BRIDGE_BUSES,
};

enum bridge_i2c_action {
    BRIDGE_WRITE,   /* a register, and perhaps data */
    BRIDGE_READ,    /* a register, then a repeated start */
    BRIDGE_RECEIVE, /* one byte, with no register */
};

struct bridge_i2c {
    __u8 address, reg, action, count;
    __u8 bytes[BRIDGE_MAX_STEPS];
};

struct bridge_spi_step {
    __u8 sends, receives; /* neither, in a pause */
    __u8 byte;
    __u16 delay_after_us;
};

struct bridge_spi {
    __u32 speed_hz;
    __u8 select, mode, three_wire, count;
    struct bridge_spi_step steps[BRIDGE_MAX_STEPS];
};

enum bridge_gpio_action {
    BRIDGE_DRIVE_LOW,
    BRIDGE_DRIVE_HIGH,
    BRIDGE_RELEASE,
    BRIDGE_SAMPLE,
};

struct bridge_gpio {
    __u8 line, action;
};

struct bridge_access {
    __u32 bus;
    __s32 result; /* a negative errno value, 0, or a sampled level */
    union {
        struct bridge_i2c i2c;
        struct bridge_spi spi;
        struct bridge_gpio gpio;
    };
};

struct bridge_edge {
    __u8 line, rising;
};

/* Waits for the next access on `bus`. */
#define BRIDGE_TAKE _IOWR('S', 1, struct bridge_access)
#define BRIDGE_ANSWER _IOW('S', 2, struct bridge_access)
#define BRIDGE_EDGE _IOW('S', 3, struct bridge_edge)
