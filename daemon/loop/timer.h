/* A one-shot timer on the main loop. */
#pragma once

#include <stdint.h>
#include <systemd/sd-event.h>

struct timer;

struct timer *timer_new(sd_event *event, void (*expired)(void *context), void *context);
void timer_free(struct timer *timer);
/* Replaces the deadline, which is monotonic. NEVER stops the timer. */
void timer_set(struct timer *timer, int64_t deadline);
/* NEVER once it has expired. */
int64_t timer_deadline(const struct timer *timer);

/* Holds up the whole loop, so it is only for a stop or a reload. */
void timer_sleep_until(int64_t deadline);
