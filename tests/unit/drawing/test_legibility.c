/* Whatever stands still on a panel reads as the number that was sent, on any board. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lit_panel.h"
#include "reader.h"

#define SCROLL_STEP (300 * MILLISECOND)
#define LONGEST_SCROLL 48 /* steps */
#define ROUNDS (4000 * PERCENT_OF_ROUNDS / 100)
#define PICK(seed, array) ((array)[random_below(seed, COUNT(array))])

struct legible {
    char number[48], prefix[16], unit[16];
};

static struct board_shape random_shape(uint64_t *seed)
{
    struct board_shape shape = {.width = 1 + random_below(seed, random_below(seed, 8) ? 8 : 64),
                                .upside_down = !random_below(seed, 5)};
    uint64_t one_digit = UINT64_C(1) << random_below(seed, shape.width);
    unsigned colon = random_below(seed, shape.width);
    switch (random_below(seed, 8)) {
    case 0:
        shape.dotless = UINT64_MAX;
        break;
    case 1:
        shape.dotless = random_below(seed, 256);
        break;
    case 2:
        shape.leds_on_dp = one_digit;
        break;
    case 3:
        shape.dotless = random_below(seed, 2) ? UINT64_MAX : 0;
        shape.colon_on_dp = colon;
        break;
    case 4:
        shape.dotless = random_below(seed, 2) ? UINT64_MAX : 0;
        shape.own_colon = colon;
        break;
    default:
        break;
    }
    return shape;
}

/* Rich in the figures that make ties and carries. */
static char *add_figures(uint64_t *seed, char *at, unsigned count)
{
    while (count--)
        *at++ = "0123456789000999954"[random_below(seed, 19)];
    return at;
}

static void random_number(uint64_t *seed, char *at)
{
    static const char *const signs[] = {"", "", "", "-", "-", "+"};
    static const char *const paddings[] = {"", "", "", "0", "000"};
    at = stpcpy(stpcpy(at, PICK(seed, signs)), PICK(seed, paddings));
    at = add_figures(seed, at, 1 + random_below(seed, random_below(seed, 4) ? 3 : 7));
    if (random_below(seed, 3)) {
        *at++ = '.';
        at = add_figures(seed, at, 1 + random_below(seed, 5));
    }
    *at = '\0';
}

/* A label that people use, or any characters but those that are part of a number. */
static void random_label(uint64_t *seed, const char *const *usual, size_t count, char *label)
{
    static const char any[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
                              "#$%&'()*/;<=>?@[]^`{|}~";
    size_t length = 0;
    if (random_below(seed, 2)) {
        snprintf(label, 16, "%s", usual[random_below(seed, count)]);
        return;
    }
    for (size_t left = random_below(seed, 4); left--;)
        label[length++] = any[random_below(seed, sizeof any - 1)];
    label[length] = '\0';
}

static bool is_hexadecimal(const char *label)
{
    return !label[strspn(label, "abcdefABCDEF")];
}

static struct legible random_reading(uint64_t *seed)
{
    static const char *const units[] = {"",   "g",   " g", "s",   " s",  " l",    "°C",    " °F",
                                        "%",  " kg", "B",  " lb", " oz", " bar",  "$",     " €",
                                        "m³", " Ω",  "Z",  "  ",  "pm",  " km/h", " grams"};
    static const char *const prefixes[] = {"",   "",  "",   "",   "",    " ",   "   ",
                                           "$",  "€", "S",  "CO", "No.", "T ",  "pH ",
                                           "I=", "Q", "B ", "T:", "Out", "Lo ", "Battery "};
    struct legible reading;
    random_number(seed, reading.number);
    random_label(seed, units, COUNT(units), reading.unit);
    random_label(seed, prefixes, COUNT(prefixes), reading.prefix);
    /* In a hexadecimal code such as C3B, the b is meant as a figure. */
    if (random_below(seed, 2) ||
        (is_hexadecimal(reading.prefix) && *reading.unit && is_hexadecimal(reading.unit)))
        *reading.prefix = '\0';
    return reading;
}

/* Sends it in one of the ways that a number can come. */
static void send_reading(uint64_t *seed, const struct legible *reading, char *payload, size_t size)
{
    char decimals[32] = "";
    if (random_below(seed, 2))
        snprintf(decimals, sizeof decimals, ",\"decimals\":%u", random_below(seed, 5));
    unsigned form = random_below(seed, 4);
    if (form < 2)
        snprintf(payload, size, "%s%s%s", reading->prefix, reading->number, reading->unit);
    else if (form == 2)
        snprintf(payload, size, "{\"number\":\"%s\",\"prefix\":\"%s\",\"suffix\":\"%s\"%s}",
                 reading->number, reading->prefix, reading->unit, decimals);
    else
        snprintf(payload, size, "{\"text\":\"%s%s%s\"%s}", reading->prefix, reading->number,
                 reading->unit, decimals);
    lit_panel_send(form < 2 ? "display" : "", payload);
}

static void check(const struct sight *sight, const struct board_shape *shape,
                  const struct legible *reading, const char *payload)
{
    const char *why = misreading(sight->segments, shape->width, sight->colons, reading->number);
    if (why)
        fail_msg("<%s>: %s (dotless %llx, LEDs %llx, colons %u and %u, upside down %d)", payload,
                 why, (unsigned long long)shape->dotless, (unsigned long long)shape->leds_on_dp,
                 shape->colon_on_dp, shape->own_colon, shape->upside_down);
}

/* The start of "Solar 1234" may rest, although its S has the shape of a 5. */
static bool shows_only_the_prefix(const struct sight *sight, const struct board_shape *shape,
                                  const struct legible *reading)
{
    uint8_t last = sight->segments[shape->width - 1];
    bool ends_in_gap_or_sign = last == 0x00 || last == 0x40 || last == 0x70;
    return shape->width <= strlen(reading->prefix) + ends_in_gap_or_sign &&
           shows_a_letter(sight->segments, shape->width);
}

static bool has_more_than_dashes(const struct sight *sight, unsigned width)
{
    for (unsigned i = 0; i < width; i++)
        if (sight->segments[i] & ~0x40)
            return true;
    return false;
}

static void what_rests_reads_as_the_number_sent(void **state)
{
    (void)state;
    uint64_t seed = 11;
    unsigned standing = 0;
    for (int round = 0; round < ROUNDS; round++) {
        struct board_shape shape = random_shape(&seed);
        lit_panel_start(shape);
        for (int message = 0; message < 5; message++) {
            char payload[256];
            struct legible reading = random_reading(&seed);
            send_reading(&seed, &reading, payload, sizeof payload);
            struct sight sight = lit_panel_look();
            for (int step = 0; sight.lasts != NEVER && step < LONGEST_SCROLL; step++) {
                if (sight.lasts > SCROLL_STEP && !shows_only_the_prefix(&sight, &shape, &reading))
                    check(&sight, &shape, &reading, payload);
                lit_panel_wait(sight.lasts);
                sight = lit_panel_look();
            }
            if (sight.lasts == NEVER)
                check(&sight, &shape, &reading, payload);
            standing += sight.lasts == NEVER && has_more_than_dashes(&sight, shape.width);
        }
    }
    /* A panel that stayed dark, or scrolled everything, would never be misread. */
    assert_in_range(standing, ROUNDS, 5 * ROUNDS);
}

static void what_a_stop_leaves_reads_as_the_number_sent(void **state)
{
    (void)state;
    static const char *const interruptions[][2] = {
        {"test", ""}, {"notify", "987"}, {"flash", "on"}, {"flash", "off"}};
    uint64_t seed = 12;
    unsigned standing = 0;
    for (int round = 0; round < ROUNDS; round++) {
        char payload[256];
        struct board_shape shape = random_shape(&seed);
        struct legible reading = random_reading(&seed);
        lit_panel_start(shape);
        send_reading(&seed, &reading, payload, sizeof payload);
        lit_panel_look();
        lit_panel_wait(random_below(&seed, 5000) * MILLISECOND);
        const char *const *interruption = PICK(&seed, interruptions);
        lit_panel_send(interruption[0], interruption[1]);
        lit_panel_wait(random_below(&seed, 1000) * MILLISECOND);
        struct sight sight = lit_panel_look_after_stop();
        check(&sight, &shape, &reading, payload);
        standing += has_more_than_dashes(&sight, shape.width);
    }
    assert_in_range(standing, ROUNDS / 5, ROUNDS);
}

static void a_shifted_number_reads_as_the_number_sent(void **state)
{
    (void)state;
    uint64_t seed = 13;
    for (int round = 0; round < ROUNDS; round++) {
        struct board_shape shape = {.width = 8,
                                    .dotless = random_below(&seed, 256),
                                    .colon_on_dp = random_below(&seed, 2) * 4,
                                    .upside_down = !random_below(&seed, 5)};
        struct legible reading = {0};
        snprintf(reading.number, sizeof reading.number, "%u.%u", random_below(&seed, 10),
                 random_below(&seed, 10));
        lit_panel_start(shape);
        lit_panel_send("display", reading.number);
        if (lit_panel_look().segments[0])
            continue;
        lit_panel_send("shift", "{\"direction\":\"left\"}");
        struct sight sight = lit_panel_look();
        assert_true(has_more_than_dashes(&sight, shape.width));
        check(&sight, &shape, &reading, reading.number);
    }
}

static void the_reader_notices_a_wrong_reading(void **state)
{
    (void)state;
    assert_non_null(misreading((uint8_t[]){0x5B, 0x6D, 0x3F, 0x6F}, 4, 0, "250"));
    assert_non_null(misreading((uint8_t[]){0x5B, 0x06, 0x6D}, 3, 0, "21.5"));
    assert_non_null(misreading((uint8_t[]){0x5B, 0x06, 0x6D}, 3, 1 << 1, "21.5"));
    assert_non_null(misreading((uint8_t[]){0x00, 0x6D}, 2, 0, "-5"));
    assert_non_null(misreading((uint8_t[]){0x6D, 0x30}, 2, 0, "5"));
    assert_null(misreading((uint8_t[]){0x5B, 0x86, 0x6D, 0x39}, 4, 0, "21.46"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reader_notices_a_wrong_reading),
        cmocka_unit_test(what_rests_reads_as_the_number_sent),
        cmocka_unit_test(what_a_stop_leaves_reads_as_the_number_sent),
        cmocka_unit_test(a_shifted_number_reads_as_the_number_sent),
    };
    return cmocka_run_group_tests(tests, NULL, lit_panel_stop);
}
