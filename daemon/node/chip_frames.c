#include "node/chip_frames.h"

#include <stdlib.h>

#include "base/memory.h"
#include "panel/wiring.h"

struct panel_view {
    struct view view;
    int64_t set_at; /* 0 until it is set */
};

struct chip_panels {
    unsigned *indexes;
    unsigned count;
};

struct chip_frames {
    struct hardware *hardware;
    const struct layout *layout;
    struct panel_view *views;   /* for each panel */
    struct chip_panels *panels; /* for each chip */
};

struct chip_frames *chip_frames_new(struct hardware *hardware, const struct layout *layout)
{
    struct chip_frames *frames = xcalloc(1, sizeof *frames);
    frames->hardware = hardware;
    frames->layout = layout;
    frames->views = xcalloc(layout->panel_count, sizeof *frames->views);
    frames->panels = xcalloc(layout->chip_count, sizeof *frames->panels);
    for (unsigned i = 0; i < layout->panel_count; i++) {
        for (unsigned j = 0; j < layout->panels[i].chip_count; j++) {
            struct chip_panels *panels = &frames->panels[layout->panels[i].chips[j]->index];
            panels->indexes =
                xreallocarray(panels->indexes, panels->count + 1, sizeof *panels->indexes);
            panels->indexes[panels->count++] = i;
        }
    }
    return frames;
}

void chip_frames_free(struct chip_frames *frames)
{
    if (!frames)
        return;
    for (unsigned i = 0; i < frames->layout->chip_count; i++)
        free(frames->panels[i].indexes);
    free(frames->panels);
    free(frames->views);
    free(frames);
}

void chip_frames_set_view(struct chip_frames *frames, const struct panel_layout *panel,
                          const struct view *view, int64_t now)
{
    frames->views[panel - frames->layout->panels] = (struct panel_view){*view, now};
}

uint64_t chip_frames_paint(const struct chip_frames *frames, const struct chip_layout *chip)
{
    struct segpanel_wide_frame frame = wiring_dark_frame(chip);
    const struct chip_panels *panels = &frames->panels[chip->index];
    for (unsigned i = 0; i < panels->count; i++) {
        unsigned index = panels->indexes[i];
        const struct panel_view *lit = &frames->views[index];
        if (lit->set_at)
            wiring_paint(&frames->layout->panels[index], &lit->view, lit->set_at, chip, &frame);
    }
    return hardware_show(frames->hardware, chip, &frame);
}
