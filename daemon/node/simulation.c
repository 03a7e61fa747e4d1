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
#include "mqtt/client.h"

#define MAX_LINE 256

static const struct key_layout *find_key(const struct panel_layout *panel, const char *name)
{
    for (unsigned i = 0; i < panel->key_count; i++)
        if (strcmp(panel->keys[i].name, name) == 0)
            return &panel->keys[i];
    return NULL;
}

int simulation_press(struct segpanel_board *board, const struct panel_layout *panel,
                     const char *name, const struct message *message, struct cause *cause)
{
    if (!board)
        return refuse(cause, "keys can be simulated only under segpaneld --simulate");
    const struct key_layout *key = find_key(panel, name);
    if (!key)
        return refuse(cause, "panel %s has no key \"%s\"", panel->name, name);
    static const char *const actions[] = {"down", "up", "tap"};
    char *word = trimmed(message->payload, message->length);
    int action = find_word(word, actions, ARRAY_LENGTH(actions));
    free(word);
    if (action < 0)
        return refuse(cause, "expected down, up or tap");

    struct segpanel_error error;
    char *command =
        xasprintf("%s key %s %s", key->chip->name,
                  segpanel_model_key_name(key->chip->config.model, key->key), actions[action]);
    int result = segpanel_sim_command(board, command, NULL, &error);
    free(command);
    return result < 0 ? refuse(cause, "%s", error.message) : 0;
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
