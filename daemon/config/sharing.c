/* Which addresses, devices and pins two chips may have in common. */
#include <string.h>

#include "config/builder.h"

enum pin {
    PIN_CS,
    PIN_CLK,
    PIN_DATA,
    PIN_KEY_INT,
    PIN_RESET,
    PIN_FIRST_LINE, /* and then the rest of `lines` */
};

static unsigned pin_count(const struct chip_layout *chip)
{
    unsigned lines = 0;
    while (chip->config.lines && chip->config.lines[lines])
        lines++;
    return PIN_FIRST_LINE + lines;
}

static const char *key_of(const struct chip_layout *chip, enum pin pin)
{
    static const char *const keys[] = {"cs", "clk", "data", "key_int", "reset"};
    return pin < PIN_FIRST_LINE ? keys[pin] : key_of_line(chip, pin - PIN_FIRST_LINE);
}

static const char *line_of(const struct chip_layout *chip, enum pin pin)
{
    const struct segpanel_config *config = &chip->config;
    const char *lines[] = {config->cs, config->clk, config->data, config->key_int, config->reset};
    return pin < PIN_FIRST_LINE ? lines[pin] : config->lines[pin - PIN_FIRST_LINE];
}

static bool same(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

static bool is_two_wire(const struct chip_layout *chip)
{
    return segpanel_model_features(chip->config.model) & SEGPANEL_FEATURE_TWO_WIRE;
}

/* Returns NULL if two chips may both have one line as this pin, else the remedy. */
static const char *sharing_fault(const struct chip_layout *chip, const struct chip_layout *other,
                                 enum pin pin)
{
    if (pin != PIN_CLK && pin != PIN_DATA)
        return pin == PIN_KEY_INT ? NULL : "use another pin";
    if (is_two_wire(chip) || is_two_wire(other))
        return "a chip with no chip select needs a clk and a data line of its own";
    bool shares_both =
        same(chip->config.clk, other->config.clk) && same(chip->config.data, other->config.data);
    return shares_both ? NULL : "share both clk and data, or neither";
}

static const struct setting *setting_of(const struct builder *builder,
                                        const struct chip_layout *chip, const char *key)
{
    return section_find(builder->claims[chip->index].section, key);
}

static void check_pin(const struct builder *builder, const struct chip_layout *chip, enum pin pin,
                      const struct chip_layout *other)
{
    const char *line = line_of(chip, pin);
    for (enum pin theirs = 0; line && theirs < (other == chip ? pin : pin_count(other)); theirs++) {
        if (!same(line, line_of(other, theirs)))
            continue;
        const char *remedy = theirs == pin ? sharing_fault(chip, other, pin) : "use another pin";
        const char *our_key = key_of(chip, pin), *their_key = key_of(other, theirs);
        if (remedy)
            refuse_setting(setting_of(builder, chip, our_key),
                           "%s is already %s'%s' of [chip %s] on line %u; %s",
                           same(our_key, "lines") ? line : "this pin",
                           same(their_key, "lines") ? "in " : "", their_key, other->name,
                           setting_of(builder, other, their_key)->line, remedy);
    }
}

static void check_device(const struct builder *builder, const struct chip_layout *chip,
                         const struct chip_layout *other)
{
    const struct segpanel_config *ours = &chip->config, *theirs = &other->config;
    if (other == chip || !same(ours->device, theirs->device))
        return;
    const struct setting *device = setting_of(builder, chip, "device");
    const struct setting *address = setting_of(builder, chip, "address");
    unsigned line = builder->claims[other->index].section->line;
    if (ours->bus != theirs->bus)
        refuse_setting(device, "[chip %s] on line %u has this device as another kind of bus",
                       other->name, line);
    else if (ours->bus == SEGPANEL_BUS_INPUT)
        refuse_setting(device,
                       "already used by [chip %s] on line %u; keep one chip, and share its keys "
                       "out with key.NAME lines",
                       other->name, line);
    else if (ours->bus == SEGPANEL_BUS_I2C && ours->address == theirs->address)
        refuse_setting(address ? address : device,
                       "address 0x%02x is already used on this bus by [chip %s] on line %u; use "
                       "another bus, or another address if the chip has one",
                       ours->address, other->name, line);
    else if (ours->bus == SEGPANEL_BUS_SPI && !(ours->cs && theirs->cs))
        refuse_setting(device,
                       "already used by [chip %s] on line %u; use another spidev node, or give "
                       "each of the chips a GPIO line as 'cs'",
                       other->name, line);
}

void check_chip_sharing(struct builder *builder)
{
    const struct chip_layout *chips = builder->layout->chips;
    for (unsigned i = 0; i < builder->layout->chip_count; i++) {
        for (unsigned other = 0; other <= i && !builder->document->failed; other++) {
            check_device(builder, &chips[i], &chips[other]);
            for (enum pin pin = 0; pin < pin_count(&chips[i]); pin++)
                check_pin(builder, &chips[i], pin, &chips[other]);
        }
    }
}
