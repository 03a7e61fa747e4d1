#include "node/simulation.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/spelling.h"
#include "loop/must.h"
#include "loop/timer.h"
#include "mqtt/client.h"

#define MAX_LINE 256
#define HOLD_TIME (2 * SECOND)

struct simulation {
    struct segpanel_board *board;
    /* When each hold ends, by "CHIP key KEY": a reload may rename the key, or remove its panel. */
    json_t *holds;
    struct timer *timer;
};

static int move_key(const struct simulation *simulation, const char *key, const char *move,
                    struct cause *cause)
{
    struct segpanel_error error;
    char *command = xasprintf("%s %s", key, move);
    int result = segpanel_sim_command(simulation->board, command, NULL, &error);
    free(command);
    return result < 0 ? refuse(cause, "%s", error.message) : 0;
}

static void end_due_holds(void *context)
{
    struct simulation *simulation = context;
    int64_t now = monotonic_now(), next = NEVER;
    struct cause ignored; /* a reload has removed the chip */
    const char *key;
    json_t *end;
    void *rest;
    json_object_foreach_safe(simulation->holds, rest, key, end) {
        if (now < json_integer_value(end)) {
            next = earlier(next, json_integer_value(end));
        } else {
            move_key(simulation, key, "up", &ignored);
            json_object_del(simulation->holds, key);
        }
    }
    timer_set(simulation->timer, next);
}

struct simulation *simulation_new(sd_event *event, struct segpanel_board *board)
{
    struct simulation *simulation = xcalloc(1, sizeof *simulation);
    *simulation = (struct simulation){board, allocated(json_object()),
                                      timer_new(event, end_due_holds, simulation)};
    return simulation;
}

void simulation_free(struct simulation *simulation)
{
    if (!simulation)
        return;
    timer_free(simulation->timer);
    json_decref(simulation->holds);
    free(simulation);
}

static int hold_key(struct simulation *simulation, const char *key, struct cause *cause)
{
    if (!json_object_get(simulation->holds, key) && move_key(simulation, key, "down", cause) < 0)
        return -EINVAL;
    int64_t end = monotonic_now() + HOLD_TIME;
    json_object_set_new(simulation->holds, key, json_integer(end));
    timer_set(simulation->timer, earlier(timer_deadline(simulation->timer), end));
    return 0;
}

static int work_key(struct simulation *simulation, const char *key, const char *move,
                    struct cause *cause)
{
    if (strcmp(move, "hold") == 0)
        return hold_key(simulation, key, cause);
    if (move_key(simulation, key, move, cause) < 0)
        return -EINVAL;
    json_object_del(simulation->holds, key);
    return 0;
}

static const struct key_layout *find_key(const struct panel_layout *panel, const char *name)
{
    for (unsigned i = 0; i < panel->key_count; i++)
        if (strcmp(panel->keys[i].name, name) == 0)
            return &panel->keys[i];
    return NULL;
}

int simulation_press(struct simulation *simulation, const struct panel_layout *panel,
                     const char *name, const struct message *message, struct cause *cause)
{
    if (!simulation)
        return refuse(cause, "keys can be simulated only under segpaneld --simulate");
    const struct key_layout *key = find_key(panel, name);
    if (!key)
        return refuse(cause, "panel %s has no key \"%s\"", panel->name, name);
    static const char *const actions[] = {"down", "up", "tap", "hold"};
    char *word = trimmed(message->payload, message->length);
    int action = find_word(word, actions, ARRAY_LENGTH(actions));
    free(word);
    if (action < 0)
        return refuse(cause, "expected down, up, tap or hold");

    char *on_chip = xasprintf("%s key %s", key->chip->name,
                              segpanel_model_key_name(key->chip->config.model, key->key));
    int result = work_key(simulation, on_chip, actions[action], cause);
    free(on_chip);
    return result;
}

int simulation_run_commands(struct segpanel_board *board, const char *const *commands,
                            struct cause *cause)
{
    struct segpanel_error error;
    for (; *commands; commands++)
        if (segpanel_sim_command(board, *commands, NULL, &error) < 0)
            return refuse(cause, "--sim-command \"%s\": %s", *commands, error.message);
    return 0;
}

struct caller {
    struct segpanel_board *board;
    char line[MAX_LINE];
    size_t length;
};

static bool answer(int fd, const struct caller *caller)
{
    struct segpanel_error error;
    char *reply = NULL;
    if (segpanel_sim_command(caller->board, caller->line, &reply, &error) < 0)
        reply = payload_from_json(json_pack("{so}", "error", utf8_json(error.message)));
    bool sent = dprintf(fd, "%s\n", reply) >= 0;
    free(reply);
    return sent;
}

static int on_caller(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)events;
    struct caller *caller = context;
    ssize_t count = read(fd, caller->line + caller->length, MAX_LINE - caller->length);
    bool is_open = count > 0;
    caller->length += is_open ? count : 0;
    for (char *end; is_open && (end = memchr(caller->line, '\n', caller->length));) {
        *end++ = '\0';
        is_open = answer(fd, caller);
        caller->length -= end - caller->line;
        memmove(caller->line, end, caller->length);
    }
    if (!is_open)
        sd_event_source_set_floating(source, false);
    return 0;
}

/* The loop owns the source, and the source the descriptor. */
static sd_event_source *serve(sd_event *event, int fd, sd_event_io_handler_t handler, void *context)
{
    sd_event_source *source;
    must(sd_event_add_io(event, &source, fd, EPOLLIN, handler, context), "serve the simulator");
    sd_event_source_set_io_fd_own(source, true);
    sd_event_source_set_floating(source, true);
    sd_event_source_unref(source);
    return source;
}

static int on_listener(sd_event_source *source, int listener, uint32_t events, void *board)
{
    (void)events;
    int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (fd < 0)
        return 0;
    struct caller *caller = xcalloc(1, sizeof *caller);
    caller->board = board;
    sd_event_source_set_destroy_callback(
        serve(sd_event_source_get_event(source), fd, on_caller, caller), free);
    return 0;
}

int simulation_listen(sd_event *event, struct segpanel_board *board, const char *path,
                      struct cause *cause)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address.sun_path)
        return refuse(cause, "the socket path %s is too long", path);
    memcpy(address.sun_path, path, strlen(path) + 1);
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISSOCK(status.st_mode))
        unlink(path);

    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return refuse(cause, "cannot open a socket: %s", strerror(errno));
    if (bind(fd, (struct sockaddr *)&address, sizeof address) < 0 || listen(fd, SOMAXCONN) < 0) {
        refuse(cause, "cannot listen on %s: %s", path, strerror(errno));
        close(fd);
        return -EINVAL;
    }
    serve(event, fd, on_listener, board);
    return 0;
}
