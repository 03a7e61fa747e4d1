/*
 * Looks after one chip on its bus's thread: writes frames, refreshes, reads keys and recovers.
 *
 * The display:
 *
 *   start
 *     v       opens            resets             all is written
 *   CLOSED ---------> RESETTING -------> WRITING -----------------> IDLE
 *     ^                 ^                 ^   ^---------------------- |
 *     |                 |                 |    a new frame, or a refresh
 *     |            a reset command,       |
 *     |            from any state         | it is time to try again
 *     |                                   |
 *     +------------------------------- WAITING <---- any step above fails
 *       it has failed for longer than `refresh`
 *
 *   CLOSED is !handle, RESETTING is needs_reset, WRITING is `writing`, and WAITING is
 *   writes.failures. After the first time, CLOSED goes straight to WRITING unless there is a reset
 *   pin. A new frame goes before the rest of a refresh, and is reported as soon as it is written.
 *   Keys are read while IDLE, and between writes while WRITING.
 *
 * Its health:
 *
 *   UNKNOWN --- a whole frame is written ---> ONLINE
 *      |                                       |  ^
 *      |   three failed writes in a row, or    |  |  a whole frame is written, after three
 *      |   three failed reads, or one timeout  v  |  good reads if reads had failed
 *      +------------------------------------> OFFLINE
 *
 * Its KEY_INT line:
 *
 *   UNTESTED --- it signals a press ---> WORKING
 *      |                                  |  ^
 *      |   a press comes with no edge     v  |  it signals a press
 *      +-------------------------------> SILENT    (the keys are polled from then on)
 *
 *   While UNTESTED, the read at each refresh finds a press that the chip has kept. If it keeps
 *   none of the keys in use, they are polled slowly instead.
 *
 * Buttons, encoders, input devices and outputs have nothing that could lose its memory, so they are
 * refreshed only after a fault. Their keys are read when their own descriptor says so.
 */
#pragma once

#include "hardware/fault_counter.h"
#include "hardware/key_int.h"
#include "hardware/key_keeper.h"
#include "hardware/trace.h"
#include "hardware/worker_queue.h"

enum key_int_state {
    KEY_INT_UNTESTED,
    KEY_INT_WORKING,
    KEY_INT_SILENT,
};

/*
 * `mailbox` is shared with the main thread: see worker_queue.h. Everything else belongs to the
 * bus's thread while that runs, and to the main thread while it is paused.
 */
struct chip_runner {
    struct mailbox mailbox;
    struct worker_queue *queue;
    struct segpanel_board *board;
    struct key_int *key_int; /* or NULL */
    int64_t key_max_age;
    struct chip_trace trace;
    struct segpanel_chip *handle; /* NULL until the device opens */
    struct key_keeper *keeper;    /* has the handle while the thread is paused; or NULL */
    bool awaits_device;           /* it is absent, and its descriptor will tell when it comes */

    struct frame_request request; /* the one being written */
    unsigned later_frames_taken;  /* each in turn replaces its `frame`, under the same number */
    struct chip_status status;
    bool writing, needs_reset;
    bool keys_went_last;  /* so a write has the next turn */
    bool reset_for_reads; /* a reset has been tried on the present fault in reading */
    int64_t turn_began, refresh_due, keys_due;
    int64_t keys_unread_since; /* since when the keys could not be read, or NEVER */
    struct fault_counter writes, reads;

    enum key_int_state key_int_state;
    bool uses_kept_key;      /* a panel has a key whose press the chip keeps until it is read */
    bool has_unjudged_press; /* KEY_INT has not been high since that press was read */
    bool key_int_was_silent, key_int_is_stuck;
    unsigned key_int_changes; /* as counted before the last read */
    unsigned key_int_signals; /* as counted after the last read that left nothing to do */
};

struct chip_runner *chip_runner_new(struct worker_queue *queue, struct segpanel_board *board);
void chip_runner_free(struct chip_runner *runner);
/* Gives it its chip: first, and then for each reloaded layout in which that is wired as before. */
void chip_runner_bind(struct chip_runner *runner, const struct layout *layout,
                      const struct chip_layout *chip, struct key_int *key_int);

/* Makes at most one access, so that the bus's chips take turns. Returns when to call again. */
int64_t chip_runner_work(struct chip_runner *runner);
/* What to wait on for its keys, or -1; and what to call when that is readable. */
int chip_runner_key_fd(const struct chip_runner *runner);
void chip_runner_notice_edge(struct chip_runner *runner);

/* The bus's thread calls these last and first, so that no edge is lost between two of its runs. */
void chip_runner_pause(struct chip_runner *runner);
void chip_runner_resume(struct chip_runner *runner);
