/* A physical bus: an I2C adapter, an SPI controller or a GPIO clock line, and its time. */
#pragma once

#include "state.h"

const char *sim_bus_name(const struct segpanel_config *config);
/* Finds or makes a bus. Returns NULL when out of memory. */
struct sim_bus *sim_bus_acquire(struct sim_board *board, enum segpanel_bus kind, const char *name);
void sim_bus_release(struct sim_bus *bus);
/* For ports: the same, taking the lock, and failing if the bus is disabled. */
int sim_bus_open(struct backend *backend, enum segpanel_bus kind, const char *name,
                 struct sim_bus **bus, struct segpanel_error *error);
void sim_bus_close(struct sim_bus *bus);

/* Fails as opening `device` would if the bus is disabled. */
int sim_bus_require_enabled(const struct sim_bus *bus, const char *device,
                            struct segpanel_error *error);

int64_t sim_bus_now(const struct sim_bus *bus);
/* Returns when the time began. A paced bus unlocks meanwhile, so chips may come and go. */
int64_t sim_bus_spend(struct sim_bus *bus, int64_t duration_us);
/* Moves the bus's clock on at once, paced or not. */
void sim_bus_skip(struct sim_bus *bus, int64_t duration_us);
int64_t sim_bits_us(size_t bits, uint32_t hz);
