/* Every chip, each physical bus behind its own thread. Call all of this from the main thread. */
#pragma once

#include <systemd/sd-event.h>

#include "base/cause.h"
#include "panel/view.h"

struct hardware;

enum health {
    HEALTH_UNKNOWN,
    HEALTH_ONLINE,
    HEALTH_OFFLINE,
};

#define CHIP_PROBLEM_SIZE 512

/* Frames are numbered from 1 for each chip. */
struct chip_status {
    uint64_t shown; /* the newest frame that the bus took */
    bool failing;   /* writes fail, so nobody should wait for a frame */
    enum health health;
    /* Why it is offline or impaired, in the log's words and with the remedy; else empty. */
    char problem[CHIP_PROBLEM_SIZE];
};

/* Frames that follow one that is shown, each at its time, until another is shown. */
struct later_frames {
    unsigned count;
    int64_t first_at, period;
    struct segpanel_wide_frame frames[MAX_STEPS_AHEAD];
};

struct queued_key {
    const struct chip_layout *chip;
    struct segpanel_key_event event;
    int64_t read_at;
};

struct hardware_handlers {
    void (*key)(void *context, const struct queued_key *key);
    void (*status)(void *context, const struct chip_layout *chip, bool went_offline);
};

struct hardware_counters {
    uint64_t bus_errors, dropped_keys;
};

/* Starts paused, with no chips. The board must outlive it. */
struct hardware *hardware_new(sd_event *event, struct segpanel_board *board, bool simulated,
                              const struct hardware_handlers *handlers, void *context);
/* Only while paused. */
void hardware_free(struct hardware *hardware);

/*
 * Ends the threads, once each chip that works has taken its newest frame, and delivers their last
 * keys. Outputs are turned off. Fails, and runs on, if a bus stays blocked.
 */
int hardware_pause_for_stop(struct hardware *hardware, int64_t timeout, struct cause *cause);
/* The same for a reload: only the chips that `next` drops or rewires are written: dark. */
int hardware_pause_for_reload(struct hardware *hardware, const struct layout *next, int64_t timeout,
                              struct cause *cause);
/* Only while paused. A chip that is wired as before stays open and lit. */
void hardware_configure(struct hardware *hardware, const struct layout *layout);
void hardware_resume(struct hardware *hardware);

/* Tells the handlers all that the buses have reported so far, without waiting for the loop. */
void hardware_deliver(struct hardware *hardware);

/* Replaces the wanted frame, and returns its number. `following` may be NULL. */
uint64_t hardware_show(struct hardware *hardware, const struct chip_layout *chip,
                       const struct segpanel_wide_frame *frame,
                       const struct later_frames *following);
/* Resets the chip, which counts as a new frame. */
void hardware_reset(struct hardware *hardware, const struct chip_layout *chip);
/* As last told to the `status` handler. */
const struct chip_status *hardware_status(const struct hardware *hardware,
                                          const struct chip_layout *chip);

/* Returns a bus that has been in one access for longer than `duration`, or NULL. */
const char *hardware_blocked_bus(struct hardware *hardware, int64_t duration);
struct hardware_counters hardware_counters(struct hardware *hardware);
