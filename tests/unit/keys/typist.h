/* Works the fixture's keys on a fake clock, and records the events. */
#pragma once

#include "fixture.h"
#include "keys/keypad.h"

extern struct keypad *keypad;

/* Call once the panel has its keys. The clock starts at 0. */
void start_keypad(void);
/* A cmocka teardown. It fails if an event was not looked at. */
int stop_keypad(void **state);
#define keypad_test(function) cmocka_unit_test_setup_teardown(function, clear_fixture, stop_keypad)

/* Moves the clock, serving each deadline on the way as the daemon would. */
void pass_ms(int64_t duration);
/* Moves the clock, and tells the keypad nothing. */
void stall_ms(int64_t duration);
/* Serves what is due, and returns how far off the next deadline is, or NEVER. */
int64_t next_deadline_ms(void);

void report(const struct key_layout *key, struct segpanel_key_event event);
void down(const struct key_layout *key);
void up(const struct key_layout *key);
void reload(const struct panel_layout *next);
void lose(const struct chip_layout *chip);

/*
 * Checks and forgets the events so far, written "press ok", "long f0+ok 1" (the repeat count) or
 * "submit 0042", with ", " between them. Actions are "DO short ok", and a number "typed 21.5".
 */
#define assert_sent(expected) assert_string_equal(take_events(), expected)
const char *take_events(void);
/* The last event's path and payload. */
const char *last_message(void);
int64_t last_time_ms(void);
