/* The members of the JSON replies to `dump` and `log`. */
#pragma once

#include "state.h"

#include <stdio.h>

void sim_report_dump(const struct sim_chip *chip, FILE *out);
/* Empties the log. */
void sim_report_log(struct sim_chip *chip, FILE *out);
