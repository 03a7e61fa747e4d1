#include "board.h"

#include "bus/delay.h"
#include "chip.h"
#include "errors.h"
#include "ports.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static void free_board(struct backend *backend)
{
    struct sim_board *board = (struct sim_board *)backend;
    while (board->chips) {
        struct sim_chip *chip = board->chips;
        board->chips = chip->next;
        sim_chip_free(chip);
    }
    pthread_cond_destroy(&board->unblocked);
    pthread_mutex_destroy(&board->lock);
    free(board);
}

struct segpanel_board *segpanel_board_new_simulated(void)
{
    struct sim_board *board = calloc(1, sizeof *board);
    if (!board)
        return NULL;
    board->backend = (struct backend){
        .open_clock = sim_open_clock,
        .open_i2c = sim_open_i2c,
        .open_spi = sim_open_spi,
        .open_gpio = sim_open_gpio,
        .free = free_board,
    };
    pthread_mutex_init(&board->lock, NULL);
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&board->unblocked, &attributes);
    pthread_condattr_destroy(&attributes);
    return board_new(&board->backend);
}

struct sim_board *sim_board_of(struct segpanel_board *board)
{
    struct backend *backend = board ? board_backend(board) : NULL;
    return backend && backend->free == free_board ? (struct sim_board *)backend : NULL;
}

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

void sim_board_set_clock(struct sim_board *board, bool manual, int64_t advance_us)
{
    if (manual != board->manual_clock)
        board->clock_us += manual ? sim_monotonic_us() : -sim_monotonic_us();
    board->manual_clock = manual;
    board->clock_us += advance_us;
    for (struct sim_chip *chip = board->chips; chip; chip = chip->next)
        sim_chip_sync(chip);
    for (struct sim_line *line = board->lines; line; line = line->next)
        sim_line_update(line, true);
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

static int add_chip(struct sim_board *board, struct sim_chip *chip, struct segpanel_error *error)
{
    for (const struct sim_chip *other = board->chips; other; other = other->next) {
        if (strcmp(other->name, chip->name) == 0)
            return error_set(error, -EEXIST, "there is already a chip named %s", chip->name);
        if (sim_chip_same_address(chip, other))
            return error_set(error, -EEXIST, "%s has the same address or chip select as %s",
                             chip->name, other->name);
    }
    chip->next = board->chips;
    board->chips = chip;
    return 0;
}

int segpanel_sim_attach(struct segpanel_board *public_board, const char *name,
                        const struct segpanel_config *config, struct segpanel_error *error)
{
    struct sim_board *board = sim_board_of(public_board);
    if (!board)
        return error_set(error, -EINVAL, "the board is not simulated");
    if (!name || !*name || strpbrk(name, " \t\r\n") || !config)
        return error_set(error, -EINVAL, "a simulated chip needs a one-word name and its wiring");

    sim_board_lock(board);
    struct sim_chip *chip = NULL;
    int result = sim_chip_new(board, name, config, &chip, error);
    if (result == 0)
        result = add_chip(board, chip, error);
    if (result < 0)
        sim_chip_free(chip);
    sim_board_unlock(board);
    return result;
}

void segpanel_sim_detach(struct segpanel_board *public_board, const char *name)
{
    struct sim_board *board = sim_board_of(public_board);
    if (!board || !name)
        return;
    sim_board_lock(board);
    struct sim_chip *chip = sim_board_find(board, name);
    if (chip) {
        SIM_UNLINK(&board->chips, chip, next);
        sim_chip_free(chip);
        pthread_cond_broadcast(&board->unblocked);
    }
    sim_board_unlock(board);
}
