#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fixture.h"

static char *everything(void)
{
    char *picture = xstrdup(look());
    char *all = xasprintf("%s %s %s", picture, state_of(NULL), saved());
    free(picture);
    return all;
}

static void refuses(const char *path, const char *payload, const char *words)
{
    char *before = everything();
    const char *cause = attempt(path, payload);
    if (!strstr(cause, words))
        fail_msg("%s %s gave \"%s\", not \"%s\"", path, payload, cause, words);
    char *after = everything();
    assert_string_equal(before, after);
    free(before);
    free(after);
}

static const char *const bad_commands[][3] = {
    {"dispaly", "1", "unknown command \"dispaly\"; panel p takes display, flash,"},
    {"display/x", "1", "unknown command"},
    {"display", "\xFF\xFE\x31", "UTF-16"},
    {"led", "on", "use led/NAME/set"},
    {"led/alert", "on", "no LED \"alert\"; it has alarm, ready"},
    {"led/alarm", "blink", "alarm must be on, off, flash, toggle or pulse, not \"blink\""},
    {"power", "", "power must be on or off"},
    {"power", "2", "power must be on or off"},
    {"brightness", "101", "brightness must be a number from 0 to 100, up or down, not \"101\""},
    {"brightness", "-1", "from 0 to 100"},
    {"brightness", "nan", "from 0 to 100"},
    {"brightness", "50,5", "from 0 to 100"},
    {"flash", "[4]", "flash: a position must be a whole number from 0 to 3, not 4"},
    {"flash", "[0.5]", "whole number"},
    {"flash", "2", "a list of positions"},
    {"flash", "[0,1", "invalid JSON"},
    {"flash", JSON({"on" : true}), "on must be a number of seconds from 0.05 to 60"},
    {"flash", JSON({"off" : 500}), "off must be a number of seconds"},
    {"flash", JSON({"rate" : 1}), "unknown field \"rate\"; flash takes digits, on, off, duration"},
    {"blank", "[-1]", "from 0 to 3"},
    {"blank", "{}", "a list of positions"},
    {"segments", "[256]", "from 0 to 255"},
    {"segments", "[1,2,3,4,5]", "5 bytes, but the panel has 4 digits"},
    {"segments", "118", "a list of bytes"},
    {"page", "1", "use page/NAME/set"},
    {"page/", "1", "unfit for a topic"},
    {"page/a b", "1", "unfit for a topic"},
    {"page/a/b", "1", "unfit for a topic"},
    {"page/fixed", "1", "page fixed is set by the configuration file"},
    {"page/fixed", "", "configuration file"},
    {"page/a", "{}", "nothing to show"},
    {"page/a", "{'text': 'a'}", "invalid JSON at line 1"},
    {"page/a", JSON({"text" : "a", "duration" : 0}), "duration must be a number of seconds"},
    {"page/a", JSON({"text" : "a", "lifetime" : "5m"}), "lifetime must be a number of seconds"},
    {"page/a", JSON({"text" : "a", "priority" : 1001}), "from -1000 to 1000"},
    {"page/a", JSON({"text" : "a", "hold" : true}), "unknown field \"hold\""},
    {"notify", JSON({"message" : "a"}), "unknown field \"message\"; notify takes text,"},
    {"notify", JSON({"text" : "a", "hold" : "maybe"}), "hold must be on or off"},
    {"notify", JSON({"text" : "a", "flash" : [9]}), "from 0 to 3"},
    {"shift", "left", "shift must be a JSON object"},
    {"shift", "{}", "direction is missing"},
    {"shift", JSON({"direction" : "up"}), "left or right"},
    {"shift", JSON({"direction" : "left", "count" : 0}), "from 1 to 64"},
    {"", "42", "set must be a JSON object"},
    {"", JSON({"text" : "a"} {}), "invalid JSON"},
    {"", JSON({"text" : "a", "text" : "b"}), "duplicate object key"},
    {"", JSON({"text" : "a", "bar" : 1}), "only one of text and bar"},
    {"", JSON({"text" : "a", "" : 1}), "unknown field"},
    {"", JSON({"text" : "a", "power" : false, "brightness" : 200}), "brightness"},
    {"", JSON({"power" : false, "leds" : {"alarm" : "on", "x" : "on"}}), "no LED \"x\""},
    {"", JSON({"power" : false, "text" : null}), "text must be a string, not null"},
    {"", JSON({"leds" : ["alarm"]}), "leds must be an object"},
    {"", JSON({"suffix" : "C"}), "nothing to show"},
    {"", JSON({"number" : "warm"}), "number must be a number or null, not \"warm\""},
    {"", JSON({"number" : true}), "number must be a number"},
    {"", JSON({"number" : [1]}), "number must be a number"},
    {"", JSON({"number" : 1e999}), "overflow"},
    {"", JSON({"number" : 1, "decimals" : 10}), "from 0 to 9"},
    {"", JSON({"number" : 1, "align" : "top"}), "left, center or right"},
    {"", JSON({"bar" : 1, "decimals" : 1}), "decimals does not apply to bar"},
    {"", JSON({"bar" : 100.5}), "bar must be a number from 0 to 100"},
    {"", JSON({"countdown" : -1}), "countdown must be a number of seconds"},
    {"", JSON({"clock" : false}), "true or a strftime format"},
    {"", JSON({"clock" : "HH:mm"}), "strftime format"},
    {"", JSON({"clock" : "%H:%Q"}), "unknown conversion at \"%Q\""},
    {"", JSON({"clock" : "%9999H"}), "unknown conversion"},
    {"", JSON({"clock" : "%H%"}), "unknown conversion"},
};

PANEL_TEST(a_bad_command_names_its_cause_and_changes_nothing)
{
    fixture_start(FOUR_DIGITS LEDS "[page p/fixed]\ntext = A\n");
    accepts("", JSON({"number" : 21.5, "flash" : [1], "brightness" : 40}));
    for (size_t i = 0; i < COUNT(bad_commands); i++)
        refuses(bad_commands[i][0], bad_commands[i][1], bad_commands[i][2]);
}

PANEL_TEST(a_panel_refuses_what_it_lacks)
{
    fixture_start("digits = plain:0-3\n");
    refuses("brightness", "50", "panel p cannot dim");
    refuses("", JSON({"text" : "a", "brightness" : 50}), "panel p cannot dim");
    refuses("led/a", "on", "panel p has no LEDs");
    fixture_start(LEDS);
    refuses("display", "1", "panel p has no digits");
    refuses("", JSON({"text" : "a"}), "panel p has no digits");
    refuses("", JSON({"flash" : true}), "panel p has no digits");
    fixture_start("keys = plain\n");
    refuses("test", "", "panel p has no digits or LEDs");
    accepts("reset", "");
}

PANEL_TEST(a_payload_is_at_most_4_kib)
{
    fixture_start(FOUR_DIGITS);
    char *largest = xasprintf("%4096s", "{}"), *larger = xasprintf("%4097s", "{}");
    accepts("", largest);
    refuses("", larger, "the payload is 4097 bytes; the limit is 4 KiB");
    free(largest);
    free(larger);
}

PANEL_TEST(text_is_at_most_255_characters)
{
    fixture_start(FOUR_DIGITS);
    char text[2 * 256 + 1] = "";
    for (size_t i = 0; i < 256; i++)
        memcpy(text + 2 * i, "é", sizeof "é");
    accepts("display", text + 2);
    refuses("display", text, "256 characters long; the limit is 255 characters");
    refuses("notify", text, "the limit is 255 characters");
    char *json = xasprintf("{\"number\": 1, \"suffix\": \"%s\"}", text);
    refuses("page/a", json, "suffix is 256 characters long");
    free(json);
}

PANEL_TEST(a_panel_has_at_most_32_pages_besides_main)
{
    fixture_start(FOUR_DIGITS "[page p/fixed]\ntext = A\n");
    accepts("page/brief", JSON({"text" : "b", "lifetime" : 1}));
    for (int i = 0; i < 30; i++) {
        char path[24];
        snprintf(path, sizeof path, "page/p%d", i);
        accepts(path, "1");
    }
    refuses("page/more", "1", "the limit is 32 pages a panel");
    accepts("page/p0", "2");
    accepts("display", "3");
    advance(1);
    accepts("page/more", "1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(a_bad_command_names_its_cause_and_changes_nothing),
        panel_test(a_panel_refuses_what_it_lacks),
        panel_test(a_payload_is_at_most_4_kib),
        panel_test(text_is_at_most_255_characters),
        panel_test(a_panel_has_at_most_32_pages_besides_main),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
