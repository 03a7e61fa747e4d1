#include "panel/brightness.h"

#include <sys/param.h>

#include "panel/clock.h"
#include "panel/internal.h"
#include "panel/page_values.h"
#include "panel/wiring.h"

struct cap {
    bool darkens;   /* unless a key or a notification wakes the panel */
    unsigned awake; /* 1 to 100 */
};

static struct cap cap_at(const struct panel *panel, struct instant now, int64_t *next)
{
    const struct night_layout *night = &panel->layout->night;
    unsigned cap = max_brightness(panel->layout, panel->values);
    unsigned at_night = night_has_fallen(night, now, next) ? night->brightness : 100;
    return (struct cap){!cap || !at_night, MIN(cap ? cap : 100, at_night ? at_night : 100)};
}

unsigned brightness_cap(const struct panel *panel, struct instant now, int64_t *next)
{
    struct cap cap = cap_at(panel, now, next);
    if (!cap.darkens)
        return cap.awake;
    int64_t awake_until = panel->key_used_at + panel->layout->night.wake;
    if (now.mono < awake_until)
        *next = earlier(*next, awake_until);
    return now.mono < awake_until || panel->notifications.first ? cap.awake : 0;
}

/* Those of the coarsest chip, so that each step changes every chip. */
static unsigned count_steps(const struct panel_layout *layout)
{
    unsigned fewest = 100;
    for (unsigned i = 0; i < layout->chip_count; i++) {
        unsigned steps = segpanel_model_brightness_steps(layout->chips[i]->config.model);
        if (steps && wiring_count_lights(layout, layout->chips[i]))
            fewest = MIN(fewest, steps);
    }
    return fewest;
}

void brightness_step(struct panel *panel, int direction, struct instant now)
{
    struct settings *settings = &panel->settings;
    int64_t unused;
    unsigned steps = count_steps(panel->layout), cap = cap_at(panel, now, &unused).awake;
    int level = (int)howmany(MIN(settings->brightness, cap) * steps, 100) + direction;
    if (level >= 1 && level <= (int)howmany(cap * steps, 100))
        settings->brightness = settings->lit_brightness = (unsigned)level * 100 / steps;
}
