/* Writes a frame to a chip, one write at a time: changed cells first, then those of a refresh. */
#include "frame.h"

#include "driver.h"

#include <string.h>

#define DEFAULT_FLASH_STEP 7
/* After this many changes in a row, one cell of a waiting refresh is written, so that it ends. */
#define MAX_WRITES_BEFORE_STALE 12

static unsigned flash_step(const struct segpanel_chip *chip, unsigned ms)
{
    return ms ? model_flash_step(chip->model, ms) : DEFAULT_FLASH_STEP;
}

void segpanel_chip_stage_wide(struct segpanel_chip *chip, const struct segpanel_wide_frame *frame)
{
    uint16_t *wanted = chip->wanted;
    unsigned steps = chip->model->brightness_steps;
    for (unsigned digit = 0; digit < chip->digits; digit++)
        wanted[digit] = frame->digits[digit] & chip->output_mask;
    wanted[CELL_FLASH_TIMING] =
        flash_step(chip, frame->flash_on_ms) << 4 | flash_step(chip, frame->flash_off_ms);
    wanted[CELL_FLASH] = (uint16_t)(frame->flash & chip->cells.digits);
    wanted[CELL_BLANK] = 0;
    wanted[CELL_SCAN_COUNT] = chip->digits;
    wanted[CELL_BRIGHTNESS] = frame->dimming < steps ? steps - 1 - frame->dimming : 0;
}

void segpanel_chip_stage(struct segpanel_chip *chip, const struct segpanel_frame *frame)
{
    struct segpanel_wide_frame wide = {
        .flash = frame->flash,
        .flash_on_ms = frame->flash_on_ms,
        .flash_off_ms = frame->flash_off_ms,
        .dimming = frame->dimming,
    };
    memcpy(wide.digits, frame->digits, sizeof frame->digits);
    segpanel_chip_stage_wide(chip, &wide);
}

void segpanel_chip_invalidate(struct segpanel_chip *chip)
{
    chip->stale = chip->cells;
    chip->write_mode_is_set = false;
}

void chip_forget_cells(struct segpanel_chip *chip)
{
    segpanel_chip_invalidate(chip);
    chip->unknown = chip->cells;
}

int segpanel_chip_reset(struct segpanel_chip *chip, struct segpanel_error *error)
{
    int result = 0;
    chip_forget_cells(chip);
    if (chip->wire.reset) {
        result = wire_pulse_reset(&chip->wire, error);
    } else if (chip->driver->reset) {
        result = chip->driver->reset(chip, error);
        if (result >= 0)
            wire_rest(&chip->wire, chip->driver->rules.reset_rest_us);
    }
    if (result < 0)
        return result;
    chip->testing = false;
    memset(chip->held, 0, chip->digits * sizeof chip->held[0]);
    return 0;
}

static struct cell_set changed_cells(const struct segpanel_chip *chip)
{
    struct cell_set changed = {0};
    for (unsigned cell = 0; cell < CELL_COUNT; cell++)
        if (cell_has_changed(chip, cell) && cell_set_has(chip->cells, cell))
            cell_set_add(&changed, cell);
    return changed;
}

bool segpanel_chip_changes_pending(const struct segpanel_chip *chip)
{
    return cell_set_any(chip->unknown) || cell_set_any(changed_cells(chip));
}

/* Goes round the cells in order, so that a digit that always changes does not block the others. */
static unsigned next_in_turn(struct cell_set due, unsigned *next)
{
    unsigned cell = *next % CELL_COUNT;
    while (!cell_set_has(due, cell))
        cell = (cell + 1) % CELL_COUNT;
    *next = cell + 1;
    return cell;
}

/* `*cells` holds the changed cells before the call, and the written ones after it. */
static int paint_next(struct segpanel_chip *chip, struct cell_set *cells,
                      struct segpanel_error *error)
{
    if (cell_set_any(*cells) && chip->changes_since_stale++ < MAX_WRITES_BEFORE_STALE)
        return chip->driver->paint(chip, next_in_turn(*cells, &chip->next_changed), cells, error);
    chip->changes_since_stale = 0;
    *cells = chip->stale;
    return chip->driver->paint(chip, next_in_turn(*cells, &chip->next_stale), cells, error);
}

static void note_written(struct segpanel_chip *chip, struct cell_set written)
{
    for (unsigned cell = 0; cell < CELL_COUNT; cell++)
        if (cell_set_has(written, cell))
            chip->held[cell] = chip->wanted[cell];
    cell_set_remove(&chip->stale, written);
    cell_set_remove(&chip->unknown, written);
    if (!cell_set_any(chip->stale))
        chip->next_stale = chip->changes_since_stale = 0;
}

int segpanel_chip_step(struct segpanel_chip *chip, struct segpanel_error *error)
{
    if (chip->testing) {
        int result = segpanel_chip_reset(chip, error);
        return result < 0 ? result : 1;
    }
    struct cell_set cells = changed_cells(chip);
    if (!cell_set_any(cells) && !cell_set_any(chip->stale))
        return 0;
    int result = paint_next(chip, &cells, error);
    if (result < 0) {
        chip_forget_cells(chip);
        return result;
    }
    note_written(chip, cells);
    if (cell_set_any(changed_cells(chip)))
        return 1;
    chip->next_changed = 0;
    return cell_set_any(chip->stale);
}

static int step_until_done(struct segpanel_chip *chip, struct segpanel_error *error)
{
    int result;
    do
        result = segpanel_chip_step(chip, error);
    while (result > 0);
    return result;
}

int segpanel_chip_show(struct segpanel_chip *chip, const struct segpanel_frame *frame,
                       struct segpanel_error *error)
{
    segpanel_chip_stage(chip, frame);
    return step_until_done(chip, error);
}

int segpanel_chip_show_wide(struct segpanel_chip *chip, const struct segpanel_wide_frame *frame,
                            struct segpanel_error *error)
{
    segpanel_chip_stage_wide(chip, frame);
    return step_until_done(chip, error);
}
