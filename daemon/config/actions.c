/* [key PANEL/NAME]. Commands and event types are checked later, by keys/actions.c. */
#include <fnmatch.h>
#include <jansson.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"
#include "ini/quoting.h"
#include "ini/values.h"
#include "protocol/topics.h"

static const char *const event_types[] = {"press", "release", "repeat", "long", "double"};

/* Up to the next space, or between quotes. */
static char *take_word(const char **at)
{
    const char *start = *at + strspn(*at, " ");
    struct quotation quoted;
    bool is_quoted = find_quotation(start, &quoted);
    *at = is_quoted ? quoted.after : start + strcspn(start, " ");
    return allocated(is_quoted ? strndup(quoted.inside, quoted.length)
                               : strndup(start, *at - start));
}

/* The rest of the line, without the quotes that a shell would have needed round it. */
static char *take_payload(const char *at)
{
    at += strspn(at, " ");
    struct quotation quoted;
    bool is_quoted = find_quotation(at, &quoted) && !*quoted.after;
    return allocated(is_quoted ? strndup(quoted.inside, quoted.length) : strdup(at));
}

static void check_publish(const struct layout *layout, const struct setting *setting,
                          const char *topic)
{
    if (!*topic)
        refuse_setting(setting, "give a topic and a payload, as in 'publish home/lamp/set ON'");
    else if (strpbrk(topic, "+#\t\"") || *topic == '\'' || strlen(topic) > MAX_TOPIC_LENGTH)
        refuse_setting(setting,
                       "write one topic in full, with no wildcard, in at most %d bytes; "
                       "put quotes round it if it has a space",
                       MAX_TOPIC_LENGTH);
    else if (starts_with(topic, "$SYS/") || starts_with(topic, "$share/"))
        refuse_setting(setting, "brokers let no client publish there; choose another topic");
    else if (fnmatch("*/simulate/*/set", topic, 0) == 0)
        refuse_setting(setting, "a key that presses a key could loop without end; give this key "
                                "the other key's action");
    else if (topic_below_owner(layout->broker.prefix, topic, layout->node) &&
             !topic_is_command(layout->broker.prefix, topic, layout->node))
        refuse_setting(setting, "only the daemon speaks on this node's own topics; publish to a "
                                "command, which ends in /set, or to another topic");
}

/* A payload that is JSON, in quotes or a command's fixed word has plainly ended. */
static bool may_continue(const struct action_layout *action, const char *written)
{
    bool takes_text = action->is_publish || strcmp(action->where, "display") == 0 ||
                      strcmp(action->where, "notify") == 0 ||
                      fnmatch("page/*", action->where, 0) == 0;
    bool is_quoted = strcmp(written + strspn(written, " "), action->payload) != 0;
    json_t *json = json_loads(action->payload, 0, NULL);
    bool is_json = json != NULL;
    json_decref(json);
    return takes_text && !is_quoted && !is_json;
}

static void read_action(struct builder *builder, const struct setting *setting,
                        struct action_layout *action)
{
    const char *at = setting->value;
    action->line = setting->line;
    action->where = keep_with(setting, take_word(&at));
    action->is_publish = strcasecmp(action->where, "publish") == 0;
    if (action->is_publish) {
        action->where = fill_in_topic(builder->layout, setting, keep_with(setting, take_word(&at)));
        check_publish(builder->layout, setting, action->where);
    } else if (!*action->where) {
        refuse_setting(setting, "give a command, as in 'turn next', or 'publish TOPIC PAYLOAD'");
    } else if (strcmp(action->where, "set") == 0) {
        action->where = "";
    }
    action->payload = keep_with(setting, take_payload(at));
    struct expression *template = read_template(builder, setting, action->payload, NULL);
    if (template)
        template->is_json = strspn(action->payload + strspn(action->payload, " "), "{[");
    action->template = template;
    if (setting->comment == COMMENT_TIGHT || setting->comment == COMMENT_NUMBERED)
        refuse_setting(setting, "what follows the '#' or ';' could be a comment or more of the "
                                "payload; put quotes round the whole value");
    else if (may_continue(action, at))
        warn_if_cut(setting);
}

static void read_actions(struct builder *builder, struct section *section,
                         struct panel_layout *panel, unsigned key)
{
    unsigned before = panel->action_count;
    for (unsigned i = 0; i < before; i++)
        if (panel->actions[i].key == key)
            refuse_section(section, "line %u already gives this key an action; merge the sections",
                           panel->actions[i].line);
    for (size_t i = 0; i < ARRAY_LENGTH(event_types); i++) {
        const struct setting *setting = section_take(section, event_types[i]);
        if (!value_text(setting, MAX_PAYLOAD))
            continue;
        struct action_layout *action = APPEND(panel->actions, panel->action_count);
        *action = (struct action_layout){.key = key, .event_type = event_types[i]};
        read_action(builder, setting, action);
    }
    if (section_finish(section) && panel->action_count == before)
        refuse_section(section, "the key does nothing; add a line such as 'press = turn next'");
}

void build_actions(struct builder *builder, struct section *section)
{
    const char *name;
    struct panel_layout *panel = require_section_panel(builder, section, "k1", &name);
    if (!panel)
        return;
    struct cause cause;
    const struct key_layout *key = find_key(builder, panel, name, &cause);
    if (!key)
        refuse_section(section, "%s", cause.text);
    else if (key->entry_role != ENTRY_NONE)
        refuse_section(section, "this key is used in [entry %s]; give it one job", panel->name);
    else
        read_actions(builder, section, panel, key - panel->keys);
}
