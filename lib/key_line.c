#include "bus/backend.h"
#include "errors.h"

#include <pthread.h>
#include <stdlib.h>

struct segpanel_key_line {
    struct gpio_line *gpio;
    pthread_mutex_t lock; /* else two threads could see one edge, and the second would block */
};

int segpanel_key_line_open(struct segpanel_board *board, const char *name,
                           struct segpanel_key_line **line, struct segpanel_error *error)
{
    struct segpanel_key_line *opened = calloc(1, sizeof *opened);
    if (!opened)
        return error_no_memory(error);
    struct backend *backend = board_backend(board);
    int result = backend->open_gpio(backend, name, GPIO_EDGES, &opened->gpio, error);
    if (result < 0) {
        free(opened);
        return result;
    }
    pthread_mutex_init(&opened->lock, NULL);
    *line = opened;
    return 0;
}

void segpanel_key_line_close(struct segpanel_key_line *line)
{
    if (!line)
        return;
    line->gpio->close(line->gpio);
    pthread_mutex_destroy(&line->lock);
    free(line);
}

int segpanel_key_line_fd(const struct segpanel_key_line *line)
{
    return line->gpio->edge_fd;
}

int segpanel_key_line_read(struct segpanel_key_line *line, struct segpanel_error *error)
{
    pthread_mutex_lock(&line->lock);
    int level = line->gpio->get(line->gpio, error);
    pthread_mutex_unlock(&line->lock);
    return level < 0 ? level : !level;
}
