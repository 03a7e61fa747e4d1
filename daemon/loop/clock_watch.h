/* Tells when the wall clock is set or stops being wrong, or the time zone is replaced. */
#pragma once

#include <stdbool.h>
#include <systemd/sd-event.h>

struct clock_watch;

struct clock_watch *clock_watch_new(sd_event *event, void (*changed)(void *context), void *context);
void clock_watch_free(struct clock_watch *watch);

/* Judges the clock at the start. `not_before` is a wall time that has passed, or 0. */
void clock_watch_judge(struct clock_watch *watch, int64_t not_before);
/* Whether it is known to be wrong. Once it has been set, it is believed. */
bool clock_watch_is_wrong(const struct clock_watch *watch);
