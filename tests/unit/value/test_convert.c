#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "fixture.h"
#include "value/convert.h"

#define RECEIVED 1798120800 /* 2026-12-24 14:00 UTC */
#define CELSIUS "scale = 5/9\noffset = -160/9"

/* `outcome` is the text, or "KIND AMOUNT", or "refused: " and words of the cause. */
struct convert_case {
    const char *lines, *reading, *outcome;
};

static char *describe(const struct value *value)
{
    static const char *const kinds[] = {
        [VALUE_NONE] = "(none)",       [VALUE_SKIPPED] = "(none)",    [VALUE_TIME] = "time",
        [VALUE_MISSING] = "(missing)", [VALUE_DURATION] = "duration", [VALUE_UNTIL] = "until",
        [VALUE_SINCE] = "since",       [VALUE_OFF] = "(off)",         [VALUE_ON] = "(on)",
        [VALUE_FLASH] = "(flash)"};
    if (value->kind == VALUE_TEXT || value->kind == VALUE_WORD || value->kind == VALUE_LITERAL)
        return xstrdup(value->text);
    if (value->kind == VALUE_BAR)
        return xasprintf("bar %g", value->percent);
    if (value->kind >= VALUE_DURATION && value->kind <= VALUE_TIME)
        return xasprintf("%s %" PRId64, kinds[value->kind],
                         (value->kind == VALUE_DURATION ? value->duration : value->time.wall) /
                             MILLISECOND);
    return xstrdup(kinds[value->kind]);
}

static void check_one(const struct value_layout *follow, const char *reading, const char *wanted)
{
    struct value value = value_of_reading(reading, follow->format == FORMAT_TEXT);
    value.received = RECEIVED * SECOND;
    struct cause cause;
    bool is_refused = convert_value(follow, &value, NULL, &cause) < 0;
    char *outcome = is_refused ? xasprintf("refused: %s", cause.text) : describe(&value);
    bool wants_refusal = strncmp(wanted, "refused: ", 9) == 0;
    if (wants_refusal ? !is_refused || value.kind != VALUE_MISSING || !strstr(outcome, wanted + 9)
                      : strcmp(outcome, wanted) != 0)
        fail_msg("'%s' gave '%s', not '%s'", reading, outcome, wanted);
    free(outcome);
    free(value.text);
}

static void check(const struct convert_case *cases, size_t count)
{
    for (size_t i = 0; i < count; i++)
        check_one(page_with(cases[i].lines), cases[i].reading, cases[i].outcome);
}

TEST(a_map_replaces_values)
{
    static const char door[] = "map = true=SHUt, false=OPEn, 0=, *=Err";
    static const struct convert_case cases[] = {
        {door, "false", "OPEn"},
        {door, " TRUE", "SHUt"},
        {door, "0", "(none)"},
        {door, "-0.00", "(none)"},
        {door, "0.01", "Err"},
        {door, "0,0 W", "(none)"},
        {door, "truer", "Err"},
        {"map = GEÖFFNET=AUF, вкл=on", "geöffnet", "AUF"},
        {"map = GEÖFFNET=AUF, вкл=on", "ВКЛ ", "on"},
        {door, "", "(none)"},
        {"map = a=b", "c", "c"},
        {"map = a=b, b=c", "a", "b"},
        {"map = 7=a, 007=b", "007", "b"},
        {"map = x=y, 'a, b'='c=d'", "a, b", "c=d"},
        {"map = a=b, '*'=star", "x", "x"},
        {"map = -127=unavailable\nscale = 2", "-127.00", "(missing)"},
        {"map = a=b, *=null", "c", "(missing)"},
        {"map = 0=none", "0", "none"},
        {"map = 1=InF", "1", "InF"},
        {"map = unavailable=OFF, *=on", "Unavailable", "OFF"},
        {"map = 0=OFF\nscale = 2\nformat = bar", "0", "OFF"},
        {"map = half=25\nscale = 2\nformat = bar", "half", "bar 50"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(a_missing_value_stays_missing_through_every_step)
{
    static const char *const steps[] = {"",
                                        "map = *=Err, 0=zero",
                                        "scale = 2",
                                        "offset = 5",
                                        "format = duration",
                                        "format = until",
                                        "format = since",
                                        "format = bar",
                                        "map = *=1\noffset = 1\nformat = bar"};
    static const char *const words[] = {"null",     "unavailable", "unknown",  "UNDEF",
                                        "NULL",     "None",        "nan",      "-inf",
                                        "Infinity", "-nan(ind)",   "undefined"};
    for (size_t i = 0; i < ARRAY_LENGTH(steps); i++)
        for (size_t j = 0; j < ARRAY_LENGTH(words); j++)
            check_one(page_with(steps[i]), words[j], "(missing)");
}

TEST(scale_and_offset_convert_units)
{
    static const struct convert_case cases[] = {
        {"scale = 0.001", "11040", "11.04"},
        {"scale = 0.001", "-1166", "-1.166"},
        {"scale = 0.001", "1500 W", "1.5"},
        {"scale = 0.1", "127", "12.7"},
        {"scale = 0.1", "3", "0.3"},
        {"scale = -1", "0", "0"},
        {"scale = 100", "1,15", "115"},
        {"scale = 1000", "1E3", "1000000"},
        {"scale = 1e-9", "5", "0.000000005"},
        {"scale = 1e20", "5", "5e+20"},
        {"offset = -273.15", "273.25", "0.1"},
        {CELSIUS, "74.5", "23.611111111111"},
        {CELSIUS, "32", "0"},
        {CELSIUS, "212 °F", "100"},
        {CELSIUS, "-40", "-40"},
        {"scale = 2", "Err", "refused: \"Err\" is no number"},
        {"scale = 2", "1,234", "refused: is no number"},
        {"scale = 2", "0x10", "refused: is no number"},
        {"scale = 1e30", "1e300", "refused: too large"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

/* The right answer is worked out in whole thousandths, where nothing is rounded. */
static void write_thousandths(int64_t amount, char text[32])
{
    int length = snprintf(text, 32, "%s%" PRId64 ".%03d", amount < 0 ? "-" : "",
                          imaxabs(amount) / 1000, (int)(imaxabs(amount) % 1000));
    while (text[length - 1] == '0')
        length--;
    text[length - (text[length - 1] == '.')] = '\0';
}

TEST(no_result_has_binary_noise)
{
    static const struct {
        const char *lines;
        int64_t in_step, out_step, out_start; /* in thousandths */
    } conversions[] = {
        {"scale = 0.001", 1000, 1, 0},         {"scale = 0.1\noffset = -40", 10, 1, -40000},
        {"offset = -273.15", 10, 10, -273150}, {"scale = 9/5\noffset = 32", 5, 9, 32000},
        {"scale = 1.1", 9990, 10989, 0},
    };
    char reading[32], wanted[32];
    for (size_t i = 0; i < ARRAY_LENGTH(conversions); i++) {
        const struct value_layout *follow = page_with(conversions[i].lines);
        for (int64_t n = -5000; n < 45000; n++) {
            write_thousandths(n * conversions[i].in_step, reading);
            write_thousandths(n * conversions[i].out_step + conversions[i].out_start, wanted);
            check_one(follow, reading, wanted);
        }
    }
}

TEST(formats_read_times_and_percentages)
{
    static const struct convert_case cases[] = {
        {"format = duration", "1455", "duration 1455000"},
        {"format = duration", "1.5 s", "duration 1500"},
        {"format = duration\nscale = 60", "72 min", "duration 4320000"},
        {"format = duration", "72 min", "refused: add 'scale = 60'"},
        {"format = duration", "1:02:03", "duration 3723000"},
        {"format = duration", "100:00:00", "duration 360000000"},
        {"format = duration", "41T01:02:03", "duration 3546123000"},
        {"format = duration", "99999T99999:59:59", "duration 8999913599000"},
        {"format = duration", "1:02", "refused: neither seconds nor H:MM:SS"},
        {"format = duration", "1:60:00", "refused: neither seconds nor H:MM:SS"},
        {"format = duration", "2026-12-24T01:02:03", "refused: neither seconds nor H:MM:SS"},
        {"format = duration", "-1", "refused: out of range"},
        {"format = duration", "1e11", "refused: out of range"},
        {"format = until", "2024-03-31T02:01:00Z", "until 1711850460000"},
        {"format = until", "1711850460", "until 1711850460000"},
        {"format = since", "1711850460250", "since 1711850460250"},
        {"format = until\noffset = 600", "1711850460", "until 1711851060000"},
        {"format = since", "0", "(missing)"},
        {"format = since", "1970-01-01T00:00:00Z", "(missing)"},
        {"format = until", "1455", "refused: use 'format = duration'"},
        {"format = until", "20261224", "refused: too small"},
        {"format = until", "20261224180000Z", "until 1798135200000"},
        {"format = until", "20261324180000", "refused: neither a Unix time before 2100"},
        {"format = until", "20261224180000123", "refused: neither a Unix time before 2100"},
        {"format = until", "99999999999", "refused: neither a Unix time before 2100"},
        {"format = since", "946612101000", "since 946612101000"},
        {"format = until", "tomorrow", "refused: neither a Unix time"},
        {"format = until", "-5", "refused: neither a Unix time"},
        {"format = bar", "48 %", "bar 48"},
        {"format = bar", "104", "bar 100"},
        {"format = bar", "-3", "bar 0"},
        {"format = bar", "full", "refused: makes no bar"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(an_led_is_on_off_or_flashing)
{
    static const char alarm[] = "map = armed=on, pending=flash, disarmed=off, idle=";
    static const struct convert_case cases[] = {
        {"", "true", "(on)"},
        {"", "ON", "(on)"},
        {"", "1.0", "(on)"},
        {"", "no", "(off)"},
        {"", "", "(off)"},
        {"", "2", "refused: list it in 'map'"},
        {alarm, "armed", "(on)"},
        {alarm, "Pending", "(flash)"},
        {alarm, "disarmed", "(off)"},
        {alarm, "idle", "(off)"},
        {"map = *=on", "unavailable", "(off)"},
        {"map = true=off, false=on", "false", "(on)"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
        check_one(led_with(cases[i].lines), cases[i].reading, cases[i].outcome);
}

TEST(a_map_compares_and_the_first_that_fits_wins)
{
    static const char levels[] = "map = <10=Lo, <=80=, *=Hi";
    static const struct convert_case cases[] = {
        {levels, "9.99", "Lo"},
        {levels, "10", "(none)"},
        {levels, "80 %", "(none)"},
        {levels, "80,1", "Hi"},
        {levels, "unavailable", "(missing)"},
        {"map = >= 80 = Hi, > -5.5 = ok", "80", "Hi"},
        {"map = >= 80 = Hi, > -5.5 = ok", "-5.5", "-5.5"},
        {"map = >0=up", "open", "open"},
        {"map = -127=unavailable, <0=Lo", "-127.0", "(missing)"},
        {"map = <0=Lo, -127=unavailable", "-127", "Lo"},
        {"map = a=b, \"<10\"=few, <10=Lo", "<10", "few"},
        {"map = a=b, \"<10\"=few, <10=Lo", "3", "Lo"},
        {"map = <0=0\nscale = 2", "-4", "0"},
        {"map = >1000=Hi", "1,008.42", "Hi"},
    };
    check(cases, ARRAY_LENGTH(cases));
}

TEST(iso_durations_times_of_day_and_literal_texts_are_read)
{
    static const struct convert_case cases[] = {
        {"format = duration", "P0DT0H42M5S", "duration 2525000"},
        {"format = duration", "PT1H30M", "duration 5400000"},
        {"format = duration", "P0Y0M1W1DT0.5S", "duration 691200500"},
        {"format = duration", "P1M", "refused: in weeks at most"},
        {"format = duration", "PT", "refused: no duration"},
        {"format = duration", "P1DT", "refused: no duration"},
        {"format = duration", "P5H", "refused: no duration"},
        {"format = duration", "PT-5M", "refused: no duration"},
        {"format = duration", "PT5S1M", "refused: no duration"},
        {"format = duration", "PT99999999999999999999H", "refused: no duration"},
        {"format = until", "14:35", "until 1798122900000"},
        {"format = until", "13:00", "until 1798117200000"},
        {"format = until", "12:59:59", "until 1798203599000"},
        {"format = until", "0:05", "until 1798157100000"},
        {"format = until", "14:3", "refused: 14:35"},
        {"format = until", "25:00", "refused: 14:35"},
        {"format = since", "14:00", "since 1798120800000"},
        {"format = since", "14:35", "since 1798036500000"},
        {"format = time", "2026-12-24T18:00:00+01:00", "time 1798131600000"},
        {"format = text", "Infinity", "Infinity"},
        {"format = text", "None", "None"},
        {"format = text\nmap = idle=", "idle", "(none)"},
    };
    setenv("TZ", "UTC", 1);
    tzset();
    check(cases, ARRAY_LENGTH(cases));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_map_replaces_values),
        cmocka_unit_test(a_missing_value_stays_missing_through_every_step),
        cmocka_unit_test(scale_and_offset_convert_units),
        cmocka_unit_test(no_result_has_binary_noise),
        cmocka_unit_test(formats_read_times_and_percentages),
        cmocka_unit_test(an_led_is_on_off_or_flashing),
        cmocka_unit_test(a_map_compares_and_the_first_that_fits_wins),
        cmocka_unit_test(iso_durations_times_of_day_and_literal_texts_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
