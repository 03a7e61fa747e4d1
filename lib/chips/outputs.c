/* Lamps and buzzers on GPIO lines: line n is bit n of the only digit. */
#include "driver.h"
#include "errors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct outputs {
    enum gpio_mode on, off;
    struct gpio_line *lines[SEGPANEL_MAX_LINES];
    char *names[SEGPANEL_MAX_LINES];
};

static struct chip_shape shape(const struct segpanel_config *config)
{
    return (struct chip_shape){1, (uint16_t)(BIT(config_line_count(config)) - 1)};
}

/* Each line is requested at its level for off, so it is never on for an instant. */
static int open_outputs(struct segpanel_chip *chip, struct backend *backend,
                        const struct segpanel_config *config, struct segpanel_error *error)
{
    struct outputs *outputs = chip->own = calloc(1, sizeof *outputs);
    if (!outputs)
        return error_no_memory(error);
    bool is_high = config->active == SEGPANEL_ACTIVE_HIGH;
    outputs->on = is_high ? GPIO_OUTPUT_HIGH : GPIO_OUTPUT_LOW;
    outputs->off = is_high ? GPIO_OUTPUT_LOW : GPIO_OUTPUT_HIGH;
    int result = 0;
    for (unsigned i = 0; i < chip->outputs && result >= 0; i++) {
        const char *name = outputs->names[i] = strdup(config->lines[i]);
        result = name ? backend->open_gpio(backend, name, outputs->off, &outputs->lines[i], error)
                      : error_no_memory(error);
    }
    return result;
}

/* Most controllers keep driving a line that is given back. */
static void close_outputs(struct segpanel_chip *chip)
{
    struct outputs *outputs = chip->own;
    for (unsigned i = 0; i < chip->outputs; i++) {
        struct gpio_line *line = outputs->lines[i];
        if (line) {
            line->set(line, outputs->off, NULL);
            line->close(line);
        }
        free(outputs->names[i]);
    }
    free(outputs);
}

static int set_line(struct segpanel_chip *chip, unsigned index, bool on,
                    struct segpanel_error *error)
{
    const struct outputs *outputs = chip->own;
    enum gpio_mode mode = on ? outputs->on : outputs->off;
    int result = outputs->lines[index]->set(outputs->lines[index], mode, error);
    char text[96];
    snprintf(text, sizeof text, "%s %s", outputs->names[index],
             mode == GPIO_OUTPUT_HIGH ? "high" : "low");
    return trace_report_words(&chip->wire.trace, text, "", result);
}

static int set_digit(struct segpanel_chip *chip, unsigned digit, uint16_t lit,
                     struct segpanel_error *error)
{
    (void)digit;
    int result = 0;
    for (unsigned i = 0; i < chip->outputs && result >= 0; i++)
        result = set_line(chip, i, lit & BIT(i), error);
    return result;
}

const struct driver outputs_driver = {
    .open = open_outputs,
    .close = close_outputs,
    .shape = shape,
    .paint = paint_one_cell,
    .set_digit = set_digit,
};
