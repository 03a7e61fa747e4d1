#include "identify/session.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "loop/must.h"

/* An HT16K33 needs 30 ms between two reads of its keys. */
#define POLL_MS 30

/* The first probe that names a shared line owns it. */
static struct probe *key_line_owner(const struct identify_session *session, const char *name)
{
    struct probe *owner = session->probes;
    while (!same_text(owner->layout->config.key_int, name))
        owner++;
    return owner;
}

static int open_probe(struct identify_session *session, const struct layout *whole,
                      struct segpanel_board *board, struct segpanel_error *error)
{
    struct probe *probe = &session->probes[session->probe_count++];
    const struct chip_layout *layout = probe->layout = &whole->chips[session->probe_count - 1];
    probe->is_one_of_several = whole->chip_count > 1;
    probe->panel = whole->panel_count == 1 ? whole->panels : NULL;
    probe->trace = trace_describe(whole, layout);
    probe->tried = *layout;
    if (probe_is_matrix(probe)) {
        probe->tried.digit_count = probe->tried.config.chain = SEGPANEL_MAX_MODULES;
        probe->tried.config.chain_reversed = false;
    }
    int result = segpanel_chip_open(board, &probe->tried.config, &probe->chip, error);
    if (result < 0)
        return result;
    trace_transfers(probe->chip, &probe->trace);
    if (!layout->config.key_int)
        return 0;
    probe->key_line = key_line_owner(session, layout->config.key_int)->key_line;
    if (probe->key_line)
        return 0;
    return segpanel_key_line_open(board, layout->config.key_int, &probe->key_line, error);
}

static int catch_stop_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    int fd = signalfd(-1, &signals, SFD_CLOEXEC);
    return must(fd < 0 ? -errno : fd, "wait for signals");
}

/* Returns whether any of them answers. */
static bool paint_chips(struct identify_session *session)
{
    bool answers = false;
    for (unsigned i = 0; i < session->probe_count; i++) {
        probe_paint(&session->probes[i]);
        answers |= !session->probes[i].writes_fail;
    }
    return answers;
}

bool session_open(struct identify_session *session, const struct layout *layout,
                  struct segpanel_board *board)
{
    *session = (struct identify_session){
        .probes = xcalloc(layout->chip_count, sizeof *session->probes),
        .signal_fd = catch_stop_signals(),
        .answer = xstrdup(""),
    };
    for (unsigned i = 0; i < layout->chip_count; i++) {
        struct segpanel_error error;
        if (open_probe(session, layout, board, &error) < 0) {
            log_error("chip %s: %s", layout->chips[i].name, error.message);
            return false;
        }
    }
    if (paint_chips(session))
        return true;
    log_error("no chip answers: segpaneld --doctor looks for the cause");
    return false;
}

void session_close(struct identify_session *session)
{
    for (unsigned i = 0; i < session->probe_count; i++) {
        struct probe *probe = &session->probes[i];
        if (probe->is_reset) {
            probe_show_nothing(probe);
            struct segpanel_wide_frame dark = probe_frame(probe);
            segpanel_chip_show_wide(probe->chip, &dark, NULL);
        }
        segpanel_chip_close(probe->chip);
        const char *key_int = probe->layout->config.key_int;
        if (key_int && key_line_owner(session, key_int) == probe)
            segpanel_key_line_close(probe->key_line);
    }
    free(session->probes);
    free(session->answer);
    close(session->signal_fd);
}

static void serve_chips(struct identify_session *session)
{
    paint_chips(session);
    for (unsigned i = 0; session->key_stream && i < session->probe_count; i++)
        probe_read_keys(&session->probes[i], session->key_stream);
}

/* Returns whether `fd`, which may be -1, became readable. */
static bool pause_briefly(struct identify_session *session, int fd)
{
    struct pollfd watched[] = {{session->signal_fd, POLLIN, 0}, {fd, POLLIN, 0}};
    poll(watched, ARRAY_LENGTH(watched), POLL_MS);
    session->stopped = watched[0].revents;
    return watched[1].revents && !session->stopped;
}

void session_show_nothing(struct identify_session *session)
{
    for (unsigned i = 0; i < session->probe_count; i++)
        probe_show_nothing(&session->probes[i]);
}

void session_wait(struct identify_session *session, int64_t duration)
{
    int64_t start = monotonic_now();
    while (!session->stopped && monotonic_now() - start < duration) {
        serve_chips(session);
        pause_briefly(session, -1);
    }
}

char *session_ask(struct identify_session *session, const char *format, ...)
{
    *session->answer = '\0';
    if (session->stopped)
        return session->answer;
    paint_chips(session);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    while (!pause_briefly(session, STDIN_FILENO) && !session->stopped)
        serve_chips(session);
    char line[4096]; /* the most that a terminal hands over */
    ssize_t length = session->stopped ? 0 : read(STDIN_FILENO, line, sizeof line);
    session->stopped = length <= 0;
    if (session->stopped) {
        fputc('\n', stderr); /* so that what follows does not land inside the question */
        return session->answer;
    }
    free(session->answer);
    return session->answer = trimmed(line, length);
}
