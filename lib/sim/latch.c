#include "latch.h"

enum {
    FIRST_REPEAT_US = 2000000,
    NEXT_REPEAT_US = 200000,
};

void sim_latch_clear(struct sim_latch *latch)
{
    *latch = (struct sim_latch){.sticky = latch->sticky, .function_codes = latch->function_codes};
}

static void store(struct sim_latch *latch, uint8_t code, uint8_t repeat)
{
    latch->key = code;
    latch->repeat = repeat;
    latch->unread = true;
    latch->available = true;
}

void sim_latch_press(struct sim_chip *chip, unsigned key, int64_t at)
{
    struct sim_latch *latch = &chip->latch;
    bool ordinary = key < chip->model->ordinary_keys;
    latch->available = true;
    if (ordinary || latch->function_codes)
        store(latch, key + 1, 0);
    if (ordinary) {
        latch->held = key + 1;
        latch->repeats_at = at == SIM_NEVER ? SIM_NEVER : at + FIRST_REPEAT_US;
    }
}

void sim_latch_release(struct sim_chip *chip, unsigned key)
{
    struct sim_latch *latch = &chip->latch;
    if (key >= chip->model->ordinary_keys)
        latch->available = true;
    if (latch->held == key + 1)
        latch->held = 0;
    if (latch->key == key + 1 && !latch->unread)
        latch->key = 0;
}

int64_t sim_latch_due(const struct sim_latch *latch)
{
    return latch->held ? latch->repeats_at : SIM_NEVER;
}

void sim_latch_advance(struct sim_latch *latch, int64_t now)
{
    if (now < sim_latch_due(latch))
        return;
    int64_t repeats = (now - latch->repeats_at) / NEXT_REPEAT_US + 1;
    latch->repeats_at += repeats * NEXT_REPEAT_US;
    store(latch, latch->held, latch->repeat + repeats < 255 ? latch->repeat + repeats : 255);
}
