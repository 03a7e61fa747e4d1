/* One driver, on a simulated board with a stopped clock, facing a simulated chip named "c". */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <errno.h>
#include <segpanel.h>

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

struct wiring {
    const char *model;
    struct segpanel_config config;
};

/* Every model on every bus, in each of its modes. */
enum wiring_name {
    ZLG72128,
    ZLG72128B,
    ZLG72128B_SECOND_ADDRESS,
    ZLG72128B_SPI,
    ZLG72128B_THREE_WIRE,
    ZLG7290,
    ZLG7289_SPI,
    ZLG7289_GPIO_SELECT,
    ZLG7289_GPIO,
    FZH100_SPI,
    FZH100_FIVE_GRIDS,
    FZH100_SIX_GRIDS,
    FZH100_GPIO,
    FZH100_ANODE,
    TM1637,
    TM1638_SPI,
    TM1638_GPIO,
    TM1638_ANODE,
    TM1628_SPI,
    TM1628_GPIO,
    TM1628_ANODE,
    TM1650,
    HT16K33,
    HT16K33_KEY_INT,
    MAX7219_SPI,
    MAX7219_GPIO_SELECT,
    MAX7219_GPIO,
    WIRING_COUNT,
    FIRST_WITHOUT_KEYS = MAX7219_SPI,
};

extern const struct wiring wirings[WIRING_COUNT];

extern struct segpanel_board *board;
extern struct segpanel_chip *chip;
extern struct segpanel_config config; /* resolved */
extern struct segpanel_error error;

struct segpanel_config config_of(const struct wiring *wiring);
/* Ends the last board, and starts another. Its chip has been reset. */
void start(enum wiring_name name);
void start_wired(const struct wiring *wiring);
/* The same, but the chip has been sent nothing. */
void start_unreset(const struct wiring *wiring);
/* A cmocka teardown. The simulated chip must have seen no violation. */
int finish(void **state);
#define CHIP_TEST(function) cmocka_unit_test_teardown(function, finish)

void sim(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* A number or a boolean of the simulated chip's dump. */
int dumped(const char *field);
void assert_lit_on(const char *name, const struct segpanel_frame *frame, unsigned digits);
void assert_lit(const struct segpanel_frame *frame);
void assert_wide_lit(const struct segpanel_wide_frame *frame);
/* The accesses since the last call, joined by "; ". */
const char *wire(void);

#define assert_ok(call) assert_string_equal((call) < 0 ? error.message : "success", "success")
#define assert_sends(call, bytes)                                                                  \
    do {                                                                                           \
        wire();                                                                                    \
        assert_ok(call);                                                                           \
        assert_string_equal(wire(), bytes);                                                        \
    } while (0)
void assert_says(const char *words);

/* Lights every digit differently, and differently for each seed. */
struct segpanel_frame pattern(unsigned seed);

/* Events are written "+k5" for down, "-k5" for up and "k5*3" for a repeat; "/01" is modifiers. */
const char *read_once(void);
const char *poll_every(unsigned period_ms, unsigned duration_ms);
/* Reads only as a host with KEY_INT does: when the line moves, and while it is low. */
const char *follow_key_line(unsigned duration_ms);
