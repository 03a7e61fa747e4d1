/* What i2c-dev and spidev are asked, and what their errors become. ioctl() here replaces libc's. */
#include "fixture.h"

#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

static struct kernel {
    unsigned long functions;
    unsigned address; /* the last that was claimed */
    int failure;      /* the errno value of every transfer, or 0 */
    uint8_t reply[8];
    char calls[512];
} kernel;

__attribute__((format(printf, 1, 2))) static void note(const char *format, ...)
{
    size_t length = strlen(kernel.calls);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(&kernel.calls[length], sizeof kernel.calls - length, format, arguments);
    va_end(arguments);
}

/* "W 21", with the bytes that follow the command, or "R" for a read with no command. */
static void run_smbus(const struct i2c_smbus_ioctl_data *call)
{
    if (call->read_write == I2C_SMBUS_READ) {
        call->data->word = 0;
        note(call->size == I2C_SMBUS_BYTE ? "R; " : "W %02X R; ", call->command);
        return;
    }
    note("W %02X", call->command);
    if (call->size == I2C_SMBUS_BYTE_DATA)
        note(" %02X", call->data->byte);
    else if (call->size == I2C_SMBUS_WORD_DATA)
        note(" %02X %02X", call->data->word & 0xFF, call->data->word >> 8);
    else if (call->size != I2C_SMBUS_BYTE)
        note(" and %u bytes", call->data->block[0]);
    note("; ");
}

/* Each transfer is "(bytes sent, r and the length if it reads, +delay)". */
static void run_spi(const struct spi_ioc_transfer *transfers, size_t count)
{
    const uint8_t *reply = kernel.reply;
    for (const struct spi_ioc_transfer *transfer = transfers; count--; transfer++) {
        // NOLINTBEGIN(performance-no-int-to-ptr): spidev passes its buffers as integers
        const uint8_t *sent = (const uint8_t *)(uintptr_t)transfer->tx_buf;
        uint8_t *received = (uint8_t *)(uintptr_t)transfer->rx_buf;
        // NOLINTEND(performance-no-int-to-ptr)
        note("(");
        for (unsigned i = 0; sent && i < transfer->len; i++)
            note("%02X ", sent[i]);
        if (received) {
            note("r%u ", transfer->len);
            memcpy(received, reply, transfer->len);
            reply += transfer->len;
        }
        note("+%u)", transfer->delay_usecs);
    }
}

int ioctl(int fd, unsigned long request, ...)
{
    (void)fd;
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    bool is_spi_message = _IOC_TYPE(request) == SPI_IOC_MAGIC && _IOC_NR(request) == 0;
    if (kernel.failure && (request == I2C_SMBUS || is_spi_message)) {
        errno = kernel.failure;
        return -1;
    }
    if (request == I2C_FUNCS)
        *(unsigned long *)argument = kernel.functions;
    if (request == I2C_SLAVE)
        kernel.address = (unsigned)(uintptr_t)argument;
    if (request == I2C_SMBUS)
        run_smbus(argument);
    if (is_spi_message)
        run_spi(argument, _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer));
    return 0;
}

static int finish_real(void **state)
{
    segpanel_chip_close(chip);
    chip = NULL;
    return finish(state);
}

static void start_real(const char *model, struct segpanel_config wiring, unsigned long functions)
{
    finish_real(NULL);
    kernel = (struct kernel){.functions = functions};
    board = segpanel_board_new();
    config = wiring;
    config.model = segpanel_model_find(model);
    config.device = "/dev/null";
    assert_ok(segpanel_chip_open(board, &config, &chip, &error));
}

static void start_i2c(const char *model, unsigned long functions)
{
    start_real(model, (struct segpanel_config){0}, functions);
}

static void start_spi(const char *model, bool three_wire)
{
    start_real(model, (struct segpanel_config){.three_wire = three_wire}, 0);
}

static void an_i2c_write_of_one_byte_is_sent(void **state)
{
    (void)state;
    start_i2c("ht16k33", I2C_FUNC_I2C);
    assert_int_equal(kernel.address, 0x70);
    assert_ok(segpanel_chip_reset(chip, &error));
    assert_string_equal(kernel.calls, "W 21; W 00 and 16 bytes; W A0; W EF; W 81; ");
    start_i2c("tm1650", I2C_FUNC_I2C);
    assert_ok(segpanel_chip_set_digit(chip, 3, 0x66, &error));
    read_once();
    assert_string_equal(kernel.calls, "W 66; R; ");
}

static void an_adapter_that_lacks_a_transfer_is_named(void **state)
{
    (void)state;
    struct segpanel_key_event events[SEGPANEL_MAX_KEY_EVENTS];
    start_i2c("ht16k33", I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_WORD_DATA);
    assert_int_equal(segpanel_chip_reset(chip, &error), -ENOTSUP);
    assert_says("cannot transfer a single byte");
    assert_int_equal(segpanel_chip_read_keys(chip, events, &error), -ENOTSUP);
    assert_says("must be read in one block");
    assert_string_equal(kernel.calls, "");
}

static void each_i2c_error_has_its_own_remedy(void **state)
{
    (void)state;
    const struct {
        int failure, result;
        const char *cause, *remedy;
    } cases[] = {
        {ENXIO, -ENXIO, "no acknowledge from 0x30", "not swapped"},
        {EREMOTEIO, -ENXIO, "no acknowledge from 0x30", "not swapped"},
        {EIO, -EIO, "clock-stretch time-out", "slow the bus (dtparam=i2c_baudrate"},
        {ETIMEDOUT, -ETIMEDOUT, "timed out", "held low"},
        {EAGAIN, -EAGAIN, "lost arbitration", "another master"},
        {ENODEV, -ENODEV, "cannot reach 0x30", "plug its adapter back in"},
        {EBADMSG, -EBADMSG, "cannot reach 0x30", "dmesg"},
    };
    start_i2c("zlg72128", I2C_FUNC_I2C);
    for (size_t i = 0; i < LENGTH(cases); i++) {
        kernel.failure = cases[i].failure;
        assert_int_equal(segpanel_chip_set_digit(chip, 0, 1, &error), cases[i].result);
        assert_says(cases[i].cause);
        assert_says(cases[i].remedy);
        assert_int_equal(!strstr(error.message, "acknowledge"), cases[i].result != -ENXIO);
    }
}

static void spi_bytes_share_a_transfer_unless_a_pause_parts_them(void **state)
{
    (void)state;
    start_real("max7219", (struct segpanel_config){.chain = 2}, 0);
    assert_ok(segpanel_chip_set_digit(chip, 7, 0x06, &error));
    assert_string_equal(kernel.calls, "(00 00 08 30 +0)");
    start_real("max7219", (struct segpanel_config){.chain = 16}, 0);
    assert_ok(segpanel_chip_set_digit(chip, 0, 0x065B, &error));
    assert_string_equal(kernel.calls, "(00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 30 "
                                      "00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 6D +0)");
    start_spi("zlg7289", false);
    assert_ok(segpanel_chip_set_digit(chip, 1, 0x08, &error));
    assert_string_equal(kernel.calls, "(+60)(91 +60)(08 +60)");
}

static void an_spi_read_sends_ones_unless_the_line_turns_round(void **state)
{
    (void)state;
    start_spi("tm1638", false);
    read_once();
    assert_string_equal(kernel.calls, "(+1)(42 +4)(FF FF FF FF r4 +1)");
    start_spi("tm1638", true);
    read_once();
    assert_string_equal(kernel.calls, "(+1)(42 +4)(r4 +1)");
    kernel.reply[3] = 0x01; /* the last bit on the wire, which belongs to no key */
    assert_int_equal(segpanel_chip_probe(chip, &error), -EPROTO);
}

static void an_spi_error_has_a_remedy(void **state)
{
    (void)state;
    start_spi("max7219", false);
    kernel.failure = ESHUTDOWN;
    assert_int_equal(segpanel_chip_reset(chip, &error), -ESHUTDOWN);
    assert_says("load its driver again");
    kernel.failure = EINVAL;
    assert_int_equal(segpanel_chip_reset(chip, &error), -ENOTSUP);
    assert_says("use bus = gpio");
}

#define REAL_TEST(function) cmocka_unit_test_teardown(function, finish_real)

int main(void)
{
    const struct CMUnitTest tests[] = {
        REAL_TEST(an_i2c_write_of_one_byte_is_sent),
        REAL_TEST(an_adapter_that_lacks_a_transfer_is_named),
        REAL_TEST(each_i2c_error_has_its_own_remedy),
        REAL_TEST(spi_bytes_share_a_transfer_unless_a_pause_parts_them),
        REAL_TEST(an_spi_read_sends_ones_unless_the_line_turns_round),
        REAL_TEST(an_spi_error_has_a_remedy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
