/* The errors that real and simulated buses word alike. Each names a cause and its remedy. */
#pragma once

#include "errors.h"

#include <string.h>

static inline bool has_file_name(const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    return strcmp(slash ? slash + 1 : path, name) == 0;
}

/* These follow "PATH does not exist: ". A Pi's dtparam lines enable only its first bus. */
static inline const char *advice_enable_i2c(const char *device)
{
    if (has_file_name(device, "i2c-1"))
        return "enable the I2C bus (on a Raspberry Pi, add dtparam=i2c_arm=on to "
               "/boot/firmware/config.txt and reboot) and run modprobe i2c-dev";
    return "enable the I2C bus and run modprobe i2c-dev. On a Raspberry Pi, pins 3 and 5 are "
           "/dev/i2c-1; for others, add a dtoverlay=i2c-gpio line to config.txt and reboot";
}

static inline const char *advice_enable_spi(const char *device)
{
    if (has_file_name(device, "spidev0.0") || has_file_name(device, "spidev0.1"))
        return "enable the SPI bus and its spidev device (on a Raspberry Pi, add dtparam=spi=on to "
               "/boot/firmware/config.txt and reboot)";
    return "enable the SPI bus and its spidev device. On a Raspberry Pi the usual one is "
           "/dev/spidev0.0; for another, add a line like dtoverlay=spi1-1cs to config.txt and "
           "reboot";
}

/* What to do about an error from the kernel that has no message of its own. */
static inline const char *advice_for_code(int code)
{
    if (code == -ENODEV || code == -ESHUTDOWN)
        return "plug its adapter back in, or load its driver again";
    if (code == -EMFILE || code == -ENFILE)
        return "raise the limit on open files";
    if (code == -ENOMEM)
        return "free some memory, or raise this program's limit";
    return "check the wiring, and see dmesg for the kernel's reason";
}

static inline int error_line_failed(struct segpanel_error *error, int code, const char *line)
{
    return error_set(error, code, "cannot use GPIO line %s: %s; %s", line, strerror(-code),
                     advice_for_code(code));
}

static inline int error_line_in_use(struct segpanel_error *error, const char *line,
                                    const char *user)
{
    return error_set(error, -EBUSY, "GPIO line %s is in use by %s: free it or use another line",
                     line, user);
}

static inline int error_input_absent(struct segpanel_error *error, const char *device)
{
    return error_set(error, -ENOENT,
                     "%s does not exist: plug the device in, or find its name in /dev/input/by-id "
                     "or /dev/input/by-path",
                     device);
}

static inline int error_input_unplugged(struct segpanel_error *error, const char *device)
{
    return error_set(error, -ENODEV, "%s was unplugged: plug it back in", device);
}

static inline int error_input_grabbed(struct segpanel_error *error, const char *device)
{
    return error_set(error, -EBUSY,
                     "another program has grabbed %s: stop it; fuser -v lists those that have the "
                     "device open",
                     device);
}

static inline int error_no_acknowledge(struct segpanel_error *error, unsigned address,
                                       const char *device)
{
    return error_set(error, -ENXIO,
                     "no acknowledge from 0x%02x on %s: check the chip's power and address, that "
                     "SDA and SCL are not swapped, and their pull-ups",
                     address, device);
}
