/* A line of the GPIO character device, with either libgpiod. */
#include "advice.h"
#include "gpio_lookup.h"
#include "linux.h"

#include <stdlib.h>
#include <string.h>

/* Limits how long a line that keeps changing can delay the caller. */
#define MAX_EDGE_READS 8

struct linux_gpio {
    struct gpio_line line;
    struct gpio_place place;
    struct line_claim *claim;
    bool is_output, discards_edges;
    char name[];
};

static bool is_output(enum gpio_mode mode)
{
    return mode == GPIO_OUTPUT_LOW || mode == GPIO_OUTPUT_HIGH;
}

static bool has_edges(enum gpio_mode mode)
{
    return mode == GPIO_EDGES || gpio_mode_is_contact(mode);
}

static int checked(const struct linux_gpio *gpio, int result, struct segpanel_error *error)
{
    return result < 0 ? error_line_failed(error, result, gpio->name) : result;
}

static int set_line(struct gpio_line *line, enum gpio_mode mode, struct segpanel_error *error)
{
    struct linux_gpio *gpio = (struct linux_gpio *)line;
    int result = gpio->is_output && is_output(mode)
                     ? claim_set_level(gpio->claim, mode == GPIO_OUTPUT_HIGH)
                     : claim_reconfigure(gpio->claim, mode);
    gpio->is_output = result >= 0 && is_output(mode);
    return checked(gpio, result, error);
}

static int read_edges(struct gpio_line *line, struct gpio_edge edges[EDGES_PER_READ],
                      struct segpanel_error *error)
{
    struct linux_gpio *gpio = (struct linux_gpio *)line;
    int count = claim_read_edges(gpio->claim, edges);
    return count == -EINTR ? 0 : checked(gpio, count, error);
}

static int get_line(struct gpio_line *line, struct segpanel_error *error)
{
    struct linux_gpio *gpio = (struct linux_gpio *)line;
    for (unsigned i = 0; gpio->discards_edges && i < MAX_EDGE_READS; i++) {
        struct gpio_edge edges[EDGES_PER_READ];
        int count = read_edges(line, edges, error);
        if (count < 0)
            return count;
        if (count < EDGES_PER_READ)
            break;
    }
    return checked(gpio, claim_get_level(gpio->claim), error);
}

static void close_line(struct gpio_line *line)
{
    struct linux_gpio *gpio = (struct linux_gpio *)line;
    if (gpio->claim)
        claim_free(gpio->claim);
    if (gpio->place.chip)
        gpiod_chip_close(gpio->place.chip);
    free(gpio);
}

static int claim_line(struct linux_gpio *gpio, enum gpio_mode mode, struct segpanel_error *error)
{
    gpio->claim = claim_new(gpio->place.chip, gpio->place.offset, mode);
    if (gpio->claim)
        return 0;
    int code = -errno;
    if (code == -EBUSY) {
        char consumer[64] = "the kernel";
        compat_chip_consumer(gpio->place.chip, gpio->place.offset, consumer, sizeof consumer);
        return error_line_in_use(error, gpio->name, consumer);
    }
    if (has_edges(mode) && (code == -ENXIO || code == -ENODEV))
        return error_set(error, -ENOTSUP, "GPIO line %s cannot interrupt: use another%s",
                         gpio->name, mode == GPIO_EDGES ? ", or remove key_int to poll" : "");
    return checked(gpio, code, error);
}

int linux_gpio_open(struct backend *backend, const char *name, enum gpio_mode mode,
                    struct gpio_line **line, struct segpanel_error *error)
{
    (void)backend;
    size_t name_size = strlen(name) + 1;
    struct linux_gpio *gpio = calloc(1, sizeof *gpio + name_size);
    if (!gpio)
        return error_no_memory(error);
    gpio->line = (struct gpio_line){set_line, get_line, close_line, .edge_fd = -1, read_edges};
    gpio->discards_edges = mode == GPIO_EDGES;
    gpio->is_output = is_output(mode);
    memcpy(gpio->name, name, name_size);
    int result = gpio_lookup(name, &gpio->place, error);
    if (result < 0 || (result = claim_line(gpio, mode, error)) < 0) {
        close_line(&gpio->line);
        return result;
    }
    if (has_edges(mode))
        gpio->line.edge_fd = claim_edge_fd(gpio->claim);
    *line = &gpio->line;
    return 0;
}
