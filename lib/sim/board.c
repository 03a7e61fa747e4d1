#include "board.h"

#include "bus/delay.h"
#include "errors.h"

#include <errno.h>
#include <string.h>

void sim_board_lock(struct sim_board *board)
{
    pthread_mutex_lock(&board->lock);
}

void sim_board_unlock(struct sim_board *board)
{
    pthread_mutex_unlock(&board->lock);
}

struct sim_chip *sim_board_find(const struct sim_board *board, const char *name)
{
    struct sim_chip *chip = board->chips;
    while (chip && strcmp(chip->name, name) != 0)
        chip = chip->next;
    return chip;
}

int64_t sim_monotonic_us(void)
{
    return monotonic_ns() / 1000;
}

struct timespec sim_timespec(int64_t us)
{
    return (struct timespec){.tv_sec = (time_t)(us / 1000000),
                             .tv_nsec = (long)(us % 1000000) * 1000};
}

int64_t sim_board_now(const struct sim_board *board)
{
    return board->clock_us + (board->manual_clock ? 0 : sim_monotonic_us());
}

static struct sim_chip *find_by_id(const struct sim_board *board, unsigned id)
{
    struct sim_chip *chip = board->chips;
    while (chip && chip->id != id)
        chip = chip->next;
    return chip;
}

int sim_board_block(struct sim_chip *chip, struct segpanel_error *error)
{
    struct sim_board *board = chip->board;
    unsigned id = chip->id;
    struct timespec until = sim_timespec(sim_monotonic_us() + (int64_t)chip->timeout_ms * 1000);
    int result = error_set(error, -ETIMEDOUT, "%s timed out: check for a line held low",
                           chip->device ? chip->device : chip->bus->name);
    chip->blocked_accesses++;
    for (bool expired = false; chip && chip->timeout_ms && !expired; chip = find_by_id(board, id))
        expired = pthread_cond_timedwait(&board->unblocked, &board->lock, &until) != 0;
    if (chip)
        chip->blocked_accesses--;
    return result;
}
