#include "graph.h"

#include <stdio.h>

#include "base/memory.h"
#include "picture.h"

#define SECTIONS (VERTICES + GRAPH_LEDS)

const char *const graph_labels[GRAPH_PAGES] = {"LA", "Lb", "LC"};

struct inventor {
    const struct graph *graph;
    uint64_t *seed;
    struct formula *formula;
    unsigned below; /* it names the named values before this vertex */
    unsigned own;   /* the vertex that `value` is, or 0 */
    bool has_x;
};

static bool one_in(uint64_t *seed, unsigned chances)
{
    return random_below(seed, chances) == 0;
}

static unsigned choose_vertex(const struct inventor *inventor, enum operation operation)
{
    if (operation == TERM_AGE)
        return 0;
    if (operation == TERM_NAME && inventor->own && one_in(inventor->seed, 2))
        return inventor->own;
    unsigned vertex = random_below(inventor->seed, inventor->below);
    while (vertex >= NAMED_VALUES || !inventor->graph->vertices[vertex].is_declared)
        vertex--;
    return vertex;
}

static enum operation choose_operation(const struct inventor *inventor, bool is_condition,
                                       unsigned depth)
{
    static const enum operation leaves[] = {
        TERM_NAME,     TERM_NAME,     TERM_NAME,     TERM_NAME, TERM_NAME, TERM_NAME,
        TERM_OPTIONAL, TERM_OPTIONAL, TERM_CONSTANT, TERM_HOUR, TERM_AGE,
    };
    uint64_t *seed = inventor->seed;
    if (is_condition && depth == 0)
        return one_in(seed, 3) ? TERM_ONLINE : TERM_HAS;
    if (is_condition)
        return one_in(seed, 3) ? TERM_ABOVE : TERM_HAS + random_below(seed, TERM_OR - TERM_HAS + 1);
    if (depth > 0 && !one_in(seed, 3))
        return TERM_SUM + random_below(seed, TERM_CHOICE - TERM_SUM + 1);
    return inventor->has_x && one_in(seed, 2) ? TERM_X : leaves[random_below(seed, COUNT(leaves))];
}

static unsigned count_operands(enum operation operation)
{
    if (operation < TERM_SUM || operation == TERM_HAS || operation == TERM_ONLINE)
        return 0;
    return operation == TERM_CHOICE ? 3 : operation == TERM_NOT ? 1 : 2;
}

static unsigned add_term(const struct inventor *inventor, bool is_condition, unsigned depth)
{
    struct formula *formula = inventor->formula;
    unsigned index = formula->count++;
    enum operation operation = choose_operation(inventor, is_condition, depth);
    struct term term = {operation, .number = random_below(inventor->seed, 20)};
    if (operation == TERM_NAME || operation == TERM_AGE || operation == TERM_OPTIONAL ||
        operation == TERM_HAS) {
        term.number = choose_vertex(inventor, operation);
        formula->named |= 1U << term.number;
    }
    for (unsigned i = 0; i < count_operands(operation); i++)
        term.operands[i] = add_term(
            inventor, operation >= TERM_NOT || (operation == TERM_CHOICE && i == 0), depth - 1);
    formula->terms[index] = term;
    return index;
}

static bool reads_x(const struct formula *formula)
{
    for (unsigned i = 0; i < formula->count; i++)
        if (formula->terms[i].operation == TERM_X)
            return true;
    return false;
}

/* After a topic, a formula that left x unused would be refused. */
static void invent_formula(struct graph *graph, unsigned index, uint64_t *seed)
{
    struct formula *formula = &graph->vertices[index].formula;
    bool has_x = graph->vertices[index].topic != NO_TOPIC;
    *formula = (struct formula){0};
    if (index == 0 || (has_x && !one_in(seed, 4)))
        return;
    do {
        *formula = (struct formula){0};
        add_term(&(struct inventor){graph, seed, formula, index, 0, has_x}, false,
                 has_x + random_below(seed, 3 - has_x));
    } while (has_x && !reads_x(formula));
}

static void invent_condition(const struct graph *graph, struct formula *formula, unsigned own,
                             bool is_wanted, uint64_t *seed)
{
    *formula = (struct formula){0};
    if (is_wanted)
        add_term(&(struct inventor){graph, seed, formula, NAMED_VALUES, own, false}, true,
                 1 + random_below(seed, 2));
}

static void invent_lifetime(struct vertex *vertex, uint64_t *seed)
{
    bool has_one = one_in(seed, vertex->topic == NO_TOPIC ? 6 : 2);
    vertex->lifetime = has_one ? 2 + random_below(seed, 25) : 0;
}

static void invent_page(struct graph *graph, unsigned index, uint64_t *seed)
{
    struct graph_page *page = &graph->pages[index - NAMED_VALUES];
    invent_condition(graph, &page->when, index, one_in(seed, 3), seed);
    invent_condition(graph, &page->flash, index, one_in(seed, 2), seed);
    page->has_label = !one_in(seed, 3);
    page->keeps_turn = one_in(seed, 4);
}

static void invent_vertex(struct graph *graph, unsigned index, uint64_t *seed)
{
    struct vertex *vertex = &graph->vertices[index];
    bool has_topic = index == 0 || one_in(seed, index < 3 ? 1 : 5);
    vertex->is_declared = true;
    vertex->topic = has_topic ? (int)random_below(seed, GRAPH_TOPICS) : NO_TOPIC;
    invent_formula(graph, index, seed);
    invent_lifetime(vertex, seed);
    if (index >= NAMED_VALUES)
        invent_page(graph, index, seed);
}

static void invent_led(struct graph *graph, struct graph_led *led, uint64_t *seed)
{
    invent_condition(graph, &led->when, 0, true, seed);
    invent_condition(graph, &led->flash, 0, one_in(seed, 2), seed);
}

void graph_invent(struct graph *graph, uint64_t *seed)
{
    *graph = (struct graph){0};
    for (unsigned i = 0; i < VERTICES; i++)
        invent_vertex(graph, i, seed);
    for (unsigned i = 0; i < GRAPH_LEDS; i++)
        invent_led(graph, &graph->leds[i], seed);
}

static void remove_vertex(struct graph *graph, unsigned index, uint64_t *seed)
{
    graph->vertices[index] = (struct vertex){.topic = NO_TOPIC};
    if (index >= NAMED_VALUES)
        graph->pages[index - NAMED_VALUES] = (struct graph_page){0};
    for (unsigned i = 0; i < VERTICES; i++)
        if (graph->vertices[i].formula.named >> index & 1)
            invent_formula(graph, i, seed);
    for (unsigned i = 0; i < GRAPH_PAGES; i++)
        if ((graph->pages[i].when.named | graph->pages[i].flash.named) >> index & 1)
            invent_page(graph, NAMED_VALUES + i, seed);
    for (unsigned i = 0; i < GRAPH_LEDS; i++)
        if ((graph->leds[i].when.named | graph->leds[i].flash.named) >> index & 1)
            invent_led(graph, &graph->leds[i], seed);
}

void graph_edit(struct graph *graph, uint64_t *seed)
{
    unsigned index = random_below(seed, VERTICES), choice = random_below(seed, 6);
    if (!graph->vertices[index].is_declared || choice == 0)
        invent_vertex(graph, index, seed);
    else if (choice == 1 && index > 0)
        remove_vertex(graph, index, seed);
    else if (choice <= 3)
        invent_lifetime(&graph->vertices[index], seed);
    else
        invent_formula(graph, index, seed);
}

/* In a spelling, A to C are the operands, N is the number and O the oldest age. */
static void write_term(FILE *stream, const struct formula *formula, unsigned index)
{
    static const char *const spellings[] = {
        [TERM_CONSTANT] = "N",
        [TERM_NAME] = "vN",
        [TERM_X] = "x",
        [TERM_HOUR] = "hour",
        [TERM_AGE] = "min(age(\"vN\"), O)",
        [TERM_OPTIONAL] = "(has(\"vN\") and vN or 0)",
        [TERM_SUM] = "(A + B)",
        [TERM_DIFFERENCE] = "(A - B)",
        [TERM_MIN] = "min(A, B)",
        [TERM_MAX] = "max(A, B)",
        [TERM_CHOICE] = "(A and B or C)",
        [TERM_HAS] = "has(\"vN\")",
        [TERM_ONLINE] = "online",
        [TERM_ABOVE] = "(A > B)",
        [TERM_NOT] = "(not A)",
        [TERM_AND] = "(A and B)",
        [TERM_OR] = "(A or B)",
    };
    const struct term *term = &formula->terms[index];
    bool is_own = term->operation == TERM_NAME && term->number >= NAMED_VALUES;
    for (const char *at = is_own ? "value" : spellings[term->operation]; *at; at++) {
        if (*at >= 'A' && *at <= 'C')
            write_term(stream, formula, term->operands[*at - 'A']);
        else if (*at == 'N' || *at == 'O')
            fprintf(stream, "%u", *at == 'N' ? term->number : OLDEST_AGE);
        else
            fputc(*at, stream);
    }
}

static void write_formula(FILE *stream, const char *key, const struct formula *formula)
{
    if (!formula->count)
        return;
    fprintf(stream, "%s = ", key);
    write_term(stream, formula, 0);
    fputc('\n', stream);
}

static void write_vertex(FILE *stream, const struct graph *graph, unsigned index)
{
    const struct vertex *vertex = &graph->vertices[index];
    fprintf(stream, "[%s p/v%u]\n", index < NAMED_VALUES ? "value" : "page", index);
    if (vertex->topic != NO_TOPIC)
        fprintf(stream, "topic = t%d\n", vertex->topic);
    write_formula(stream, "value", &vertex->formula);
    if (vertex->lifetime)
        fprintf(stream, "lifetime = %us\n", vertex->lifetime);
    if (index < NAMED_VALUES)
        return;
    const struct graph_page *page = &graph->pages[index - NAMED_VALUES];
    fprintf(stream, "duration = 2s\nexpired = %s\n", page->keeps_turn ? "dashes" : "skip");
    if (page->has_label)
        fprintf(stream, "label = %s\n", graph_labels[index - NAMED_VALUES]);
    write_formula(stream, "when", &page->when);
    write_formula(stream, "flash", &page->flash);
}

static void write_section(FILE *stream, const struct graph *graph, unsigned index)
{
    if (index >= VERTICES) {
        fprintf(stream, "[led p/l%u]\n", index - VERTICES);
        write_formula(stream, "when", &graph->leds[index - VERTICES].when);
        write_formula(stream, "flash", &graph->leds[index - VERTICES].flash);
    } else if (graph->vertices[index].is_declared) {
        write_vertex(stream, graph, index);
    }
}

char *graph_lines(const struct graph *graph, uint64_t *seed)
{
    unsigned order[SECTIONS] = {0};
    for (unsigned i = 0; i < SECTIONS; i++) {
        unsigned other = random_below(seed, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    char *lines;
    size_t size;
    FILE *stream = allocated(open_memstream(&lines, &size));
    fputs("digits = plain:0-11\n", stream); /* so that no result scrolls */
    for (unsigned i = 0; i < GRAPH_LEDS; i++)
        fprintf(stream, "led.l%u = dims:%u.a\n", i, i);
    for (unsigned i = 0; i < SECTIONS; i++)
        write_section(stream, graph, order[i]);
    fclose(stream);
    return lines;
}
