/* What the drivers share. */
#include "driver.h"

static int write_cell(struct segpanel_chip *chip, unsigned cell, struct segpanel_error *error)
{
    uint16_t value = chip->wanted[cell];
    switch (cell) {
    case CELL_FLASH_TIMING:
        return chip->driver->set_flash_timing(chip, value, error);
    case CELL_FLASH:
        return chip->driver->set_flash(chip, value, error);
    case CELL_BLANK:
        return chip->driver->set_blank(chip, value, error);
    case CELL_SCAN_COUNT:
        return chip->driver->set_scan_count(chip, value, error);
    case CELL_BRIGHTNESS:
        return chip->driver->set_brightness(chip, true, value, error);
    default:
        return chip->driver->set_digit(chip, cell, value, error);
    }
}

int paint_one_cell(struct segpanel_chip *chip, unsigned cell, struct cell_set *cells,
                   struct segpanel_error *error)
{
    *cells = (struct cell_set){0};
    cell_set_add(cells, cell);
    return write_cell(chip, cell, error);
}
