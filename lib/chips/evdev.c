/* The keys of an input device, and one of its relative axes as a knob. */
#include "errors.h"
#include "evdev_keys.h"
#include "keys.h"

#include <libevdev/libevdev.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

/* No hand turns a knob further between two reports. */
#define MAX_DETENTS_AT_ONCE 127

struct evdev {
    struct input_port *port;
    bool is_down[EVDEV_MAX_KEYS];
    int detents;  /* yet to be emitted; negative if anticlockwise */
    bool is_lost; /* the device has gone, and its keys are yet to be released */
};

static int open_evdev(struct segpanel_chip *chip, struct backend *backend,
                      const struct segpanel_config *config, struct segpanel_error *error)
{
    struct evdev *evdev = chip->own = calloc(1, sizeof *evdev);
    if (!evdev)
        return error_no_memory(error);
    int result = backend->open_input(backend, config->device, &evdev->port, error);
    if (result >= 0)
        chip->key_fd = evdev->port->fd;
    return result;
}

static void close_evdev(struct segpanel_chip *chip)
{
    struct evdev *evdev = chip->own;
    if (evdev->port)
        evdev->port->close(evdev->port);
    free(evdev);
}

static int probe(struct segpanel_chip *chip, struct segpanel_error *error)
{
    struct evdev *evdev = chip->own;
    return evdev->port->connect(evdev->port, error);
}

/* Only one axis counts, so that a mouse gives its wheel and not its travel. */
static bool is_knob(struct input_port *port, unsigned code)
{
    static const unsigned axes[] = {REL_DIAL, REL_WHEEL, REL_HWHEEL, REL_X,  REL_Y,
                                    REL_Z,    REL_RX,    REL_RY,     REL_RZ, REL_MISC};
    for (size_t i = 0; i < sizeof axes / sizeof axes[0]; i++)
        if (port->has_axis(port, axes[i]))
            return axes[i] == code;
    return false;
}

static void set_key(struct segpanel_chip *chip, unsigned key, bool is_down)
{
    struct evdev *evdev = chip->own;
    if (evdev->is_down[key] != is_down)
        keys_emit(chip, is_down ? SEGPANEL_KEY_DOWN : SEGPANEL_KEY_UP, key, 0);
    evdev->is_down[key] = is_down;
}

static void trace_input(const struct segpanel_chip *chip, struct input_report report)
{
    bool is_drop = report.type == EV_SYN && report.code == SYN_DROPPED;
    if (!chip->wire.trace.function || (report.type != EV_KEY && report.type != EV_REL && !is_drop))
        return;
    const char *name = libevdev_event_code_get_name(report.type, report.code);
    char reply[64];
    snprintf(reply, sizeof reply, "%s %d", name ? name : "unnamed", (int)report.value);
    trace_report_words(&chip->wire.trace, "event", reply, 0);
}

/* A key's value 2 is the kernel's own repeat. Callers time a hold as they do on any other key. */
static void take_report(struct segpanel_chip *chip, struct input_report report)
{
    struct evdev *evdev = chip->own;
    trace_input(chip, report);
    int key = report.type == EV_KEY ? evdev_key_of_code(report.code) : -1;
    if (key >= 0 && report.value != 2)
        set_key(chip, (unsigned)key, report.value != 0);
    if (report.type == EV_REL && is_knob(evdev->port, report.code))
        evdev->detents = MAX(-MAX_DETENTS_AT_ONCE, MIN(report.value, MAX_DETENTS_AT_ONCE));
}

static void emit_detent(struct segpanel_chip *chip)
{
    struct evdev *evdev = chip->own;
    keys_emit(chip, SEGPANEL_KEY_DOWN, evdev->detents > 0 ? KNOB_CW : KNOB_CCW, 0);
    evdev->detents += evdev->detents > 0 ? -1 : 1;
}

static void release_keys(struct segpanel_chip *chip)
{
    struct evdev *evdev = chip->own;
    unsigned key = 0;
    for (; key < EVDEV_MAX_KEYS && keys_have_room(chip, 1); key++) {
        if (evdev->is_down[key])
            keys_emit(chip, SEGPANEL_KEY_UP, key, 1);
        evdev->is_down[key] = false;
    }
    evdev->is_lost = key < EVDEV_MAX_KEYS;
}

static int read_reports(struct segpanel_chip *chip, struct segpanel_error *error)
{
    struct evdev *evdev = chip->own;
    while (keys_have_room(chip, 1)) {
        if (evdev->detents) {
            emit_detent(chip);
            continue;
        }
        struct input_report report;
        int result = evdev->port->read(evdev->port, &report, error);
        if (result <= 0)
            return result;
        take_report(chip, report);
    }
    return 0;
}

/* The last events of a device that has gone come first. The next read then tells of its absence. */
static int read_keys(struct segpanel_chip *chip, struct segpanel_error *error)
{
    struct evdev *evdev = chip->own;
    int result = evdev->is_lost ? 0 : probe(chip, error);
    if (result < 0)
        return result;
    if (!evdev->is_lost && (result = read_reports(chip, error)) >= 0)
        return 0;
    release_keys(chip);
    chip->keys.recheck_us = 1;
    return chip->keys.event_count ? 0 : result;
}

const struct driver evdev_driver = {
    .open = open_evdev,
    .close = close_evdev,
    .read_keys = read_keys,
    .probe = probe,
};
