#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "fixture.h"
#include "panel/wiring.h"

#define HOUR 3600

/* Zones are given as rules, so that the tests need no zone files. */
static void set_zone(const char *zone)
{
    setenv("TZ", zone, 1);
    tzset();
}

PANEL_TEST(a_clock_sits_on_the_colon)
{
    set_zone("UTC0");
    fixture_start(FOUR_DIGITS COLON);
    accepts("", JSON({"clock" : "%-I:%M"}));
    shows("12:00");
    shows_after(9 * HOUR + 300, "_9:05");
    accepts("", JSON({"clock" : "%k:%M"}));
    shows("_9:05");
    accepts("", JSON({"clock" : true}));
    shows("09:05");
    accepts("", JSON({"clock" : "%-d.%m"}));
    shows("31.03");
}

PANEL_TEST(it_ticks_on_the_boundary)
{
    set_zone("UTC0");
    fixture_start(FOUR_DIGITS COLON "[page p/time]\nclock = %H:%M\n");
    advance(12.25);
    assert_int_equal(sleep_ms(), 47750);
    shows_after(47.749999, "00:00");
    shows_after(0.000001, "00:01");
    assert_int_equal(sleep_ms(), 60000);
    accepts("", JSON({"clock" : "%M:%S"}));
    shows_after(0.4, "01:00");
    assert_int_equal(sleep_ms(), 600);
}

PANEL_TEST(it_follows_summer_time_the_zone_and_a_step)
{
    set_zone("CET-1CEST,M3.5.0,M10.5.0/3");
    fixture_start(FOUR_DIGITS COLON "[page p/time]\nclock = %H:%M\n");
    shows_after(HOUR - 1, "01:59");
    assert_int_equal(sleep_ms(), 1000);
    shows_after(1, "03:00");
    set_zone("NPT-5:45");
    shows("06:45");
    fixture.now.wall -= 90 * SECOND;
    shows("06:43");
    assert_int_equal(sleep_ms(), 30000);
}

PANEL_TEST(a_clock_loses_its_seconds_rather_than_scroll)
{
    static const char *const cases[][3] = {
        {FOUR_DIGITS COLON, JSON({"clock" : "%H:%M:%S"}), "14:20"},
        {FOUR_DIGITS COLON, JSON({"clock" : "%T"}), "14:20"},
        {FOUR_DIGITS COLON, JSON({"clock" : "%-I:%M:%S"}), "_2:20"},
        {FOUR_DIGITS, JSON({"clock" : "%H.%M.%S"}), "14.20"},
        {FOUR_DIGITS, JSON({"clock" : "%H%M%S"}), "1420"},
        {"digits = plain:0-5\n", JSON({"clock" : "%T"}), "14.20.41"},
    };
    set_zone("UTC0");
    fixture_start(FOUR_DIGITS);
    advance(14 * HOUR + 20 * 60 + 41);
    for (size_t i = 0; i < COUNT(cases); i++) {
        fixture_start(cases[i][0]);
        accepts("", cases[i][1]);
        shows(cases[i][2]);
        assert_true(sleep_ms() >= 1000);
    }
}

PANEL_TEST(a_time_that_scrolls_never_reads_as_another)
{
    static const char *const cases[][3] = {
        {FOUR_DIGITS COLON, JSON({"text" : "14:20:41"}), "14:20. ___4 __41 _41_ 41__ 1___ "},
        {FOUR_DIGITS COLON, JSON({"text" : "t 14:20"}), "t_14. _14.2 14:20 _20_ 20__ 0___ "},
        {FOUR_DIGITS COLON, JSON({"clock" : "%d.%m.%Y"}), "31.03. ___2 __20 _202 2024 024_ "},
        {"digits = plain:0-1\n", JSON({"clock" : "%T"}), "00. _0 00. _0 01 1_ "},
        {"digits = plain:0-1\n", JSON({"countdown" : 47100, "prefix" : "t "}),
         "t_ _1 13. _0 04. _5 "},
    };
    set_zone("UTC0");
    for (size_t i = 0; i < COUNT(cases); i++) {
        char seen[128] = "", *end = seen;
        fixture.now.wall = 0;
        fixture_start(cases[i][0]);
        accepts("", cases[i][1]);
        for (int step = 0; step < 6; step++, advance(0.3))
            end = stpcpy(stpcpy(end, look()), " ");
        assert_string_equal(seen, cases[i][2]);
    }
}

PANEL_TEST(what_tells_the_time_is_dashes_while_the_clock_is_wrong)
{
    static const char *const cases[][3] = {
        {"", JSON({"clock" : true}), "----"},
        {"notify", JSON({"clock" : true}), "----"},
        {"", JSON({"countdown" : "2024-03-31T00:01:30Z"}), "----"},
        {"", JSON({"countdown" : 90}), "_1:30"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fixture_start(FOUR_DIGITS COLON);
        panel_doubt_clock(fixture.panel, true);
        accepts(cases[i][0], cases[i][1]);
        shows(cases[i][2]);
    }
}

PANEL_TEST(a_countdown_rounds_up_and_rests_at_zero)
{
    fixture_start(FOUR_DIGITS COLON);
    accepts("", JSON({"countdown" : 90}));
    shows_after(0.25, "_1:30");
    assert_int_equal(sleep_ms(), 750);
    shows_after(0.75, "_1:29");
    fixture.now.wall += HOUR * SECOND;
    shows_after(88.5, "_0:01");
    shows_after(0.5, "_0:00");
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(a_countdown_takes_the_most_exact_form_that_fits)
{
    static const char *const cases[][3] = {
        {"digits = plain:0-5\n", JSON({"countdown" : 3725}), "_1.02.05"},
        {FOUR_DIGITS, JSON({"countdown" : 5999}), "99.59"},
        {FOUR_DIGITS, JSON({"countdown" : 6000}), "1h40"},
        {FOUR_DIGITS, JSON({"countdown" : 86400}), "_24h"},
        {FOUR_DIGITS, JSON({"countdown" : 45, "prefix" : "t-"}), "t-45"},
        {"digits = plain:0-1\n", JSON({"countdown" : 75}), "75"},
        {"digits = plain:0-1\n", JSON({"countdown" : 135}), "2?"},
        {"digits = plain:0-2\n", JSON({"countdown" : 1500}), "25?"},
        {"digits = plain:0-2\n", JSON({"countdown" : 900}), "15?"},
        {FOUR_DIGITS, JSON({"countdown" : 359999}), "_99h"},
        {FOUR_DIGITS, JSON({"countdown" : 5184000}), "_60d"},
        {"digits = plain:0-5\n", JSON({"countdown" : 3553500}), "41d03h"},
        {"digits = plain:0-7\n", JSON({"countdown" : 3553500}), "41d03h05"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fixture_start(cases[i][0]);
        accepts("", cases[i][1]);
        shows(cases[i][2]);
    }
}

PANEL_TEST(a_countdown_of_any_length_stands_on_three_digits_or_more)
{
    for (int width = 3; width <= 8; width++) {
        char lines[32], payload[32];
        snprintf(lines, sizeof lines, "digits = plain:0-%d\n", width - 1);
        fixture_start(lines);
        for (int seconds = 1; seconds <= 365 * 24 * HOUR; seconds += 1 + seconds / 20) {
            snprintf(payload, sizeof payload, "{\"countdown\":%d}", seconds);
            accepts("", payload);
            assert_int_equal(sleep_ms(), 1000); /* a scroll would step sooner */
        }
    }
}

PANEL_TEST(a_countdown_to_a_time_follows_the_wall_clock)
{
    fixture_start(FOUR_DIGITS COLON);
    accepts("", JSON({"countdown" : "2024-03-31T03:01:00+01:00"}));
    shows("2h01");
    assert_non_null(strstr(saved(), "2024-03-31T02:01:00"));
    fixture.now.wall += 2 * HOUR * SECOND;
    shows("_1:00");
    shows_after(61, "_0:00");
    assert_int_equal(sleep_ms(), -1);
    assert_non_null(strstr(attempt("", JSON({"countdown" : "2024-02-30"})), "or a time such as"));
}

PANEL_TEST(a_notification_lasts_until_its_time)
{
    fixture_start(FOUR_DIGITS COLON);
    accepts("notify", JSON({"countdown" : "2024-03-31T00:01:30Z"}));
    shows_after(90.5, "_0:00");
    shows_after(0.5, "____");
}

PANEL_TEST(a_followed_time_counts_up_and_a_followed_duration_stands)
{
    fixture_start(FOUR_DIGITS COLON "[page p/a]\ntopic = a\nformat = since\n"
                                    "[page p/b]\ntopic = b\nformat = duration\npriority = 1\n");
    follows(0, "1711843202.5");
    shows("_0:00");
    assert_int_equal(sleep_ms(), 3500);
    shows_after(64, "_1:01");
    assert_int_equal(sleep_ms(), 500);
    follows(1, "1455.2");
    shows_after(10, "24:15");
    assert_int_equal(sleep_ms(), -1);
}

/* On 27 October 2024, 02:30 is both 00:30 and 01:30 UTC. */
PANEL_TEST(a_time_in_the_repeated_hour_is_the_nearest_that_fits)
{
    static const struct {
        int minutes_utc;
        const char *since, *until;
    } cases[] = {{20, "_0:00", "10:00"},
                 {40, "10:00", "50:00"},
                 {80, "50:00", "10:00"},
                 {100, "10:00", "_0:00"}};
    set_zone("CET-1CEST,M3.5.0,M10.5.0/3");
    for (size_t i = 0; i < COUNT(cases); i++) {
        fixture.now.wall = (1729987200 + 60 * cases[i].minutes_utc) * SECOND;
        fixture_start(FOUR_DIGITS COLON "[page p/a]\ntopic = a\nformat = since\n");
        follows(0, "2024-10-27 02:30");
        shows(cases[i].since);
        fixture_reload(FOUR_DIGITS COLON "[page p/a]\ntopic = a\nformat = until\n");
        shows(cases[i].until);
        for (int is_notification = 0; is_notification < 2; is_notification++) {
            fixture_start(FOUR_DIGITS COLON);
            accepts(is_notification ? "notify" : "", JSON({"countdown" : "2024-10-27 02:30"}));
            shows(cases[i].until);
        }
    }
}

/* What the ZLG72128 is told: the colon is its digit 11, and the dot that of its digit 1. */
static struct segpanel_wide_frame painted(void)
{
    const struct chip_layout *chip = &fixture.layout->chips[1];
    struct segpanel_wide_frame frame = wiring_dark_frame(chip);
    look();
    wiring_paint(fixture.layout->panels, &fixture.view, fixture.now.mono, chip, &frame);
    return frame;
}

static int64_t blink_ms(void)
{
    look();
    int64_t next = wiring_next_blink(fixture.layout->panels, &fixture.view, fixture.now.mono);
    return next == NEVER ? -1 : (next - fixture.now.mono) / MILLISECOND;
}

PANEL_TEST(a_colon_blinks_on_the_second_and_the_digits_stay)
{
    set_zone("UTC0");
    fixture_start("digits = plain:0-3\n" COLON);
    fixture.now.wall += 200 * MILLISECOND;
    accepts("", JSON({"clock" : true, "blink_colon" : true}));
    assert_int_equal(painted().digits[11], 0x40);
    assert_int_equal(blink_ms(), 300);
    shows_after(0.3, "00:00");
    assert_int_equal(painted().digits[11], 0);
    assert_int_equal(painted().digits[1], 0x3F);
    assert_int_equal(blink_ms(), 500);
    accepts("power", "off");
    assert_int_equal(blink_ms(), -1);

    fixture_start("digits = plain:0-3\n[page p/t]\nclock = %H:%M\nblink_colon = yes\n");
    assert_int_equal(painted().digits[1], 0x3F);
    advance(0.5);
    assert_int_equal(painted().digits[1], 0xBF);
    accepts("notify", "12:34");
    assert_int_equal(blink_ms(), -1);
    assert_string_equal(attempt("", JSON({"text" : "1:23", "blink_colon" : true})),
                        "blink_colon applies only to clock");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_clock_sits_on_the_colon),
        panel_test(it_ticks_on_the_boundary),
        panel_test(it_follows_summer_time_the_zone_and_a_step),
        panel_test(a_clock_loses_its_seconds_rather_than_scroll),
        panel_test(a_time_that_scrolls_never_reads_as_another),
        panel_test(what_tells_the_time_is_dashes_while_the_clock_is_wrong),
        panel_test(a_countdown_rounds_up_and_rests_at_zero),
        panel_test(a_countdown_takes_the_most_exact_form_that_fits),
        panel_test(a_countdown_of_any_length_stands_on_three_digits_or_more),
        panel_test(a_countdown_to_a_time_follows_the_wall_clock),
        panel_test(a_notification_lasts_until_its_time),
        panel_test(a_followed_time_counts_up_and_a_followed_duration_stands),
        panel_test(a_time_in_the_repeated_hour_is_the_nearest_that_fits),
        panel_test(a_colon_blinks_on_the_second_and_the_digits_stay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
