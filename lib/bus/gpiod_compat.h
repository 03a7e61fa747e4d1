/*
 * What libgpiod 1 and 2 do differently; gpiod1.c and gpiod2.c each implement it.
 * Failures are negative errno values.
 */
#pragma once

#include "backend.h"

#include <gpiod.h>

#define GPIO_CONSUMER "segpanel"

bool compat_chip_has_label(struct gpiod_chip *chip, const char *label);
unsigned compat_chip_line_count(struct gpiod_chip *chip);
/* Returns the offset. */
int compat_chip_find_line(struct gpiod_chip *chip, const char *name);
/* Stores who holds the line; leaves `name` as it is if that is not known. */
void compat_chip_consumer(struct gpiod_chip *chip, unsigned offset, char *name, size_t size);

struct line_claim;

/* The chip must outlive the claim. Returns NULL and sets errno on failure. */
struct line_claim *claim_new(struct gpiod_chip *chip, unsigned offset, enum gpio_mode mode);
void claim_free(struct line_claim *claim);
/* Turns the line round. */
int claim_reconfigure(struct line_claim *claim, enum gpio_mode mode);
int claim_set_level(struct line_claim *claim, bool high);
int claim_get_level(struct line_claim *claim);
int claim_edge_fd(struct line_claim *claim);
/* Reads up to EDGES_PER_READ edges without blocking, and returns how many. */
int claim_read_edges(struct line_claim *claim, struct gpio_edge edges[EDGES_PER_READ]);
