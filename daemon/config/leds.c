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

static void check_states(const struct section *section, const struct pair_list *map)
{
    for (unsigned i = 0; map->text && i < map->count; i++)
        if (!is_led_state(map->items[i].right))
            refuse_setting(section_find(section, "map"),
                           "an LED cannot show '%s'; map each value to on, off or flash",
                           abridged(map->items[i].right).text);
    if (section_find(section, "format"))
        refuse_setting(section_find(section, "format"),
                       "an LED is only on, off or flashing; compare the value, as in when = "
                       "value > 60, or remove the line");
}

static bool compares_own_value(const struct value_layout *condition)
{
    return condition && expression_reads(condition->expression, "value");
}

void build_led(struct builder *builder, struct section *section)
{
    const char *name;
    struct panel_layout *panel = require_section_panel(builder, section, "alarm", &name);
    struct led_layout *led = panel ? require_led(section, panel, name) : NULL;
    if (!led)
        return;
    struct setting *source = take_value_keys(section);
    const struct setting *when = section_take(section, "when"),
                         *flash = section_take(section, "flash");
    if (!section_finish(section))
        return;
    if (source) {
        led->value = add_value(builder, panel, section, led->name, NULL);
        read_value(builder, source, led->value);
    } else if (!when && !flash) {
        refuse_section(section, "the LED follows nothing; add a 'topic' or a 'when'");
    } else if (section_find(section, "lifetime")) {
        refuse_setting(section_find(section, "lifetime"),
                       "a condition expires with what it reads; move this line to that [value]");
    } else {
        refuse_value_steps(section);
    }
    led->when = read_condition(builder, panel, when, led->name, led->value);
    led->flash = read_condition(builder, panel, flash, led->name, led->value);
    if (led->value && !compares_own_value(led->when) && !compares_own_value(led->flash)) {
        led->value->use = USE_LED;
        check_states(section, &led->value->map);
    }
}
