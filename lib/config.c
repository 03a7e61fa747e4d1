/* Completes and checks the description of how a chip is wired. */
#include "config_check.h"

#include <inttypes.h>

#define MAX_WRITE_DELAY_US 1000000
#define DEFAULT_POLL_MS 20
#define LONGEST_POLL_MS 60 /* any longer, and a quick tap could fall between two reads */

static const char *bus_names(unsigned buses)
{
    static const char *const names[] = {
        [SEGPANEL_BUS_I2C] = "i2c",
        [SEGPANEL_BUS_SPI] = "spi",
        [SEGPANEL_BUS_GPIO] = "gpio",
        [SEGPANEL_BUS_I2C | SEGPANEL_BUS_SPI] = "i2c or spi",
        [SEGPANEL_BUS_SPI | SEGPANEL_BUS_GPIO] = "spi or gpio",
    };
    return buses < sizeof names / sizeof names[0] && names[buses] ? names[buses] : "such";
}

static const char *wiring_advice(unsigned buses)
{
    if (buses == SEGPANEL_BUS_I2C)
        return "device = /dev/i2c-N";
    if (buses == SEGPANEL_BUS_SPI)
        return "device = /dev/spidevB.C";
    if (buses == SEGPANEL_BUS_GPIO)
        return "the GPIO lines clk and data";
    if (buses & SEGPANEL_BUS_I2C)
        return "device = /dev/i2c-N or /dev/spidevB.C";
    return "device = /dev/spidevB.C, or the GPIO lines clk, data and cs";
}

static int infer_bus(struct check *check)
{
    struct segpanel_config *config = &check->config;
    unsigned buses = check->model->buses;
    if (config->bus)
        return 0;
    if (!config->device && !config->clk && !config->data)
        return REFUSE(check, buses == SEGPANEL_BUS_GPIO ? "clk" : "device", "the %s needs %s",
                      check->model->name, wiring_advice(buses));
    config->bus = config->device ? bus_of_device(config->device) : SEGPANEL_BUS_GPIO;
    if (config->bus)
        return 0;
    if (buses & SEGPANEL_BUS_I2C && buses & SEGPANEL_BUS_SPI)
        return REFUSE(check, "device", "cannot tell the bus of %s: add bus = i2c or bus = spi",
                      config->device);
    if (buses == SEGPANEL_BUS_GPIO)
        return REFUSE(check, "device", "the %s takes no device: use %s", check->model->name,
                      wiring_advice(buses));
    config->bus = buses & ~(unsigned)SEGPANEL_BUS_GPIO;
    return 0;
}

static int resolve_bus(struct check *check)
{
    const struct segpanel_config *config = &check->config;
    const char *field = config->bus      ? "bus"
                        : config->device ? "device"
                        : config->clk    ? "clk"
                                         : "data";
    if (infer_bus(check))
        return -EINVAL;
    unsigned bus = config->bus, buses = check->model->buses;
    if (bus != SEGPANEL_BUS_I2C && bus != SEGPANEL_BUS_SPI && bus != SEGPANEL_BUS_GPIO)
        return REFUSE(check, "bus", "the bus must be one of i2c, spi and gpio");
    if (!(bus & buses))
        return REFUSE(check, field, "the %s has no %s bus, only %s: use %s", check->model->name,
                      bus_names(bus), bus_names(buses), wiring_advice(buses));
    if (bus == SEGPANEL_BUS_GPIO)
        return 0;
    if (!config->device)
        return REFUSE(check, "device", "bus = %s needs %s", bus_names(bus), wiring_advice(bus));
    if (bus_of_device(config->device) & ~bus)
        return REFUSE(check, "device", "%s is not an %s device: remove bus, or use %s",
                      config->device, bus_names(bus), wiring_advice(bus));
    return 0;
}

static int check_bus_settings(struct check *check)
{
    const struct segpanel_config *config = &check->config;
    const struct {
        const char *field;
        bool is_set;
        unsigned buses;
    } settings[] = {
        {"device", config->device, SEGPANEL_BUS_I2C | SEGPANEL_BUS_SPI},
        {"address", config->address, SEGPANEL_BUS_I2C},
        {"three_wire", config->three_wire, SEGPANEL_BUS_SPI},
        {"clk", config->clk, SEGPANEL_BUS_GPIO},
        {"data", config->data, SEGPANEL_BUS_GPIO},
        {"cs", config->cs, SEGPANEL_BUS_SPI | SEGPANEL_BUS_GPIO},
    };
    for (size_t i = 0; i < sizeof settings / sizeof settings[0]; i++)
        if (settings[i].is_set && !(settings[i].buses & config->bus))
            return REFUSE(check, settings[i].field,
                          "%s applies only to %s, and this chip is on %s: remove it",
                          settings[i].field, bus_names(settings[i].buses), bus_names(config->bus));
    return 0;
}

static int check_model_settings(struct check *check)
{
    const struct segpanel_config *config = &check->config;
    const struct segpanel_model *model = check->model;
    unsigned features = model->features;
    bool two_wire = features & SEGPANEL_FEATURE_TWO_WIRE, has_keys = model->ordinary_keys;
    const struct {
        const char *field;
        bool is_set, is_allowed;
        const char *reason;
    } settings[] = {
        {"key_int", config->key_int, features & SEGPANEL_FEATURE_KEY_INT,
         has_keys ? "has no interrupt pin, so its keys are polled" : "has no keys"},
        {"reset", config->reset, features & SEGPANEL_FEATURE_RESET_PIN, "has no reset pin"},
        {"grids", config->grids, features & SEGPANEL_FEATURE_GRIDS, "has no grid modes"},
        {"common", config->common_anode,
         features & (SEGPANEL_FEATURE_GRIDS | SEGPANEL_FEATURE_COMMON_ANODE),
         two_wire ? "has only one way to wire its digits" : "drives only common-cathode digits"},
        {"chain", config->chain, features & SEGPANEL_FEATURE_CHAIN, "cannot be chained"},
        {"chain_reversed", config->chain_reversed, features & SEGPANEL_FEATURE_CHAIN,
         "cannot be chained"},
        {"cs", config->cs, !two_wire, "has no chip select"},
        {"three_wire", config->three_wire, has_keys, "never replies"},
        {"lines", config->lines, false, "is a chip on a bus"},
        {"active", config->active, false, "is a chip on a bus"},
        {"debounce", config->debounce_ms, false, "is debounced already"},
        {"steps", config->steps, false, "is no encoder"},
    };
    for (size_t i = 0; i < sizeof settings / sizeof settings[0]; i++)
        if (settings[i].is_set && !settings[i].is_allowed)
            return REFUSE(check, settings[i].field, "the %s %s: remove %s", model->name,
                          settings[i].reason, settings[i].field);
    return 0;
}

static int check_names(struct check *check)
{
    const struct segpanel_config *config = &check->config;
    bool bit_banged = config->bus == SEGPANEL_BUS_GPIO;
    bool has_select = !(check->model->features & SEGPANEL_FEATURE_TWO_WIRE);
    const struct {
        const char *field, *name;
        bool required;
    } names[] = {
        {"device", config->device, false},   {"clk", config->clk, bit_banged},
        {"data", config->data, bit_banged},  {"cs", config->cs, bit_banged && has_select},
        {"key_int", config->key_int, false}, {"reset", config->reset, false},
    };
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        const char *field = names[i].field;
        if (names[i].name && !names[i].name[0])
            return REFUSE(check, field, "%s is empty: give it a name, or remove it", field);
        if (!names[i].name && names[i].required)
            return REFUSE(check, field, "a gpio bus needs the lines %s: add %s",
                          has_select ? "clk, data and cs" : "clk and data", field);
    }
    return 0;
}

static bool has_address(const struct segpanel_model *model, unsigned address)
{
    for (unsigned i = 0; segpanel_model_address_at(model, i); i++)
        if (address == segpanel_model_address_at(model, i))
            return true;
    return false;
}

static int resolve_address(struct check *check)
{
    const struct segpanel_model *model = check->model;
    unsigned address = check->config.address;
    if (check->config.bus != SEGPANEL_BUS_I2C || has_address(model, address))
        return 0;
    if (!address) {
        check->config.address = model->addresses[0];
        return 0;
    }
    if (has_address(model, address >> 1))
        return REFUSE(check, "address",
                      "0x%02x is the datasheet's 8-bit address; Linux takes 7 bits: use 0x%02x",
                      address, address >> 1);
    if (model->address_advice)
        return REFUSE(check, "address", "the %s cannot have address 0x%02x: %s", model->name,
                      address, model->address_advice);
    return REFUSE(check, "address", "the %s cannot have address 0x%02x: it is always 0x%02x",
                  model->name, address, model->addresses[0]);
}

static uint32_t default_speed_hz(const struct segpanel_config *config)
{
    const struct segpanel_model *model = config->model;
    return config->bus == SEGPANEL_BUS_GPIO && model->gpio_speed_hz ? model->gpio_speed_hz
                                                                    : model->speed_hz;
}

static int resolve_speed(struct check *check)
{
    const struct segpanel_model *model = check->model;
    uint32_t *speed = &check->config.speed_hz;
    if (check->config.bus == SEGPANEL_BUS_I2C && *speed)
        return REFUSE(check, "speed",
                      "the kernel sets an I2C bus's speed (on a Raspberry Pi, "
                      "dtparam=i2c_baudrate): remove speed");
    if (check->config.bus == SEGPANEL_BUS_I2C)
        return 0;
    uint32_t usual = default_speed_hz(&check->config);
    if (!*speed)
        *speed = usual;
    if (*speed < model->min_speed_hz || *speed > model->max_speed_hz)
        return REFUSE(check, "speed",
                      "a speed of %" PRIu32 " Hz is too %s for the %s: use %" PRIu32 " to %" PRIu32
                      ", or remove speed for %" PRIu32,
                      *speed, *speed < model->min_speed_hz ? "low" : "high", model->name,
                      model->min_speed_hz, model->max_speed_hz, usual);
    return 0;
}

static int resolve_write_delay(struct check *check)
{
    uint32_t *delay = &check->config.write_delay_us;
    if (!*delay)
        *delay = check->model->write_delay_us;
    if (*delay > MAX_WRITE_DELAY_US && *delay != SEGPANEL_NO_WRITE_DELAY)
        return REFUSE(check, "write_delay", "write_delay is the rest after each write: at most 1s");
    return 0;
}

static int resolve_grids(struct check *check)
{
    const struct segpanel_model *model = check->model;
    unsigned *grids = &check->config.grids;
    if (!(model->features & SEGPANEL_FEATURE_GRIDS))
        return 0;
    if (!*grids)
        *grids = model->max_grids;
    if (*grids < model->min_grids || *grids > model->max_grids)
        return REFUSE(check, "grids", "the %s has %u to %u grids, not %u", model->name,
                      model->min_grids, model->max_grids, *grids);
    if (check->config.common_anode && *grids != model->max_grids)
        return REFUSE(check, "grids",
                      "common anode needs %u grids, one for each segment: remove grids",
                      model->max_grids);
    return 0;
}

static int resolve_chain(struct check *check)
{
    const struct segpanel_model *model = check->model;
    uint16_t *chain = &check->config.chain;
    if (model->max_chain && !*chain)
        *chain = 1;
    if (*chain > model->max_chain)
        return REFUSE(check, "chain", "a chain of the %s has 1 to %u chips, not %u", model->name,
                      model->max_chain, *chain);
    return 0;
}

static int check_model(struct check *check)
{
    return check->model ? 0
                        : REFUSE(check, "model",
                                 "the chip's model is missing: set model to one that "
                                 "segpanel_model_at() lists");
}

/* The reserved space must be zero, so that a later version can put new settings there. */
static int check_reserved(struct check *check)
{
    const struct segpanel_config *config = &check->config;
    for (size_t i = 0; i < sizeof config->unused / sizeof config->unused[0]; i++)
        if (config->unused[i])
            return REFUSE(check, "reserved",
                          "reserved is not zero: start the configuration from zeros");
    return 0;
}

static int check_wiring(struct check *check)
{
    static check_step *const of_chip[] = {
        resolve_bus,   check_bus_settings,  check_model_settings, check_names,   resolve_address,
        resolve_speed, resolve_write_delay, resolve_grids,        resolve_chain, NULL,
    };
    bool is_plain = check->model->buses & (SEGPANEL_BUS_LINES | SEGPANEL_BUS_INPUT);
    return is_plain ? config_resolve_plain(check) : run_steps(check, of_chip);
}

int segpanel_config_resolve(struct segpanel_config *config, const char **field,
                            struct segpanel_error *error)
{
    static check_step *const steps[] = {check_reserved, check_model, check_wiring, NULL};
    struct check check = {.config = *config, .model = config->model, .error = error};
    if (run_steps(&check, steps)) {
        if (field)
            *field = check.field;
        return -EINVAL;
    }
    *config = check.config;
    return 0;
}

static struct chip_shape shape_of(const struct segpanel_config *config)
{
    const struct segpanel_model *model = config->model;
    if (model->driver->shape)
        return model->driver->shape(config);
    return (struct chip_shape){model->digits, model->digits ? 0xFF : 0};
}

unsigned segpanel_config_digits(const struct segpanel_config *config)
{
    return shape_of(config).digits;
}

uint16_t segpanel_config_output_mask(const struct segpanel_config *config)
{
    return shape_of(config).output_mask;
}

unsigned segpanel_config_outputs(const struct segpanel_config *config)
{
    uint16_t mask = segpanel_config_output_mask(config);
    return mask ? highest_bit(mask) + 1 : 0;
}

unsigned segpanel_config_key_count(const struct segpanel_config *config)
{
    unsigned count = segpanel_model_key_count(config->model);
    /* An encoder's two lines make two keys as well. */
    return count && config->lines ? config_line_count(config) : count;
}

uint32_t segpanel_config_poll_us(const struct segpanel_config *config)
{
    const struct segpanel_model *model = config->model;
    unsigned ms = model->poll_ms ? model->poll_ms : DEFAULT_POLL_MS;
    if (config->bus == SEGPANEL_BUS_GPIO && model->gpio_poll_ms)
        ms = config->speed_hz < default_speed_hz(config) ? LONGEST_POLL_MS : model->gpio_poll_ms;
    return ms * 1000;
}
