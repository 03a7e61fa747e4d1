/*
 * One chip runner, with no thread, on a simulated chip named "c". The whole program runs on a fake
 * clock, which sleeps move on, so a paced bus takes exactly its time on any machine.
 */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/memory.h"
#include "hardware/chip_runner.h"

#define ZLG72128 "model = zlg72128\ndevice = /dev/i2c-1\n"
#define ZLG7290 "model = zlg7290\ndevice = /dev/i2c-1\n"
#define ZLG7289 "model = zlg7289\ndevice = /dev/spidev0.0\n"
#define HT16K33 "model = ht16k33\ndevice = /dev/i2c-1\n"
#define TM1638 "model = tm1638\ndevice = /dev/spidev0.0\n"
#define KEY_INT "key_int = GPIO17\n"

#define WITH_KEYS "digits = c:0-3\nkeys = c\n"
#define WITHOUT_KEYS "digits = c:0-3\n"

/* Ends the last runner, and makes another from the lines of its [chip] and its [panel]. */
void prepare(const char *chip, const char *panel);
/* The same, and runs it for half a second, by when it is online and idle. */
void start(const char *chip, const char *panel);
/* A cmocka teardown. The simulated chip must have seen no violation. */
int finish(void **state);
#define RUNNER_TEST(function) cmocka_unit_test_teardown(function, finish)

/* Does what the bus's thread would. An access that is under way at the end is finished. */
void run_for(int64_t duration);
void run_until(bool (*condition)(void));
/* Returns when the runner next has work. */
int64_t take_turn(void);
/* One turn, after which other chips have the bus for this long. */
void take_turn_then_wait(int64_t duration);
/* These do what hardware_show() and hardware_reset() would. */
uint64_t show(const struct segpanel_wide_frame *frame);
uint64_t show_and_then(const struct segpanel_wide_frame *frame,
                       const struct later_frames *following);
void request_reset(void);

struct key_int *key_int(void);

/* What the main thread would be told. */
const struct chip_status *status(void);
struct hardware_counters counters(void);
/* The events since the last call, such as "+k1 -k1". */
const char *take_keys(void);
/* How many lines of the log have these words. */
unsigned logged(const char *words);

void sim(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* A number or a boolean of the simulated chip's dump. */
int64_t dumped(const char *field);
unsigned lit(unsigned digit);
/* Holds a key for 100 ms, and then waits as long again. */
void press(const char *key);
