/* --try: what a value, a page or an LED makes of a sample payload, step by step. */
#pragma once

#include "config/layout.h"

/*
 * `name` is PANEL/NAME, and `settings` are NAME=VALUE, ending with NULL. A NULL payload is read
 * from standard input if one is needed. Prints to standard output, and returns the exit status.
 */
int trial_run(const struct layout *layout, const char *name, const char *payload,
              const char *const *settings);
