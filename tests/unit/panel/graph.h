/* A random configuration: values that read each other, with pages and LEDs on top. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define NAMED_VALUES 8
#define GRAPH_PAGES 3
#define GRAPH_LEDS 2
#define GRAPH_TOPICS 4
/* The named values, and then each page's own. One reads only those before it. */
#define VERTICES (NAMED_VALUES + GRAPH_PAGES)
#define NO_TOPIC (-1)
#define OLDEST_AGE 30 /* what a formula makes of age() stops there */

enum operation {
    /* These give a number or a word. */
    TERM_CONSTANT,
    TERM_NAME,
    TERM_X,
    TERM_HOUR,
    TERM_AGE,
    TERM_OPTIONAL, /* has("a") and a or 0 */
    TERM_SUM,
    TERM_DIFFERENCE,
    TERM_MIN,
    TERM_MAX,
    TERM_CHOICE,
    /* These give true or false. */
    TERM_HAS,
    TERM_ONLINE,
    TERM_ABOVE,
    TERM_NOT,
    TERM_AND,
    TERM_OR,
};

struct term {
    enum operation operation;
    unsigned number;      /* a constant, or a vertex */
    unsigned operands[3]; /* other terms */
};

/* The first term is the whole. With no terms, the line is left out. */
struct formula {
    struct term terms[32];
    unsigned count;
    unsigned named; /* bit n is set if it names vertex n */
};

struct vertex {
    bool is_declared;
    int topic;
    struct formula formula;
    unsigned lifetime; /* seconds, or 0 */
};

struct graph_page {
    struct formula when, flash;
    bool has_label, keeps_turn;
};

struct graph_led {
    struct formula when, flash;
};

/* The first vertex is always there, and is a topic with no formula. */
struct graph {
    struct vertex vertices[VERTICES];
    struct graph_page pages[GRAPH_PAGES];
    struct graph_led leds[GRAPH_LEDS];
};

extern const char *const graph_labels[GRAPH_PAGES];

void graph_invent(struct graph *graph, uint64_t *seed);
/* Changes one lifetime, formula or section, or removes one and rewrites whatever named it. */
void graph_edit(struct graph *graph, uint64_t *seed);
/* Lines for fixture_start(), with the sections in a random order. The caller frees them. */
char *graph_lines(const struct graph *graph, uint64_t *seed);
