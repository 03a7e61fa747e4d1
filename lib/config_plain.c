/* Completes and checks the wiring of the models that have no chip. */
#include "config_check.h"

#define DEFAULT_DEBOUNCE_MS 10
#define MAX_DEBOUNCE_MS 1000

static int check_plain_settings(struct check *check)
{
    const struct segpanel_config *config = &check->config;
    const struct segpanel_model *model = check->model;
    bool has_lines = model->buses == SEGPANEL_BUS_LINES;
    const struct {
        const char *field;
        bool is_stray;
    } settings[] = {
        {"bus", config->bus && config->bus != model->buses},
        {"device", config->device && has_lines},
        {"address", config->address},
        {"speed", config->speed_hz},
        {"three_wire", config->three_wire},
        {"cs", config->cs},
        {"clk", config->clk},
        {"data", config->data},
        {"key_int", config->key_int},
        {"reset", config->reset},
        {"write_delay", config->write_delay_us},
        {"grids", config->grids},
        {"common", config->common_anode},
        {"chain", config->chain},
        {"chain_reversed", config->chain_reversed},
        {"lines", config->lines && !has_lines},
        {"active", config->active && !has_lines},
        {"debounce", config->debounce_ms && !(has_lines && model->ordinary_keys)},
        {"steps", config->steps && !(model->features & SEGPANEL_FEATURE_ENCODER)},
    };
    for (size_t i = 0; i < sizeof settings / sizeof settings[0]; i++)
        if (settings[i].is_stray)
            return REFUSE(check, settings[i].field, "the model %s takes no %s: remove it",
                          model->name, settings[i].field);
    check->config.bus = model->buses;
    return 0;
}

static int check_input_device(struct check *check)
{
    const char *device = check->config.device;
    if (check->config.bus != SEGPANEL_BUS_INPUT || (device && device[0] && !bus_of_device(device)))
        return 0;
    return REFUSE(check, "device", "the model %s needs device = /dev/input/by-id/NAME",
                  check->model->name);
}

static int check_lines(struct check *check)
{
    const struct segpanel_config *config = &check->config;
    unsigned count = config_line_count(config);
    if (config->bus != SEGPANEL_BUS_LINES)
        return 0;
    if (check->model->features & SEGPANEL_FEATURE_ENCODER && (count < 2 || count > 3))
        return REFUSE(check, "lines", "an encoder has the lines a and b, and perhaps button");
    if (!count)
        return REFUSE(check, "lines",
                      "the model %s needs its GPIO lines, as in lines = GPIO5, GPIO6",
                      check->model->name);
    if (count > SEGPANEL_MAX_LINES)
        return REFUSE(check, "lines",
                      "%u lines are more than the limit of %d: put the rest on a second chip",
                      count, SEGPANEL_MAX_LINES);
    for (unsigned i = 0; i < count; i++)
        if (!config->lines[i][0])
            return REFUSE(check, "lines", "line %u is empty: give it a name", i + 1);
    return 0;
}

static int resolve_active(struct check *check)
{
    uint8_t *active = &check->config.active;
    if (check->config.bus == SEGPANEL_BUS_LINES && !*active)
        *active = check->model->ordinary_keys ? SEGPANEL_ACTIVE_LOW : SEGPANEL_ACTIVE_HIGH;
    return *active > SEGPANEL_ACTIVE_HIGH ? REFUSE(check, "active", "active is low or high") : 0;
}

static int resolve_debounce(struct check *check)
{
    uint16_t *ms = &check->config.debounce_ms;
    if (check->config.bus == SEGPANEL_BUS_LINES && check->model->ordinary_keys && !*ms)
        *ms = DEFAULT_DEBOUNCE_MS;
    if (*ms > MAX_DEBOUNCE_MS)
        return REFUSE(check, "debounce", "debounce is how long a contact may bounce: at most 1s");
    return 0;
}

/* With one step for each detent, bounce could not be told from turning to and fro. */
static int resolve_steps(struct check *check)
{
    uint8_t *steps = &check->config.steps;
    if (!(check->model->features & SEGPANEL_FEATURE_ENCODER))
        return 0;
    if (!*steps)
        *steps = 4;
    if (*steps != 2 && *steps != 4)
        return REFUSE(check, "steps",
                      "an encoder makes 4 or 2 steps for each detent: use 2 if only every second "
                      "click counts");
    return 0;
}

int config_resolve_plain(struct check *check)
{
    static check_step *const steps[] = {
        check_plain_settings, check_input_device, check_lines, resolve_active,
        resolve_debounce,     resolve_steps,      NULL,
    };
    return run_steps(check, steps);
}
