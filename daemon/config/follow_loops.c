/*
 * A page may follow what its own node publishes: the brightness in PANEL/state, or another panel's
 * PANEL/showing. But if what it follows reports what it shows, be it by way of other
 * values, each message causes the next. The value that would close such a circle gets no messages.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "config/builder.h"
#include "protocol/topics.h"

/* What followers change in a panel. */
enum part {
    PART_DIGITS,
    PART_LEDS,
    PART_LAYER, /* only `max_brightness` changes it */
    PART_COUNT,
};

#define MAX_PARTS (MAX_PANELS * PART_COUNT)

/* changes[a][b]: a follower changes part b when part a changes. */
struct graph {
    unsigned count;
    bool changes[MAX_PARTS][MAX_PARTS];
};

static bool reaches(const struct graph *graph, unsigned from, unsigned to)
{
    bool seen[MAX_PARTS] = {0};
    unsigned waiting[MAX_PARTS] = {from}, count = 1;
    seen[from] = true;
    while (count && !seen[to]) {
        unsigned part = waiting[--count];
        for (unsigned next = 0; next < graph->count; next++)
            if (graph->changes[part][next] && !seen[next]) {
                seen[next] = true;
                waiting[count++] = next;
            }
    }
    return seen[to];
}

static bool names_any(const char *path, const char *const *fields)
{
    for (; *fields; fields++)
        if (strstr(path, *fields))
            return true;
    return false;
}

/* Whether a field of a panel's topic reports that part. A NULL path is the whole payload. */
static bool field_reports(const char *leaf, const char *path, enum part part)
{
    static const char *const of_digits[] = {"segments", "cells", "columns", "colons",
                                            "blinking", "page",  NULL};
    if (part == PART_LAYER)
        return strcmp(leaf, "layer") == 0;
    if (strcmp(leaf, "showing") == 0 || strcmp(leaf, "pages") == 0)
        return part == PART_DIGITS;
    if (strcmp(leaf, "frame") != 0 && strcmp(leaf, "state") != 0)
        return false;
    bool is_led = path && strstr(path, "leds");
    return !path || (part == PART_LEDS ? is_led : !is_led && names_any(path, of_digits));
}

static bool follower_reads(const struct value_layout *follow, const char *leaf, enum part part)
{
    /* Only a condition can make a page flash. */
    if (follow->reader_count && strcmp(leaf, "frame") == 0 && follow->json_path &&
        strstr(follow->json_path, "flash") && part == PART_DIGITS)
        return true;
    for (unsigned i = 0; i < follow->match.count; i++)
        if (field_reports(leaf, follow->match.items[i].left, part))
            return true;
    return field_reports(leaf, follow->json_path, part);
}

/* Returns whether the follower would close a circle; if not, it joins the graph. */
static bool closes_circle(struct graph *graph, const struct layout *layout,
                          const struct value_layout *follow, unsigned changed)
{
    const char *rest = topic_below_owner(layout->broker.prefix, follow->topic, layout->node),
               *leaf = NULL;
    unsigned panel = 0;
    while (panel < layout->panel_count && !(leaf = topic_below(rest, layout->panels[panel].name)))
        panel++;
    if (!leaf)
        return false;
    bool *edges[PART_COUNT] = {0};
    for (enum part part = 0; part < PART_COUNT; part++) {
        unsigned source = panel * PART_COUNT + part;
        if (!follower_reads(follow, leaf, part) || graph->changes[source][changed])
            continue;
        if (reaches(graph, changed, source))
            return true;
        edges[part] = &graph->changes[source][changed];
    }
    for (enum part part = 0; part < PART_COUNT; part++)
        if (edges[part])
            *edges[part] = true;
    return false;
}

/* The same for every part that the follower changes, itself or by way of its readers. */
static bool closes_any_circle(struct graph *graph, const struct layout *layout,
                              const struct value_layout *follow)
{
    bool *is_changed = xcalloc(layout->value_count, sizeof *is_changed), closes = false;
    is_changed[follow->index] = true;
    for (unsigned i = follow->index; i < layout->value_count && !closes; i++) {
        const struct value_layout *value = layout->values[i];
        if (!is_changed[i])
            continue;
        for (unsigned j = 0; j < value->reader_count; j++)
            is_changed[value->readers[j]->index] = true;
        if (value->owner == SECTION_PAGE || value->owner == SECTION_PANEL)
            closes |= closes_circle(graph, layout, follow, value->panel * PART_COUNT + PART_DIGITS);
        if (value->owner == SECTION_LED || value->owner == SECTION_PANEL)
            closes |= closes_circle(graph, layout, follow, value->panel * PART_COUNT + PART_LEDS);
        if (value->owner == SECTION_PANEL)
            closes |= closes_circle(graph, layout, follow, value->panel * PART_COUNT + PART_LAYER);
    }
    free(is_changed);
    return closes;
}

/* A page is only warned of, so that a file which has always started still does. */
static void report_loop(struct document *document, const struct panel_layout *panel,
                        struct value_layout *follow)
{
    follow->would_loop = true;
    if (follow->owner != SECTION_PAGE)
        refuse_line(document, follow->line,
                    "this topic reports what %s changes, which could loop without end; "
                    "follow the topic where the value comes from",
                    follow->label);
    for (unsigned i = 0; i < panel->page_count; i++)
        if (panel->pages[i].value == follow)
            warn_setting(section_find(panel->pages[i].section, "topic"),
                         "this topic reports what the page shows, which would loop without end, so "
                         "the page gets no messages; follow the topic where the value comes from");
}

void find_follow_loops(struct builder *builder)
{
    static const enum section_type owners[] = {SECTION_PAGE, SECTION_LED, SECTION_VALUE};
    const struct layout *layout = builder->layout;
    struct graph *graph = xcalloc(1, sizeof *graph);
    graph->count = layout->panel_count * PART_COUNT;
    for (size_t owner = 0; owner < ARRAY_LENGTH(owners); owner++) {
        for (unsigned i = 0; i < layout->panel_count; i++) {
            for (unsigned j = 0; j < layout->panels[i].follower_count; j++) {
                struct value_layout *follow = layout->panels[i].followers[j];
                if (follow->owner == owners[owner] && follow->topic &&
                    topic_below_owner(layout->broker.prefix, follow->topic, layout->node) &&
                    closes_any_circle(graph, layout, follow))
                    report_loop(builder->document, &layout->panels[i], follow);
            }
        }
    }
    free(graph);
}
