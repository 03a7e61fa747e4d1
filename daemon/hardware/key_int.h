/*
 * A KEY_INT line, which chips on several buses may share. Any bus thread may read it. The one that
 * sees the level change counts the change and wakes the others, so a slow bus delays no other.
 */
#pragma once

#include <segpanel.h>

struct key_int;

struct key_int_sample {
    bool low;
    bool stuck;       /* it has been low for longer than `stuck_after` */
    unsigned signals; /* how many readings so far found an edge waiting */
};

/* The warning about a stuck line, which takes its name. */
#define KEY_INT_STUCK_FORMAT                                                                       \
    "key_int %s stays low: a key is held, or the line is stuck or lacks a pull-up; polling the "   \
    "keys meanwhile"

struct key_int *key_int_new(struct segpanel_board *board, const char *name);
void key_int_free(struct key_int *line);
/* Before the threads start: wake this descriptor on each change. */
void key_int_add_waiter(struct key_int *line, int wakeup_fd);

/* Reads the level, opening the line if need be. It warns once if low for `stuck_after`. */
int key_int_read(struct key_int *line, int64_t stuck_after, struct key_int_sample *sample,
                 struct segpanel_error *error);
/* How many changes have been seen, without reading. */
unsigned key_int_changes(const struct key_int *line);
/* What to wait on; -1 while the line is not open. */
int key_int_fd(const struct key_int *line);
