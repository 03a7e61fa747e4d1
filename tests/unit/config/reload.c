#include "support.h"

#define FZH100 "[chip front]\nmodel = fzh100\ndevice = /dev/spidev0.0\n"

/* Compares the last chip of each file. */
static bool carries_on(const char *before, const char *after)
{
    struct cause cause;
    struct layout *old = config_parse("old", before, strlen(before), &cause);
    assert_non_null(old);
    const struct layout *next = parse(after);
    bool result =
        chip_carries_on(&old->chips[old->chip_count - 1], &next->chips[next->chip_count - 1]);
    layout_free(old);
    return result;
}

static void a_chip_carries_on_while_its_name_and_wiring_stay(void **state)
{
    (void)state;
    assert_true(carries_on(FRONT, SIDE "[chip front]\naddress = 30h\nrefresh = 1s\n"
                                       "device = /dev/i2c-1\nmodel = ZLG72128\n"));
    assert_false(carries_on(FRONT, "[chip renamed]\nmodel = zlg72128\ndevice = /dev/i2c-1\n"));
}

static void any_change_of_wiring_shows(void **state)
{
    (void)state;
    static const char *const texts[] = {
        FRONT,
        FRONT "key_int = A",
        FRONT "reset = A",
        FRONT "write_delay = 1ms",
        "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-2",
        "[chip front]\nmodel = zlg72128b\ndevice = /dev/i2c-1",
        "[chip front]\nmodel = zlg72128b\ndevice = /dev/i2c-1\naddress = 0x20",
        FZH100,
        FZH100 "cs = A",
        FZH100 "speed = 30000",
        FZH100 "three_wire = yes",
        FZH100 "grids = 4",
        "[chip front]\nmodel = max7219\ndevice = /dev/spidev0.0",
        "[chip front]\nmodel = max7219\ndevice = /dev/spidev0.0\nchain = 2",
        "[chip front]\nmodel = max7219\ndevice = /dev/spidev0.0\nchain = 3",
        "[chip front]\nmodel = max7219\ndevice = /dev/spidev0.0\nchain = 2\nchain_reversed = yes",
        FZH100 "common = anode",
        "[chip front]\nmodel = fzh100\ncs = A\nclk = B\ndata = C",
        "[chip front]\nmodel = fzh100\ncs = A\nclk = D\ndata = C",
        "[chip front]\nmodel = fzh100\ncs = A\nclk = B\ndata = D",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++)
        for (size_t j = 0; j <= i; j++)
            if (carries_on(texts[i], texts[j]) != (i == j))
                fail_msg("wrongly compared:\n%s\nand:\n%s", texts[i], texts[j]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chip_carries_on_while_its_name_and_wiring_stay),
        cmocka_unit_test(any_change_of_wiring_shows),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
