#include "model.h"

#include <stdio.h>
#include <strings.h>

static const struct sim_model *const models[] = {
    &sim_zlg72128, &sim_zlg72128b, &sim_zlg7290, &sim_zlg7289, &sim_fzh100,  &sim_tm1628,
    &sim_tm1637,   &sim_tm1638,    &sim_tm1650,  &sim_ht16k33, &sim_max7219,
};

const struct sim_model *sim_model_find(const char *name)
{
    for (size_t i = 0; i < sizeof models / sizeof models[0]; i++)
        if (strcasecmp(models[i]->name, name) == 0)
            return models[i];
    return NULL;
}

int sim_model_find_key(const struct sim_model *model, const char *name)
{
    for (unsigned key = 0; key < model->ordinary_keys + model->function_keys; key++) {
        char known[12];
        if (key < model->ordinary_keys)
            snprintf(known, sizeof known, "k%u", model->first_key + key);
        else
            snprintf(known, sizeof known, "f%u", key - model->ordinary_keys);
        if (strcasecmp(known, name) == 0)
            return (int)key;
    }
    return -1;
}
