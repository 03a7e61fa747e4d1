#include "node/info.h"

#include "keys/keypad.h"
#include "node/control_publisher.h"
#include "panel/command.h"

/* Raised for additions that a client must know of before it relies on them. */
#define PROTOCOL 2

static json_t *abilities_json(const struct panel_layout *panel, bool simulated)
{
    json_t *abilities = json_array();
    const char *ability;
    for (unsigned i = 0; (ability = command_ability(panel, i)); i++)
        json_array_append_new(abilities, json_string(ability));
    if (simulated && panel->key_count)
        json_array_append_new(abilities, json_string("simulate"));
    return abilities;
}

static json_t *night_json(const struct night_layout *night)
{
    if (night->start == night->end)
        return NULL;
    json_t *hours = json_sprintf("%02d:%02d-%02d:%02d", night->start / 60, night->start % 60,
                                 night->end / 60, night->end % 60);
    return json_pack("{so si}", "hours", hours, "brightness", (int)night->brightness);
}

static json_t *panel_json(const struct panel_layout *panel, bool simulated)
{
    json_t *colons = json_array(), *leds = json_array(), *groups = json_array();
    json_t *keys = json_object(), *chips = json_object(), *pages = json_array();
    for (unsigned i = 0; i < panel->colon_count; i++)
        json_array_append_new(colons, json_integer(panel->colons[i].after));
    for (unsigned i = 0; i < panel->led_count; i++)
        json_array_append_new(leds, json_string(panel->leds[i].name));
    json_t *followed_leds = json_array();
    for (unsigned i = 0; i < panel->led_count; i++)
        if (led_is_followed(&panel->leds[i]))
            json_array_append_new(followed_leds, json_string(panel->leds[i].name));
    for (unsigned i = 0; i < panel->page_count; i++)
        json_array_append_new(pages, json_string(panel->pages[i].name));
    for (unsigned i = 0; i < panel->group_count; i++)
        json_array_append_new(groups, json_string(panel->groups[i]));
    for (unsigned i = 0; i < panel->key_count; i++)
        json_object_set_new(keys, panel->keys[i].name, key_event_types(&panel->keys[i]));
    for (unsigned i = 0; i < panel->chip_count; i++)
        json_object_set_new(chips, panel->chips[i]->name,
                            json_string(segpanel_model_name(panel->chips[i]->config.model)));
    return json_pack("{ss si so so so so so sb so so sb so so* so*}", "face", panel->face->name,
                     "digits", (int)panel->digit_count, "colons", colons, "keys", keys, "leds",
                     leds, "followed_leds", followed_leds, "pages", pages, "entry",
                     panel_sends_codes(panel), "groups", groups, "chips", chips, "publish_frames",
                     panel->publish_frames, "abilities", abilities_json(panel, simulated), "night",
                     night_json(&panel->night), "values",
                     panel->control_count ? controls_json(panel) : NULL);
}

json_t *info_json(const struct layout *layout, const char *instance, unsigned connects,
                  const char *epoch, bool simulated)
{
    json_t *panels = json_object();
    for (unsigned i = 0; i < layout->panel_count; i++)
        json_object_set_new(panels, layout->panels[i].name,
                            panel_json(&layout->panels[i], simulated));
    return json_pack("{ss si ss ss sI ss sb ss? so}", "version", SEGPANEL_VERSION, "protocol",
                     PROTOCOL, "config", layout->digest, "instance", instance, "connects",
                     (json_int_t)connects, "epoch", epoch, "simulated", simulated, "discovery",
                     layout->discovery ? layout->discovery_prefix : NULL, "panels", panels);
}
