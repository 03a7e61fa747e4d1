/* The rows of --check for what a panel shows and does: values, pages, LEDs, keys and rules. */
#pragma once

#include <stdio.h>

#include "config/layout.h"

#define LABEL "  %-14s "

void describe_values(FILE *stream, const struct layout *layout, unsigned index);
