/*
 * The lines with no chip behind them. Each has a switch, a bias, and a memory of what it drove.
 * A line that nothing pulls keeps its level, and a freed output goes on driving, as on many SoCs.
 */
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/spinlock.h>

#include "testboard.h"

static struct pin {
    enum contact contact;
    enum pin_config_param bias;
    bool is_output, level;
    unsigned edges;
    char driven[32]; /* each change: 0, 1, or z for letting go */
} pins[PLAIN_LINES];

static DEFINE_SPINLOCK(lock);

static bool input_level(const struct pin *pin)
{
    if (pin->contact != CONTACT_OPEN)
        return pin->contact == CONTACT_SUPPLY;
    if (pin->bias == PIN_CONFIG_BIAS_PULL_UP || pin->bias == PIN_CONFIG_BIAS_PULL_DOWN)
        return pin->bias == PIN_CONFIG_BIAS_PULL_UP;
    return pin->level;
}

static void settle(struct pin *pin)
{
    if (pin->is_output || pin->level == input_level(pin))
        return;
    pin->level = !pin->level;
    pin->edges++;
    testboard_raise_edge(&(struct bridge_edge){BRIDGE_LINES + (pin - pins), pin->level});
}

static void drive(struct pin *pin, char state)
{
    size_t length = strlen(pin->driven);

    if (state != (length ? pin->driven[length - 1] : 'z') && length + 1 < sizeof(pin->driven))
        pin->driven[length] = state;
    pin->is_output = state != 'z';
    if (pin->is_output)
        pin->level = state == '1';
    settle(pin);
}

int pin_access(unsigned line, enum bridge_gpio_action action)
{
    struct pin *pin = &pins[line - BRIDGE_LINES];
    unsigned long flags;

    if (action == BRIDGE_SAMPLE)
        return READ_ONCE(pin->level);
    spin_lock_irqsave(&lock, flags);
    drive(pin, action == BRIDGE_RELEASE ? 'z' : action == BRIDGE_DRIVE_HIGH ? '1' : '0');
    spin_unlock_irqrestore(&lock, flags);
    return 0;
}

int pin_configure(unsigned line, unsigned long config)
{
    struct pin *pin = &pins[line - BRIDGE_LINES];
    enum pin_config_param bias = pinconf_to_config_param(config);
    unsigned long flags;

    if (bias != PIN_CONFIG_BIAS_PULL_UP && bias != PIN_CONFIG_BIAS_PULL_DOWN &&
        bias != PIN_CONFIG_BIAS_DISABLE)
        return -ENOTSUPP;
    spin_lock_irqsave(&lock, flags);
    pin->bias = bias;
    settle(pin);
    spin_unlock_irqrestore(&lock, flags);
    return 0;
}

void pin_switch(unsigned line, enum contact contact)
{
    struct pin *pin = &pins[line - BRIDGE_LINES];
    unsigned long flags;

    spin_lock_irqsave(&lock, flags);
    pin->contact = contact;
    settle(pin);
    spin_unlock_irqrestore(&lock, flags);
}

void pins_reset(void)
{
    spin_lock_irq(&lock);
    for (struct pin *pin = pins; pin < pins + PLAIN_LINES; pin++)
        *pin = (struct pin){.contact = CONTACT_OPEN, .bias = PIN_CONFIG_BIAS_DISABLE};
    spin_unlock_irq(&lock);
}

void pins_describe(struct seq_file *file)
{
    for (int i = 0; i < PLAIN_LINES; i++)
        seq_printf(file, "\"GPIO%d\": {\"edges\": %u, \"driven\": \"%s\"}, ", BRIDGE_LINES + i,
                   pins[i].edges, pins[i].driven);
}
