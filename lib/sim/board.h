/*
 * The simulated board. One lock guards it and everything on it: the entry points take it, and
 * every other function in this folder expects it held.
 */
#pragma once

#include "bus/backend.h"

#include <pthread.h>
#include <time.h>

#define SIM_NEVER INT64_MAX

/* Takes `item` out of the singly linked list that holds it. */
#define SIM_UNLINK(head, item, next)                                                               \
    do {                                                                                           \
        __typeof__(head) link_ = (head);                                                           \
        while (*link_ != (item))                                                                   \
            link_ = &(*link_)->next;                                                               \
        *link_ = (item)->next;                                                                     \
    } while (0)

struct sim_board {
    struct backend backend;
    pthread_mutex_t lock;
    pthread_cond_t unblocked;
    struct sim_chip *chips;
    struct sim_bus *buses;
    struct sim_line *lines;
    unsigned attachments;
    bool manual_clock;
    int64_t clock_us; /* the time if manual, otherwise its lead on CLOCK_MONOTONIC */
};

/* Returns NULL if the board is real. */
struct sim_board *sim_board_of(struct segpanel_board *board);
void sim_board_lock(struct sim_board *board);
void sim_board_unlock(struct sim_board *board);
struct sim_chip *sim_board_find(const struct sim_board *board, const char *name);

int64_t sim_monotonic_us(void);
struct timespec sim_timespec(int64_t us);
/* The clock that keys run on. */
int64_t sim_board_now(const struct sim_board *board);
void sim_board_set_clock(struct sim_board *board, bool manual, int64_t advance_us);

/* Waits out a chip's `timeout` fault, unlocked, and fails. The chip may be gone afterwards. */
int sim_board_block(struct sim_chip *chip, struct segpanel_error *error);
