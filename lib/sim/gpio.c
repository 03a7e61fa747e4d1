/* A GPIO line, as the host drives and reads it. */
#include "board.h"
#include "chip.h"
#include "contact.h"
#include "errors.h"
#include "line.h"
#include "pins.h"
#include "plain.h"
#include "ports.h"
#include "two_wire.h"

#include <errno.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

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
    int result = stalled ? sim_board_block(stalled, error) : sim_lamps_access(line, error);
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
    sim_line_set_timer(line);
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
    sim_line_free_if_unused(line);
    sim_board_unlock(board);
}

static int claim(struct sim_line *line, enum gpio_mode mode, struct segpanel_error *error)
{
    if (line->open)
        return error_set(error, -EBUSY, "GPIO line %s is already in use", line->name);
    int result = sim_lamps_access(line, error);
    if (result < 0)
        return result;
    int timer = -1;
    if (mode == GPIO_EDGES) {
        timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
        if (timer < 0)
            return error_set(error, -errno, "cannot watch %s: %s", line->name, strerror(errno));
    }
    line->port = (struct gpio_line){set_line, get_line, close_line, timer, NULL};
    line->open = true;
    line->edge_waiting = false;
    line->wakes_at = SIM_NEVER;
    drive(line, mode);
    sim_line_set_timer(line);
    return 0;
}

static int open_line(struct sim_board *board, const char *name, enum gpio_mode mode,
                     struct gpio_line **port, struct segpanel_error *error)
{
    struct sim_line *line = sim_line_find_or_add(board, name);
    int result = line ? claim(line, mode, error) : error_no_memory(error);
    if (result == 0)
        *port = &line->port;
    else if (line)
        sim_line_free_if_unused(line);
    return result;
}

int sim_open_gpio(struct backend *backend, const char *name, enum gpio_mode mode,
                  struct gpio_line **port, struct segpanel_error *error)
{
    struct sim_board *board = (struct sim_board *)backend;
    sim_board_lock(board);
    int result = gpio_mode_is_contact(mode) ? sim_contact_open(board, name, mode, port, error)
                                            : open_line(board, name, mode, port, error);
    sim_board_unlock(board);
    return result;
}
