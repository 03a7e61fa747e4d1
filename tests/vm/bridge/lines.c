#include <err.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "bridge.h"

static struct pin {
    const struct bridge *bridge;
    struct gpio_line *line; /* opened on first use */
    bool is_key_line;
    int level; /* of a key line, as the kernel last heard it */
} pins[BRIDGE_LINES];

static pthread_mutex_t key_lines = PTHREAD_MUTEX_INITIALIZER;

static void open_pin(const struct bridge *bridge, struct pin *pin, enum gpio_mode mode)
{
    struct segpanel_error error;
    char name[16];

    snprintf(name, sizeof(name), "GPIO%d", (int)(pin - pins));
    if (bridge->backend->open_gpio(bridge->backend, name, mode, &pin->line, &error) < 0)
        errx(EXIT_FAILURE, "%s", error.message);
    pin->bridge = bridge;
}

static void raise_edge(struct pin *pin)
{
    pin->level = !pin->level;
    struct bridge_edge edge = {pin - pins, pin->level};
    if (ioctl(pin->bridge->relay, BRIDGE_EDGE, &edge) < 0)
        err(EXIT_FAILURE, "raising an edge");
}

/* Sampling discards the simulated line's edge, so pass it on to the kernel here. */
static int sample_key_line(struct pin *pin)
{
    pthread_mutex_lock(&key_lines);
    int level = pin->line->get(pin->line, NULL);
    if (level != pin->level)
        raise_edge(pin);
    pthread_mutex_unlock(&key_lines);
    return level;
}

static void *pass_edges(void *argument)
{
    struct pin *pin = argument;
    struct pollfd edges = {.fd = pin->line->edge_fd, .events = POLLIN};

    while (poll(&edges, 1, -1) > 0)
        sample_key_line(pin);
    err(EXIT_FAILURE, "waiting for an edge");
}

void watch_key_line(const struct bridge *bridge, const char *name)
{
    unsigned long number = strncmp(name, "GPIO", 4) ? BRIDGE_LINES : strtoul(name + 4, NULL, 10);

    if (number >= BRIDGE_LINES)
        errx(EXIT_FAILURE, "the board has no line called %s", name);
    struct pin *pin = &pins[number];
    if (pin->is_key_line)
        return;
    open_pin(bridge, pin, GPIO_EDGES);
    pin->is_key_line = true;
    pin->level = pin->line->get(pin->line, NULL);
    start_thread(pass_edges, pin);
}

int replay_gpio(const struct bridge *bridge, const struct bridge_gpio *access)
{
    static const enum gpio_mode modes[] = {
        [BRIDGE_DRIVE_LOW] = GPIO_OUTPUT_LOW,
        [BRIDGE_DRIVE_HIGH] = GPIO_OUTPUT_HIGH,
        [BRIDGE_RELEASE] = GPIO_INPUT,
        [BRIDGE_SAMPLE] = GPIO_INPUT,
    };
    struct pin *pin = &pins[access->line];

    if (pin->is_key_line)
        return access->action == BRIDGE_SAMPLE ? sample_key_line(pin) : 0;
    if (!pin->line)
        open_pin(bridge, pin, modes[access->action]);
    if (access->action == BRIDGE_SAMPLE)
        return pin->line->get(pin->line, NULL);
    return pin->line->set(pin->line, modes[access->action], NULL);
}
