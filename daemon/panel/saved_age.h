#pragma once

#include "panel/field.h"
#include "value/age.h"

/* Adds the age to a saved object as `name`, and "NAME_unchecked" while it awaits the clock. */
void age_save(const struct age *age, json_t *object, const char *name, struct instant now);
/* Unless `wall_clock_trusted`, the age awaits age_judge(). */
int age_restore(struct age *age, const json_t *object, const char *name, struct instant now,
                bool wall_clock_trusted, struct cause *cause);
