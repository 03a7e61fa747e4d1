/* Makes the device file of a bus that is switched off disappear, as if it were not enabled. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bridge.h"

#define MAX_DEVICES 32

static struct device {
    enum segpanel_bus bus;
    char path[32], hidden_path[40];
} devices[MAX_DEVICES];
static unsigned device_count;

static void restore_and_exit(int signal_number)
{
    (void)signal_number;
    for (unsigned i = 0; i < device_count; i++)
        rename(devices[i].hidden_path, devices[i].path);
    _exit(EXIT_SUCCESS);
}

void watch_device(enum segpanel_bus bus, const char *path)
{
    if (device_count == MAX_DEVICES)
        abort();
    struct device *device = &devices[device_count++];
    device->bus = bus;
    snprintf(device->path, sizeof(device->path), "%s", path);
    snprintf(device->hidden_path, sizeof(device->hidden_path), "/dev/.%s", strrchr(path, '/') + 1);
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = restore_and_exit}, NULL);
}

void update_devices(const struct bridge *bridge)
{
    for (const struct device *device = devices; device < devices + device_count; device++) {
        const struct segpanel_config config = {.bus = device->bus, .device = device->path};
        struct bus_clock *clock;

        if (bridge->backend->open_clock(bridge->backend, &config, &clock, NULL) < 0) {
            rename(device->path, device->hidden_path);
        } else {
            clock->close(clock);
            rename(device->hidden_path, device->path);
        }
    }
}
