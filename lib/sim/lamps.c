/* Lamps on GPIO lines. As on most controllers, a line that the host gives back keeps its level. */
#include "board.h"
#include "line.h"
#include "plain.h"

#include <inttypes.h>
#include <stdlib.h>

struct lamps {
    enum gpio_mode lit_by;
    uint16_t lit;
    uint64_t times_lit;
    unsigned count;
    struct sim_pin pins[SEGPANEL_MAX_LINES];
};

static bool attach(struct sim_chip *chip, const struct segpanel_config *config)
{
    struct lamps *lamps = chip->twin = calloc(1, sizeof *lamps);
    if (!lamps)
        return false;
    lamps->lit_by = config->active == SEGPANEL_ACTIVE_LOW ? GPIO_OUTPUT_LOW : GPIO_OUTPUT_HIGH;
    for (; config->lines[lamps->count]; lamps->count++) {
        struct sim_pin *pin = &lamps->pins[lamps->count];
        *pin = (struct sim_pin){.chip = chip, .role = SIM_PIN_LAMP};
        if (!sim_pin_join(pin, config->lines[lamps->count]))
            return false;
    }
    return true;
}

static void detach(struct sim_chip *chip)
{
    struct lamps *lamps = chip->twin;
    for (unsigned i = 0; i < lamps->count; i++)
        sim_pin_disconnect(&lamps->pins[i]);
    free(lamps);
}

int sim_lamps_access(const struct sim_line *line, struct segpanel_error *error)
{
    for (const struct sim_pin *pin = line->pins; pin; pin = pin->next) {
        if (pin->role == SIM_PIN_LAMP) {
            pin->chip->record.writes++;
            return sim_plain_check_line(pin->chip, line->name, error);
        }
    }
    return 0;
}

void sim_lamps_changed(const struct sim_pin *pin)
{
    struct lamps *lamps = pin->chip->twin;
    unsigned bit = 1U << (pin - lamps->pins);
    bool is_lit = pin->line->mode == lamps->lit_by;
    if (!sim_pin_is_driven(pin) || is_lit == ((lamps->lit & bit) != 0))
        return;
    lamps->lit ^= bit;
    lamps->times_lit += is_lit;
    pin->chip->record.lit_at_us = sim_monotonic_us();
}

static uint16_t lit(const struct sim_chip *chip, unsigned digit)
{
    (void)digit;
    return ((const struct lamps *)chip->twin)->lit;
}

static void report(const struct sim_chip *chip, FILE *out)
{
    fprintf(out, ",\"times_lit\":%" PRIu64, ((const struct lamps *)chip->twin)->times_lit);
}

const struct sim_model sim_outputs = {
    .name = "outputs",
    .digits = 1,
    .plain = &(const struct sim_plain_rules){.attach = attach, .detach = detach},
    .lit = lit,
    .report = report,
};
