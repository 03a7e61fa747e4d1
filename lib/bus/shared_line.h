/* The clock and data lines of bit-banged buses, which the kernel lets us claim only once. */
#pragma once

#include "backend.h"

#include <pthread.h>

struct shared_line;

/* Any thread may open or close a line, under `lock`. Only its bus's thread sets or reads it. */
struct shared_lines {
    pthread_mutex_t lock;
    struct shared_line *first;
};

struct shared_lines *board_shared_lines(struct segpanel_board *board);

/* A line is shared only if it is opened in the same `mode`, so one chip's clock is not another's
 * data. */
int shared_line_open(struct segpanel_board *board, const char *name, enum gpio_mode mode,
                     struct shared_line **line, struct segpanel_error *error);
void shared_line_close(struct shared_line *line);
/* Costs no system call if the line is already so. */
int shared_line_set(struct shared_line *line, enum gpio_mode mode, struct segpanel_error *error);
int shared_line_get(struct shared_line *line, struct segpanel_error *error);
