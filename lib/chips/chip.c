/* Opening and closing a chip. */
#include "driver.h"
#include "errors.h"
#include "frame.h"

#include <stdlib.h>

static struct cell_set cells_of(const struct driver *driver, unsigned digits)
{
    struct cell_set cells = digits ? cell_set_of_digits(0, digits - 1) : (struct cell_set){0};
    if (driver->set_flash_timing)
        cell_set_add(&cells, CELL_FLASH_TIMING);
    if (driver->set_flash)
        cell_set_add(&cells, CELL_FLASH);
    if (driver->set_blank)
        cell_set_add(&cells, CELL_BLANK);
    if (driver->set_scan_count)
        cell_set_add(&cells, CELL_SCAN_COUNT);
    if (driver->set_brightness)
        cell_set_add(&cells, CELL_BRIGHTNESS);
    return cells;
}

static void describe(struct segpanel_chip *chip, const struct segpanel_config *config)
{
    chip->model = config->model;
    chip->driver = config->model->driver;
    chip->key_fd = -1;
    chip->digits = segpanel_config_digits(config);
    chip->outputs = segpanel_config_outputs(config);
    chip->output_mask = segpanel_config_output_mask(config);
    chip->grids = config->grids;
    chip->common_anode = config->common_anode;
    chip->chain = config->chain;
    chip->chain_reversed = config->chain_reversed;
    chip->cells = cells_of(chip->driver, chip->digits);
    segpanel_chip_stage(chip, &(struct segpanel_frame){0});
    chip_forget_cells(chip);
}

int segpanel_chip_open(struct segpanel_board *board, const struct segpanel_config *config,
                       struct segpanel_chip **chip, struct segpanel_error *error)
{
    struct segpanel_config resolved = *config;
    int result = segpanel_config_resolve(&resolved, NULL, error);
    if (result < 0)
        return result;
    struct segpanel_chip *opened = calloc(1, sizeof *opened);
    if (!opened)
        return error_no_memory(error);
    describe(opened, &resolved);
    struct wire_rules rules = opened->driver->rules;
    rules.two_wire = resolved.model->features & SEGPANEL_FEATURE_TWO_WIRE;
    /* A speed below the default says that the wiring needs it, for every bit. */
    rules.allows_quick_reads = resolved.speed_hz >= resolved.model->speed_hz;
    result = wire_open(&opened->wire, board, &resolved, &rules, error);
    if (result >= 0 && opened->driver->open)
        result = opened->driver->open(opened, board_backend(board), &resolved, error);
    if (result < 0) {
        segpanel_chip_close(opened);
        return result;
    }
    *chip = opened;
    return 0;
}

void segpanel_chip_close(struct segpanel_chip *chip)
{
    if (!chip)
        return;
    if (chip->own)
        chip->driver->close(chip);
    wire_close(&chip->wire);
    free(chip);
}

uint32_t segpanel_chip_rest_us(const struct segpanel_chip *chip)
{
    return wire_rest_left_us(&chip->wire);
}
