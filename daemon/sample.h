/* --try: what a page or an LED makes of a sample payload, step by step. */
#pragma once

#include "config/layout.h"

/*
 * `name` is PANEL/NAME. A NULL payload is read from standard input. Prints to standard output, and
 * returns the exit status.
 */
int sample_try(const struct layout *layout, const char *name, const char *payload);
