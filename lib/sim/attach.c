/* Making a simulated board, and putting chips on it. */
#include "attach.h"

#include "board.h"
#include "bus.h"
#include "chip.h"
#include "errors.h"
#include "line.h"
#include "plain.h"
#include "ports.h"
#include "record.h"
#include "two_wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The commonest TM1637 boards have 10 kilohms and 10 nF: this long to half the supply. */
enum {
    USUAL_RISE_US = 70
};

static const struct sim_model *const models[] = {
    &sim_zlg72128, &sim_zlg72128b, &sim_zlg7290, &sim_zlg7289, &sim_fzh100,
    &sim_tm1628,   &sim_tm1637,    &sim_tm1638,  &sim_tm1650,  &sim_ht16k33,
    &sim_max7219,  &sim_buttons,   &sim_encoder, &sim_evdev,   &sim_outputs,
};

static const struct sim_model *find_model(const char *name)
{
    for (size_t i = 0; i < sizeof models / sizeof models[0]; i++)
        if (strcasecmp(models[i]->name, name) == 0)
            return models[i];
    return NULL;
}

/* If `write_delay` is shorter than the model's, assume that this board tolerates it. */
static uint32_t write_spacing(const struct sim_model *model, uint32_t write_delay_us)
{
    if (!model->i2c || write_delay_us == SEGPANEL_NO_WRITE_DELAY)
        return 0;
    uint32_t usual = model->i2c->write_spacing_us;
    return write_delay_us && write_delay_us < usual ? write_delay_us : usual;
}

/* The chip takes the configured address only if its address pins can select it. */
static unsigned own_address(const struct sim_i2c_rules *rules, unsigned configured)
{
    bool is_selectable =
        configured == rules->strapped_address ||
        configured >> rules->address_pins == (unsigned)rules->address >> rules->address_pins;
    return is_selectable ? configured : rules->address;
}

static bool wire_up(struct sim_chip *chip, const struct segpanel_config *config)
{
    if (config->bus == SEGPANEL_BUS_I2C)
        chip->address = own_address(chip->model->i2c, config->address);
    chip->three_wire = config->three_wire;
    chip->common_anode = config->common_anode;
    chip->grids = config->grids;
    chip->chain = config->chain ? config->chain : 1;
    chip->two_wire.rise_us = USUAL_RISE_US;
    if (config->device && !(chip->device = strdup(config->device)))
        return false;

    chip->bus = sim_bus_acquire(chip->board, config->bus, sim_bus_name(config));
    if (!chip->bus)
        return false;
    chip->next_on_bus = chip->bus->chips;
    chip->bus->chips = chip;

    const char *lines[SIM_PIN_COUNT] = {
        [SIM_PIN_CS] = config->cs,       [SIM_PIN_CLK] = config->clk,
        [SIM_PIN_DATA] = config->data,   [SIM_PIN_KEY_INT] = config->key_int,
        [SIM_PIN_RESET] = config->reset,
    };
    for (enum sim_pin_role role = 0; role < SIM_PIN_COUNT; role++)
        if (lines[role] && !sim_pin_connect(chip, role, lines[role]))
            return false;
    return !chip->model->plain || chip->model->plain->attach(chip, config);
}

/* On failure, `*result` is still to be freed. */
static int new_chip(struct sim_board *board, const char *name, const struct segpanel_config *config,
                    struct sim_chip **result, struct segpanel_error *error)
{
    struct segpanel_config resolved = *config;
    int status = segpanel_config_resolve(&resolved, NULL, error);
    if (status < 0)
        return status;
    const char *model_name = segpanel_model_name(resolved.model);
    const struct sim_model *model = find_model(model_name);
    if (!model ||
        (resolved.bus == SEGPANEL_BUS_I2C ? !model->i2c : !model->serial && !model->plain))
        return error_set(error, -ENOTSUP, "a %s cannot be simulated on that bus", model_name);

    struct sim_chip *chip = *result = calloc(1, sizeof *chip);
    if (!chip)
        return error_no_memory(error);
    chip->model = model;
    chip->board = board;
    chip->id = ++board->attachments;
    chip->key_int_due = SIM_NEVER;
    chip->write_spacing_us = write_spacing(model, config->write_delay_us);
    chip->name = strdup(name);
    if (!chip->name || !wire_up(chip, &resolved))
        return error_no_memory(error);
    sim_chip_power_up(chip);
    sim_two_wire_update(chip);
    return 0;
}

static void free_chip(struct sim_chip *chip)
{
    if (!chip)
        return;
    if (chip->twin)
        chip->model->plain->detach(chip);
    for (enum sim_pin_role role = 0; role < SIM_PIN_COUNT; role++)
        sim_pin_disconnect(&chip->pins[role]);
    if (chip->bus) {
        SIM_UNLINK(&chip->bus->chips, chip, next_on_bus);
        sim_bus_release(chip->bus);
    }
    sim_record_free(&chip->record);
    free(chip->keys.queue);
    free(chip->device);
    free(chip->name);
    free(chip);
}

static void free_board(struct backend *backend)
{
    struct sim_board *board = (struct sim_board *)backend;
    while (board->chips) {
        struct sim_chip *chip = board->chips;
        board->chips = chip->next;
        free_chip(chip);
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
        .open_input = sim_open_input,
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
    int result = new_chip(board, name, config, &chip, error);
    if (chip && result == 0)
        result = add_chip(board, chip, error);
    if (result < 0)
        free_chip(chip);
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
        free_chip(chip);
        pthread_cond_broadcast(&board->unblocked);
    }
    sim_board_unlock(board);
}
