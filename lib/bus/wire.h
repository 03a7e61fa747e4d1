/* One chip's connection: its port, its select and reset lines, and the rests that it needs. */
#pragma once

#include "bitbang.h"
#include "trace.h"

#define WIRE_MAX_FRAME 32 /* bytes under one chip select; a longer frame gives -EMSGSIZE */
#define WIRE_MAX_COMMANDS 6

struct wire_rules {
    uint16_t select_pause_us;     /* after select, before deselect and after it */
    uint16_t byte_pause_us;       /* between two bytes */
    uint16_t reply_pause_us;      /* between a command and its reply */
    bool lsb_first;               /* few controllers can do that, so the bits are reversed here */
    struct bitbang_rules bitbang; /* an SPI controller always gets mode 0 */
    bool two_wire, allows_quick_reads; /* set when the chip is opened */

    unsigned nack_retries; /* for a chip that ignores its address while it is busy */
    /* For an I2C chip that takes a command in place of the address byte: those in use. */
    uint8_t i2c_commands[WIRE_MAX_COMMANDS];
    uint32_t reset_rest_us;
};

struct wire {
    struct wire_rules rules;
    struct bus_clock *clock;
    /* One of these five is open, unless the driver opens its own lines or device. */
    struct i2c_port *i2c;
    struct i2c_port *command_ports[WIRE_MAX_COMMANDS];
    struct spi_port *spi;
    struct bitbang *bitbang;
    struct two_wire *two_wire;

    struct gpio_line *cs, *reset;
    uint32_t write_delay_us;
    int64_t ready_at_us;
    struct trace trace;
};

/* `config` is resolved. Call wire_close() even if this fails. */
int wire_open(struct wire *wire, struct segpanel_board *board, const struct segpanel_config *config,
              const struct wire_rules *rules, struct segpanel_error *error);
void wire_close(struct wire *wire);

int64_t wire_now_us(const struct wire *wire);
/* Holds the next access back for at least this long. */
void wire_rest(struct wire *wire, uint32_t duration_us);
/* For two writes that must not be parted, whatever write_delay says. */
void wire_skip_rest(struct wire *wire);
uint32_t wire_rest_left_us(const struct wire *wire);

int wire_pulse_reset(struct wire *wire, struct segpanel_error *error);

int wire_i2c_write(struct wire *wire, uint8_t reg, const uint8_t *bytes, size_t count,
                   struct segpanel_error *error);
int wire_i2c_read(struct wire *wire, uint8_t reg, uint8_t *bytes, size_t count,
                  struct segpanel_error *error);

/* `command` is one of the rules' i2c_commands. It reads `*byte` if it is odd, else sends it. */
int wire_i2c_command(struct wire *wire, uint8_t command, uint8_t *byte,
                     struct segpanel_error *error);

/* Each is one frame, under a chip select or between a start and a stop. */
int wire_serial_write(struct wire *wire, const uint8_t *bytes, size_t count,
                      struct segpanel_error *error);
int wire_serial_reset(struct wire *wire, uint8_t command, struct segpanel_error *error);
int wire_serial_read(struct wire *wire, uint8_t command, uint8_t *bytes, size_t count,
                     struct segpanel_error *error);
/*
 * A read that costs less where it is bit-banged, because it waits only for `wanted_bits` of each
 * byte. The other bits may then be given as 0.
 */
int wire_serial_read_quickly(struct wire *wire, uint8_t command, uint8_t *bytes, size_t count,
                             uint8_t wanted_bits, struct segpanel_error *error);
