#include "support.h"

/* Five lines. */
#define BANGED(name, clk, data, cs)                                                                \
    "[chip " name "]\nmodel = zlg7289bs\nclk = " clk "\ndata = " data "\ncs = " cs "\n"
#define ON_SPI(name, node) "[chip " name "]\nmodel = zlg7289\ndevice = /dev/spidev" node "\n"

static void defaults(void **state)
{
    (void)state;
    const struct chip_layout *chip = &parse(FRONT SIDE)->chips[1];
    assert_int_equal(chip->index, 1);
    assert_int_equal(chip->config.bus, SEGPANEL_BUS_I2C);
    assert_int_equal(chip->config.address, 0x38);
    assert_int_equal(chip->config.write_delay_us, 5000);
    assert_int_equal(chip->digit_count, 8);
    assert_int_equal(chip->poll, 20 * MILLISECOND);
    assert_int_equal(chip->refresh, 5 * SECOND);
    assert_memory_equal(chip->output_of_segment, "\0\1\2\3\4\5\6\7", 8);
}

static void every_key_is_read(void **state)
{
    (void)state;
    const struct layout *layout =
        parse(DIM "bus = SPI\nspeed = 30000\nthree_wire = yes\ncs = \"CS#\"\ngrids = 5\n"
                  "poll = 10ms\nwrite_delay = 200us\n" SIDE "write_delay = 0\nreset = Pin 7\n");
    const struct chip_layout *chip = &layout->chips[0];
    assert_int_equal(chip->config.speed_hz, 30000);
    assert_true(chip->config.three_wire);
    assert_string_equal(chip->config.cs, "CS#");
    assert_int_equal(chip->digit_count, 5);
    assert_int_equal(chip->poll, 10 * MILLISECOND);
    assert_int_equal(chip->config.write_delay_us, 200);
    assert_int_equal(layout->chips[1].config.write_delay_us, SEGPANEL_NO_WRITE_DELAY);
    assert_string_equal(layout->chips[1].config.reset, "Pin 7");
    assert_true(parse(DIM "common = Anode")->chips[0].config.common_anode);
}

static void an_address_has_many_spellings(void **state)
{
    (void)state;
    static const char *const forms[] = {"0x20", "0X20", "20h", "020H", "32", "032", "'0x20'"};
    for (size_t i = 0; i < ARRAY_LENGTH(forms); i++) {
        char *text =
            xasprintf("[chip a]\nmodel = zlg72128b\ndevice = /dev/i2c-1\naddress = %s", forms[i]);
        assert_int_equal(parse(text)->chips[0].config.address, 0x20);
        free(text);
    }
}

static void segments_name_what_is_on_each_output(void **state)
{
    (void)state;
    assert_memory_equal(parse(FRONT "segments = dp, A b c d e g f")->chips[0].output_of_segment,
                        "\1\2\3\4\5\7\6\0", 8);
    assert_memory_equal(
        parse(DIM "common = anode\nsegments = g f e d c b a")->chips[0].output_of_segment,
        "\6\5\4\3\2\1\0\7", 8);
}

static void chips_on_one_wire_have_one_bus_name(void **state)
{
    (void)state;
    const struct layout *layout = parse(
        FRONT ON_SPI("a", "0.0") ON_SPI("b", "0.1") ON_SPI("c", "1.0")
            BANGED("d", "/dev/gpiochip0:05", "D", "X") BANGED("e", "gpiochip0 : 5", "D", "Y"));
    static const char *const names[] = {"/dev/i2c-1",   "/dev/spidev0", "/dev/spidev0",
                                        "/dev/spidev1", "gpiochip0:5",  "gpiochip0:5"};
    for (size_t i = 0; i < ARRAY_LENGTH(names); i++)
        assert_string_equal(layout->chips[i].bus_name, names[i]);
}

static void what_may_be_shared(void **state)
{
    (void)state;
    const struct layout *layout =
        parse(FRONT "key_int = gpiochip0:4\n" SIDE "key_int = /dev/gpiochip0:04\n");
    assert_string_equal(layout->chips[1].config.key_int, layout->chips[0].config.key_int);
    assert_int_equal(parse(DIM "cs = A\n" ON_SPI("b", "0.0") "cs = B")->chip_count, 2);
    assert_int_equal(parse(FRONT "[chip b]\nmodel = zlg7290\ndevice = /dev/i2c-1")->chip_count, 2);
}

static void what_may_not_be_shared(void **state)
{
    (void)state;
    static const struct refusal cases[] = {
        {FRONT "[chip b]\nmodel = zlg72128b\ndevice = /dev/i2c-1", 6,
         "0x30 is already used on this bus by [chip front] on line 1"},
        {DIM ON_SPI("b", "0.0"), 6, "give each of the chips a GPIO line as 'cs'"},
        {DIM "cs = A\n" ON_SPI("b", "0.0"), 7, "already used by [chip dim]"},
        {FRONT "key_int = A\nreset = A", 5, "already 'key_int' of [chip front] on line 4"},
        {FRONT "reset = A\n" SIDE "reset = A", 8, "already 'reset' of [chip front]"},
        {FRONT "reset = gpiochip0:1\n" SIDE "key_int = /dev/gpiochip0:01", 8, "already 'reset'"},
        {BANGED("a", "C", "C", "X"), 4, "already 'clk' of [chip a]"},
        {BANGED("a", "C", "D", "X") BANGED("b", "C", "D", "X"), 10, "already 'cs'"},
        {BANGED("a", "C", "D", "X") BANGED("b", "C", "E", "Y"), 8, "both clk and data"},
        {BANGED("a", "C", "D", "X") BANGED("b", "E", "D", "Y"), 9, "both clk and data"},
        {BANGED("a", "C", "D", "X") BANGED("b", "D", "C", "Y"), 8, "already 'data'"},
        {"[chip a]\nmodel = zlg7290\ndevice = /dev/x\n[chip b]\nmodel = fzh100\ndevice = /dev/x", 6,
         "another kind of bus"},
    };
    assert_all_refused("", cases);
}

static void refusals(void **state)
{
    (void)state;
    static const struct refusal cases[] = {
        {"[chip a]\n" FRONT, 1, "[chip a]: the section is empty; add 'model = '"},
        {"[chip a]\ndevice = /dev/i2c-1", 1, "no model is given"},
        {"[chip a]\nmodel = tm9999", 2,
         "use zlg72128, zlg72128b, zlg7290, zlg7289, fzh100, tm1637"},
        {"[chip a]\nmodel = zlg7290", 1, "/dev/i2c-N"},
        {"[chip a]\nmodel = zlg7290\ndevice = /dev/spidev0.0", 3, "no spi bus"},
        {"[chip a]\nmodel = zlg7290\ndevice = i2c-1", 3, "full path"},
        {"[chip my chip]", 1, "unfit for a topic"},
        {FRONT "bus = usb", 4, "use i2c, spi or gpio"},
        {FRONT "address = 0x60", 4, "8-bit"},
        {SIDE "address = 70H", 4, "use 0x38"},
        {FRONT "address = 30", 4, "did you mean 0x30?"},
        {FRONT "address = 0", 4, "whole number"},
        {FRONT "address = 0x", 4, "whole number"},
        {FRONT "key_int = 17", 4, "write GPIO17 or gpiochip0:17"},
        {FRONT "poll = 0ms", 4, "from 1ms"},
        {FRONT "digits = 4", 4, "belongs in a [panel]"},
        {FRONT "grids = 4", 4, "remove grids"},
        {DIM "key_int = A", 4, "remove key_int"},
        {DIM "speed = 40kHz", 4, "no unit"},
        {FRONT "segments = a b c d e f g h", 4, "'h' is no segment"},
        {FRONT "segments = a b c d e f g a", 4, "'a' is there twice"},
        {FRONT "segments = a b c d e g dp", 4, "'f' is missing"},
        {DIM "common = anode\nsegments = dp a b c d e f g", 5, "no output for dp"},
    };
    assert_all_refused("", cases);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults),
        cmocka_unit_test(every_key_is_read),
        cmocka_unit_test(an_address_has_many_spellings),
        cmocka_unit_test(segments_name_what_is_on_each_output),
        cmocka_unit_test(chips_on_one_wire_have_one_bus_name),
        cmocka_unit_test(what_may_be_shared),
        cmocka_unit_test(what_may_not_be_shared),
        cmocka_unit_test(refusals),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
