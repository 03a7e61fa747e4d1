/* The code that all chips share assumes no chip's size, keys, select line or addresses. */
#include "chips/driver.h"

#include "fixture.h"

static void a_chip_without_keys_reads_as_none(void **state)
{
    (void)state;
    start(MAX7219_SPI);
    wire();
    assert_int_equal(segpanel_model_key_count(config.model), 0);
    assert_null(segpanel_model_key_name(config.model, 0));
    assert_int_equal(segpanel_model_key_find(config.model, "k0"), -ENOENT);
    assert_string_equal(read_once(), "");
    assert_int_equal(segpanel_chip_key_recheck_us(chip), 0);
    assert_string_equal(wire(), "");
}

static void a_frame_of_17_bytes_is_sent_and_one_too_long_is_refused(void **state)
{
    (void)state;
    start(TM1638_SPI);
    uint8_t bytes[WIRE_MAX_FRAME + 1] = {0xC0, 0x3F, [16] = 0x03};
    assert_sends(wire_serial_write(&chip->wire, bytes, 17, &error),
                 "[C0 3F 00 00 00 00 00 00 00 00 00 00 00 00 00 00 03]");
    assert_int_equal(wire_serial_write(&chip->wire, bytes, sizeof bytes, &error), -EMSGSIZE);
    assert_int_equal(wire_serial_read(&chip->wire, 0x42, bytes, WIRE_MAX_FRAME, &error), -EMSGSIZE);
    assert_string_equal(wire(), "");
}

static void press_all_24_keys(void)
{
    start(TM1638_SPI);
    for (unsigned key = 1; key <= 24; key++)
        sim("c key k%u down", key);
    assert_string_equal(poll_every(20, 20), "");
    sim("clock advance 20");
}

static void key_events_that_do_not_fit_come_with_the_next_call(void **state)
{
    (void)state;
    press_all_24_keys();
    struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS + 1] = {[16].key = 99};
    assert_int_equal(segpanel_chip_read_keys(chip, events, &error), 16);
    assert_int_equal(events[15].key, 15);
    assert_int_equal(events[16].key, 99);
    assert_int_equal(segpanel_chip_key_recheck_us(chip), 1);
    assert_string_equal(read_once(), "+k17 +k18 +k19 +k20 +k21 +k22 +k23 +k24");
    assert_int_equal(segpanel_chip_key_recheck_us(chip), 0);
}

static void key_events_fill_an_array_of_any_length(void **state)
{
    (void)state;
    struct segpanel_key_event events[SEGPANEL_MAX_KEYS];
    press_all_24_keys();
    assert_int_equal(segpanel_chip_read_key_events(chip, events, 0, &error), -EINVAL);
    assert_int_equal(segpanel_chip_read_key_events(chip, events, LENGTH(events), &error), 24);
    press_all_24_keys();
    for (unsigned key = 0; key < 24; key++) {
        assert_int_equal(segpanel_chip_read_key_events(chip, events, 1, &error), 1);
        assert_int_equal(events[0].key, key);
    }
    assert_string_equal(read_once(), "");
}

static void a_bus_needs_no_chip_select(void **state)
{
    (void)state;
    start_wired(&(struct wiring){"tm1637", {.clk = "CLK", .data = "DATA"}});
    assert_int_equal(config.bus, SEGPANEL_BUS_GPIO);
    struct segpanel_frame frame = pattern(1);
    assert_ok(segpanel_chip_show(chip, &frame, &error));
    assert_lit(&frame);
}

static void eight_ht16k33s_share_a_bus(void **state)
{
    (void)state;
    start(HT16K33);
    assert_int_equal(config.address, 0x70);
    struct segpanel_chip *chips[8] = {chip};
    char names[8][2] = {"c", "1", "2", "3", "4", "5", "6", "7"};
    for (uint16_t i = 0; i < 8; i++) {
        struct segpanel_config other = config;
        other.address = segpanel_model_address_at(config.model, i);
        assert_int_equal(other.address, 0x70 + i);
        if (i) {
            assert_ok(segpanel_sim_attach(board, names[i], &other, &error));
            assert_ok(segpanel_chip_open(board, &other, &chips[i], &error));
        }
        assert_ok(
            segpanel_chip_show(chips[i], &(struct segpanel_frame){.digits = {i + 1}}, &error));
    }
    assert_int_equal(segpanel_model_address_at(config.model, 8), 0);
    for (uint16_t i = 0; i < 8; i++) {
        assert_lit_on(names[i], &(struct segpanel_frame){.digits = {i + 1}}, 8);
        segpanel_chip_close(i ? chips[i] : NULL);
    }
}

static void start_chain(uint16_t length, bool is_bit_banged)
{
    struct wiring wiring = wirings[is_bit_banged ? MAX7219_GPIO : MAX7219_SPI];
    wiring.config.chain = length;
    start_wired(&wiring);
}

static struct segpanel_wide_frame wide_pattern(unsigned seed)
{
    struct segpanel_wide_frame frame = {0};
    for (unsigned digit = 0; digit < SEGPANEL_MAX_WIDE_DIGITS; digit++)
        frame.digits[digit] = 1 + (seed * 89 + digit * 3) % 255;
    return frame;
}

static void a_chain_of_any_length_shows_a_wide_frame_and_heals(void **state)
{
    (void)state;
    for (uint16_t length = 1; length <= 8; length++) {
        start_chain(length, length % 2);
        assert_int_equal(segpanel_config_digits(&config), 8 * length);
        struct segpanel_wide_frame frame = wide_pattern(length);
        assert_ok(segpanel_chip_show_wide(chip, &frame, &error));
        assert_wide_lit(&frame);
        int writes = dumped("writes");
        frame.digits[8 * length - 1] ^= 0x80;
        assert_ok(segpanel_chip_show_wide(chip, &frame, &error));
        assert_wide_lit(&frame);
        assert_int_equal(dumped("writes"), writes + 1);
        sim("c scramble %u", length);
        segpanel_chip_invalidate(chip);
        assert_ok(segpanel_chip_show_wide(chip, &frame, &error));
        assert_wide_lit(&frame);
    }
}

static void the_narrow_frame_leaves_the_rest_of_a_chain_dark(void **state)
{
    (void)state;
    start_chain(8, false);
    struct segpanel_wide_frame frame = wide_pattern(1);
    assert_ok(segpanel_chip_show_wide(chip, &frame, &error));
    assert_ok(segpanel_chip_show(chip, &(struct segpanel_frame){.digits = {[11] = 0x3F}}, &error));
    assert_wide_lit(&(struct segpanel_wide_frame){.digits = {[11] = 0x3F}});
    assert_ok(segpanel_chip_set_digit(chip, 63, 0x06, &error));
    assert_wide_lit(&(struct segpanel_wide_frame){.digits = {[11] = 0x3F, [63] = 0x06}});
    assert_int_equal(segpanel_chip_set_digit(chip, 64, 0x06, &error), -EINVAL);
}

/* A new row in the table of models must keep to what the shared code has room for. */
static void every_model_fits_the_shared_code(void **state)
{
    (void)state;
    const struct segpanel_model *model;
    for (unsigned i = 0; (model = segpanel_model_at(i)); i++) {
        const struct driver *driver = model->driver;
        bool has_digits = model->digits || driver->shape;
        assert_int_equal(driver->paint && driver->set_digit, has_digits);
        assert_int_equal(!driver->open, !driver->close);
        assert_int_equal(!driver->read_keys, !segpanel_model_key_count(model));
        assert_int_equal(!driver->set_brightness, !model->brightness_steps);
        assert_int_equal(!(model->buses & SEGPANEL_BUS_I2C), !model->addresses[0]);
        assert_int_equal(!model->addresses[1], !model->address_advice);
        assert_in_range(segpanel_model_key_count(model), 0, SEGPANEL_MAX_KEYS);
        assert_in_range(model->first_key_number + model->ordinary_keys, 0, SEGPANEL_MAX_KEYS);
        bool is_tested = driver->open; /* those on no bus are in test_plain.c */
        for (enum wiring_name name = 0; name < WIRING_COUNT; name++)
            is_tested |= config_of(&wirings[name]).model == model;
        if (!is_tested)
            fail_msg("the %s has no row in wirings[], in fixture.c", model->name);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(a_chip_without_keys_reads_as_none),
        CHIP_TEST(a_frame_of_17_bytes_is_sent_and_one_too_long_is_refused),
        CHIP_TEST(key_events_that_do_not_fit_come_with_the_next_call),
        CHIP_TEST(key_events_fill_an_array_of_any_length),
        CHIP_TEST(a_bus_needs_no_chip_select),
        CHIP_TEST(eight_ht16k33s_share_a_bus),
        CHIP_TEST(a_chain_of_any_length_shows_a_wide_frame_and_heals),
        CHIP_TEST(the_narrow_frame_leaves_the_rest_of_a_chain_dark),
        CHIP_TEST(every_model_fits_the_shared_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
