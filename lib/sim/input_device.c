/* An input device that has every key and a wheel. Its events are those that the kernel gives. */
#include "board.h"
#include "bus/advice.h"
#include "keys.h"
#include "plain.h"
#include "ports.h"

#include <ctype.h>
#include <libevdev/libevdev.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    MOST_REPORTS_A_TAP = 6,
    QUEUE_LENGTH = SIM_MAX_TAPS * MOST_REPORTS_A_TAP,
    FINE_STEPS_A_DETENT = 120,
};

struct device_port {
    struct input_port port;
    struct sim_board *board;
    struct sim_chip *chip; /* NULL once that is detached */
    bool is_connected, was_unplugged;
    bool awaits_device;
    char path[];
};

struct device {
    struct device_port *port; /* or NULL */
    struct input_report queue[QUEUE_LENGTH];
    unsigned first, count;
};

static bool attach(struct sim_chip *chip, const struct segpanel_config *config)
{
    (void)config;
    chip->twin = calloc(1, sizeof(struct device));
    return chip->twin;
}

static void set_readable(const struct device_port *port, bool is_readable)
{
    if (is_readable)
        eventfd_write(port->port.fd, 1);
    else
        eventfd_read(port->port.fd, &(eventfd_t){0});
}

/* Like inotify, it tells of the device's return, but not of the end of another program's grab. */
static void catch_up(struct sim_chip *chip)
{
    struct device *device = chip->twin;
    struct device_port *port = device->port;
    if (chip->unplugged)
        device->count = 0;
    if (!port)
        return;
    port->was_unplugged |= port->is_connected && chip->unplugged;
    set_readable(port, port->is_connected ? port->was_unplugged || device->count
                                          : port->awaits_device && !chip->unplugged);
}

static void detach(struct sim_chip *chip)
{
    struct device *device = chip->twin;
    chip->unplugged = true;
    catch_up(chip);
    if (device->port)
        device->port->chip = NULL;
    free(device);
}

static void add_report(struct device *device, unsigned type, unsigned code, int value)
{
    device->queue[(device->first + device->count++) % QUEUE_LENGTH] =
        (struct input_report){(uint16_t)type, (uint16_t)code, value};
}

static void add_last_report(struct device *device, unsigned type, unsigned code, int value)
{
    add_report(device, type, code, value);
    add_report(device, EV_SYN, SYN_REPORT, 0);
}

static int code_of(const char *name)
{
    char spelt[48];
    snprintf(spelt, sizeof spelt, "%s%s", strncasecmp(name, "btn_", 4) ? "key_" : "", name);
    for (char *letter = spelt; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    return libevdev_event_code_from_name(EV_KEY, spelt);
}

static int work_key(struct sim_chip *chip, const char *name, enum sim_key_action action,
                    struct segpanel_error *error)
{
    struct device *device = chip->twin;
    int turn = (strcasecmp(name, "cw") == 0) - (strcasecmp(name, "ccw") == 0), code = code_of(name);
    if (!turn && code < 0)
        return error_set(error, -ENOENT, "the kernel has no key %s: use a name such as kp1", name);
    if (device->count + MOST_REPORTS_A_TAP > QUEUE_LENGTH)
        return error_set(error, -ENOBUFS, "%d taps are already waiting", SIM_MAX_TAPS);
    if (action != SIM_KEY_UP)
        chip->record.pressed_at_us = sim_monotonic_us();
    if (turn && action != SIM_KEY_UP) {
        add_report(device, EV_REL, REL_WHEEL, turn);
        add_last_report(device, EV_REL, REL_WHEEL_HI_RES, turn * FINE_STEPS_A_DETENT);
    }
    if (!turn && action != SIM_KEY_UP) {
        add_last_report(device, EV_KEY, (unsigned)code, 1);
        add_last_report(device, EV_KEY, (unsigned)code, 2); /* the kernel's repeat, hurried */
    }
    if (!turn && action != SIM_KEY_DOWN)
        add_last_report(device, EV_KEY, (unsigned)code, 0);
    return 0;
}

static unsigned taps_waiting(const struct sim_chip *chip)
{
    const struct device *device = chip->twin;
    return (device->count + MOST_REPORTS_A_TAP - 1) / MOST_REPORTS_A_TAP;
}

static void report_grab(const struct sim_chip *chip, FILE *out)
{
    const struct device_port *port = ((const struct device *)chip->twin)->port;
    bool is_grabbed = port && port->is_connected && !port->was_unplugged;
    fprintf(out, ",\"grabbed\":%s", is_grabbed ? "true" : "false");
}

const struct sim_model sim_evdev = {
    .name = "evdev",
    .plain = &(const struct sim_plain_rules){attach, detach, catch_up, work_key, taps_waiting},
    .report = report_grab,
};

static void finish_access(struct device_port *port)
{
    set_readable(port, false);
    if (port->chip) {
        port->chip->record.reads++;
        catch_up(port->chip);
    }
    sim_board_unlock(port->board);
}

static int connect_device(struct input_port *input, struct segpanel_error *error)
{
    struct device_port *port = (struct device_port *)input;
    int result = 0;
    sim_board_lock(port->board);
    if (!port->is_connected && (!port->chip || port->chip->unplugged))
        result = error_input_absent(error, port->path);
    else if (!port->is_connected && port->chip->refusing)
        result = error_input_grabbed(error, port->path);
    port->is_connected = result == 0;
    port->awaits_device = result == -ENOENT;
    finish_access(port);
    return result;
}

/* It has a mouse's axes, of which only the wheel is ever moved. */
static bool has_axis(struct input_port *input, unsigned code)
{
    (void)input;
    return code == REL_X || code == REL_Y || code == REL_WHEEL || code == REL_WHEEL_HI_RES;
}

static bool take_report(struct device *device, struct input_report *report)
{
    if (!device->count)
        return false;
    *report = device->queue[device->first];
    device->first = (device->first + 1) % QUEUE_LENGTH;
    device->count--;
    return true;
}

static int read_report(struct input_port *input, struct input_report *report,
                       struct segpanel_error *error)
{
    struct device_port *port = (struct device_port *)input;
    sim_board_lock(port->board);
    int result = port->was_unplugged ? error_input_unplugged(error, port->path)
                                     : take_report(port->chip->twin, report);
    port->is_connected = result >= 0;
    port->was_unplugged = false;
    finish_access(port);
    return result;
}

static void close_port(struct input_port *input)
{
    struct device_port *port = (struct device_port *)input;
    sim_board_lock(port->board);
    if (port->chip)
        ((struct device *)port->chip->twin)->port = NULL;
    sim_board_unlock(port->board);
    close(input->fd);
    free(port);
}

static int claim(struct sim_board *board, const char *path, struct input_port **result,
                 struct segpanel_error *error)
{
    struct sim_chip *chip = board->chips;
    while (chip && (chip->model != &sim_evdev || strcmp(chip->device, path) != 0))
        chip = chip->next;
    if (!chip)
        return error_set(error, -ENOENT, "no simulated device is at %s: attach one first", path);
    struct device *device = chip->twin;
    if (device->port)
        return error_input_grabbed(error, path);
    size_t path_size = strlen(path) + 1;
    struct device_port *port = calloc(1, sizeof *port + path_size);
    if (!port)
        return error_no_memory(error);
    port->port = (struct input_port){connect_device, has_axis, read_report, close_port,
                                     eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)};
    if (port->port.fd < 0) {
        int code = -errno;
        free(port);
        return error_set(error, code, "cannot watch %s: %s", path, strerror(-code));
    }
    port->board = board;
    port->chip = chip;
    memcpy(port->path, path, path_size);
    device->port = port;
    *result = &port->port;
    return 0;
}

int sim_open_input(struct backend *backend, const char *device, struct input_port **port,
                   struct segpanel_error *error)
{
    struct sim_board *board = (struct sim_board *)backend;
    sim_board_lock(board);
    int result = claim(board, device, port, error);
    sim_board_unlock(board);
    return result;
}
