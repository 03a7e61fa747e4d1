#include "support.h"

static char *chip_signature(const char *text)
{
    return xstrdup(parse(text)->chips[0].signature);
}

static void assert_all_differ(char *(*sign)(const char *), const char *const *texts, size_t count)
{
    char **signatures = xcalloc(count, sizeof *signatures);
    for (size_t i = 0; i < count; i++) {
        signatures[i] = sign(texts[i]);
        for (size_t j = 0; j < i; j++) {
            if (strcmp(signatures[i], signatures[j]) == 0)
                fail_msg("one signature for:\n%s\nand:\n%s", texts[i], texts[j]);
        }
    }
    for (size_t i = 0; i < count; i++)
        free(signatures[i]);
    free(signatures);
}

static void a_chip_keeps_its_signature_while_its_wiring_stays(void **state)
{
    (void)state;
    char *before = chip_signature(FRONT);
    const struct layout *layout = parse(SIDE "[chip renamed]\naddress = 30h\nrefresh = 1s\n"
                                             "device = /dev/i2c-1\nmodel = ZLG72128\n");
    assert_string_equal(layout->chips[1].signature, before);
    free(before);
}

static void any_change_of_wiring_shows(void **state)
{
    (void)state;
    static const char *const texts[] = {
        FRONT,
        FRONT "key_int = A",
        FRONT "reset = A",
        FRONT "write_delay = 1ms",
        "[chip a]\nmodel = zlg72128\ndevice = /dev/i2c-2",
        "[chip a]\nmodel = zlg72128b\ndevice = /dev/i2c-1",
        "[chip a]\nmodel = zlg72128b\ndevice = /dev/i2c-1\naddress = 0x20",
        DIM,
        DIM "cs = A",
        DIM "speed = 30000",
        DIM "three_wire = yes",
        DIM "grids = 4",
        "[chip a]\nmodel = max7219\ndevice = /dev/spidev0.0",
        "[chip a]\nmodel = max7219\ndevice = /dev/spidev0.0\nchain = 2",
        "[chip a]\nmodel = max7219\ndevice = /dev/spidev0.0\nchain = 2\nchain_reversed = yes",
        DIM "common = anode",
        "[chip a]\nmodel = fzh100\ncs = A\nclk = B\ndata = C",
        "[chip a]\nmodel = fzh100\ncs = A\nclk = D\ndata = C",
        "[chip a]\nmodel = fzh100\ncs = A\nclk = B\ndata = D",
    };
    assert_all_differ(chip_signature, texts, ARRAY_LENGTH(texts));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chip_keeps_its_signature_while_its_wiring_stays),
        cmocka_unit_test(any_change_of_wiring_shows),
    };
    return cmocka_run_group_tests(tests, NULL, forget_layout);
}
