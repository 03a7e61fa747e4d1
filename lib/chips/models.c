/* The table of models, and what can be asked of a model. */
#include "driver.h"
#include "evdev_keys.h"

#include <errno.h>
#include <strings.h>

static const char *encoder_key_name(unsigned key)
{
    static const char *const names[] = {[KNOB_CW] = "cw", [KNOB_CCW] = "ccw", [KNOB_PUSH] = "push"};
    return key <= KNOB_PUSH ? names[key] : NULL;
}

static const struct segpanel_model models[] = {
    {
        .name = "zlg72128",
        .driver = &zlg72128_driver,
        .buses = SEGPANEL_BUS_I2C,
        .features = SEGPANEL_FEATURE_KEY_INT | SEGPANEL_FEATURE_RESET_PIN,
        .digits = 12,
        .flash_min_ms = 150,
        .flash_step_ms = 50,
        .flash_is_exact = true,
        .ordinary_keys = 24,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_REPEAT,
        .reports_one_key = true,
        .has_function_keys = true,
        .addresses = {0x30},
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "zlg72128b",
        .driver = &zlg72128b_driver,
        .buses = SEGPANEL_BUS_I2C | SEGPANEL_BUS_SPI,
        .features = SEGPANEL_FEATURE_KEY_INT | SEGPANEL_FEATURE_RESET_PIN,
        .digits = 12,
        .flash_min_ms = 150,
        .flash_step_ms = 50,
        .flash_is_exact = true,
        .ordinary_keys = 24,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_REPEAT,
        .reports_one_key = true,
        .has_function_keys = true,
        .addresses = {0x30, 0x20},
        .address_advice = "use 0x30, or 0x20 if A4 is grounded",
        .speed_hz = 50000,
        .min_speed_hz = 2000,
        .max_speed_hz = 50000,
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "zlg7290",
        .driver = &zlg7290_driver,
        .buses = SEGPANEL_BUS_I2C,
        .features = SEGPANEL_FEATURE_KEY_INT | SEGPANEL_FEATURE_RESET_PIN,
        .digits = 8,
        .flash_min_ms = 200,
        .flash_step_ms = 200,
        .ordinary_keys = 56,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_REPEAT,
        .reports_one_key = true,
        .has_function_keys = true,
        .addresses = {0x38},
        .write_delay_us = 5000,
    },
    {
        .name = "zlg7289",
        .driver = &zlg7289_driver,
        .alias = "zlg7289bs",
        .buses = SEGPANEL_BUS_SPI | SEGPANEL_BUS_GPIO,
        .features = SEGPANEL_FEATURE_KEY_INT | SEGPANEL_FEATURE_RESET_PIN,
        .digits = 8,
        .ordinary_keys = 64,
        .first_key_number = 0,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
        .reports_one_key = true,
        .speed_hz = 25000,
        .min_speed_hz = 2000, /* slower pulses would pass its limit of 250 us */
        .max_speed_hz = 100000,
        .gpio_poll_ms = 60,
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "fzh100",
        .driver = &fzh100_driver,
        .buses = SEGPANEL_BUS_SPI | SEGPANEL_BUS_GPIO,
        .features = SEGPANEL_FEATURE_GRIDS,
        .min_grids = 4,
        .max_grids = 7,
        .brightness_steps = 8,
        .ordinary_keys = 10,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
        .speed_hz = 40000,
        .min_speed_hz = 2000,
        .max_speed_hz = 1000000,
        .gpio_poll_ms = 40,
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "tm1637",
        .driver = &tm1637_driver,
        .buses = SEGPANEL_BUS_GPIO,
        .features = SEGPANEL_FEATURE_TWO_WIRE,
        .digits = 6,
        .brightness_steps = 8,
        .ordinary_keys = 16,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
        .reports_one_key = true,
        .speed_hz = 7500, /* a line with 10 kOhm and 10 nF rises to 0.7 VDD in 120 us */
        .min_speed_hz = 500,
        .max_speed_hz = 250000,
        .gpio_poll_ms = 60,
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "tm1638",
        .driver = &tm1638_driver,
        .buses = SEGPANEL_BUS_SPI | SEGPANEL_BUS_GPIO,
        .features = SEGPANEL_FEATURE_COMMON_ANODE,
        .brightness_steps = 8,
        .ordinary_keys = 24,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
        .speed_hz = 250000,
        .gpio_speed_hz = 500000,
        .min_speed_hz = 2000,
        .max_speed_hz = 1000000,
        .gpio_poll_ms = 25,
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "tm1628",
        .driver = &tm1628_driver,
        .buses = SEGPANEL_BUS_SPI | SEGPANEL_BUS_GPIO,
        .features = SEGPANEL_FEATURE_GRIDS,
        .min_grids = 4,
        .max_grids = 7,
        .brightness_steps = 8,
        .ordinary_keys = 20,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
        .speed_hz = 40000,
        .min_speed_hz = 2000,
        .max_speed_hz = 1000000,
        .gpio_poll_ms = 50,
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "tm1650",
        .driver = &tm1650_driver,
        .buses = SEGPANEL_BUS_I2C,
        .digits = 4,
        .brightness_steps = 8,
        .ordinary_keys = 28,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
        .reports_one_key = true,
        .addresses = {0x24},
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "ht16k33",
        .driver = &ht16k33_driver,
        .buses = SEGPANEL_BUS_I2C,
        .features = SEGPANEL_FEATURE_KEY_INT,
        .brightness_steps = 16,
        .ordinary_keys = 39,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE | SEGPANEL_KEY_IS_STORED,
        .addresses = {0x70, 0x71, 0x72, 0x73, 0x74, 0x75, 0x76, 0x77},
        .address_advice = "use 0x70 to 0x77, as its jumpers A0 to A2 are set",
        .poll_ms = 35,
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "max7219",
        .driver = &max7219_driver,
        .buses = SEGPANEL_BUS_SPI | SEGPANEL_BUS_GPIO,
        .features = SEGPANEL_FEATURE_CHAIN,
        .max_chain = SEGPANEL_MAX_MODULES,
        .brightness_steps = 16,
        .speed_hz = 1000000,
        .min_speed_hz = 2000,
        .max_speed_hz = 10000000,
        .write_delay_us = SEGPANEL_NO_WRITE_DELAY,
    },
    {
        .name = "buttons",
        .driver = &buttons_driver,
        .buses = SEGPANEL_BUS_LINES,
        .ordinary_keys = SEGPANEL_MAX_LINES,
        .first_key_number = 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
    },
    {
        .name = "encoder",
        .driver = &buttons_driver,
        .buses = SEGPANEL_BUS_LINES,
        .features = SEGPANEL_FEATURE_ENCODER,
        .ordinary_keys = KNOB_PUSH + 1,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
        .key_name = encoder_key_name,
    },
    {
        .name = "evdev",
        .driver = &evdev_driver,
        .buses = SEGPANEL_BUS_INPUT,
        .ordinary_keys = EVDEV_USUAL_KEYS,
        .ordinary_key_traits = SEGPANEL_KEY_HAS_RELEASE,
        .key_name = evdev_key_name,
    },
    {
        .name = "outputs",
        .driver = &outputs_driver,
        .buses = SEGPANEL_BUS_LINES,
        .features = SEGPANEL_FEATURE_OUTPUTS,
    },
};

static const char *const ordinary_key_names[SEGPANEL_MAX_KEYS] = {
    "k0",  "k1",  "k2",  "k3",  "k4",  "k5",  "k6",  "k7",  "k8",  "k9",  "k10", "k11", "k12",
    "k13", "k14", "k15", "k16", "k17", "k18", "k19", "k20", "k21", "k22", "k23", "k24", "k25",
    "k26", "k27", "k28", "k29", "k30", "k31", "k32", "k33", "k34", "k35", "k36", "k37", "k38",
    "k39", "k40", "k41", "k42", "k43", "k44", "k45", "k46", "k47", "k48", "k49", "k50", "k51",
    "k52", "k53", "k54", "k55", "k56", "k57", "k58", "k59", "k60", "k61", "k62", "k63",
};

static const char *const function_key_names[FUNCTION_KEYS] = {
    "f0", "f1", "f2", "f3", "f4", "f5", "f6", "f7",
};

const struct segpanel_model *segpanel_model_at(unsigned index)
{
    return index < sizeof models / sizeof models[0] ? &models[index] : NULL;
}

const struct segpanel_model *segpanel_model_find(const char *name)
{
    const struct segpanel_model *model;
    for (unsigned i = 0; (model = segpanel_model_at(i)); i++)
        if (!strcasecmp(name, model->name) || (model->alias && !strcasecmp(name, model->alias)))
            return model;
    return NULL;
}

const char *segpanel_model_name(const struct segpanel_model *model)
{
    return model->name;
}

unsigned segpanel_model_buses(const struct segpanel_model *model)
{
    return model->buses;
}

unsigned segpanel_model_features(const struct segpanel_model *model)
{
    return model->features;
}

unsigned segpanel_model_address_at(const struct segpanel_model *model, unsigned index)
{
    return index < MAX_ADDRESSES ? model->addresses[index] : 0;
}

unsigned segpanel_model_brightness_steps(const struct segpanel_model *model)
{
    return model->brightness_steps;
}

static bool keeps_flash_time(const struct segpanel_model *model, unsigned ms)
{
    return model->flash_is_exact &&
           ms == model->flash_min_ms + model_flash_step(model, ms) * model->flash_step_ms;
}

bool segpanel_model_can_flash_at(const struct segpanel_model *model, unsigned on_ms,
                                 unsigned off_ms)
{
    return keeps_flash_time(model, on_ms) && keeps_flash_time(model, off_ms);
}

unsigned segpanel_model_key_count(const struct segpanel_model *model)
{
    return model->ordinary_keys + (model->has_function_keys ? FUNCTION_KEYS : 0);
}

const char *segpanel_model_key_name(const struct segpanel_model *model, unsigned key)
{
    if (model->key_name)
        return model->key_name(key);
    if (key < model->ordinary_keys)
        return ordinary_key_names[model->first_key_number + key];
    if (key < segpanel_model_key_count(model))
        return function_key_names[key - model->ordinary_keys];
    return NULL;
}

int segpanel_model_key_find(const struct segpanel_model *model, const char *name)
{
    for (unsigned key = 0; segpanel_model_key_name(model, key); key++)
        if (!strcasecmp(name, segpanel_model_key_name(model, key)))
            return (int)key;
    return -ENOENT;
}

bool segpanel_model_reports_one_key(const struct segpanel_model *model)
{
    return model->reports_one_key;
}

unsigned segpanel_model_key_traits(const struct segpanel_model *model, unsigned key)
{
    if (model->key_name && key <= KNOB_CCW)
        return SEGPANEL_KEY_IS_STEP;
    if (key < model->ordinary_keys || (model->key_name && model->key_name(key)))
        return model->ordinary_key_traits;
    if (key < segpanel_model_key_count(model))
        return SEGPANEL_KEY_HAS_RELEASE | SEGPANEL_KEY_IS_FUNCTION;
    return 0;
}
