#include "keys/actions.h"

#include <errno.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/spelling.h"
#include "keys/gesture.h"
#include "panel/command.h"
#include "panel/pages.h"

static int check_event_type(const struct key_layout *key, const char *type, struct cause *cause)
{
    const struct segpanel_model *model = key->chip->config.model;
    for (enum gesture gesture = GESTURE_PRESS; gesture < GESTURE_COUNT; gesture++)
        if (strcmp(gesture_name(gesture), type) == 0 &&
            gesture_is_detectable(gesture, segpanel_model_key_traits(model, key->key)))
            return 0;
    return refuse(cause, "a %s does not report '%s' for key %s; use 'press'",
                  segpanel_model_name(model), type, key->name);
}

/* A payload with a ${...} is not known until its key is pressed. */
static bool is_sound(const struct panel_layout *panel, const struct action_layout *action,
                     struct cause *cause)
{
    bool is_led = starts_with(action->where, "led/");
    if (action->template && !is_led)
        return command_check_path(panel, action->where, cause) == 0;
    const char *payload = action->template ? "on" : action->payload;
    struct command *command = command_decode(panel, action->where, payload, strlen(payload), cause);
    bool is_decoded = command;
    command_free(command);
    return is_decoded;
}

static int check_command(const struct panel_layout *panel, const struct action_layout *action,
                         struct cause *cause)
{
    const char *last = strrchr(action->where, '/');
    if (last && strcmp(last, "/set") == 0)
        return refuse(cause, "write a command without its panel and /set, as in 'power toggle', or "
                             "put 'publish' before a whole topic");
    if (!is_sound(panel, action, cause))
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

int key_actions_check(struct layout *layout, const char *path, struct cause *cause)
{
    for (unsigned i = 0; i < layout->panel_count; i++) {
        const struct panel_layout *panel = &layout->panels[i];
        for (unsigned j = 0; j < panel->action_count; j++) {
            const struct action_layout *action = &panel->actions[j];
            if (check_event_type(&panel->keys[action->key], action->event_type, cause) < 0 ||
                (!action->is_publish && check_command(panel, action, cause) < 0))
                return refuse_in(cause, "%s:%u: %s", path, action->line, action->event_type);
            if (!action->is_publish && !action->template && strcmp(action->where, "turn") == 0)
                check_turn(layout, panel, action, path);
        }
    }
    return 0;
}
