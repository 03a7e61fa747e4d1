/* An input device through libevdev, and inotify to wait for one that is absent. */
#include "advice.h"
#include "linux.h"

#include <fcntl.h>
#include <libevdev/libevdev.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/inotify.h>
#include <unistd.h>

/* port.fd is an epoll that holds the device while it is there, and else the watch. */
struct linux_input {
    struct input_port port;
    struct libevdev *device; /* or NULL */
    int watch_fd;            /* or -1 */
    bool is_resynchronising;
    char path[];
};

static int refuse_wait(const struct linux_input *input, struct segpanel_error *error)
{
    int code = -errno;
    return error_set(error, code,
                     "cannot wait for %s: %s; raise the limit on open files, or fs.inotify's",
                     input->path, strerror(-code));
}

static int listen_to(struct linux_input *input, int fd, struct segpanel_error *error)
{
    struct epoll_event wanted = {.events = EPOLLIN};
    return epoll_ctl(input->port.fd, EPOLL_CTL_ADD, fd, &wanted) < 0 ? refuse_wait(input, error)
                                                                     : 0;
}

static void stop_watching(struct linux_input *input)
{
    if (input->watch_fd >= 0)
        close(input->watch_fd);
    input->watch_fd = -1;
}

static int watch_folder(struct linux_input *input, const char *folder, struct segpanel_error *error)
{
    if (inotify_add_watch(input->watch_fd, folder, IN_CREATE | IN_MOVED_TO) >= 0 || errno == ENOENT)
        return 0;
    return refuse_wait(input, error);
}

/*
 * /dev/input/by-id goes with its last device, so this watches each folder of the path, from the
 * top down lest one be made unseen. A link of the user's own leads to a node in /dev/input.
 */
static int watch_path(struct linux_input *input, struct segpanel_error *error)
{
    int result = 0;
    if (input->watch_fd < 0) {
        input->watch_fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
        result = input->watch_fd < 0 ? refuse_wait(input, error)
                                     : listen_to(input, input->watch_fd, error);
    }
    char news[sizeof(struct inotify_event) + NAME_MAX + 1];
    while (result >= 0 && read(input->watch_fd, news, sizeof news) > 0)
        continue;
    for (char *slash = input->path; result >= 0 && (slash = strchr(slash + 1, '/'));) {
        char *folder = strndup(input->path, (size_t)(slash - input->path));
        result = folder ? watch_folder(input, folder, error) : error_no_memory(error);
        free(folder);
    }
    return result < 0 ? result : watch_folder(input, "/dev/input", error);
}

static int open_node(const struct linux_input *input)
{
    int fd = open(input->path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    return fd < 0 ? -errno : fd;
}

static int explain(const struct linux_input *input, int code, struct segpanel_error *error)
{
    if (code == -ENOENT)
        return error_input_absent(error, input->path);
    if (code == -ENODEV || code == -ENXIO)
        return error_input_unplugged(error, input->path);
    if (code == -EBUSY)
        return error_input_grabbed(error, input->path);
    if (code == -ENOTTY || code == -EINVAL)
        return error_set(error, -ENOTTY,
                         "%s is not an event device: choose a name in /dev/input that has "
                         "\"event\" in it",
                         input->path);
    if (code == -EACCES || code == -EPERM)
        return error_set(error, code,
                         "no permission to open %s: give it to the service as install.md says "
                         "under \"Input devices\"; a person needs sudo or the group input",
                         input->path);
    return device_explain(input->path, code, "", error);
}

/* Returns a file descriptor. */
static int open_or_watch(struct linux_input *input, struct segpanel_error *error)
{
    int fd = open_node(input);
    if (fd == -ENOENT) {
        int result = watch_path(input, error);
        if (result < 0) {
            stop_watching(input);
            return result;
        }
        fd = open_node(input); /* it may have come before the watch began */
    }
    if (fd != -ENOENT)
        stop_watching(input);
    return fd < 0 ? explain(input, fd, error) : fd;
}

static void disconnect(struct linux_input *input)
{
    if (!input->device)
        return;
    close(libevdev_get_fd(input->device));
    libevdev_free(input->device);
    input->device = NULL;
    input->is_resynchronising = false;
}

static int connect_device(struct input_port *port, struct segpanel_error *error)
{
    struct linux_input *input = (struct linux_input *)port;
    if (input->device)
        return 0;
    int fd = open_or_watch(input, error);
    if (fd < 0)
        return fd;
    int result = libevdev_new_from_fd(fd, &input->device);
    if (result < 0) {
        close(fd);
        return explain(input, result, error);
    }
    /* Without the grab, a keypad would also type at the console's login prompt. */
    result = libevdev_grab(input->device, LIBEVDEV_GRAB);
    result = result < 0 ? explain(input, result, error) : listen_to(input, fd, error);
    if (result < 0)
        disconnect(input);
    return result;
}

static bool has_axis(struct input_port *port, unsigned code)
{
    return libevdev_has_event_code(((struct linux_input *)port)->device, EV_REL, code);
}

/* After SYN_DROPPED, libevdev makes up the events that lead to the keys' true state. */
static int next_event(struct linux_input *input, struct input_event *event)
{
    int status = -EAGAIN;
    if (input->is_resynchronising)
        status = libevdev_next_event(input->device, LIBEVDEV_READ_FLAG_SYNC, event);
    if (status == -EAGAIN)
        status = libevdev_next_event(input->device, LIBEVDEV_READ_FLAG_NORMAL, event);
    input->is_resynchronising = status == LIBEVDEV_READ_STATUS_SYNC;
    return status;
}

static int read_report(struct input_port *port, struct input_report *report,
                       struct segpanel_error *error)
{
    struct linux_input *input = (struct linux_input *)port;
    struct input_event event;
    int status = next_event(input, &event);
    if (status == -EAGAIN)
        return 0;
    if (status < 0) {
        disconnect(input);
        return explain(input, status, error);
    }
    *report = (struct input_report){event.type, event.code, event.value};
    return 1;
}

static void close_port(struct input_port *port)
{
    struct linux_input *input = (struct linux_input *)port;
    disconnect(input);
    stop_watching(input);
    close(port->fd);
    free(input);
}

int linux_input_open(struct backend *backend, const char *device, struct input_port **port,
                     struct segpanel_error *error)
{
    (void)backend;
    size_t path_size = strlen(device) + 1;
    struct linux_input *input = calloc(1, sizeof *input + path_size);
    if (!input)
        return error_no_memory(error);
    memcpy(input->path, device, path_size);
    input->watch_fd = -1;
    input->port = (struct input_port){connect_device, has_axis, read_report, close_port,
                                      epoll_create1(EPOLL_CLOEXEC)};
    if (input->port.fd < 0) {
        int result = refuse_wait(input, error);
        free(input);
        return result;
    }
    *port = &input->port;
    return 0;
}
