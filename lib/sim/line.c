#include "line.h"

#include "chip.h"
#include "errors.h"
#include "pins.h"
#include "ports.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* From <linux/timerfd.h>, which clashes with the C library's header. */
#define TFD_IOC_SET_TICKS _IOW('T', 0, uint64_t)

enum {
    LONG_AGO_US = 1
};

static struct sim_line *find_or_add(struct sim_board *board, const char *name)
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

static void free_if_unused(struct sim_line *line)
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

bool sim_pin_connect(struct sim_chip *chip, enum sim_pin_role role, const char *name)
{
    struct sim_line *line = find_or_add(chip->board, name);
    if (!line)
        return false;
    chip->pins[role] = (struct sim_pin){.chip = chip, .role = role};
    join(&chip->pins[role], line);
    return true;
}

void sim_pin_disconnect(struct sim_pin *pin)
{
    if (!pin->line)
        return;
    SIM_UNLINK(&pin->line->pins, pin, next);
    sim_line_update(pin->line, true);
    free_if_unused(pin->line);
}

void sim_pins_exchange(struct sim_pin *one, struct sim_pin *other)
{
    struct sim_line *first = one->line, *second = other->line;
    SIM_UNLINK(&first->pins, one, next);
    SIM_UNLINK(&second->pins, other, next);
    join(one, second);
    join(other, first);
}

bool sim_pin_is_low(const struct sim_pin *pin)
{
    return pin->line && pin->line->mode == GPIO_OUTPUT_LOW;
}

bool sim_pin_is_driven(const struct sim_pin *pin)
{
    return sim_pin_is_low(pin) || (pin->line && pin->line->mode == GPIO_OUTPUT_HIGH);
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
static void set_timer(struct sim_line *line)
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
    set_timer(line);
}

static void drive(struct sim_line *line, enum gpio_mode mode)
{
    if (mode == line->mode)
        return;
    bool level_changes = mode == GPIO_OUTPUT_LOW || line->mode == GPIO_OUTPUT_LOW;
    line->mode = mode;
    for (struct sim_pin *pin = line->pins; pin; pin = pin->next)
        sim_pins_changed(pin, level_changes);
}

static bool begins_frame(const struct sim_pin *pin)
{
    if (sim_chip_is_two_wire(pin->chip))
        return pin->role == SIM_PIN_DATA && !pin->chip->frame.active;
    return pin->role == SIM_PIN_CS && pin->chip->bus->kind == SEGPANEL_BUS_GPIO;
}

/* A bit-banged bus has no transfer that could time out, so beginning a frame blocks instead. */
static struct sim_chip *chip_that_times_out(const struct sim_line *line)
{
    for (const struct sim_pin *pin = line->pins; pin; pin = pin->next)
        if (pin->chip->timeout_ms && begins_frame(pin))
            return pin->chip;
    return NULL;
}

static int set_line(struct gpio_line *port, enum gpio_mode mode, struct segpanel_error *error)
{
    struct sim_line *line = (struct sim_line *)port;
    if (mode == GPIO_EDGES || port->edge_fd >= 0)
        return error_set(error, -EINVAL, "%s cannot change to or from edge events", line->name);
    sim_board_lock(line->board);
    struct sim_chip *stalled = mode == GPIO_OUTPUT_LOW ? chip_that_times_out(line) : NULL;
    int result = stalled ? sim_board_block(stalled, error) : 0;
    if (result == 0)
        drive(line, mode);
    sim_board_unlock(line->board);
    return result;
}

static bool sense(struct sim_line *line)
{
    bool high = true;
    for (struct sim_pin *pin = line->pins; pin; pin = pin->next) {
        if (pin->role == SIM_PIN_KEY_INT)
            sim_chip_sync(pin->chip);
        else if (sim_chip_is_two_wire(pin->chip))
            high &= sim_two_wire_sample(pin);
        else if (pin->role == SIM_PIN_DATA)
            high &= sim_pins_sample(pin->chip);
    }
    line->edge_waiting = false;
    set_timer(line);
    return high && !line->pulled_low;
}

static int get_line(struct gpio_line *port, struct segpanel_error *error)
{
    (void)error;
    struct sim_line *line = (struct sim_line *)port;
    sim_board_lock(line->board);
    bool is_input = line->mode == GPIO_INPUT || line->mode == GPIO_EDGES;
    bool high = is_input ? sense(line) : line->mode == GPIO_OUTPUT_HIGH;
    sim_board_unlock(line->board);
    return high;
}

static void close_line(struct gpio_line *port)
{
    struct sim_line *line = (struct sim_line *)port;
    struct sim_board *board = line->board;
    sim_board_lock(board);
    if (port->edge_fd >= 0)
        close(port->edge_fd);
    port->edge_fd = -1;
    drive(line, GPIO_INPUT);
    line->open = false;
    free_if_unused(line);
    sim_board_unlock(board);
}

static int claim(struct sim_line *line, enum gpio_mode mode, struct segpanel_error *error)
{
    if (line->open)
        return error_set(error, -EBUSY, "GPIO line %s is already in use", line->name);
    int timer = -1;
    if (mode == GPIO_EDGES) {
        timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
        if (timer < 0)
            return error_set(error, -errno, "cannot watch %s: %s", line->name, strerror(errno));
    }
    line->port = (struct gpio_line){set_line, get_line, close_line, timer};
    line->open = true;
    line->edge_waiting = false;
    line->wakes_at = SIM_NEVER;
    drive(line, mode);
    set_timer(line);
    return 0;
}

int sim_open_gpio(struct backend *backend, const char *name, enum gpio_mode mode,
                  struct gpio_line **port, struct segpanel_error *error)
{
    struct sim_board *board = (struct sim_board *)backend;
    sim_board_lock(board);
    struct sim_line *line = find_or_add(board, name);
    int result = line ? claim(line, mode, error) : error_no_memory(error);
    if (result == 0)
        *port = &line->port;
    else if (line)
        free_if_unused(line);
    sim_board_unlock(board);
    return result;
}
