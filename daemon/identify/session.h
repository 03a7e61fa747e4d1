/* Every chip of the board, kept painted while --identify waits for the time or for an answer. */
#pragma once

#include "identify/probe.h"

struct identify_session {
    struct probe *probes;
    unsigned probe_count;
    int signal_fd;
    char *answer;
    FILE *key_stream; /* where pressed keys are printed; while NULL, they are not read */
    bool stopped;     /* by a signal or the end of input; every wait then returns at once */
};

/* Logs why it failed, as it does if no chip answers. Call session_close() either way. */
bool session_open(struct identify_session *session, const struct layout *layout,
                  struct segpanel_board *board);
/* Leaves the displays dark. */
void session_close(struct identify_session *session);

void session_show_nothing(struct identify_session *session);
void session_wait(struct identify_session *session, int64_t duration);
/* Prompts, and returns the answer trimmed, which lasts until the next call. Empty if stopped. */
char *session_ask(struct identify_session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
