/* Lines that name an action. Their commands are checked later, by keys/actions.c. */
#include <fnmatch.h>
#include <jansson.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"
#include "ini/quoting.h"
#include "ini/values.h"
#include "protocol/topics.h"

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
                        struct value_layout *own, struct action_layout *action)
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
    struct expression *template = read_template(builder, setting, action->payload, own);
    if (template)
        template->is_json = strspn(action->payload + strspn(action->payload, " "), "{[");
    action->template = template;
    if (setting->comment == COMMENT_TIGHT || setting->comment == COMMENT_NUMBERED)
        refuse_setting(setting, "what follows the '#' or ';' could be a comment or more of the "
                                "payload; put quotes round the whole value");
    else if (may_continue(action, at))
        warn_if_cut(setting);
}

/* A value's name is unique on the node, so any panel's action can reach it with no broker. */
static void aim(const struct layout *layout, const struct setting *setting,
                struct action_layout *action)
{
    const char *name = action->is_publish ? NULL : topic_below(action->where, "value");
    const struct value_layout *value = name ? layout_find_value(layout, name) : NULL;
    if (value)
        action->panel = value->panel;
    const char *own =
        topic_next_level(topic_below_owner(layout->broker.prefix, action->where, layout->node));
    if (action->is_publish && setting->section->type != SECTION_KEY &&
        (topic_below(own, "value") || topic_below(own, "adjust")))
        refuse_setting(setting, "by way of the broker this could loop without end; write the "
                                "command itself, as in 'value/NAME up'");
}

const struct action_list *read_actions(struct builder *builder, struct section *section,
                                       const char *event, unsigned panel, struct value_layout *own)
{
    struct action_layout items[MAX_ACTIONS];
    unsigned count = 0;
    for (struct setting *setting = NULL; (setting = section_take_each(section, event, setting));) {
        if (count == MAX_ACTIONS)
            refuse_setting(setting, "more than the limit of %d actions for one event", MAX_ACTIONS);
        if (count == MAX_ACTIONS || !value_text(setting, MAX_PAYLOAD))
            continue;
        items[count] = (struct action_layout){.panel = panel};
        read_action(builder, setting, own, &items[count]);
        aim(builder->layout, setting, &items[count++]);
    }
    if (!count)
        return NULL;
    struct pool *pool = &builder->document->pool;
    struct action_list *list = pool_keep(pool, xcalloc(1, sizeof *list));
    *list = (struct action_list){
        .event = event,
        .index = builder->layout->action_list_count,
        .panel = panel,
        .items = pool_keep(pool, xcalloc(count, sizeof *items)),
        .count = count,
    };
    memcpy(list->items, items, count * sizeof *items);
    for (unsigned i = 0; i < count; i++)
        list->changes_values |= !items[i].is_publish && (topic_below(items[i].where, "value") ||
                                                         same_text(items[i].where, "adjust"));
    if (section->type != SECTION_KEY)
        list->owner = pool_keep(pool, xasprintf("%s %s", section_type_names[section->type],
                                                topic_next_level(section->name)));
    *APPEND(builder->layout->action_lists, builder->layout->action_list_count) = list;
    return list;
}
