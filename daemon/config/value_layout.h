/*
 * A value: a source, and the steps from what comes to a result. A [value] has a name that
 * expressions read. A page's or an LED's own value, a condition, a label and a brightness cap are
 * values too, which only their owner reads.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "config/action_layout.h"
#include "expression/expression.h"
#include "expression/pattern.h"
#include "ini/document.h"

enum value_source {
    SOURCE_TOPIC,
    SOURCE_FILE,
    SOURCE_SYSTEM,
    SOURCE_EXPRESSION, /* alone, or none at all for a value that the panel holds */
};

enum system_fact {
    SYSTEM_IP,
    SYSTEM_HOSTNAME,
    SYSTEM_CPU_TEMPERATURE,
    SYSTEM_LOAD,
    SYSTEM_UPTIME,
};

enum value_format {
    FORMAT_PLAIN,
    FORMAT_DURATION,
    FORMAT_UNTIL,
    FORMAT_SINCE,
    FORMAT_BAR,
    FORMAT_TIME,
    FORMAT_TEXT,
};

/* What a message that lacks the field does. */
enum absence {
    ABSENT_KEEP,
    ABSENT_MISSING,
    ABSENT_SKIP,
};

/* What the result must be. */
enum value_use {
    USE_ANYTHING,
    USE_LED,
    USE_CONDITION,
    USE_BRIGHTNESS,
};

enum comparison {
    COMPARE_EQUAL,
    COMPARE_BELOW,
    COMPARE_AT_MOST,
    COMPARE_ABOVE,
    COMPARE_AT_LEAST,
};

/* One `left=right` of `match` or `map`. */
struct pair {
    const char *left; /* NULL for the `*` of a map */
    const char *right;
    enum comparison comparison;
    double bound; /* unless it is COMPARE_EQUAL */
};

struct pair_list {
    struct pair *items;
    unsigned count;
    const char *text; /* the whole list, spelt one way; NULL if it is empty */
};

struct fraction {
    double numerator, denominator;
};

enum control_kind {
    CONTROL_NUMBER,
    CONTROL_CHOICE,    /* its amount is an option's index */
    CONTROL_TIMER,     /* its amount is seconds, which run down */
    CONTROL_STOPWATCH, /* or up */
};

/* What makes a [value] one that people change. */
struct control_layout {
    enum control_kind kind;
    double initial, min, max, step;
    bool wrap;
    const char **options;
    unsigned option_count;
    bool is_set_point; /* a device holds it, and reports it on the value's topic */
    int64_t settle, confirm;
    const struct action_list *change, *done; /* or NULL */
};

static inline bool control_counts_time(const struct control_layout *control)
{
    return control->kind == CONTROL_TIMER || control->kind == CONTROL_STOPWATCH;
}

struct value_layout {
    unsigned index; /* in the layout's `values`, where it follows all that it reads */
    unsigned panel; /* in the layout's `panels` */
    enum section_type owner;
    const char *name;  /* the owner's */
    const char *label; /* "page out" or "led door, when", for messages */
    unsigned line;
    enum value_use use;

    enum value_source source;
    const char *origin; /* the topic, the path or the fact's name; NULL for an expression alone */
    /*
     * Names the value and what it picks from a message. While this and `origin` stay the same, what
     * it picked earlier still holds. It is part of the saved state.
     */
    const char *target;
    const char *topic; /* or NULL. It may hold wildcards */
    bool has_wildcard;
    bool names_entry; /* the topic is another node's PANEL/entry */
    bool would_loop;  /* the topic reports what this value changes, so it is given no message */
    const char *path; /* of the file that is read, or NULL */
    int64_t every;
    enum system_fact fact;

    struct pair_list match;
    const char *json_path;    /* or NULL */
    const char *pattern_text; /* or NULL */
    struct pattern *pattern;
    enum absence absent;
    const struct expression *expression; /* or NULL */
    struct pair_list map;
    bool is_scaled;
    struct fraction scale, offset;
    enum value_format format;
    int64_t lifetime;                     /* 0 for ever */
    const struct control_layout *control; /* or NULL */

    /* The value with a `control` that it is, or that it shows with no other name; or NULL. */
    const struct value_layout *adjusted;
    const struct value_layout *original; /* if the expression only names it, with no step after */
    struct value_layout **readers;       /* those whose expressions name this one */
    unsigned reader_count;
    bool needs_age; /* some result depends on how old it is, so that is worth saving */
};

extern const char *const builtin_names[NAME_OF_VALUE];
extern const char *const value_source_names[SOURCE_EXPRESSION + 1];
extern const char *const value_format_names[FORMAT_TEXT + 1];
extern const char *const absence_names[ABSENT_SKIP + 1];
