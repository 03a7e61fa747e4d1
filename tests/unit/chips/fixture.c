#include "fixture.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define I2C .device = "/dev/i2c-1", .key_int = "INT"
#define SPI .device = "/dev/spidev0.0"
#define GPIO .clk = "CLK", .data = "DATA", .cs = "CS"

const struct wiring wirings[WIRING_COUNT] = {
    [ZLG72128] = {"zlg72128", {I2C}},
    [ZLG72128B] = {"zlg72128b", {I2C}},
    [ZLG72128B_SECOND_ADDRESS] = {"zlg72128b", {I2C, .address = 0x20, .reset = "RESET"}},
    [ZLG72128B_SPI] = {"zlg72128b", {SPI, .key_int = "INT"}},
    [ZLG72128B_THREE_WIRE] = {"zlg72128b", {SPI, .key_int = "INT", .three_wire = true, .cs = "CS"}},
    [ZLG7290] = {"zlg7290", {I2C}},
    [ZLG7289_SPI] = {"zlg7289", {SPI, .key_int = "INT"}},
    [ZLG7289_GPIO_SELECT] = {"zlg7289", {SPI, .key_int = "INT", .three_wire = true, .cs = "CS"}},
    [ZLG7289_GPIO] = {"zlg7289", {GPIO, .key_int = "INT"}},
    [FZH100_SPI] = {"fzh100", {SPI}},
    [FZH100_FIVE_GRIDS] = {"fzh100", {SPI, .grids = 5, .three_wire = true}},
    [FZH100_SIX_GRIDS] = {"fzh100", {SPI, .grids = 6, .cs = "CS"}},
    [FZH100_GPIO] = {"fzh100", {GPIO, .grids = 4}},
    [FZH100_ANODE] = {"fzh100", {GPIO, .common_anode = true}},
    [TM1637] = {"tm1637", {.clk = "CLK", .data = "DATA"}},
    [TM1638_SPI] = {"tm1638", {SPI}},
    [TM1638_GPIO] = {"tm1638", {GPIO}},
    [TM1638_ANODE] = {"tm1638", {SPI, .three_wire = true, .cs = "CS", .common_anode = true}},
    [TM1628_SPI] = {"tm1628", {SPI}},
    [TM1628_GPIO] = {"tm1628", {GPIO, .grids = 4}},
    [TM1628_ANODE] = {"tm1628", {GPIO, .common_anode = true}},
    [TM1650] = {"tm1650", {.device = "/dev/i2c-1"}},
    [HT16K33] = {"ht16k33", {.device = "/dev/i2c-1"}},
    [HT16K33_KEY_INT] = {"ht16k33", {I2C, .address = 0x77}},
    [MAX7219_SPI] = {"max7219", {SPI}},
    [MAX7219_GPIO_SELECT] = {"max7219", {SPI, .cs = "CS"}},
    [MAX7219_GPIO] = {"max7219", {GPIO}},
};

struct segpanel_board *board;
struct segpanel_chip *chip;
struct segpanel_config config;
struct segpanel_error error;

static char text[16384];
static int key_line_was_low;

__attribute__((format(printf, 1, 2))) static void append(const char *format, ...)
{
    size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + length, sizeof text - length, format, arguments);
    va_end(arguments);
}

void sim(const char *format, ...)
{
    char command[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    assert_ok(segpanel_sim_command(board, command, NULL, &error));
}

static json_t *ask(const char *name, const char *verb, const char *field)
{
    char command[64], *reply = NULL;
    snprintf(command, sizeof command, "%s %s", name, verb);
    assert_ok(segpanel_sim_command(board, command, &reply, &error));
    json_t *object = json_loads(reply, 0, NULL);
    json_t *value = json_incref(json_object_get(object, field));
    json_decref(object);
    free(reply);
    assert_non_null(value);
    return value;
}

static const char *joined(json_t *strings)
{
    text[0] = '\0';
    for (size_t i = 0; i < json_array_size(strings); i++)
        append("%s%s", i ? "; " : "", json_string_value(json_array_get(strings, i)));
    json_decref(strings);
    return text;
}

const char *wire(void)
{
    return joined(ask("c", "log", "wire"));
}

int dumped(const char *field)
{
    json_t *value = ask("c", "dump", field);
    int number = json_is_true(value) ? 1 : (int)json_integer_value(value);
    json_decref(value);
    return number;
}

static void assert_segments(const char *name, const uint16_t *segments, unsigned digits)
{
    json_t *lit = ask(name, "dump", "lit");
    for (unsigned digit = 0; digit < digits; digit++)
        assert_int_equal(json_integer_value(json_array_get(lit, digit)), segments[digit]);
    json_decref(lit);
    assert_string_equal(joined(ask(name, "dump", "violations")), "");
}

void assert_lit_on(const char *name, const struct segpanel_frame *frame, unsigned digits)
{
    assert_segments(name, frame->digits, digits);
}

void assert_wide_lit(const struct segpanel_wide_frame *frame)
{
    assert_segments("c", frame->digits, segpanel_config_digits(&config));
}

void assert_lit(const struct segpanel_frame *frame)
{
    assert_lit_on("c", frame, segpanel_config_digits(&config));
}

void assert_says(const char *words)
{
    if (!strstr(error.message, words))
        fail_msg("'%s' lacks '%s'", error.message, words);
}

struct segpanel_config config_of(const struct wiring *wiring)
{
    struct segpanel_config described = wiring->config;
    described.model = segpanel_model_find(wiring->model);
    return described;
}

int finish(void **state)
{
    (void)state;
    const char *violations = chip ? joined(ask("c", "dump", "violations")) : "";
    segpanel_chip_close(chip);
    segpanel_board_free(board);
    chip = NULL;
    board = NULL;
    assert_string_equal(violations, "");
    return 0;
}

void start_unreset(const struct wiring *wiring)
{
    finish(NULL);
    config = config_of(wiring);
    board = segpanel_board_new_simulated();
    key_line_was_low = 0;
    sim("clock manual");
    assert_ok(segpanel_config_resolve(&config, NULL, &error));
    assert_ok(segpanel_sim_attach(board, "c", &config, &error));
    assert_ok(segpanel_chip_open(board, &config, &chip, &error));
}

void start_wired(const struct wiring *wiring)
{
    start_unreset(wiring);
    assert_ok(segpanel_chip_reset(chip, &error));
}

void start(enum wiring_name name)
{
    start_wired(&wirings[name]);
}

struct segpanel_frame pattern(unsigned seed)
{
    struct segpanel_frame frame = {0};
    unsigned values = (1U << segpanel_config_outputs(&config)) - 1;
    for (unsigned digit = 0; digit < segpanel_config_digits(&config); digit++)
        frame.digits[digit] =
            (1 + (seed * 2741 + digit * 1187) % values) & segpanel_config_output_mask(&config);
    return frame;
}

static void append_events(void)
{
    struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
    int count = segpanel_chip_read_keys(chip, events, &error);
    assert_ok(count);
    for (int i = 0; i < count; i++) {
        const char *name = segpanel_model_key_name(config.model, events[i].key);
        append("%s", text[0] ? " " : "");
        if (events[i].action == SEGPANEL_KEY_REPEAT)
            append("%s*%u", name, (unsigned)events[i].repeat);
        else
            append("%c%s", events[i].action == SEGPANEL_KEY_DOWN ? '+' : '-', name);
        if (events[i].modifiers)
            append("/%02x", events[i].modifiers);
    }
}

const char *read_once(void)
{
    text[0] = '\0';
    append_events();
    return text;
}

const char *poll_every(unsigned period_ms, unsigned duration_ms)
{
    text[0] = '\0';
    for (unsigned elapsed = 0; elapsed < duration_ms; elapsed += period_ms) {
        sim("clock advance %u", period_ms);
        append_events();
    }
    return text;
}

const char *follow_key_line(unsigned duration_ms)
{
    struct segpanel_key_line *line = NULL;
    assert_ok(segpanel_key_line_open(board, config.key_int, &line, &error));
    text[0] = '\0';
    for (unsigned elapsed = 0; elapsed < duration_ms; elapsed += 10) {
        sim("clock advance 10");
        int is_low = segpanel_key_line_read(line, &error);
        assert_ok(is_low);
        if (is_low || key_line_was_low)
            append_events();
        key_line_was_low = is_low;
    }
    segpanel_key_line_close(line);
    return text;
}
