/* What a [page] or an [led] follows, and the steps from a message to its value, once checked. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum follow_format {
    FORMAT_PLAIN,
    FORMAT_DURATION,
    FORMAT_UNTIL,
    FORMAT_SINCE,
    FORMAT_BAR,
};

/* One `left=right` of `match` or `map`. */
struct pair {
    const char *left; /* NULL for the `*` of a map */
    const char *right;
};

struct pair_list {
    struct pair *items;
    unsigned count;
    const char *text; /* the whole list, spelt one way; NULL if it is empty */
};

struct fraction {
    double numerator, denominator;
};

struct follow_layout {
    bool is_led;
    unsigned index; /* in its panel's pages, or in its LEDs */
    const char *name;
    const char *label; /* "page out" or "led door", for messages */
    /*
     * Names the follower and what it picks from a message. While this and `topic` stay the same,
     * a value that it picked earlier still holds. It is part of the saved state.
     */
    const char *target;
    unsigned line;     /* of `topic` in the file */
    const char *topic; /* may hold wildcards */
    bool has_wildcard;
    bool names_entry; /* the topic is another node's PANEL/entry */
    bool would_loop;  /* the topic reports what this follower changes, so it is given no message */

    struct pair_list match;
    const char *json_path; /* or NULL */
    struct pair_list map;
    bool is_scaled;
    struct fraction scale, offset;
    enum follow_format format;
    int64_t lifetime; /* 0 for ever */
};

extern const char *const follow_format_names[FORMAT_BAR + 1];
