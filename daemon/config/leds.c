/* [led PANEL/NAME] */
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"
#include "config/follow_section.h"
#include "ini/spelling.h"
#include "ini/values.h"

#define MAX_LEDS_LISTED 8

/* Another LED may be what was meant, as in a recipe that was written for another board. */
static void refuse_unknown_led(const struct section *section, const struct panel_layout *panel,
                               const char *name)
{
    const char *names[MAX_LEDS_LISTED + 1] = {[MAX_LEDS_LISTED] = "another of its LEDs"};
    struct guess guess = {.word = name};
    for (unsigned i = 0; i < panel->led_count; i++) {
        guess_consider(&guess, panel->leds[i].name);
        if (i < MAX_LEDS_LISTED)
            names[i] = panel->leds[i].name;
    }
    struct cause remedy;
    if (guess.best)
        refuse(&remedy, "%s", did_you_mean(&guess).text);
    else if (panel->led_count)
        refuse(&remedy, "; use %s",
               listed(names, earlier(panel->led_count, ARRAY_LENGTH(names))).text);
    else
        refuse(&remedy, "; if one is wired to its chip, name it in the [panel] with a line such "
                        "as 'led.NAME = CHIP:4.a'");
    refuse_section(section, "[panel %s] has no LED '%s'%s", panel->name, abridged(name).text,
                   remedy.text);
}

static struct led_layout *require_led(const struct section *section, struct panel_layout *panel,
                                      const char *name)
{
    for (unsigned i = 0; i < panel->led_count; i++)
        if (strcasecmp(panel->leds[i].name, name) == 0)
            return &panel->leds[i];
    refuse_unknown_led(section, panel, name);
    return NULL;
}

static bool is_led_state(const char *word)
{
    static const char *const words[] = {"on",  "off", "flash", "true", "false",
                                        "yes", "no",  "1",     "0",    ""};
    for (size_t i = 0; i < ARRAY_LENGTH(words); i++)
        if (strcasecmp(word, words[i]) == 0)
            return true;
    return false;
}

static void read_led(const struct layout *layout, struct section *section, struct led_layout *led)
{
    const struct setting *topic = section_take(section, "topic");
    struct follow_settings steps = follow_settings_take(section, false);
    warn_if_cut(steps.match);
    int64_t lifetime = value_duration(section_take(section, "lifetime"), 0, MAX_DURATION, 0);
    if (section_finish(section) && !topic)
        refuse_section(section, "the LED follows nothing; add a 'topic'");
    if (!value_text(topic, MAX_TOPIC_LENGTH) || section->document->failed)
        return;
    led->follow = follow_layout_read(layout, topic, &steps, led->name, lifetime);
    const struct pair_list *map = &led->follow->map;
    for (unsigned i = 0; map->text && i < map->count; i++)
        if (!is_led_state(map->items[i].right))
            refuse_setting(steps.map, "an LED cannot show '%s'; map each value to on, off or flash",
                           abridged(map->items[i].right).text);
}

void build_leds(struct builder *builder)
{
    struct section *section = builder->document->sections[SECTION_LED];
    for (; section && !builder->document->failed; section = section->next) {
        const char *name;
        struct panel_layout *panel = require_section_panel(builder, section, "alarm", &name);
        struct led_layout *led = panel ? require_led(section, panel, name) : NULL;
        if (led)
            read_led(builder->layout, section, led);
    }
}
