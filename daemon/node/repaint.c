#include "node/repaint.h"

#include <stdlib.h>

#include "base/memory.h"
#include "panel/draw.h"
#include "panel/wiring.h"

/* A panel's latest repaint. */
struct repaint {
    struct view view;
    int64_t began;           /* 0 until the first */
    uint64_t *frame_numbers; /* one for each of the panel's chips */
    bool is_dashed;          /* some digits were on an offline chip when it began */
    bool may_show_dashes;    /* from then until every chip has taken a later view */
};

struct repaints {
    struct hardware *hardware;
    const struct layout *layout;
    struct repaint *latest; /* for each panel */
};

struct repaints *repaints_new(struct hardware *hardware, const struct layout *layout)
{
    struct repaints *repaints = xcalloc(1, sizeof *repaints);
    repaints->hardware = hardware;
    repaints->layout = layout;
    repaints->latest = xcalloc(layout->panel_count, sizeof *repaints->latest);
    for (unsigned i = 0; i < layout->panel_count; i++)
        repaints->latest[i].frame_numbers = xcalloc(layout->panels[i].chip_count, sizeof(uint64_t));
    return repaints;
}

void repaints_free(struct repaints *repaints)
{
    if (!repaints)
        return;
    for (unsigned i = 0; i < repaints->layout->panel_count; i++)
        free(repaints->latest[i].frame_numbers);
    free(repaints->latest);
    free(repaints);
}

/* Only a panel that has the chip's digits to itself glides. Flashing changes only at a repaint. */
static void paint_glide(const struct panel_layout *panel, const struct repaint *lit,
                        const struct chip_layout *chip, struct later_frames *following)
{
    struct view view = lit->view;
    following->count = view.glide.count;
    following->first_at = view.glide.first_at;
    following->period = panel->scroll_step;
    for (unsigned step = 0; step < view.glide.count; step++) {
        draw_glide_step(panel, step, &view);
        following->frames[step] = wiring_dark_frame(chip);
        wiring_paint(panel, &view, lit->began, chip, &following->frames[step]);
    }
}

/* Returns the frame's number. */
static uint64_t paint_chip(const struct repaints *repaints, const struct chip_layout *chip)
{
    struct segpanel_wide_frame frame = wiring_dark_frame(chip);
    struct later_frames following;
    following.count = 0;
    bool is_tested = false;
    for (unsigned i = 0; i < chip->lit_by_panels; i++) {
        unsigned index = chip->panels[i];
        const struct repaint *lit = &repaints->latest[index];
        if (lit->began)
            wiring_paint(&repaints->layout->panels[index], &lit->view, lit->began, chip, &frame);
        if (lit->view.glide.count && chip->face == &matrix_face)
            paint_glide(&repaints->layout->panels[index], lit, chip, &following);
        is_tested |= lit->view.is_lamp_test;
    }
    /* At full brightness a module would draw 300 mA, so this overrules the other panels. */
    if (is_tested && chip->face == &matrix_face)
        frame.dimming = wiring_dark_frame(chip).dimming;
    return hardware_show(repaints->hardware, chip, &frame, following.count ? &following : NULL);
}

void repaint_all_chips(const struct repaints *repaints)
{
    for (unsigned i = 0; i < repaints->layout->chip_count; i++)
        paint_chip(repaints, &repaints->layout->chips[i]);
}

static bool has_lost_some_digits(const struct panel_layout *panel, const struct hardware *hardware)
{
    bool spans_chips = false, any_is_offline = false;
    for (unsigned i = 0; i < panel->digit_count; i++) {
        spans_chips |= panel->digits[i].chip != panel->digits[0].chip;
        any_is_offline |=
            hardware_status(hardware, panel->digits[i].chip)->health == HEALTH_OFFLINE;
    }
    return spans_chips && any_is_offline;
}

void repaint_begin(struct repaints *repaints, const struct panel_layout *panel,
                   const struct view *view, int64_t now)
{
    struct repaint *repaint = &repaints->latest[panel - repaints->layout->panels];
    repaint->view = *view;
    repaint->began = now;
    repaint->is_dashed = has_lost_some_digits(panel, repaints->hardware);
    repaint->may_show_dashes |= repaint->is_dashed;
    if (repaint->is_dashed)
        draw_dashes_over(panel, &repaint->view);
    for (unsigned i = 0; i < panel->chip_count; i++)
        repaint->frame_numbers[i] = paint_chip(repaints, panel->chips[i]);
}

/* A keypad that is unplugged must not make the rest of its panel unavailable. */
static bool can_do_without(const struct panel_layout *panel, const struct chip_layout *chip)
{
    for (unsigned i = 0; chip->config.bus == SEGPANEL_BUS_INPUT && i < panel->chip_count; i++)
        if (panel->chips[i]->config.bus != SEGPANEL_BUS_INPUT)
            return true;
    return false;
}

struct repaint_progress repaint_review(struct repaints *repaints, const struct panel_layout *panel)
{
    struct repaint *repaint = &repaints->latest[panel - repaints->layout->panels];
    struct repaint_progress progress = {
        .has_ended = true,
        .is_lit = !repaint->is_dashed,
        .health = HEALTH_ONLINE,
        .must_repeat = repaint->is_dashed != has_lost_some_digits(panel, repaints->hardware),
    };
    for (unsigned i = 0; i < panel->chip_count; i++) {
        const struct chip_status *status = hardware_status(repaints->hardware, panel->chips[i]);
        bool took_it = status->shown >= repaint->frame_numbers[i];
        progress.is_lit &= took_it || !wiring_count_lights(panel, panel->chips[i]);
        progress.has_ended &= took_it || status->failing;
        bool is_excused =
            status->health == HEALTH_OFFLINE && can_do_without(panel, panel->chips[i]);
        if (status->health != HEALTH_ONLINE && progress.health != HEALTH_OFFLINE && !is_excused)
            progress.health = status->health;
    }
    repaint->may_show_dashes &= !progress.is_lit;
    if (repaint->may_show_dashes)
        progress.health = HEALTH_OFFLINE;
    return progress;
}
