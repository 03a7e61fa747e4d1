#include "keys/actions.h"

#include <errno.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/spelling.h"
#include "keys/gesture.h"
#include "panel/command.h"
#include "panel/pages.h"
#include "value/control.h"

static int check_gesture(const struct key_layout *key, enum gesture gesture, struct cause *cause)
{
    if (gesture_is_detectable(gesture, key_traits(key)))
        return 0;
    const char *model = segpanel_model_name(key->chip->config.model);
    if (gesture == GESTURE_SHORT)
        return refuse(cause,
                      "model %s reports no release of key %s, so it cannot tell that a press "
                      "was short; use 'press'",
                      model, key->name);
    return refuse(cause, "model %s does not report '%s' for key %s; use 'press'", model,
                  gesture_names[gesture], key->name);
}

static int check_chord(const struct key_layout *a, const struct key_layout *b, struct cause *cause)
{
    if (!((key_traits(a) | key_traits(b)) & SEGPANEL_KEY_HAS_RELEASE))
        return refuse(cause, "neither key reports a release, so nothing tells that one is still "
                             "down; choose a key that does, such as a function key");
    const struct segpanel_model *model = a->chip->config.model;
    if (a->chip == b->chip && segpanel_model_reports_one_key(model) &&
        !((key_traits(a) | key_traits(b)) & SEGPANEL_KEY_IS_FUNCTION))
        return refuse(cause,
                      "model %s reports one key at a time, so it has no chords; use 'long' or "
                      "'double' on one key",
                      segpanel_model_name(model));
    return 0;
}

static int check_binding(const struct panel_layout *panel, const struct key_binding *binding,
                         const char *path, struct cause *cause)
{
    const struct key_layout *key = &panel->keys[binding->key];
    const struct key_layout *partner = &panel->keys[binding->partner];
    if (key != partner && check_chord(key, partner, cause) < 0)
        return refuse_in(cause, "%s:%u: [key %s/%s]", path, binding->line, panel->name,
                         binding->name);
    for (enum gesture gesture = GESTURE_PRESS; gesture < GESTURE_COUNT; gesture++) {
        const struct action_list *list = binding->on[gesture];
        if (list &&
            (check_gesture(key, gesture, cause) < 0 || check_gesture(partner, gesture, cause) < 0))
            return refuse_in(cause, "%s:%u: %s", path, list->items->line, list->event);
    }
    return 0;
}

/* A payload with a ${...} is not known until it is sent, so only its target can be checked. */
static bool is_sound(const struct panel_layout *panel, const struct action_layout *action,
                     struct cause *cause)
{
    const char *payload = !action->template                      ? action->payload
                          : starts_with(action->where, "led/")   ? "on"
                          : starts_with(action->where, "value/") ? "up"
                                                                 : NULL;
    if (!payload)
        return command_check_path(panel, action->where, cause) == 0;
    struct command *command = command_decode(panel, action->where, payload, strlen(payload), cause);
    bool is_decoded = command;
    command_free(command);
    return is_decoded;
}

/* Which page will be shown is not known, but some page's value must take it. */
static int check_adjust(const struct panel_layout *panel, const char *payload, struct cause *cause)
{
    for (unsigned i = 0; i < panel->page_count; i++) {
        const struct value_layout *value = page_adjusts(&panel->pages[i]);
        struct control_request request;
        if (value && control_read(&request, value, payload, true, cause) == 0)
            return 0;
    }
    return -EINVAL;
}

static int check_command(const struct panel_layout *panel, const struct action_layout *action,
                         struct cause *cause)
{
    const char *last = strrchr(action->where, '/');
    if (last && strcmp(last, "/set") == 0)
        return refuse(cause, "write a command without its panel and /set, as in 'power toggle', or "
                             "put 'publish' before a whole topic");
    if (!is_sound(panel, action, cause) ||
        (strcmp(action->where, "adjust") == 0 && !action->template &&
         check_adjust(panel, action->payload, cause) < 0))
        return -EINVAL;
    for (unsigned i = 0; last && i < panel->page_count; i++)
        if (starts_with(action->where, "page/") && strcmp(last + 1, panel->pages[i].name) == 0)
            return refuse(cause, "page %s is set by this file; to show it, write 'turn %s'",
                          last + 1, last + 1);
    return 0;
}

/* A page that is sent later may have any name, so an unknown one is only warned of. */
static void check_turn(struct layout *layout, const struct panel_layout *panel,
                       const struct action_layout *action, const char *path)
{
    static const char *const words[] = {"next", "previous", MAIN_PAGE};
    struct guess guess = {.word = action->payload};
    for (size_t i = 0; i < ARRAY_LENGTH(words) + panel->page_count; i++) {
        bool is_word = i < ARRAY_LENGTH(words);
        const char *name = is_word ? words[i] : panel->pages[i - ARRAY_LENGTH(words)].name;
        if ((is_word ? strcasecmp : strcmp)(name, action->payload) == 0)
            return;
        guess_consider(&guess, name);
    }
    *APPEND(layout->warnings, layout->warning_count) =
        pool_keep(&layout->pool,
                  xasprintf("%s:%u: [panel %s] has no page '%s' until one is sent%s", path,
                            action->line, panel->name, action->payload, did_you_mean(&guess).text));
}

int actions_check(struct layout *layout, const char *path, struct cause *cause)
{
    for (const struct panel_layout *panel = layout->panels;
         panel < layout->panels + layout->panel_count; panel++)
        for (unsigned i = 0; i < panel->binding_count; i++)
            if (check_binding(panel, &panel->bindings[i], path, cause) < 0)
                return -EINVAL;
    for (unsigned i = 0; i < layout->action_list_count; i++) {
        const struct action_list *list = layout->action_lists[i];
        for (const struct action_layout *action = list->items; action < list->items + list->count;
             action++) {
            const struct panel_layout *panel = &layout->panels[action->panel];
            if (!action->is_publish && check_command(panel, action, cause) < 0)
                return refuse_in(cause, "%s:%u: %s", path, action->line, list->event);
            if (!action->is_publish && !action->template && strcmp(action->where, "turn") == 0)
                check_turn(layout, panel, action, path);
        }
    }
    return 0;
}
