/* One panel on a fake clock. */
#pragma once

#include "panel/panel.h"
#include "picture.h"

/* Lines of the [panel] section, which [page p/NAME] sections may follow. */
#define FOUR_DIGITS "digits = dims:0-3\n"
#define COLON "colon.2 = plain:11.g\n"
#define LEDS "led.alarm = dims:4.a\nled.ready = dims:4.b\n"

/* Lets a test write JSON without escapes. */
#define JSON(...) #__VA_ARGS__

#define PANEL_TEST(name) static void name(__attribute__((unused)) void **state)
#define panel_test(name) cmocka_unit_test_teardown(name, fixture_stop)

extern struct fixture {
    struct layout *layout;
    struct value_store *values;
    struct panel *panel;
    struct instant now; /* starts at 2024-03-31 00:00:00 UTC */
    struct view view;   /* as of the last look */
    int64_t next;       /* likewise */
} fixture;

/* Replaces the panel, and keeps the time. The chips are `dims` (FZH100) and `plain` (ZLG72128). */
void fixture_start(const char *panel_lines);
/* Such a layout, for the caller to free. */
struct layout *fixture_layout(const char *panel_lines);
void fixture_reload(const char *panel_lines);
/* Saves and restores. The monotonic clock starts again, and the wall clock moves by `seconds`. */
void fixture_reboot(const char *panel_lines, int seconds, bool wall_clock_trusted);
int fixture_stop(void **state);
void advance(double seconds);

/* Returns the cause, or "" if the command is accepted. */
const char *attempt_bytes(const char *path, const char *payload, size_t length);
const char *attempt(const char *path, const char *payload);
const char *attempt_follow(unsigned page, const char *payload);
const char *give(struct value_store *values, const struct value_layout *value, const char *payload);
/* Gives it to every value that names the topic. */
void publish(const char *topic, const char *payload);
void judge_ages(int64_t saved_at);
#define accepts(path, payload) assert_string_equal(attempt(path, payload), "")
#define follows(page, payload) assert_string_equal(attempt_follow(page, payload), "")

/* Takes all that is due of the values that people change: "change n", "done egg", "unconfirmed t".
 */
const char *take_events(void);
#define assert_events(expected) assert_string_equal(take_events(), expected)

/* For seven segments. These last until the next call. */
const uint8_t *segments_of(const struct view *view);
const char *picture_of_view(const struct view *view, unsigned digits);
/* Renders, and returns the picture. */
const char *look(void);
#define shows(picture) assert_string_equal(look(), picture)
#define shows_after(seconds, picture) (advance(seconds), shows(picture))
/* Renders, and checks the payload of PANEL/showing. */
void assert_showing(const char *expected);
/* How long the panel will next sleep, in milliseconds, or -1 for ever. */
int64_t sleep_ms(void);

/* These return compact JSON that lasts until their next call. A NULL field gives the whole. */
const char *state_of(const char *field);
const char *saved(void);
const char *saved_essentials(void);
