/* The TM1637's bus: open-drain clk and data, with a start, an acknowledge and a stop, LSB first. */
#pragma once

#include "backend.h"

struct two_wire;

/* It borrows the clock. */
int two_wire_open(struct backend *backend, const struct segpanel_config *config,
                  struct bus_clock *clock, struct two_wire **bus, struct segpanel_error *error);
void two_wire_close(struct two_wire *bus);

/* Sends `sent_count` bytes and then reads `reply_count`, between one start and one stop. */
int two_wire_transfer(struct two_wire *bus, const uint8_t *sent, size_t sent_count, uint8_t *reply,
                      size_t reply_count, struct segpanel_error *error);
