/* Any state file is refused or restored, and what was restored saves to a file that restores. */
#include <stdlib.h>
#include <string.h>

#include "config/config.h"
#include "state/snapshot.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char configuration[] = "[chip front]\nmodel = fzh100\ndevice = /dev/spidev0.0\n"
                                    "[panel front]\ndigits = front:0-3\nled.alarm = front:4.a\n"
                                    "[page front/out]\ntopic = a/b\nlifetime = 60s\n";
static const struct instant now = {.mono = 1000 * SECOND, .wall = 1800000000 * SECOND};

/* Returns the file that the restored panel saves, or NULL if the bytes were refused. */
static char *restore_and_save(const struct panel_layout *layout, const char *bytes, size_t size)
{
    struct cause cause;
    FILE *file = fmemopen((void *)bytes, size, "r");
    if (!file)
        return NULL;
    json_t *snapshot = snapshot_read(file, &cause);
    fclose(file);
    if (!snapshot)
        return NULL;
    struct panel *panel = panel_new(layout, now);
    struct retained_history *history = retained_history_new();
    char *saved = NULL;
    if (snapshot_restore_panel(snapshot, layout, panel, &history, now,
                               !snapshot_is_from_boot(snapshot, "x"), &cause) == 0) {
        struct view view;
        panel_render(panel, now, &view);
        json_t *again = snapshot_new("");
        snapshot_add_panel(again, "front", panel, history, SAVE_EVERY_AGE, now);
        saved = json_dumps(again, JSON_COMPACT);
        json_decref(again);
    }
    retained_history_free(history);
    panel_free(panel);
    json_decref(snapshot);
    return saved;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct layout *layout;
    struct cause cause;
    if (!layout)
        layout = config_parse("fuzz", configuration, strlen(configuration), &cause);
    char *saved = restore_and_save(&layout->panels[0], (const char *)data, size);
    char *resaved = saved ? restore_and_save(&layout->panels[0], saved, strlen(saved)) : NULL;
    if (saved && !resaved)
        abort();
    free(resaved);
    free(saved);
    return 0;
}
