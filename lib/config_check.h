/* What the checks of a configuration share. */
#pragma once

#include "chips/driver.h"
#include "errors.h"

#include <errno.h>
#include <string.h>

struct check {
    struct segpanel_config config;
    const struct segpanel_model *model;
    const char *field;
    struct segpanel_error *error;
};

#define REFUSE(check, name, ...)                                                                   \
    ((check)->field = (name), error_set((check)->error, -EINVAL, __VA_ARGS__))

typedef int check_step(struct check *check);

static inline int run_steps(struct check *check, check_step *const *steps)
{
    for (; *steps; steps++)
        if ((*steps)(check))
            return -EINVAL;
    return 0;
}

/* Returns 0 if the name does not tell, as a udev link's may not. */
static inline unsigned bus_of_device(const char *device)
{
    const char *name = device ? basename(device) : "";
    if (!strncmp(name, "i2c-", strlen("i2c-")))
        return SEGPANEL_BUS_I2C;
    return strncmp(name, "spidev", strlen("spidev")) ? 0 : SEGPANEL_BUS_SPI;
}

/* For buttons, an encoder, an input device or outputs. */
int config_resolve_plain(struct check *check);
