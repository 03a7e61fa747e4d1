/* Any state file is refused or restored, and what was restored saves to a file that restores. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "config/config.h"
#include "state/snapshot.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char configuration[] =
    "[chip front]\nmodel = fzh100\ndevice = /dev/spidev0.0\n"
    "[panel front]\ndigits = front:0-3\nled.alarm = front:4.a\n"
    "[page front/out]\ntopic = a/b\nlifetime = 60s\n"
    "[value front/list]\ntopic = l/+\nvalue = sum(x)\nabsent = skip\njson = l\n"
    "[value front/bus]\ntopic = bus\nformat = until\n"
    "[page front/sum]\nvalue = list + age(\"bus\")\nlabel = S\nlifetime = 60s\n"
    "[page front/bus]\nvalue = bus\nflash = value - now < 60\n"
    "[value front/n]\ninitial = 0\n[value front/mode]\noptions = a, b\n"
    "[value front/egg]\ntimer = down\n[value front/lap]\ntimer = up\n"
    "[page front/egg]\nvalue = egg\n[rule front/r]\nwhen = n > lap\ndo = test\n";
static const struct instant now = {.mono = 1000 * SECOND, .wall = 1800000000 * SECOND};

static void show(struct value_store *values, struct panel *panel)
{
    struct view view;
    if (store_settle(values, now) <= now.mono || panel_render(panel, now, &view) <= now.mono)
        abort();
}

/* Returns the file that the restored panel saves, or NULL if the bytes were refused. */
static char *restore_and_save(const struct layout *layout, const char *bytes, size_t size)
{
    struct cause cause;
    FILE *file = fmemopen((void *)bytes, size, "r");
    if (!file)
        return NULL;
    json_t *snapshot = snapshot_read(file, &cause);
    fclose(file);
    if (!snapshot)
        return NULL;
    struct value_store *values = store_new(layout, now);
    struct panel *panel = panel_new(layout->panels, values, now);
    struct retained_history *history = retained_history_new();
    struct rules *rules = rules_new();
    rules_rebind(rules, layout, now.mono);
    char *saved = NULL;
    if (snapshot_restore_values(snapshot, layout, values, rules,
                                !snapshot_is_from_boot(snapshot, "x"), now, &cause) == 0 &&
        snapshot_restore_panel(snapshot, layout->panels, panel, &history, now,
                               !snapshot_is_from_boot(snapshot, "x"), &cause) == 0) {
        show(values, panel);
        panel_judge_ages(panel, now, now.wall);
        store_judge_ages(values, now, now.wall);
        show(values, panel);
        json_t *again = snapshot_new("");
        snapshot_add_panel(again, "front", panel, history, SAVE_EVERY_AGE, now);
        snapshot_add_values(again, layout, values, rules, now);
        saved = json_dumps(again, JSON_COMPACT);
        json_decref(again);
    }
    rules_free(rules);
    retained_history_free(history);
    panel_free(panel);
    store_free(values);
    json_decref(snapshot);
    return saved;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct layout *layout;
    struct cause cause;
    if (!layout)
        layout = allocated(config_parse("fuzz", configuration, strlen(configuration), &cause));
    char *saved = restore_and_save(layout, (const char *)data, size);
    char *resaved = saved ? restore_and_save(layout, saved, strlen(saved)) : NULL;
    if (saved && !resaved)
        abort();
    free(resaved);
    free(saved);
    return 0;
}
