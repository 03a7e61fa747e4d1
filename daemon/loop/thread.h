/* Threads for work that blocks, and the descriptors by which threads wake each other. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

pthread_t thread_start(const char *name, void *(*run)(void *context), void *context);
/* Returns false, and leaves the thread joinable, if it is still running after `timeout`. */
bool thread_join_within(pthread_t thread, int64_t timeout);
/*
 * Lets a blocked thread run on alone. From then on the process must end with _exit(), because
 * exit() would tear down OpenSSL under it. Both are for the main thread.
 */
void thread_abandon(pthread_t thread);
bool thread_was_abandoned(void);
struct timespec timespec_from_us(int64_t microseconds);

/* A descriptor that is readable from wakeup_send() until wakeup_clear(). */
int wakeup_open(void);
void wakeup_send(int wakeup_fd);
void wakeup_clear(int wakeup_fd);
