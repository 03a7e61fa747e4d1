#include "contact.h"

#include "board.h"
#include "bus/advice.h"
#include "chip.h"
#include "plain.h"

#include <stdlib.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum {
    LONG_AGO_US = 1
};

struct sim_contact_port {
    struct gpio_line line;
    struct sim_board *board;
    struct sim_contact *contact; /* NULL once its controller has gone: it must be opened anew */
    bool pulled_up, high;
    int64_t wakes_at;
    struct gpio_edge edges[SIM_LONGEST_EDGE_QUEUE];
    unsigned first, count;
    char name[];
};

static void wake_at(struct sim_contact_port *port, int64_t at)
{
    if (at == port->wakes_at)
        return;
    port->wakes_at = at;
    struct itimerspec setting = {.it_value = sim_timespec(at == SIM_NEVER ? 0 : at)};
    timerfd_settime(port->line.edge_fd, TFD_TIMER_ABSTIME, &setting, NULL);
}

/* As in the kernel, the descriptor of a controller that has gone is readable for ever. */
static void orphan_port(struct sim_contact *contact)
{
    if (!contact->port)
        return;
    wake_at(contact->port, LONG_AGO_US);
    contact->port->contact = NULL;
    contact->port = NULL;
}

bool sim_contact_connect(struct sim_contact *contact, struct sim_chip *chip, const char *name,
                         bool closes_high)
{
    *contact = (struct sim_contact){.chip = chip,
                                    .next = chip->board->contacts,
                                    .name = strdup(name),
                                    .closes_high = closes_high};
    if (contact->name)
        chip->board->contacts = contact;
    return contact->name;
}

void sim_contact_disconnect(struct sim_contact *contact)
{
    orphan_port(contact);
    SIM_UNLINK(&contact->chip->board->contacts, contact, next);
    free(contact->name);
}

/* Where the controller ignores the host's wish for a pull, assume the worst. */
static bool is_high(const struct sim_contact *contact)
{
    return contact->closed || contact->chip->floating ? contact->closes_high
                                                      : contact->port->pulled_up;
}

void sim_contact_update(struct sim_contact *contact, int64_t at)
{
    if (contact->chip->unplugged)
        orphan_port(contact);
    struct sim_contact_port *port = contact->port;
    if (!port || port->high == is_high(contact))
        return;
    port->high = !port->high;
    if (port->count >= contact->chip->edge_queue_length)
        return;
    struct gpio_edge *edge = &port->edges[(port->first + port->count++) % SIM_LONGEST_EDGE_QUEUE];
    *edge = (struct gpio_edge){.at_us = at,
                               .high = port->high,
                               .may_precede_gap = port->count == contact->chip->edge_queue_length};
}

void sim_contact_set_timer(struct sim_contact *contact, int64_t due)
{
    struct sim_contact_port *port = contact->port;
    if (!port)
        return;
    if (port->count)
        wake_at(port, LONG_AGO_US);
    else if (due == SIM_NEVER || port->board->manual_clock)
        wake_at(port, SIM_NEVER);
    else
        wake_at(port, due - port->board->clock_us);
}

unsigned sim_contact_edges_waiting(const struct sim_contact *contact)
{
    return contact->port ? contact->port->count : 0;
}

static int catch_up(struct sim_contact_port *port, struct segpanel_error *error)
{
    if (!port->contact)
        return error_line_failed(error, -ENODEV, port->name);
    port->contact->chip->record.reads++;
    sim_chip_sync(port->contact->chip);
    return 0;
}

static int get_level(struct gpio_line *line, struct segpanel_error *error)
{
    struct sim_contact_port *port = (struct sim_contact_port *)line;
    sim_board_lock(port->board);
    int result = catch_up(port, error);
    if (result == 0)
        result = port->high;
    sim_board_unlock(port->board);
    return result;
}

static int read_edges(struct gpio_line *line, struct gpio_edge edges[EDGES_PER_READ],
                      struct segpanel_error *error)
{
    struct sim_contact_port *port = (struct sim_contact_port *)line;
    sim_board_lock(port->board);
    int count = catch_up(port, error);
    for (; count >= 0 && count < EDGES_PER_READ && port->count; port->count--) {
        edges[count++] = port->edges[port->first];
        port->first = (port->first + 1) % SIM_LONGEST_EDGE_QUEUE;
    }
    if (count > 0)
        sim_chip_sync(port->contact->chip);
    sim_board_unlock(port->board);
    return count;
}

static void close_port(struct gpio_line *line)
{
    struct sim_contact_port *port = (struct sim_contact_port *)line;
    sim_board_lock(port->board);
    if (port->contact)
        port->contact->port = NULL;
    sim_board_unlock(port->board);
    close(line->edge_fd);
    free(port);
}

static int claim(struct sim_contact *contact, enum gpio_mode mode, struct segpanel_error *error)
{
    size_t name_size = strlen(contact->name) + 1;
    struct sim_contact_port *port = calloc(1, sizeof *port + name_size);
    if (!port)
        return error_no_memory(error);
    int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    if (timer < 0) {
        int code = -errno;
        free(port);
        return error_line_failed(error, code, contact->name);
    }
    port->line = (struct gpio_line){
        .get = get_level, .close = close_port, .edge_fd = timer, .read_edges = read_edges};
    port->board = contact->chip->board;
    port->contact = contact;
    port->pulled_up = mode == GPIO_CONTACT_PULLED_UP;
    port->wakes_at = SIM_NEVER;
    memcpy(port->name, contact->name, name_size);
    sim_chip_sync(contact->chip);
    contact->port = port;
    port->high = is_high(contact);
    sim_chip_sync(contact->chip);
    return 0;
}

int sim_contact_open(struct sim_board *board, const char *name, enum gpio_mode mode,
                     struct gpio_line **line, struct segpanel_error *error)
{
    struct sim_contact *contact = board->contacts;
    while (contact && strcmp(contact->name, name) != 0)
        contact = contact->next;
    if (!contact)
        return error_set(error, -ENOENT, "no simulated switch is on %s: attach one first", name);
    int result = contact->port ? error_line_in_use(error, name, "segpanel")
                               : sim_plain_check_line(contact->chip, name, error);
    if (result < 0 || (result = claim(contact, mode, error)) < 0)
        return result;
    *line = &contact->port->line;
    return 0;
}
