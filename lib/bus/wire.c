#include "wire.h"

#include "bits.h"
#include "errors.h"
#include "two_wire.h"

#define RESET_PULSE_US 10000
#define NACK_RETRY_US 5000
#define READ_END_PAUSE_US 20

/*
 * Some controllers, a Raspberry Pi 5's among them, move the clock to a mode's resting level only
 * once the chip is selected. In mode 3 that is a rising edge, which the chip would take for a bit.
 */
static int open_spi(struct wire *wire, struct backend *backend,
                    const struct segpanel_config *config, struct segpanel_error *error)
{
    struct spi_settings settings = {
        .mode = 0,
        .speed_hz = config->speed_hz,
        .three_wire = config->three_wire,
    };
    return backend->open_spi(backend, config->device, &settings, &wire->spi, error);
}

static int open_i2c(struct wire *wire, struct backend *backend,
                    const struct segpanel_config *config, struct segpanel_error *error)
{
    const uint8_t *commands = wire->rules.i2c_commands;
    if (!commands[0])
        return backend->open_i2c(backend, config->device, config->address, &wire->i2c, error);
    int result = 0;
    for (unsigned i = 0; i < WIRE_MAX_COMMANDS && commands[i] && result >= 0; i++)
        result = backend->open_i2c(backend, config->device, commands[i] >> 1,
                                   &wire->command_ports[i], error);
    return result;
}

int wire_open(struct wire *wire, struct segpanel_board *board, const struct segpanel_config *config,
              const struct wire_rules *rules, struct segpanel_error *error)
{
    struct backend *backend = board_backend(board);
    *wire = (struct wire){.rules = *rules};
    if (config->write_delay_us != SEGPANEL_NO_WRITE_DELAY)
        wire->write_delay_us = config->write_delay_us;

    int result = backend->open_clock(backend, config, &wire->clock, error);
    /* Deselect first: claiming the clock line may move it. */
    if (result >= 0 && config->cs)
        result = backend->open_gpio(backend, config->cs, GPIO_OUTPUT_HIGH, &wire->cs, error);
    if (result >= 0 && config->reset)
        result = backend->open_gpio(backend, config->reset, GPIO_OUTPUT_HIGH, &wire->reset, error);
    if (result < 0 || config->bus == SEGPANEL_BUS_LINES || config->bus == SEGPANEL_BUS_INPUT)
        return result;
    if (config->bus == SEGPANEL_BUS_I2C)
        return open_i2c(wire, backend, config, error);
    if (config->bus == SEGPANEL_BUS_SPI)
        return open_spi(wire, backend, config, error);
    if (rules->two_wire)
        return two_wire_open(backend, config, wire->clock, &wire->two_wire, error);
    return bitbang_open(board, config, rules->bitbang, wire->clock, wire->cs, &wire->bitbang,
                        error);
}

void wire_close(struct wire *wire)
{
    bitbang_close(wire->bitbang);
    two_wire_close(wire->two_wire);
    for (unsigned i = 0; i < WIRE_MAX_COMMANDS && wire->command_ports[i]; i++)
        wire->command_ports[i]->close(wire->command_ports[i]);
    if (wire->spi)
        wire->spi->close(wire->spi);
    if (wire->i2c)
        wire->i2c->close(wire->i2c);
    if (wire->reset)
        wire->reset->close(wire->reset);
    if (wire->cs)
        wire->cs->close(wire->cs);
    if (wire->clock)
        wire->clock->close(wire->clock);
}

int64_t wire_now_us(const struct wire *wire)
{
    return wire->clock->now_us(wire->clock);
}

void wire_rest(struct wire *wire, uint32_t duration_us)
{
    if (!duration_us)
        return;
    int64_t ready_at = wire_now_us(wire) + duration_us;
    if (ready_at > wire->ready_at_us)
        wire->ready_at_us = ready_at;
}

void wire_skip_rest(struct wire *wire)
{
    wire->ready_at_us = 0;
}

static uint32_t until_ready_us(const struct wire *wire)
{
    int64_t left = wire->ready_at_us ? wire->ready_at_us - wire_now_us(wire) : 0;
    return left > 0 ? (uint32_t)left : 0;
}

uint32_t wire_rest_left_us(const struct wire *wire)
{
    return wire->clock->sleeps_take_time(wire->clock) ? until_ready_us(wire) : 0;
}

static void finish_rest(struct wire *wire)
{
    uint32_t left = until_ready_us(wire);
    if (left)
        wire->clock->sleep_us(wire->clock, left);
    wire->ready_at_us = 0;
}

int wire_pulse_reset(struct wire *wire, struct segpanel_error *error)
{
    int result = wire->reset->set(wire->reset, GPIO_OUTPUT_LOW, error);
    if (result < 0)
        return result;
    wire->clock->sleep_us(wire->clock, RESET_PULSE_US);
    result = wire->reset->set(wire->reset, GPIO_OUTPUT_HIGH, error);
    wire_rest(wire, wire->rules.reset_rest_us);
    return result;
}

static bool should_retry(struct wire *wire, int result, unsigned retries_made)
{
    if ((result != -ENXIO && result != -EIO) || retries_made >= wire->rules.nack_retries)
        return false;
    wire_rest(wire, NACK_RETRY_US);
    return true;
}

int wire_i2c_write(struct wire *wire, uint8_t reg, const uint8_t *bytes, size_t count,
                   struct segpanel_error *error)
{
    for (unsigned retries = 0;; retries++) {
        finish_rest(wire);
        int result = wire->i2c->write(wire->i2c, reg, bytes, count, error);
        if (result >= 0)
            wire_rest(wire, wire->write_delay_us);
        trace_report(&wire->trace, (struct traced_transfer){TRACE_I2C, reg, bytes, count, false},
                     result);
        if (!should_retry(wire, result, retries))
            return result;
    }
}

int wire_i2c_read(struct wire *wire, uint8_t reg, uint8_t *bytes, size_t count,
                  struct segpanel_error *error)
{
    for (unsigned retries = 0;; retries++) {
        finish_rest(wire);
        int result = wire->i2c->read(wire->i2c, reg, bytes, count, error);
        trace_report(&wire->trace, (struct traced_transfer){TRACE_I2C, reg, bytes, count, true},
                     result);
        if (!should_retry(wire, result, retries))
            return result;
    }
}

int wire_i2c_command(struct wire *wire, uint8_t command, uint8_t *byte,
                     struct segpanel_error *error)
{
    unsigned index = 0;
    while (index + 1 < WIRE_MAX_COMMANDS && wire->rules.i2c_commands[index] != command)
        index++;
    struct i2c_port *port = wire->command_ports[index];
    bool is_read = command & 1;
    finish_rest(wire);
    int result =
        is_read ? port->receive(port, byte, error) : port->write(port, *byte, NULL, 0, error);
    if (result >= 0 && !is_read)
        wire_rest(wire, wire->write_delay_us);
    return trace_report(&wire->trace,
                        (struct traced_transfer){TRACE_FRAME, command, byte, 1, is_read}, result);
}

static int transfer_under_gpio_select(struct wire *wire, struct spi_step *steps, size_t count,
                                      struct segpanel_error *error)
{
    /*
     * Another chip may have left the clock at rest in its own mode. An empty frame moves it now;
     * once this chip is selected, that edge would count as a bit.
     */
    struct spi_step settle = {.action = SPI_PAUSE, .delay_after_us = 1};
    int result = wire->spi->transfer(wire->spi, &settle, 1, error);
    if (result < 0)
        return result;
    result = wire->cs->set(wire->cs, GPIO_OUTPUT_LOW, error);
    if (result >= 0)
        result = wire->spi->transfer(wire->spi, steps, count, error);
    int deselected = wire->cs->set(wire->cs, GPIO_OUTPUT_HIGH, result < 0 ? NULL : error);
    return result < 0 ? result : deselected;
}

/* Bytes to send, and then a reply to read. */
struct serial_frame {
    const uint8_t *sent;
    size_t sent_count;
    uint8_t *reply;
    size_t reply_count;
    uint8_t skipped_bits;
    uint32_t rest_us; /* that the chip needs afterwards */
};

static uint8_t in_wire_order(const struct wire *wire, uint8_t byte)
{
    return wire->rules.lsb_first ? reverse_bits(byte) : byte;
}

/* Returns how many steps it stored. The reply's are the last. */
static size_t plan_steps(const struct wire *wire, const struct serial_frame *frame,
                         uint16_t select_pause_us, struct spi_step *steps)
{
    const struct wire_rules *rules = &wire->rules;
    size_t count = 0;
    if (select_pause_us)
        steps[count++] = (struct spi_step){SPI_PAUSE, 0, select_pause_us};
    for (size_t i = 0; i < frame->sent_count; i++) {
        uint16_t pause_us =
            i + 1 < frame->sent_count ? rules->byte_pause_us : rules->reply_pause_us;
        steps[count++] =
            (struct spi_step){SPI_WRITE, in_wire_order(wire, frame->sent[i]), pause_us};
    }
    for (size_t i = 0; i < frame->reply_count; i++)
        steps[count++] = (struct spi_step){SPI_READ, 0, rules->byte_pause_us};
    steps[count - 1].delay_after_us = select_pause_us;
    return count;
}

static int run_selected(struct wire *wire, const struct serial_frame *frame,
                        struct segpanel_error *error)
{
    /* A controller keeps the nanoseconds around its own select. A GPIO select is left to us. */
    uint16_t pause_us = wire->rules.select_pause_us;
    if (wire->cs && !pause_us)
        pause_us = 1;
    struct spi_step steps[1 + WIRE_MAX_FRAME];
    size_t count = plan_steps(wire, frame, pause_us, steps);
    /* A keypad is read often, and the chip has nothing to act on afterwards: do not spin long. */
    bool ends_early = wire->bitbang && frame->reply_count && pause_us > READ_END_PAUSE_US;
    if (ends_early)
        steps[count - 1].delay_after_us = READ_END_PAUSE_US;
    int result;
    if (wire->bitbang)
        result = bitbang_transfer(wire->bitbang, steps, count,
                                  in_wire_order(wire, frame->skipped_bits), frame->rest_us, error);
    else if (wire->cs)
        result = transfer_under_gpio_select(wire, steps, count, error);
    else
        result = wire->spi->transfer(wire->spi, steps, count, error);
    if (ends_early)
        wire_rest(wire, pause_us);
    else if (pause_us)
        wire->clock->sleep_us(wire->clock, pause_us);
    for (size_t i = 0; i < frame->reply_count; i++)
        frame->reply[i] = in_wire_order(wire, steps[count - frame->reply_count + i].byte);
    return result;
}

static int run_frame(struct wire *wire, const struct serial_frame *frame,
                     struct segpanel_error *error)
{
    size_t length = frame->sent_count + frame->reply_count;
    if (!frame->sent_count || length > WIRE_MAX_FRAME)
        return error_set(error, -EMSGSIZE, "a frame has 1 to %d bytes, not %zu", WIRE_MAX_FRAME,
                         length);
    finish_rest(wire);
    int result = wire->two_wire ? two_wire_transfer(wire->two_wire, frame->sent, frame->sent_count,
                                                    frame->reply, frame->reply_count, error)
                                : run_selected(wire, frame, error);
    wire_rest(wire, frame->rest_us);
    struct traced_transfer traced = {
        .form = TRACE_FRAME,
        .command = frame->sent[0],
        .bytes = frame->reply_count ? frame->reply : &frame->sent[1],
        .count = length - 1,
        .is_read = frame->reply_count,
    };
    return trace_report(&wire->trace, traced, result);
}

int wire_serial_write(struct wire *wire, const uint8_t *bytes, size_t count,
                      struct segpanel_error *error)
{
    struct serial_frame frame = {
        .sent = bytes, .sent_count = count, .rest_us = wire->write_delay_us};
    return run_frame(wire, &frame, error);
}

int wire_serial_reset(struct wire *wire, uint8_t command, struct segpanel_error *error)
{
    struct serial_frame frame = {
        .sent = &command, .sent_count = 1, .rest_us = wire->rules.reset_rest_us};
    int result = run_frame(wire, &frame, error);
    wire_rest(wire, wire->write_delay_us);
    return result;
}

int wire_serial_read(struct wire *wire, uint8_t command, uint8_t *bytes, size_t count,
                     struct segpanel_error *error)
{
    return wire_serial_read_quickly(wire, command, bytes, count, 0xFF, error);
}

int wire_serial_read_quickly(struct wire *wire, uint8_t command, uint8_t *bytes, size_t count,
                             uint8_t wanted_bits, struct segpanel_error *error)
{
    uint8_t skipped_bits = wire->rules.allows_quick_reads ? (uint8_t)~wanted_bits : 0;
    return run_frame(wire, &(struct serial_frame){&command, 1, bytes, count, skipped_bits, 0},
                     error);
}
