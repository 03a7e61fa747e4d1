#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"
#include "config/layout.h"

#define TEST(name) static void name(__attribute__((unused)) void **state)

/* A page or an LED with these lines, and `topic = t` unless they give one. It lasts until the next.
 */
const struct value_layout *page_with(const char *lines);
const struct value_layout *led_with(const char *lines);
/* The group's teardown. */
int forget_layout(void **state);
