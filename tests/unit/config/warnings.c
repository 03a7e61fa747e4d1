/* What is legal but surely unmeant. */
#include <stdio.h>

#include "support.h"

#define PANEL "[panel p]\ndigits = front:0-3\nkeys = none\n"
#define CLOCK "[chip c]\nboard = tm1637-clock\nclk = GPIO23\ndata = GPIO24\n"

static void each_doubtful_line_gets_one_warning_with_the_remedy(void **state)
{
    (void)state;
    static const struct refusal cases[] = {
        {FRONT, 1, "a board with fewer may stay dark"},
        {FRONT "[panel p]\ndigits = front:0-3\n", 4, "add 'keys = front', or 'keys = none'"},
        {FRONT "key_int = GPIO17\n" PANEL, 4, "presses are ignored; add 'keys = front'"},
        {FRONT "poll = 5ms\n" PANEL, 4, "it is not polled"},
        {FRONT SIDE PANEL, 4, "no panel uses this chip, so it stays dark"},
        {FRONT "[panel p]\nkeys = front\nupside_down = yes\n", 6, "the panel has no digits"},
        {"[chip c]\nboard = max7219-8\ndevice = /dev/spidev0.0\nchain_reversed = yes\n", 4,
         "add 'chain = N'"},
        {CLOCK "[page c/t]\ntopic = t\ndecimals = 1\n", 7, "rounded to whole ones"},
        {FRONT PANEL "[page p/t]\ntopic = t\ndecimals = 4\n", 9, "at most 3"},
        {FRONT PANEL "[page p/t]\ntopic = t\nprefix = Temp\n", 7, "will always scroll"},
        {CLOCK "[page c/t]\ntopic = tele/*/SENSOR\n", 6, "write '+' for one level"},
        {CLOCK "[page c/t]\ntopic = t\njson = value_json.a|float\n", 7, "cannot be run"},
        {CLOCK "[page c/t]\ntopic = t\nmap = 80+=Hi\n", 7, "'80+' matches only that text"},
        {CLOCK "[page c/t]\ntopic = t\nmap = 80..=Hi\n", 7, "'80..' matches only that text"},
        {CLOCK "[page c/t]\ntopic = t\nmap = 80%+=Hi\n", 7, "'80%+' matches only that text"},
        {CLOCK "[page c/t]\ntopic = t\nmap = 80 W..=Hi\n", 7, "'80 W..' matches only that text"},
        {CLOCK "[page c/t]\ntopic = t\nmap = ..5=Hi\n", 7, "'..5' matches only that text"},
        {CLOCK "[page c/t]\ntopic = t\nmap = 0.5-1.5=Hi\n", 7, "'0.5-1.5' matches only that text"},
        {CLOCK "[page c/t]\ntopic = t\nmap = 1 to 5=Hi\n", 7, "'1 to 5' matches only that text"},
        {CLOCK "[page c/t]\ntopic = t\nmap = ≥80=Hi\n", 7, "'≥80' matches only that text"},
        {CLOCK "[page c/t]\ntopic = t\njson = .a | round\n", 7, "cannot be run"},
        {CLOCK "[page c/t]\ntopic = t\njson = a[*].b\n", 7, "cannot search"},
        {CLOCK "[page c/t]\ntopic = t\njson = $[?(@.id>1)].b\n", 7, "cannot search"},
        {CLOCK "[page c/a]\nclock = %H:%M\npriority = 1\n[page c/b]\ntopic = t\n", 8,
         "page 'a' has a higher priority"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        const struct layout *layout = parse(cases[i].text);
        char place[32];
        snprintf(place, sizeof place, "t.conf:%u: ", cases[i].line);
        const char *warning = layout->warning_count ? layout->warnings[0] : "none";
        if (layout->warning_count != 1 || !strstr(warning, place) ||
            !strstr(warning, cases[i].words))
            fail_msg("%u warnings, first: %s\nin:\n%s", layout->warning_count, warning,
                     cases[i].text);
    }
}

static void what_is_plainly_meant_gets_none(void **state)
{
    (void)state;
    static const char *const files[] = {
        CLOCK,
        CLOCK "[panel c]\nupside_down = yes\n",
        CLOCK "dots = all\n[page c/t]\ntopic = t\ndecimals = 1\nsuffix = °C\n",
        CLOCK "[page c/a]\ntopic = t\npriority = 1\n[page c/b]\nclock = %H:%M\n",
        FRONT PANEL,
        FRONT "key_int = GPIO17\n[panel p]\ndigits = front\nkey.ok = front:k1\n",
        DIM "grids = 4\n",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
        const struct layout *layout = parse(files[i]);
        if (layout->warning_count)
            fail_msg("%s\nin:\n%s", layout->warnings[0], files[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_doubtful_line_gets_one_warning_with_the_remedy),
        cmocka_unit_test(what_is_plainly_meant_gets_none),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
