#include <time.h>

#include "fixture.h"
#include "value/timestamp.h"

/* 2024-03-31 00:00:00 UTC, an hour before summer time began in Europe. */
#define MIDNIGHT (INT64_C(1711843200) * SECOND)
#define MINUTE (60 * SECOND)

TEST(the_usual_spellings_are_read)
{
    static const struct {
        const char *text;
        int64_t after_midnight;
    } cases[] = {
        {"2024-03-31T00:00:00Z", 0},
        {"2024-03-31t00:00:01.25z", 1250 * MILLISECOND},
        {"2024-03-31T00:00:00,123456789Z", 123456},
        {"2024-03-31T05:45+05:45", 0},
        {"2024-03-30T20:30:00-0330", 0},
        {"2024-03-31 01:00:00 +01", 0},
        {"2024-03-31 00:05:00 UTC", 5 * MINUTE},
        {"20240331T000500Z", 5 * MINUTE},
        {"2024-03-30T24:00:00Z", 0},
        {"2024-03-31T01:00:00+01:00[Europe/Paris]", 0},
        {"2024-03-31", -60 * MINUTE},
        {"2024-03-31T01:30:00", 30 * MINUTE},
        {"20240331013000", 30 * MINUTE},
        {"202403310130", 30 * MINUTE},
        {"2024-03-31 02:30", 90 * MINUTE}, /* in the hour that spring skips */
        {"2024-03-31 03:30", 90 * MINUTE},
    };
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct timestamp stamp = {0};
        if (!timestamp_parse(cases[i].text, &stamp) || stamp.repeats_after ||
            stamp.wall != MIDNIGHT + cases[i].after_midnight)
            fail_msg("%s is off by %lld", cases[i].text,
                     (long long)(stamp.wall - MIDNIGHT - cases[i].after_midnight));
    }
}

TEST(what_is_no_time_is_refused)
{
    static const char *const texts[] = {"",
                                        "20240331",
                                        "2024-0331",
                                        "2023-02-29",
                                        "2100-02-29T00:00Z",
                                        "2024-04-31",
                                        "2024-13-01",
                                        "2024-00-10",
                                        "2024-03-31T",
                                        "2024-03-31T12",
                                        "2024-03-31T12:3",
                                        "2024-03-311200",
                                        "2024-03-31T24:01Z",
                                        "2024-03-31T12:60Z",
                                        "2024-03-31T12:00+1",
                                        "2024-03-31T12:00 CET",
                                        "2024-03-31T12:00Zx",
                                        "31.03.2024",
                                        "12:30",
                                        "0001-01-01T00:00:00Z",
                                        "1900-01-01T00:00+01:00"};
    struct timestamp stamp;
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++)
        if (timestamp_parse(texts[i], &stamp))
            fail_msg("'%s' was read", texts[i]);
}

TEST(a_unix_time_has_its_unit_told_by_its_size)
{
    static const double numbers[] = {1711843200.0, 1711843200e3, 1711843200e6, 1711843200e9};
    struct timestamp stamp;
    for (size_t i = 0; i < ARRAY_LENGTH(numbers); i++) {
        assert_true(timestamp_from_unix(numbers[i], &stamp));
        assert_int_equal(stamp.wall, MIDNIGHT);
    }
    assert_false(timestamp_from_unix(1e21, &stamp));
}

TEST(dates_survive_writing_also_after_2038)
{
    static const struct {
        int64_t seconds;
        const char *text;
    } cases[] = {
        {-2000000000, "1906-08-16T20:26:40.000007Z"},
        {1709164800, "2024-02-29T00:00:00.000007Z"},
        {INT64_C(8000000000), "2223-07-06T14:13:20.000007Z"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        char text[TIMESTAMP_SIZE];
        struct timestamp stamp;
        timestamp_write(cases[i].seconds * SECOND + 7, text);
        assert_string_equal(text, cases[i].text);
        assert_true(timestamp_parse(text, &stamp));
        assert_int_equal(stamp.wall, cases[i].seconds * SECOND + 7);
    }
}

TEST(a_time_of_day_follows_daylight_saving)
{
    static const int64_t autumn = INT64_C(1729987200) * SECOND; /* 02:00, before it repeats */
    static const struct {
        const char *text;
        int64_t not_before, wall;
    } cases[] = {
        {"8:00", MIDNIGHT - 120 * MINUTE, MIDNIGHT + 360 * MINUTE},
        {"02:30", autumn, autumn + 30 * MINUTE},
        {"02:30", autumn + 31 * MINUTE, autumn + 90 * MINUTE},
        {"02:30", autumn + 91 * MINUTE, autumn + 1530 * MINUTE},
    };
    setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    tzset();
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct timestamp stamp = {0};
        assert_true(timestamp_parse_time_of_day(cases[i].text, cases[i].not_before, &stamp));
        assert_int_equal(stamp.wall, cases[i].wall);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_usual_spellings_are_read),
        cmocka_unit_test(what_is_no_time_is_refused),
        cmocka_unit_test(a_unix_time_has_its_unit_told_by_its_size),
        cmocka_unit_test(dates_survive_writing_also_after_2038),
        cmocka_unit_test(a_time_of_day_follows_daylight_saving),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
