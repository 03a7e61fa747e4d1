#include "line.h"

#include "board.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/timerfd.h>

/* From <linux/timerfd.h>, which clashes with the C library's header. */
#define TFD_IOC_SET_TICKS _IOW('T', 0, uint64_t)

enum {
    LONG_AGO_US = 1
};

struct sim_line *sim_line_find_or_add(struct sim_board *board, const char *name)
{
    for (struct sim_line *line = board->lines; line; line = line->next)
        if (strcmp(line->name, name) == 0)
            return line;
    size_t size = strlen(name) + 1;
    struct sim_line *line = calloc(1, sizeof *line + size);
    if (!line)
        return NULL;
    memcpy(line->name, name, size);
    line->port.edge_fd = -1;
    line->board = board;
    line->mode = GPIO_INPUT;
    line->next = board->lines;
    board->lines = line;
    return line;
}

void sim_line_free_if_unused(struct sim_line *line)
{
    if (line->open || line->pins)
        return;
    SIM_UNLINK(&line->board->lines, line, next);
    free(line);
}

static void join(struct sim_pin *pin, struct sim_line *line)
{
    pin->line = line;
    pin->next = line->pins;
    line->pins = pin;
}

bool sim_pin_join(struct sim_pin *pin, const char *name)
{
    struct sim_line *line = sim_line_find_or_add(pin->chip->board, name);
    if (line)
        join(pin, line);
    return line;
}

bool sim_pin_connect(struct sim_chip *chip, enum sim_pin_role role, const char *name)
{
    chip->pins[role] = (struct sim_pin){.chip = chip, .role = role};
    return sim_pin_join(&chip->pins[role], name);
}

void sim_pin_disconnect(struct sim_pin *pin)
{
    if (!pin->line)
        return;
    SIM_UNLINK(&pin->line->pins, pin, next);
    sim_line_update(pin->line, true);
    sim_line_free_if_unused(pin->line);
}

void sim_pins_exchange(struct sim_pin *one, struct sim_pin *other)
{
    struct sim_line *first = one->line, *second = other->line;
    SIM_UNLINK(&first->pins, one, next);
    SIM_UNLINK(&second->pins, other, next);
    join(one, second);
    join(other, first);
}

/* In CLOCK_MONOTONIC. */
static int64_t next_wake_up(const struct sim_line *line)
{
    if (line->edge_waiting)
        return LONG_AGO_US;
    int64_t first = SIM_NEVER;
    for (const struct sim_pin *pin = line->pins; pin; pin = pin->next)
        if (pin->role == SIM_PIN_KEY_INT && pin->chip->key_int_due < first)
            first = pin->chip->key_int_due;
    if (first == SIM_NEVER || line->board->manual_clock)
        return SIM_NEVER;
    return first - line->board->clock_us;
}

/* Setting a timer also makes it unreadable, so one descriptor serves edges and deadlines. */
void sim_line_set_timer(struct sim_line *line)
{
    if (line->port.edge_fd < 0)
        return;
    int64_t at = next_wake_up(line);
    if (at == line->wakes_at)
        return;
    line->wakes_at = at;
    /* If the kernel has this ioctl, it makes the descriptor readable with no timer interrupt. */
    if (line->edge_waiting && ioctl(line->port.edge_fd, TFD_IOC_SET_TICKS, &(uint64_t){1}) == 0)
        return;
    struct itimerspec setting = {.it_value = sim_timespec(at == SIM_NEVER ? 0 : at)};
    timerfd_settime(line->port.edge_fd, TFD_TIMER_ABSTIME, &setting, NULL);

    /* Even a timer set in the past takes microseconds to fire; an edge must be there at once. */
    struct pollfd timer = {.fd = line->port.edge_fd, .events = POLLIN};
    while (line->edge_waiting && poll(&timer, 1, 1000) < 0 && errno == EINTR)
        continue;
}

void sim_line_update(struct sim_line *line, bool report_edge)
{
    bool low = false;
    for (const struct sim_pin *pin = line->pins; pin; pin = pin->next)
        low |= pin->role == SIM_PIN_KEY_INT && pin->chip->key_int_low &&
               pin->chip->key_int_fault != SIM_KEY_INT_UNWIRED;
    line->edge_waiting |= report_edge && low != line->pulled_low;
    line->pulled_low = low;
    sim_line_set_timer(line);
}
