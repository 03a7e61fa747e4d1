/* [led PANEL/NAME] */
#include <string.h>
#include <sys/param.h>

#include "base/memory.h"
#include "config/builder.h"
#include "ini/spelling.h"
#include "ini/values.h"

#define MAX_LEDS_LISTED 8

static struct led_layout *require_led(const struct section *section, struct panel_layout *panel,
                                      const char *name)
{
    const char *names[MAX_LEDS_LISTED + 1] = {[MAX_LEDS_LISTED] = "another of its LEDs"};
    struct guess guess = {.word = name};
    for (unsigned i = 0; i < panel->led_count; i++) {
        if (strcasecmp(panel->leds[i].name, name) == 0)
            return &panel->leds[i];
        guess_consider(&guess, panel->leds[i].name);
        if (i < MAX_LEDS_LISTED)
            names[i] = panel->leds[i].name;
    }
    /* Another LED may be what was meant, as in a recipe that was written for another board. */
    if (panel->led_count)
        refuse_section(section, "[panel %s] has no LED '%s'%s%s", panel->name, abridged(name).text,
                       guess.best ? did_you_mean(&guess).text : "; use ",
                       guess.best ? ""
                                  : listed(names, MIN(panel->led_count, ARRAY_LENGTH(names))).text);
    else
        refuse_section(section,
                       "[panel %s] has no LED '%s'; if one is wired to its chip, name it in the "
                       "[panel] with a line such as 'led.NAME = CHIP:4.a'",
                       panel->name, abridged(name).text);
    return NULL;
}

static bool is_led_state(const char *word)
{
    static const char *const words[] = {"on",  "off", "flash", "true", "false",
                                        "yes", "no",  "1",     "0",    ""};
    return find_word(word, words, ARRAY_LENGTH(words)) >= 0;
}

void build_led(struct builder *builder, struct section *section)
{
    const char *name;
    struct panel_layout *panel = require_section_panel(builder, section, "alarm", &name);
    struct led_layout *led = panel ? require_led(section, panel, name) : NULL;
    if (!led)
        return;
    const struct setting *topic = section_take(section, "topic");
    take_follow_steps(section);
    int64_t lifetime = value_duration(section_take(section, "lifetime"), 0, MAX_DURATION, 0);
    if (section_finish(section) && !topic)
        refuse_section(section, "the LED follows nothing; add a 'topic'");
    if (!value_text(topic, MAX_TOPIC_LENGTH) || section->document->failed)
        return;
    led->follow =
        add_follower(builder->layout, panel, topic, led->name, led - panel->leds, lifetime);
    const struct pair_list *map = &led->follow->map;
    for (unsigned i = 0; map->text && i < map->count; i++)
        if (!is_led_state(map->items[i].right))
            refuse_setting(section_find(section, "map"),
                           "an LED cannot show '%s'; map each value to on, off or flash",
                           abridged(map->items[i].right).text);
}
