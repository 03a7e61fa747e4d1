#include "node/routes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "node/near_miss.h"
#include "protocol/topics.h"

/* Sorted by topic. */
struct follower_list {
    struct follower *items;
    size_t count, capacity;
};

/* Each set of filters is the keys of an object, which holds each once and keeps their order. */
struct routes {
    const struct layout *layout;
    struct follower_list exact, wild;
    json_t *filters;
    json_t *wildcards; /* those that are there for followers */
    json_t *near_misses;
};

static void add_follower(struct routes *routes, unsigned panel, const struct follow_layout *follow)
{
    if (!follow || follow->would_loop)
        return;
    struct follower_list *list = follow->has_wildcard ? &routes->wild : &routes->exact;
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 8;
        list->items = xreallocarray(list->items, list->capacity, sizeof *list->items);
    }
    list->items[list->count++] = (struct follower){panel, follow};
}

static int compare_followers(const void *first, const void *second)
{
    const struct follow_layout *a = ((const struct follower *)first)->follow;
    const struct follow_layout *b = ((const struct follower *)second)->follow;
    int order = strcmp(a->topic, b->topic);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

static void sort_followers(struct follower_list *list)
{
    if (list->count)
        qsort(list->items, list->count, sizeof *list->items, compare_followers);
}

/* Takes `panels`, a filter for panels' topics. */
static void add_command_filters(json_t *filters, char *panels)
{
    static const char *const endings[] = {"set", "+/set", "+/+/set"};
    for (size_t i = 0; i < ARRAY_LENGTH(endings); i++) {
        char *filter = topic_join(panels, endings[i]);
        json_object_set_new(filters, filter, json_true());
        free(filter);
    }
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
static char *join_with_carriers(struct routes *routes, json_t *carriers, const char *wildcard)
{
    char *filter = xstrdup(wildcard);
    for (const char *other; (other = find_overlap(carriers, filter));) {
        char *joined = filters_join(filter, other);
        json_object_del(routes->wildcards, other);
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
    json_t *commands = allocated(json_copy(routes->filters));
    char *ours = topic_join(routes->layout->broker.prefix, "#");
    for (size_t i = 0; i < routes->wild.count; i++) {
        const char *wildcard = routes->wild.items[i].follow->topic;
        char *filter = filters_overlap(wildcard, ours) && find_overlap(commands, wildcard)
                           ? join_with_carriers(routes, routes->filters, wildcard)
                           : xstrdup(wildcard);
        json_object_set_new(routes->wildcards, filter, json_true());
        free(filter);
    }
    free(ours);
    json_decref(commands);
    json_object_update(routes->filters, routes->wildcards);
}

struct routes *routes_new(const struct layout *layout, bool with_other_cases)
{
    struct routes *routes = xcalloc(1, sizeof *routes);
    *routes = (struct routes){.layout = layout,
                              .filters = allocated(json_object()),
                              .wildcards = allocated(json_object()),
                              .near_misses = near_miss_filters(layout, with_other_cases)};
    add_command_filters(routes->filters, topic_of_panel(layout->broker.prefix, layout->node, "+"));
    for (unsigned i = 0; i < layout->panel_count; i++) {
        const struct panel_layout *panel = &layout->panels[i];
        for (unsigned j = 0; j < panel->group_count; j++)
            add_command_filters(routes->filters,
                                topic_of_group(layout->broker.prefix, panel->groups[j]));
        for (unsigned j = 0; j < panel->page_count; j++)
            add_follower(routes, i, panel->pages[j].follow);
        for (unsigned j = 0; j < panel->led_count; j++)
            add_follower(routes, i, panel->leds[j].follow);
    }
    sort_followers(&routes->exact);
    sort_followers(&routes->wild);
    add_wildcards(routes);
    for (size_t i = 0; i < routes->exact.count; i++)
        json_object_set_new(routes->filters, routes->exact.items[i].follow->topic, json_true());
    json_object_update_missing(routes->filters, routes->near_misses);
    return routes;
}

void routes_free(struct routes *routes)
{
    if (!routes)
        return;
    free(routes->exact.items);
    free(routes->wild.items);
    json_decref(routes->filters);
    json_decref(routes->wildcards);
    json_decref(routes->near_misses);
    free(routes);
}

json_t *routes_filters(const struct routes *routes)
{
    return routes->filters;
}

static unsigned count_matches(json_t *filters, const char *topic)
{
    unsigned count = 0;
    const char *filter;
    json_t *unused;
    json_object_foreach(filters, filter, unused)
        count += topic_matches(filter, topic);
    return count;
}

unsigned routes_copies(const struct routes *routes, const char *topic)
{
    unsigned near_misses = count_matches(routes->near_misses, topic);
    if (topic_is_command(routes->layout->broker.prefix, topic, routes->layout->node))
        return 1 + near_misses;
    return near_misses + count_matches(routes->wildcards, topic) +
           (json_object_get(routes->filters, topic) != NULL);
}

bool routes_is_near_miss(const struct routes *routes, const char *topic)
{
    return count_matches(routes->near_misses, topic) > 0;
}

/* The first follower whose topic does not sort before this one. */
static size_t find_first(const struct follower_list *list, const char *topic)
{
    size_t low = 0;
    for (size_t high = list->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(list->items[middle].follow->topic, topic) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A node with another prefix is known by its payload. */
static bool is_entered_code(const struct layout *layout, const struct message *message)
{
    static const char field[] = "\"code\"";
    const char *last = strrchr(message->topic, '/');
    return topic_is_panel_leaf(layout->broker.prefix, message->topic, NULL, "entry") ||
           (last && strcmp(last, "/entry") == 0 &&
            memmem(message->payload, message->length, field, strlen(field)));
}

static bool wildcards_may_take(const struct layout *layout, const struct message *message)
{
    return !topic_below_owner(layout->broker.prefix, message->topic, layout->node) &&
           !is_entered_code(layout, message);
}

unsigned routes_visit_followers(const struct routes *routes, const struct message *message,
                                follower_visitor *visit, void *context)
{
    const struct follower_list *exact = &routes->exact, *wild = &routes->wild;
    unsigned count = 0;
    for (size_t i = find_first(exact, message->topic);
         i < exact->count && strcmp(exact->items[i].follow->topic, message->topic) == 0; i++) {
        visit(context, &exact->items[i]);
        count++;
    }
    if (!wild->count || !wildcards_may_take(routes->layout, message))
        return count;
    for (size_t i = 0; i < wild->count; i++) {
        if (topic_matches(wild->items[i].follow->topic, message->topic)) {
            visit(context, &wild->items[i]);
            count++;
        }
    }
    return count;
}
