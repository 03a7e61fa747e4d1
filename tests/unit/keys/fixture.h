/* One panel on a few chips, put together by hand. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "panel/wiring.h"

#define RIG_CHIPS 4

extern struct panel_layout panel;
extern struct view view;

/* A cmocka setup: an empty panel, and a dark view at full brightness that flashes at 500/500 ms. */
int clear_fixture(void **state);
#define fixture_test(function) cmocka_unit_test_setup(function, clear_fixture)

/* Straight wiring, and no other panel. */
struct chip_layout *add_chip(const char *model);
/* Counts from `first` to `last`, up or down. */
void add_digits(const struct chip_layout *chip, int first, int last);
void add_colon(unsigned after, const struct chip_layout *chip, unsigned digit, unsigned output);
void add_led(const struct chip_layout *chip, unsigned digit, unsigned output);
/* `name` is what the panel calls the datasheet's `key`. */
struct key_layout *add_key(const struct chip_layout *chip, const char *key, const char *name);

/* Sets the view's digits, from the left. */
#define show(...) show_segments((uint8_t[MAX_PANEL_DIGITS]){__VA_ARGS__})
void show_segments(const uint8_t segments[MAX_PANEL_DIGITS]);

struct segpanel_wide_frame paint(const struct chip_layout *chip, int64_t now_ms);

/* The chip's digits at that time, from its digit 0. Those not listed must be dark. */
#define assert_lit(chip, now_ms, ...)                                                              \
    assert_memory_equal((struct segpanel_wide_frame[]) { paint(chip, now_ms) } -> digits,          \
                        ((uint16_t[SEGPANEL_MAX_WIDE_DIGITS]){__VA_ARGS__}),                       \
                        SEGPANEL_MAX_WIDE_DIGITS * sizeof(uint16_t))
