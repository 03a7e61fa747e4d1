#include "node/routes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "protocol/topics.h"

/* Sorted by topic. */
struct follower_list {
    const struct value_layout **items;
    size_t count, capacity;
};

struct routes {
    const struct layout *layout;
    struct follower_list exact, wild;
    json_t *filters;
};

static void add_follower(struct routes *routes, const struct value_layout *follow)
{
    if (!follow->topic || follow->would_loop)
        return;
    struct follower_list *list = follow->has_wildcard ? &routes->wild : &routes->exact;
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 8;
        list->items = xreallocarray(list->items, list->capacity, sizeof *list->items);
    }
    list->items[list->count++] = follow;
}

static int compare_followers(const void *first, const void *second)
{
    const struct value_layout *a = *(const struct value_layout *const *)first;
    const struct value_layout *b = *(const struct value_layout *const *)second;
    int order = strcmp(a->topic, b->topic);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

static void sort_followers(struct follower_list *list)
{
    if (list->count)
        qsort(list->items, list->count, sizeof *list->items, compare_followers);
}

static void add_filter(json_t *filters, const char *parent, const char *ending, bool is_needed)
{
    char *filter = topic_join(parent, ending);
    if (!json_object_get(filters, filter))
        json_object_set_new(filters, filter, json_boolean(is_needed));
    free(filter);
}

/* Takes `panels`, a filter for panels' topics. */
static void add_command_filters(json_t *filters, char *panels)
{
    add_filter(filters, panels, "set", true);
    add_filter(filters, panels, "+/set", true);
    add_filter(filters, panels, "+/+/set", true);
    free(panels);
}

static bool is_same_level(const char *a, const char *b)
{
    size_t length = strcspn(a, "/");
    return length == strcspn(b, "/") && memcmp(a, b, length) == 0;
}

/* "a/#" also matches "a". */
static bool is_rest(const char *level)
{
    return level && *level == '#';
}

/* Whether some topic matches both. */
static bool filters_overlap(const char *a, const char *b)
{
    /* A leading wildcard does not match a broker's own topics, such as $SYS. */
    if ((*a == '$') != (*b == '$'))
        return false;
    for (; !is_rest(a) && !is_rest(b); a = topic_next_level(a), b = topic_next_level(b)) {
        if (!a || !b)
            return a == b;
        if (*a != '+' && *b != '+' && !is_same_level(a, b))
            return false;
    }
    return true;
}

/* The narrowest filter that matches all that two overlapping ones do. */
static char *filters_join(const char *a, const char *b)
{
    char *joined = xcalloc(strlen(a) + strlen(b) + 2, 1), *end = joined;
    for (bool is_first = true; a || b;
         is_first = false, a = topic_next_level(a), b = topic_next_level(b)) {
        if (!is_first)
            *end++ = '/';
        if (!a || !b || is_rest(a) || is_rest(b)) {
            *end = '#';
            break;
        }
        end = is_same_level(a, b) ? mempcpy(end, a, strcspn(a, "/")) : stpcpy(end, "+");
    }
    return joined;
}

static const char *find_overlap(json_t *filters, const char *wanted)
{
    const char *filter;
    json_t *unused;
    json_object_foreach(filters, filter, unused)
        if (filters_overlap(filter, wanted))
            return filter;
    return NULL;
}

/* `carriers` are the filters that commands arrive on, which must not overlap each other. */
static char *join_with_carriers(json_t *wildcards, json_t *carriers, const char *wildcard)
{
    char *filter = xstrdup(wildcard);
    for (const char *other; (other = find_overlap(carriers, filter));) {
        char *joined = filters_join(filter, other);
        json_object_del(wildcards, other);
        json_object_del(carriers, other);
        free(filter);
        filter = joined;
    }
    json_object_set_new(carriers, filter, json_true());
    return filter;
}

/* So far `filters` holds only the commands' own. */
static void add_wildcards(struct routes *routes)
{
    json_t *commands = allocated(json_copy(routes->filters)), *wildcards = allocated(json_object());
    char *ours = topic_join(routes->layout->broker.prefix, "#");
    for (size_t i = 0; i < routes->wild.count; i++) {
        const char *wildcard = routes->wild.items[i]->topic;
        char *filter = filters_overlap(wildcard, ours) && find_overlap(commands, wildcard)
                           ? join_with_carriers(wildcards, routes->filters, wildcard)
                           : xstrdup(wildcard);
        json_object_set_new(wildcards, filter, json_true());
        free(filter);
    }
    free(ours);
    json_decref(commands);
    json_object_update_new(routes->filters, wildcards);
}

/* Each subscription costs the broker, so only the two likeliest mistakes get an answer. */
static void add_optional_filters(struct routes *routes)
{
    const struct layout *layout = routes->layout;
    char *node = topic_of_node(layout->broker.prefix, layout->node);
    add_filter(routes->filters, node, "+/display", false);
    add_filter(routes->filters, node, "+/+/set/", false);
    if (layout->discovery)
        add_filter(routes->filters, layout->discovery_prefix, "status", false);
    add_filter(routes->filters, node, "+", false);
    free(node);
}

struct routes *routes_new(const struct layout *layout)
{
    struct routes *routes = xcalloc(1, sizeof *routes);
    *routes = (struct routes){.layout = layout, .filters = allocated(json_object())};
    add_command_filters(routes->filters, topic_of_panel(layout->broker.prefix, layout->node, "+"));
    for (unsigned i = 0; i < layout->panel_count; i++) {
        const struct panel_layout *panel = &layout->panels[i];
        for (unsigned j = 0; j < panel->group_count; j++)
            add_command_filters(routes->filters,
                                topic_of_group(layout->broker.prefix, panel->groups[j]));
        for (unsigned j = 0; j < panel->follower_count; j++)
            add_follower(routes, panel->followers[j]);
    }
    sort_followers(&routes->exact);
    sort_followers(&routes->wild);
    add_wildcards(routes);
    for (size_t i = 0; i < routes->exact.count; i++)
        json_object_set_new(routes->filters, routes->exact.items[i]->topic, json_true());
    add_optional_filters(routes);
    return routes;
}

void routes_free(struct routes *routes)
{
    if (!routes)
        return;
    free(routes->exact.items);
    free(routes->wild.items);
    json_decref(routes->filters);
    free(routes);
}

json_t *routes_filters(const struct routes *routes)
{
    return routes->filters;
}

bool routes_is_mistyped(const struct routes *routes, const char *topic, struct cause *cause)
{
    const struct layout *layout = routes->layout;
    const char *rest = topic_below_owner(layout->broker.prefix, topic, layout->node);
    if (rest && topic_matches("+/display", rest))
        return refuse(cause, "a command's topic ends in /set; publish to %s/set", topic);
    if (rest && topic_matches("+/+/set/", rest))
        return refuse(cause, "the topic ends in a slash; publish to %.*s", (int)strlen(topic) - 1,
                      topic);
    return false;
}

/* The first follower whose topic does not sort before this one. */
static size_t find_first(const struct follower_list *list, const char *topic)
{
    size_t low = 0;
    for (size_t high = list->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(list->items[middle]->topic, topic) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void routes_visit_followers(const struct routes *routes, const char *topic, follower_visitor *visit,
                            void *context)
{
    const struct follower_list *exact = &routes->exact, *wild = &routes->wild;
    for (size_t i = find_first(exact, topic);
         i < exact->count && strcmp(exact->items[i]->topic, topic) == 0; i++)
        visit(context, exact->items[i]);
    if (topic_below_owner(routes->layout->broker.prefix, topic, routes->layout->node))
        return;
    for (size_t i = 0; i < wild->count; i++)
        if (topic_matches(wild->items[i]->topic, topic))
            visit(context, wild->items[i]);
}
