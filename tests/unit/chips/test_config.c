/* The table of models, and the checks on how a chip is wired. */
#include "fixture.h"

#define I2C .device = "/dev/i2c-1"
#define SPI .device = "/dev/spidev0.0"

static void models_are_found_by_name_and_alias(void **state)
{
    (void)state;
    const char *const names[] = {"zlg72128", "zlg72128b", "zlg7290", "zlg7289", "fzh100",
                                 "tm1637",   "tm1638",    "tm1628",  "tm1650",  "ht16k33",
                                 "max7219",  "buttons",   "encoder", "evdev",   "outputs"};
    for (unsigned i = 0; i < LENGTH(names); i++)
        assert_string_equal(segpanel_model_name(segpanel_model_at(i)), names[i]);
    assert_null(segpanel_model_at(LENGTH(names)));
    assert_ptr_equal(segpanel_model_find("ZLG7289BS"), segpanel_model_at(3));
    assert_null(segpanel_model_find("zlg"));
}

static void keys_are_named_as_in_the_datasheets(void **state)
{
    (void)state;
    const struct {
        const char *model, *key;
        int index;
    } keys[] = {
        {"zlg72128", "k1", 0},        {"zlg72128", "K24", 23}, {"zlg72128", "f0", 24},
        {"zlg72128", "k25", -ENOENT}, {"zlg7290", "k56", 55},  {"zlg7290", "f7", 63},
        {"zlg7290", "k0", -ENOENT},   {"zlg7289", "k0", 0},    {"zlg7289", "k63", 63},
        {"zlg7289", "f0", -ENOENT},   {"fzh100", "k10", 9},    {"fzh100", "k11", -ENOENT},
    };
    for (size_t i = 0; i < LENGTH(keys); i++)
        assert_int_equal(segpanel_model_key_find(segpanel_model_find(keys[i].model), keys[i].key),
                         keys[i].index);
    assert_null(segpanel_model_key_name(segpanel_model_find("fzh100"), 10));
}

static void only_known_flash_times_are_promised(void **state)
{
    (void)state;
    const struct segpanel_model *model = segpanel_model_find("zlg72128");
    assert_true(segpanel_model_can_flash_at(model, 150, 900));
    assert_false(segpanel_model_can_flash_at(model, 100, 500));
    assert_false(segpanel_model_can_flash_at(model, 500, 950));
    assert_false(segpanel_model_can_flash_at(model, 510, 500));
    assert_false(segpanel_model_can_flash_at(segpanel_model_find("zlg7290"), 400, 400));
    assert_false(segpanel_model_can_flash_at(segpanel_model_find("fzh100"), 0, 0));
}

static struct segpanel_config resolved(const struct wiring *wiring)
{
    struct segpanel_config result = config_of(wiring);
    assert_ok(segpanel_config_resolve(&result, NULL, &error));
    return result;
}

static void defaults_are_filled_in(void **state)
{
    (void)state;
    assert_int_equal(resolved(&wirings[ZLG72128]).address, 0x30);
    assert_int_equal(resolved(&wirings[ZLG7290]).address, 0x38);
    assert_int_equal(resolved(&wirings[ZLG7290]).write_delay_us, 5000);
    assert_int_equal(resolved(&wirings[ZLG72128B_SPI]).speed_hz, 50000);
    assert_int_equal(resolved(&wirings[ZLG7289_GPIO]).speed_hz, 25000);
    assert_int_equal(resolved(&wirings[ZLG7289_GPIO]).bus, SEGPANEL_BUS_GPIO);
    assert_int_equal(resolved(&wirings[FZH100_SPI]).speed_hz, 40000);
    assert_int_equal(resolved(&(struct wiring){"fzh100", {.device = "/dev/panel"}}).bus,
                     SEGPANEL_BUS_SPI);
}

static void resolving_twice_changes_nothing(void **state)
{
    (void)state;
    for (enum wiring_name name = 0; name < WIRING_COUNT; name++) {
        struct segpanel_config once = resolved(&wirings[name]);
        struct segpanel_config twice = resolved(&(struct wiring){wirings[name].model, once});
        assert_true(once.bus == twice.bus && once.address == twice.address &&
                    once.speed_hz == twice.speed_hz && once.grids == twice.grids &&
                    once.write_delay_us == twice.write_delay_us);
    }
}

static void grids_trade_digits_for_outputs(void **state)
{
    (void)state;
    const unsigned shapes[][3] = {
        {FZH100_GPIO, 4, 14}, {FZH100_FIVE_GRIDS, 5, 13}, {FZH100_SIX_GRIDS, 6, 12},
        {FZH100_SPI, 7, 11},  {FZH100_ANODE, 11, 7},      {ZLG72128, 12, 8},
    };
    for (size_t i = 0; i < LENGTH(shapes); i++) {
        struct segpanel_config shape = resolved(&wirings[shapes[i][0]]);
        assert_int_equal(segpanel_config_digits(&shape), shapes[i][1]);
        assert_int_equal(segpanel_config_outputs(&shape), shapes[i][2]);
    }
}

static const struct {
    struct wiring wiring;
    const char *field, *advice;
} mistakes[] = {
    {{"none", {I2C}}, "model", "missing"},
    {{"zlg72128", {0}}, "device", "/dev/i2c-N"},
    {{"zlg72128", {SPI}}, "device", "no spi bus, only i2c"},
    {{"zlg72128b", {.clk = "A"}}, "clk", "no gpio bus"},
    {{"fzh100", {I2C, .bus = SEGPANEL_BUS_I2C}}, "bus", "only spi or gpio"},
    {{"fzh100", {SPI, .bus = 6}}, "bus", "one of"},
    {{"fzh100", {.bus = SEGPANEL_BUS_SPI}}, "device", "/dev/spidevB.C"},
    {{"zlg72128b", {I2C, .bus = SEGPANEL_BUS_SPI}}, "device", "not an spi device"},
    {{"zlg72128b", {.device = "/dev/panel"}}, "device", "add bus = i2c or bus = spi"},
    {{"zlg72128", {I2C, .address = 0x60}}, "address", "use 0x30"},
    {{"zlg72128", {I2C, .address = 0x61}}, "address", "use 0x30"},
    {{"zlg72128b", {I2C, .address = 0x40}}, "address", "use 0x20"},
    {{"zlg7290", {I2C, .address = 0x70}}, "address", "use 0x38"},
    {{"zlg72128", {I2C, .address = 0x20}}, "address", "always 0x30"},
    {{"zlg72128", {I2C, .address = 1}}, "address", "always 0x30"},
    {{"zlg72128b", {I2C, .address = 0x31}}, "address", "0x20 if A4 is grounded"},
    {{"zlg72128b", {SPI, .address = 0x30}}, "address", "only to i2c"},
    {{"zlg7290", {I2C, .speed_hz = 32000}}, "speed", "i2c_baudrate"},
    {{"zlg72128b", {SPI, .speed_hz = 50001}}, "speed", "too high"},
    {{"zlg7289", {SPI, .speed_hz = 25}}, "speed", "too low"},
    {{"zlg7289", {.clk = "A", .data = "B"}}, "cs", "add cs"},
    {{"zlg7289", {.clk = "A", .cs = "B"}}, "data", "add data"},
    {{"zlg7289", {SPI, .clk = "A"}}, "clk", "only to gpio"},
    {{"zlg7289", {SPI, .cs = ""}}, "cs", "empty"},
    {{"zlg7290", {I2C, .cs = "A"}}, "cs", "remove it"},
    {{"zlg7290", {I2C, .three_wire = true}}, "three_wire", "only to spi"},
    {{"zlg7290", {I2C, .write_delay_us = 5000000}}, "write_delay", "at most 1s"},
    {{"zlg7290", {I2C, .grids = 4}}, "grids", "remove grids"},
    {{"zlg7290", {I2C, .common_anode = true}}, "common", "common-cathode"},
    {{"fzh100", {SPI, .key_int = "A"}}, "key_int", "polled"},
    {{"fzh100", {SPI, .reset = "A"}}, "reset", "no reset pin"},
    {{"fzh100", {SPI, .grids = 3}}, "grids", "4 to 7"},
    {{"fzh100", {SPI, .grids = 8}}, "grids", "4 to 7"},
    {{"fzh100", {SPI, .grids = 6, .common_anode = true}}, "grids", "needs 7 grids"},
    {{"tm1637", {0}}, "clk", "clk and data"},
    {{"tm1637", {I2C}}, "device", "no i2c bus, only gpio"},
    {{"tm1637", {.clk = "A"}}, "data", "add data"},
    {{"tm1637", {.clk = "A", .data = "B", .cs = "C"}}, "cs", "no chip select"},
    {{"tm1637", {.clk = "A", .data = "B", .speed_hz = 400000}}, "speed", "500 to 250000"},
    {{"tm1638", {SPI, .grids = 7}}, "grids", "remove grids"},
    {{"tm1638", {SPI, .chain = 2}}, "chain", "cannot be chained"},
    {{"tm1650", {I2C, .address = 0x48}}, "address", "use 0x24"},
    {{"tm1650", {I2C, .key_int = "A"}}, "key_int", "polled"},
    {{"ht16k33", {I2C, .address = 0x78}}, "address", "0x70 to 0x77"},
    {{"ht16k33", {I2C, .address = 0xE6}}, "address", "use 0x73"},
    {{"max7219", {SPI, .chain = 17}}, "chain", "1 to 16"},
    {{"max7219", {SPI, .key_int = "A"}}, "key_int", "has no keys"},
    {{"max7219", {SPI, .three_wire = true}}, "three_wire", "never replies"},
};

static void a_mistake_names_its_setting_and_the_fix(void **state)
{
    (void)state;
    for (size_t i = 0; i < LENGTH(mistakes); i++) {
        struct segpanel_config mistaken = config_of(&mistakes[i].wiring);
        const char *field = "";
        assert_int_equal(segpanel_config_resolve(&mistaken, &field, &error), -EINVAL);
        assert_says(mistakes[i].advice);
        assert_string_equal(field, mistakes[i].field);
        assert_int_equal(mistaken.bus, mistakes[i].wiring.config.bus);
        assert_int_equal(segpanel_config_resolve(&mistaken, NULL, NULL), -EINVAL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CHIP_TEST(models_are_found_by_name_and_alias),
        CHIP_TEST(keys_are_named_as_in_the_datasheets),
        CHIP_TEST(only_known_flash_times_are_promised),
        CHIP_TEST(defaults_are_filled_in),
        CHIP_TEST(resolving_twice_changes_nothing),
        CHIP_TEST(grids_trade_digits_for_outputs),
        CHIP_TEST(a_mistake_names_its_setting_and_the_fix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
