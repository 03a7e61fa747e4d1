/* What a controller is given, and faults that no simulated chip has. */
#include "fixture.h"

#include "bus/backend.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

/* A controller that records what it is given, and answers as it is told. */
static struct stub {
    struct backend backend;
    struct bus_clock clock;
    struct spi_port spi;
    struct i2c_port i2c;
    unsigned mode, nacks;
    int64_t now_us;
    uint8_t reply[5];
    char sent[256];
    uint8_t registers[4], later_registers[4]; /* a key moves after `reads_left` reads */
    unsigned reads_left;
} stub;

static int64_t now_us(struct bus_clock *clock)
{
    (void)clock;
    return stub.now_us;
}

static void sleep_us(struct bus_clock *clock, uint32_t duration_us)
{
    (void)clock;
    stub.now_us += duration_us;
}

static int transfer(struct spi_port *port, struct spi_step *steps, size_t count,
                    struct segpanel_error *ignored)
{
    (void)port, (void)ignored;
    for (size_t i = 0, replied = 0; i < count; i++) {
        if (steps[i].action == SPI_WRITE)
            sprintf(strchr(stub.sent, '\0'), "%02X ", steps[i].byte);
        if (steps[i].action == SPI_READ)
            steps[i].byte = stub.reply[replied++];
    }
    return 0;
}

static int write_i2c(struct i2c_port *port, uint8_t reg, const uint8_t *bytes, size_t count,
                     struct segpanel_error *ignored)
{
    (void)port, (void)reg, (void)bytes, (void)count, (void)ignored;
    if (!stub.nacks)
        return 0;
    stub.nacks--;
    return -ENXIO;
}

static int read_i2c(struct i2c_port *port, uint8_t reg, uint8_t *bytes, size_t count,
                    struct segpanel_error *ignored)
{
    (void)port, (void)ignored;
    memcpy(bytes, &stub.registers[reg], count);
    if (reg == 1)
        stub.registers[0] = stub.registers[1] = 0;
    if (stub.reads_left-- == 1)
        memcpy(stub.registers, stub.later_registers, sizeof stub.registers);
    return 0;
}

static int open_clock(struct backend *backend, const struct segpanel_config *wiring,
                      struct bus_clock **clock, struct segpanel_error *ignored)
{
    (void)backend, (void)wiring, (void)ignored;
    *clock = &stub.clock;
    return 0;
}

static int open_spi(struct backend *backend, const char *device,
                    const struct spi_settings *settings, struct spi_port **port,
                    struct segpanel_error *ignored)
{
    (void)backend, (void)device, (void)ignored;
    stub.mode = settings->mode;
    *port = &stub.spi;
    return 0;
}

static int open_i2c(struct backend *backend, const char *device, unsigned address,
                    struct i2c_port **port, struct segpanel_error *ignored)
{
    (void)backend, (void)device, (void)address, (void)ignored;
    *port = &stub.i2c;
    return 0;
}

static void close_clock(struct bus_clock *clock)
{
    (void)clock;
}

static void close_spi(struct spi_port *port)
{
    (void)port;
}

static void close_i2c(struct i2c_port *port)
{
    (void)port;
}

static void free_backend(struct backend *backend)
{
    (void)backend;
}

static int finish_stub(void **state)
{
    segpanel_chip_close(chip);
    chip = NULL;
    return finish(state);
}

static void start_stub(enum wiring_name name)
{
    finish_stub(NULL);
    stub = (struct stub){
        .backend = {open_clock, open_i2c, open_spi, .free = free_backend},
        .clock = {now_us, sleep_us, .close = close_clock},
        .spi = {transfer, close_spi},
        .i2c = {write_i2c, read_i2c, .close = close_i2c},
        .mode = UINT_MAX,
    };
    board = board_new(&stub.backend);
    config = config_of(&wirings[name]);
    assert_ok(segpanel_chip_open(board, &config, &chip, &error));
}

static const char *read_debounced(const uint8_t reply[5])
{
    memcpy(stub.reply, reply, sizeof stub.reply);
    read_once();
    stub.now_us += segpanel_chip_key_recheck_us(chip);
    return read_once();
}

static void the_fzh100s_bytes_are_reversed_for_the_controller(void **state)
{
    (void)state;
    start_stub(FZH100_SPI);
    assert_ok(segpanel_chip_show(chip, &(struct segpanel_frame){.digits = {0x3F}}, &error));
    assert_ok(segpanel_chip_set_digit(chip, 1, 0x06, &error));
    assert_ok(segpanel_chip_set_brightness(chip, false, 0, &error));
    assert_ok(segpanel_chip_set_brightness(chip, true, 0, &error));
    assert_string_equal(stub.sent, "C0 02 03 FC 00 00 00 00 00 00 00 00 00 00 00 00 00 F1 "
                                   "22 43 60 C3 00 01 11 ");
    assert_string_equal(read_debounced((uint8_t[]){0x80, 0, 0, 0, 0}), "+k1");
    assert_string_equal(read_debounced((uint8_t[]){0, 0, 0, 0, 0x10}), "-k1 +k10");
    assert_string_equal(read_debounced((uint8_t[]){0x48, 0, 0, 0, 0x10}), ""); /* K2 */
}

static void chips_on_one_controller_rest_its_clock_alike(void **state)
{
    (void)state;
    const enum wiring_name names[] = {ZLG72128B_SPI, ZLG7289_SPI, FZH100_SPI};
    for (size_t i = 0; i < LENGTH(names); i++) {
        start_stub(names[i]);
        assert_int_equal(stub.mode, 0);
    }
}

static void a_data_line_stuck_low_is_not_eight_function_keys(void **state)
{
    (void)state;
    struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
    start_stub(ZLG72128B_SPI);
    assert_int_equal(segpanel_chip_read_keys(chip, events, &error), -EPROTO);
}

static void a_busy_zlg7290_is_tried_again_after_a_rest(void **state)
{
    (void)state;
    start_stub(ZLG7290);
    stub.nacks = 2;
    assert_int_equal(segpanel_chip_set_digit(chip, 0, 1, &error), 0);
    assert_int_equal(stub.now_us, 10000);
    stub.nacks = 3;
    assert_int_equal(segpanel_chip_set_digit(chip, 0, 1, &error), -ENXIO);
}

static void script_keys(const uint8_t first[4], unsigned reads, const uint8_t later[4])
{
    memcpy(stub.registers, first, sizeof stub.registers);
    memcpy(stub.later_registers, later, sizeof stub.later_registers);
    stub.reads_left = reads;
}

static void a_key_that_moves_between_two_reads_loses_no_press(void **state)
{
    (void)state;
    const enum wiring_name names[] = {ZLG72128, ZLG7290};
    for (size_t i = 0; i < LENGTH(names); i++) {
        start_stub(names[i]);
        script_keys((uint8_t[]){0, 0, 0, 0xFF}, 1, (uint8_t[]){1, 5, 0, 0xFF});
        if (names[i] == ZLG7290)
            assert_string_equal(read_once(), ""); /* it leaves Key for the next read */
        assert_string_equal(read_once(), "+k5");
        script_keys((uint8_t[]){1, 5, 0, 0xFF}, 2, (uint8_t[]){1, 0, 0, 0xFD});
        assert_string_equal(read_once(), "+f1 +k5/02");
        script_keys((uint8_t[]){1, 6, 0, 0xFD}, 3, (uint8_t[]){1, 6, 1, 0xFD});
        assert_string_equal(read_once(), "+k6/02");
        assert_string_equal(read_once(), "k6*1/02");
    }
}

static void a_zlg7290s_function_key_needs_no_interrupt_to_be_released(void **state)
{
    (void)state;
    start_stub(ZLG7290);
    script_keys((uint8_t[]){1, 0, 0, 0xFE}, 0, (uint8_t[4]){0});
    assert_string_equal(read_once(), "+f0");
    assert_int_equal(segpanel_chip_key_recheck_us(chip), 50000);
    script_keys((uint8_t[]){0, 0, 0, 0xFF}, 0, (uint8_t[4]){0});
    assert_string_equal(read_once(), "-f0");
    assert_int_equal(segpanel_chip_key_recheck_us(chip), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(the_fzh100s_bytes_are_reversed_for_the_controller, finish_stub),
        cmocka_unit_test_teardown(chips_on_one_controller_rest_its_clock_alike, finish_stub),
        cmocka_unit_test_teardown(a_data_line_stuck_low_is_not_eight_function_keys, finish_stub),
        cmocka_unit_test_teardown(a_busy_zlg7290_is_tried_again_after_a_rest, finish_stub),
        cmocka_unit_test_teardown(a_key_that_moves_between_two_reads_loses_no_press, finish_stub),
        cmocka_unit_test_teardown(a_zlg7290s_function_key_needs_no_interrupt_to_be_released,
                                  finish_stub),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
