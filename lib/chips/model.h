#pragma once

#include <segpanel.h>

#define FUNCTION_KEYS 8
#define MAX_ADDRESSES 8
#define LAST_FLASH_STEP 15

/* The first keys of a model that has a key_name(). */
enum knob_key {
    KNOB_CW,
    KNOB_CCW,
    KNOB_PUSH, /* an encoder's */
};

struct segpanel_model {
    const char *name;
    const char *alias; /* or NULL */
    const struct driver *driver;
    unsigned buses, features;
    unsigned digits; /* unless its driver works them out from the configuration */
    unsigned min_grids, max_grids, max_chain;
    unsigned brightness_steps;
    unsigned flash_min_ms, flash_step_ms; /* 0 if its flash timing cannot be set */
    bool flash_is_exact;                  /* whatever the board's crystal */

    unsigned ordinary_keys;
    unsigned first_key_number; /* the datasheet's number for key index 0 */
    unsigned ordinary_key_traits;
    bool has_function_keys, reports_one_key;
    /* If its keys are not k1 and so on: their names, and then NULL. Detents of a knob come first.
     */
    const char *(*key_name)(unsigned key);

    uint8_t addresses[MAX_ADDRESSES]; /* the default first; the rest are 0 */
    const char *address_advice;       /* how to choose one, if there are several */
    uint32_t speed_hz, min_speed_hz, max_speed_hz;
    uint32_t gpio_speed_hz; /* the default on GPIO, if that differs */
    /*
     * How often to read its keys, if not every 20 ms. A bit-banged read keeps a core busy, so
     * gpio_poll_ms is chosen to hold that under 2%.
     */
    unsigned poll_ms, gpio_poll_ms;
    uint32_t write_delay_us;
};

/* The nibble of the flash timing register that comes nearest to `ms`. */
static inline unsigned model_flash_step(const struct segpanel_model *model, unsigned ms)
{
    if (!model->flash_step_ms || ms < model->flash_min_ms)
        return 0;
    unsigned step = (ms - model->flash_min_ms + model->flash_step_ms / 2) / model->flash_step_ms;
    return step < LAST_FLASH_STEP ? step : LAST_FLASH_STEP;
}
