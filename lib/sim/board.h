/*
 * The simulated board. One lock guards it and everything on it: the entry points take it, and
 * every other function in this folder expects it held.
 */
#pragma once

#include "state.h"

#include <time.h>

/* Takes `item` out of the singly linked list that holds it. */
#define SIM_UNLINK(head, item, next)                                                               \
    do {                                                                                           \
        __typeof__(head) link_ = (head);                                                           \
        while (*link_ != (item))                                                                   \
            link_ = &(*link_)->next;                                                               \
        *link_ = (item)->next;                                                                     \
    } while (0)

void sim_board_lock(struct sim_board *board);
void sim_board_unlock(struct sim_board *board);
struct sim_chip *sim_board_find(const struct sim_board *board, const char *name);

int64_t sim_monotonic_us(void);
struct timespec sim_timespec(int64_t us);
/* The clock that keys run on. */
int64_t sim_board_now(const struct sim_board *board);

/* Waits out a chip's `timeout` fault, unlocked, and fails. The chip may be gone afterwards. */
int sim_board_block(struct sim_chip *chip, struct segpanel_error *error);
