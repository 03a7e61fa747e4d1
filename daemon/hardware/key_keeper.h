/*
 * Reads a chip's keys on a thread of its own while the bus threads are paused. A chip keeps a press
 * by itself, but under libgpiod 1 the kernel keeps only 16 edges of a line: two clicks of a knob.
 */
#pragma once

#include "hardware/worker_queue.h"

struct key_keeper;

/* The chip has a key descriptor, and is the keeper's alone until key_keeper_finish(). */
struct key_keeper *key_keeper_start(struct segpanel_chip *handle);
/* Frees the keeper, and posts what it has read as keys of `chip`, unless that is NULL. */
void key_keeper_finish(struct key_keeper *keeper, struct worker_queue *queue,
                       const struct chip_layout *chip);
