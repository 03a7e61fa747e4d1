#include "support.h"

#define DIMMING DIM "[panel p]\ndigits = dim:0-3\n"

static void the_hours_are_read_as_people_write_them(void **state)
{
    (void)state;
    static const char *const texts[] = {"night = 22:30-07:00", "night = 22:30 - 7:00",
                                        "night = 22:30–07:00"};
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++) {
        char *text = xasprintf(DIMMING "%s", texts[i]);
        const struct night_layout *night = &parse(text)->panels[0].night;
        assert_int_equal(night->start, 22 * 60 + 30);
        assert_int_equal(night->end, 7 * 60);
        assert_int_equal(night->brightness, 0);
        assert_int_equal(night->wake, 10 * SECOND);
        free(text);
    }
    assert_int_equal(parse(DIMMING "night = 20:00-24:00")->panels[0].night.end, 0);
}

static void mistakes_are_refused_with_their_fix(void **state)
{
    (void)state;
    static const struct refusal refusals[] = {
        {"night = 10pm-7am", 1, "as in 22:00-07:00"},
        {"night = 22:00", 1, "as in 22:00-07:00"},
        {"night = 24:01-07:00", 1, "24-hour clock"},
        {"night = 22:60-07:00", 1, "24-hour clock"},
        {"night = 22:00-07:00 daily", 1, "24-hour clock"},
        {"night = 0:00-24:00", 1, "two different times"},
        {"night_brightness = 10", 1, "the panel has no night"},
        {"night = 22:00-07:00\nnight_brightness = 101", 2, "100"},
        {"night = 22:00-07:00\nnight_brightness = 10\nnight_wake = 5s", 3, "dark at night"},
    };
    assert_all_refused(DIMMING, refusals);
    assert_refused(FRONT "[panel p]\ndigits = front\nnight = 22:00-07:00\nnight_brightness = 10", 7,
                   "cannot dim");
    assert_refused(FRONT "[panel p]\nkeys = front\nnight = 22:00-07:00", 6, "no digits or LEDs");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hours_are_read_as_people_write_them),
        cmocka_unit_test(mistakes_are_refused_with_their_fix),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
