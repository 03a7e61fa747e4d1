#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"

#define OUTSIDE FOUR_DIGITS "[page p/out]\ntopic = out\n"

static const char *load(const char *text, bool wall_clock_trusted)
{
    static struct cause cause;
    json_t *json = json_loads(text, JSON_DECODE_ANY, NULL);
    assert_non_null(json);
    int result = panel_restore(fixture.panel, json, fixture.now, wall_clock_trusted, &cause);
    json_decref(json);
    return result < 0 ? cause.text : "";
}

/* Files like this one exist on people's disks: it must always load. */
static const char first_format[] =
    "{\"settings\":{\"flash\":{\"digits\":[0],\"on\":0.25,\"off\":0.5,\"duration\":30},"
    "\"blank\":[1],\"power\":true,\"brightness\":40,\"leds\":{\"alarm\":\"flash\",\"ready\":"
    "\"off\"}},"
    "\"flash_since\":1711843190000000,\"shift\":[1,2,3,-1],\"pages\":["
    "{\"name\":\"main\",\"page\":{\"number\":\"1234\",\"duration\":5,\"priority\":0}},"
    "{\"name\":\"b\",\"page\":{\"text\":\"b\",\"prefix\":\"A\",\"align\":\"right\",\"duration\":2,"
    "\"priority\":0,\"lifetime\":60},\"since\":1711843190000000}],"
    "\"followed\":[{\"name\":\"out\",\"topic\":\"out\",\"json\":\"t\",\"value\":\"7\"}]}";

PANEL_TEST(the_first_format_loads_and_saves_alike)
{
    fixture_start(LEDS OUTSIDE "json = t\n");
    assert_string_equal(load(first_format, true), "");
    size_t before_followed = (size_t)(strstr(first_format, "\"followed") - first_format);
    assert_memory_equal(saved(), first_format, before_followed);
    shows("2_4_");
    assert_int_equal(fixture.view.flash, 0x1);
    assert_int_equal(fixture.view.flash_on, 250000);
    assert_int_equal(fixture.view.brightness, 40);
    assert_int_equal(fixture.view.leds[0], LED_FLASH);
    shows_after(5, "___7");
    shows_after(5, "__Ab");
}

PANEL_TEST(a_quoted_payload_in_the_first_format_loses_its_quotes)
{
    fixture_start(OUTSIDE);
    assert_string_equal(
        load("{\"settings\":{\"leds\":{}},\"pages\":[],"
             "\"followed\":[{\"name\":\"out\",\"topic\":\"out\",\"value\":\"\\\"21.5\\\"\"}]}",
             true),
        "");
    shows("_21.5");
}

PANEL_TEST(notifications_and_tests_do_not_survive)
{
    fixture_start(FOUR_DIGITS);
    accepts("display", "42");
    accepts("notify", JSON({"text" : "door", "hold" : true}));
    accepts("test", "");
    fixture_reboot(FOUR_DIGITS, 0, false);
    shows("__42");
}

static void start_timed_things(void)
{
    fixture_start("lifetime = 60s\n" OUTSIDE "lifetime = 60s\n");
    accepts("", JSON({"number" : 1, "flash" : {"duration" : 60}}));
    accepts("page/b", JSON({"number" : 2, "lifetime" : 60}));
    follows(0, "3");
    advance(10);
}

static void assert_all_expired(void)
{
    shows("----");
    assert_int_equal(fixture.view.flash, 0);
    assert_int_equal(sleep_ms(), -1);
}

PANEL_TEST(a_lifetime_runs_on_while_the_daemon_is_down)
{
    start_timed_things();
    fixture_reboot("lifetime = 60s\n" OUTSIDE "lifetime = 60s\n", 39, true);
    shows("___1");
    shows_after(5, "___3");
    shows_after(5, "___2");
    assert_int_equal(fixture.view.flash, 0xF);
    assert_int_equal(sleep_ms(), 1000);
    advance(1);
    assert_all_expired();
}

PANEL_TEST(nothing_comes_back_looking_fresh)
{
    static const struct {
        int running, down;
        bool is_trusted;
    } cases[] = {{0, 50, true}, {0, -11, true}, {0, 0, false}, {50, -30, true}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        start_timed_things();
        advance(cases[i].running);
        fixture_reboot("lifetime = 60s\n" OUTSIDE "lifetime = 60s\n", cases[i].down,
                       cases[i].is_trusted);
        assert_all_expired();
    }
}

PANEL_TEST(a_step_of_the_wall_clock_before_saving_changes_no_age)
{
    for (int step = -3600; step <= 3600; step += 7200) {
        fixture_start(FOUR_DIGITS);
        accepts("", JSON({"number" : 1, "lifetime" : 60}));
        advance(10);
        fixture.now.wall += step * SECOND;
        fixture_reboot(FOUR_DIGITS, 0, true);
        assert_int_equal(sleep_ms(), 50000);
    }
}

PANEL_TEST(a_countdown_runs_on_or_shows_dashes)
{
    fixture_start(FOUR_DIGITS);
    accepts("", JSON({"countdown" : 600}));
    fixture_reboot(FOUR_DIGITS, 100, true);
    shows("_8.20");
    fixture_reboot(FOUR_DIGITS, 0, false);
    shows("----");
}

PANEL_TEST(time_and_repeats_alone_change_no_save)
{
    fixture_start(OUTSIDE "[page p/time]\nclock = %T\n");
    accepts("page/b", JSON({"countdown" : 100, "lifetime" : 1000}));
    accepts("flash", JSON({"duration" : 1000}));
    accepts("display", "a long text");
    follows(0, "3");
    char *first = xstrdup(saved_essentials());
    for (int i = 0; i < 300; i++) {
        advance(0.7);
        fixture.now.wall += i % 2 ? -900 : 900;
        accepts("display", "a long text");
        follows(0, "3");
        look();
        assert_string_equal(saved_essentials(), first);
    }
    free(first);
}

PANEL_TEST(a_changed_layout_keeps_what_it_still_has)
{
    fixture_start(FOUR_DIGITS LEDS);
    accepts("",
            JSON({"number" : 1.234, "flash" : [ 0, 3 ], "brightness" : 0, "leds" : {"ready" : 1}}));
    accepts("shift", JSON({"direction" : "left"}));
    accepts("page/wide", JSON({"segments" : [ 1, 2, 3, 4 ]}));
    accepts("page/taken", "5");
    fixture_reboot("digits = plain:0-2\nled.ready = plain:9.a\n[page p/taken]\ntext = A\n", 0,
                   true);
    assert_string_equal(state_of(NULL),
                        "{\"text\":\"1.234\",\"flash\":[0],\"blank\":[],\"power\":true,"
                        "\"brightness\":100,\"leds\":{\"ready\":\"on\"},\"page\":\"main\"}");
    shows("1.23");
    shows_after(5, "A__");
    shows_after(5, "1.23");
    fixture_reboot("keys = plain\n", 0, true);
    assert_string_equal(state_of("text"), "\"\"");
}

PANEL_TEST(a_followed_value_takes_a_new_style_but_not_a_new_source)
{
    fixture_start(OUTSIDE);
    follows(0, "3.14");
    fixture_reboot(OUTSIDE "decimals = 1\n", 0, true);
    shows("__3.1");
    fixture_reboot(OUTSIDE "json = t\n", 0, true);
    shows("----");
}

PANEL_TEST(a_value_of_unknown_age_expires_under_a_new_lifetime)
{
    fixture_start(OUTSIDE);
    accepts("display", "1");
    follows(0, "2");
    const char *without_ages = saved_essentials(); /* as version 1 saved them */
    fixture_start("lifetime = 1h\n" OUTSIDE "lifetime = 1h\n");
    assert_string_equal(load(without_ages, true), "");
    assert_all_expired();
}

PANEL_TEST(a_malformed_save_changes_nothing)
{
    static const char *const damage[][3] = {
        {"\"brightness\":40", "\"brightness\":400", "brightness must be"},
        {"\"flash\",", "\"blink\",", "alarm must be"},
        {"[1,2,3,-1]", "[1,2,4,-1]", "shift"},
        {"\"name\":\"b\"", "\"name\":\"b/#\"", "pages[1]: the page name"},
        {"\"since\":1711843190000000", "\"since\":\"now\"", "since must be"},
        {"\"value\":\"7\"", "\"value\":7", "followed[0]: value must be a string"},
        {"\"pages\"", "\"sheets\"", "unknown field"},
        {first_format, "[]", "must be a JSON object"},
    };
    fixture_start(LEDS OUTSIDE);
    char *fresh = xstrdup(saved());
    for (size_t i = 0; i < COUNT(damage); i++) {
        const char *at = strstr(first_format, damage[i][0]);
        char *text = xasprintf("%.*s%s%s", (int)(at - first_format), first_format, damage[i][1],
                               at + strlen(damage[i][0]));
        assert_non_null(strstr(load(text, true), damage[i][2]));
        assert_string_equal(saved(), fresh);
        free(text);
    }
    free(fresh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(the_first_format_loads_and_saves_alike),
        panel_test(a_quoted_payload_in_the_first_format_loses_its_quotes),
        panel_test(notifications_and_tests_do_not_survive),
        panel_test(a_lifetime_runs_on_while_the_daemon_is_down),
        panel_test(nothing_comes_back_looking_fresh),
        panel_test(a_step_of_the_wall_clock_before_saving_changes_no_age),
        panel_test(a_countdown_runs_on_or_shows_dashes),
        panel_test(time_and_repeats_alone_change_no_save),
        panel_test(a_changed_layout_keeps_what_it_still_has),
        panel_test(a_followed_value_takes_a_new_style_but_not_a_new_source),
        panel_test(a_value_of_unknown_age_expires_under_a_new_lifetime),
        panel_test(a_malformed_save_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
