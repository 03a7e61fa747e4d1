/* A GPIO chip labelled "testboard", with lines GPIO0 to GPIO39 and edge interrupts. */
#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/module.h>

#include "testboard.h"

#define LINES (BRIDGE_LINES + PLAIN_LINES)

static unsigned long outputs, unmasked;
static unsigned triggers[LINES];

static int relay(unsigned line, enum bridge_gpio_action action)
{
    struct bridge_access access = {.bus = BRIDGE_GPIO, .gpio = {line, action}};

    return line < BRIDGE_LINES ? testboard_relay(&access) : pin_access(line, action);
}

static int get_direction(struct gpio_chip *chip, unsigned line)
{
    return test_bit(line, &outputs) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int direction_input(struct gpio_chip *chip, unsigned line)
{
    clear_bit(line, &outputs);
    return relay(line, BRIDGE_RELEASE);
}

static int direction_output(struct gpio_chip *chip, unsigned line, int level)
{
    set_bit(line, &outputs);
    return relay(line, level ? BRIDGE_DRIVE_HIGH : BRIDGE_DRIVE_LOW);
}

static int get_level(struct gpio_chip *chip, unsigned line)
{
    return relay(line, BRIDGE_SAMPLE);
}

static void set_level(struct gpio_chip *chip, unsigned line, int level)
{
    if (test_bit(line, &outputs))
        direction_output(chip, line, level);
}

static int set_config(struct gpio_chip *chip, unsigned line, unsigned long config)
{
    return line < BRIDGE_LINES ? -ENOTSUPP : pin_configure(line, config);
}

static void mask(struct irq_data *data)
{
    clear_bit(irqd_to_hwirq(data), &unmasked);
}

static void unmask(struct irq_data *data)
{
    set_bit(irqd_to_hwirq(data), &unmasked);
}

static int set_trigger(struct irq_data *data, unsigned trigger)
{
    triggers[irqd_to_hwirq(data)] = trigger;
    return 0;
}

static const struct irq_chip interrupts = {
    .name = "testboard",
    .irq_mask = mask,
    .irq_unmask = unmask,
    .irq_set_type = set_trigger,
    .flags = IRQCHIP_IMMUTABLE,
    GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static struct gpio_chip header = {
    .label = "testboard",
    .owner = THIS_MODULE,
    .base = -1,
    .ngpio = LINES,
    .can_sleep = true,
    .get_direction = get_direction,
    .direction_input = direction_input,
    .direction_output = direction_output,
    .get = get_level,
    .set = set_level,
    .set_config = set_config,
    .irq = {.handler = handle_simple_irq, .default_type = IRQ_TYPE_NONE},
};

int testboard_raise_edge(const struct bridge_edge *edge)
{
    unsigned trigger = edge->rising ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;

    if (edge->line >= LINES)
        return -EINVAL;
    if (test_bit(edge->line, &unmasked) && triggers[edge->line] & trigger)
        generic_handle_domain_irq_safe(header.irq.domain, edge->line);
    return 0;
}

int testboard_add_gpio(struct device *parent)
{
    static char texts[LINES][8];
    static const char *names[LINES];

    for (int line = 0; line < LINES; line++) {
        snprintf(texts[line], sizeof(texts[line]), "GPIO%d", line);
        names[line] = texts[line];
    }
    header.names = names;
    header.parent = parent;
    gpio_irq_chip_set_chip(&header.irq, &interrupts);
    return gpiochip_add_data(&header, NULL);
}
