#include "node/panel_repaint.h"

#include <stdlib.h>

#include "base/memory.h"
#include "panel/draw.h"

static bool has_digits_on(const struct panel_layout *layout, const struct chip_layout *chip)
{
    for (unsigned i = 0; i < layout->digit_count; i++)
        if (layout->digits[i].chip == chip)
            return true;
    return false;
}

static bool has_lamps_on(const struct panel_layout *layout, const struct chip_layout *chip)
{
    for (unsigned i = 0; i < layout->colon_count; i++)
        if (layout->colons[i].lamp.chip == chip)
            return true;
    for (unsigned i = 0; i < layout->led_count; i++)
        if (layout->leds[i].lamp.chip == chip)
            return true;
    return false;
}

void repaint_init(struct repaint *repaint, const struct panel_layout *layout)
{
    *repaint = (struct repaint){.layout = layout};
    repaint->chips = xcalloc(layout->chip_count, sizeof *repaint->chips);
    for (unsigned i = 0; i < layout->chip_count; i++) {
        struct repainted_chip *chip = &repaint->chips[i];
        chip->has_digits = has_digits_on(layout, layout->chips[i]);
        chip->has_lights = chip->has_digits || has_lamps_on(layout, layout->chips[i]);
    }
}

void repaint_clear(struct repaint *repaint)
{
    free(repaint->chips);
    *repaint = (struct repaint){0};
}

static bool has_lost_some_digits(const struct repaint *repaint, const struct hardware *hardware)
{
    unsigned with_digits = 0, offline = 0;
    for (unsigned i = 0; i < repaint->layout->chip_count; i++) {
        if (!repaint->chips[i].has_digits)
            continue;
        with_digits++;
        offline += hardware_status(hardware, repaint->layout->chips[i])->health == HEALTH_OFFLINE;
    }
    return offline && with_digits > 1;
}

void repaint_begin(struct repaint *repaint, struct chip_frames *frames,
                   const struct hardware *hardware, const struct view *view, int64_t now)
{
    const struct panel_layout *layout = repaint->layout;
    struct view painted = *view;
    repaint->is_dashed = has_lost_some_digits(repaint, hardware);
    repaint->may_show_dashes |= repaint->is_dashed;
    if (repaint->is_dashed)
        draw_dashes_over(layout, &painted);
    chip_frames_set_view(frames, layout, &painted, now);
    for (unsigned i = 0; i < layout->chip_count; i++)
        repaint->chips[i].frame_number = chip_frames_paint(frames, layout->chips[i]);
    repaint->is_running = true;
}

struct repaint_progress repaint_review(struct repaint *repaint, const struct hardware *hardware)
{
    struct repaint_progress progress = {.is_lit = true, .health = HEALTH_ONLINE};
    bool has_ended = true;
    for (unsigned i = 0; i < repaint->layout->chip_count; i++) {
        const struct chip_status *status = hardware_status(hardware, repaint->layout->chips[i]);
        bool took_it = status->shown >= repaint->chips[i].frame_number;
        progress.is_lit &= took_it || !repaint->chips[i].has_lights;
        has_ended &= took_it || status->failing;
        if (status->health != HEALTH_ONLINE && progress.health != HEALTH_OFFLINE)
            progress.health = status->health;
    }
    repaint->is_running &= !has_ended;
    progress.must_repeat = repaint->is_dashed != has_lost_some_digits(repaint, hardware);
    progress.is_lit &= !repaint->is_dashed;
    repaint->may_show_dashes &= !progress.is_lit;
    if (repaint->may_show_dashes)
        progress.health = HEALTH_OFFLINE;
    return progress;
}
