#include "graph_oracle.h"

#include <sys/param.h>

#define A_SECOND INT64_C(1000000)

void world_pass_time(struct world *world, int64_t time)
{
    world->wall += time;
    world->since_load += time;
    for (unsigned i = 0; i < VERTICES; i++)
        if (world->messages[i].age != UNTOLD)
            world->messages[i].age += time;
}

void world_take_message(struct world *world, int topic, enum answer_kind kind, long number)
{
    for (unsigned i = 0; i < VERTICES; i++)
        if (world->graph.vertices[i].topic == topic)
            world->messages[i] = (struct last_message){kind, number, .age = 0};
}

void world_reload(struct world *world, const struct graph *graph)
{
    for (unsigned i = 0; i < VERTICES; i++)
        if (world->graph.vertices[i].topic != graph->vertices[i].topic)
            world->messages[i] = (struct last_message){.kind = ANSWER_GONE};
    world->graph = *graph;
    world->since_load = 0;
}

void world_restart(struct world *world, int64_t wall_step, bool clock_is_trusted)
{
    for (unsigned i = 0; i < VERTICES; i++) {
        struct last_message *message = &world->messages[i];
        if (message->age == UNTOLD) {
            message->is_restored = message->awaits_clock;
            continue;
        }
        message->came = world->wall - message->age;
        message->age = clock_is_trusted ? message->age + wall_step : UNTOLD;
        message->is_restored = message->awaits_clock = !clock_is_trusted;
    }
    world->saved_at = world->wall;
    world->wall += wall_step;
    world->since_load = 0;
    world->is_online = false;
    world->clock_is_wrong = !clock_is_trusted;
}

void world_judge_ages(struct world *world)
{
    world->clock_is_wrong = false;
    for (unsigned i = 0; i < VERTICES; i++) {
        struct last_message *message = &world->messages[i];
        bool is_past = world->wall >= MAX(world->saved_at, message->came);
        if (message->is_restored)
            message->age = is_past ? world->wall - message->came : UNTOLD;
        message->awaits_clock = false;
    }
}

bool answer_is_there(const struct answer *answer)
{
    return answer->kind == ANSWER_NUMBER || answer->kind == ANSWER_WORD;
}

struct working {
    const struct world *world;
    const struct answer *answers;
    const struct formula *formula;
    struct answer x;
    int64_t age;
    unsigned read;
};

static const struct answer missing = {.kind = ANSWER_MISSING};
static const struct answer fault = {.kind = ANSWER_MISSING, .is_fault = true};

static struct answer number(long amount)
{
    return (struct answer){.kind = ANSWER_NUMBER, .number = amount};
}

static struct answer read_vertex(struct working *working, unsigned vertex)
{
    working->age = MAX(working->age, working->answers[vertex].age);
    working->read |= 1U << vertex;
    return working->answers[vertex];
}

static struct answer read_age(const struct working *working, unsigned vertex)
{
    const struct last_message *message = &working->world->messages[vertex];
    if (message->kind != ANSWER_GONE && message->age != UNTOLD)
        return number((long)MIN(message->age / A_SECOND, OLDEST_AGE));
    return working->answers[vertex].kind == ANSWER_GONE ? (struct answer){.kind = ANSWER_GONE}
                                                        : missing;
}

/* Lua compares two texts, but does no sums with them. */
static struct answer combine(enum operation operation, struct answer a, struct answer b)
{
    if (operation == TERM_ABOVE && a.kind == ANSWER_WORD && b.kind == ANSWER_WORD)
        return number(false);
    if (a.kind == ANSWER_WORD || b.kind == ANSWER_WORD)
        return fault;
    return number(operation == TERM_SUM          ? a.number + b.number
                  : operation == TERM_DIFFERENCE ? a.number - b.number
                  : operation == TERM_MIN        ? MIN(a.number, b.number)
                  : operation == TERM_MAX        ? MAX(a.number, b.number)
                                                 : a.number > b.number);
}

/* It goes from left to right, and the first thing that it lacks ends it. */
static struct answer work_out(struct working *working, unsigned index)
{
    const struct world *world = working->world;
    const struct term *term = &working->formula->terms[index];
    switch (term->operation) {
    case TERM_CONSTANT:
        return number(term->number);
    case TERM_NAME:
        return read_vertex(working, term->number);
    case TERM_X:
        return working->x;
    case TERM_HOUR:
        return world->clock_is_wrong ? missing : number((long)(world->wall / A_SECOND / 3600 % 24));
    case TERM_AGE:
        return read_age(working, term->number);
    case TERM_OPTIONAL:
        return answer_is_there(&working->answers[term->number]) ? read_vertex(working, term->number)
                                                                : number(0);
    case TERM_HAS:
        return number(answer_is_there(&working->answers[term->number]));
    case TERM_ONLINE:
        return number(world->is_online);
    default:
        break;
    }
    struct answer first = work_out(working, term->operands[0]);
    if (!answer_is_there(&first))
        return first;
    if (term->operation == TERM_NOT)
        return number(!first.number);
    if (term->operation == TERM_CHOICE)
        return work_out(working, term->operands[first.number ? 1 : 2]);
    if (term->operation == TERM_AND)
        return first.number ? work_out(working, term->operands[1]) : first;
    if (term->operation == TERM_OR)
        return first.number ? first : work_out(working, term->operands[1]);
    struct answer second = work_out(working, term->operands[1]);
    return answer_is_there(&second) ? combine(term->operation, first, second) : second;
}

/* The lifetime of a result that read no message counts from the start or the last reload. */
static struct answer answer_vertex(const struct world *world, const struct answer *answers,
                                   unsigned index)
{
    const struct vertex *vertex = &world->graph.vertices[index];
    const struct last_message *message = &world->messages[index];
    bool has_topic = vertex->topic != NO_TOPIC;
    struct answer answer = {.kind = message->kind, .number = message->number};
    struct working working = {world, answers, &vertex->formula, answer,
                              .age = has_topic ? message->age : NO_MESSAGE};
    if (vertex->formula.count && (!has_topic || answer_is_there(&answer)))
        answer = work_out(&working, 0);
    answer.age = working.age;
    answer.read = working.read;
    int64_t age = answer.age == NO_MESSAGE ? world->since_load : answer.age;
    if (vertex->lifetime && age >= vertex->lifetime * A_SECOND) {
        answer.has_expired |= answer_is_there(&answer);
        answer.kind = ANSWER_GONE;
    }
    return answer;
}

void oracle_answer_all(const struct world *world, struct answer answers[VERTICES])
{
    for (unsigned i = 0; i < VERTICES; i++)
        answers[i] = answer_vertex(world, answers, i);
}

struct answer oracle_answer(const struct world *world, const struct answer answers[VERTICES],
                            const struct formula *condition)
{
    return work_out(&(struct working){world, answers, condition, .age = NO_MESSAGE}, 0);
}

unsigned oracle_count_dependents(const struct graph *graph, int topic)
{
    unsigned reached = 0, count = 0;
    for (unsigned i = 0; i < VERTICES; i++) {
        if (graph->vertices[i].topic == topic || graph->vertices[i].formula.named & reached) {
            reached |= 1U << i;
            count++;
        }
    }
    for (unsigned i = 0; i < GRAPH_PAGES; i++)
        count +=
            !!(graph->pages[i].when.named & reached) + !!(graph->pages[i].flash.named & reached);
    for (unsigned i = 0; i < GRAPH_LEDS; i++)
        count += !!(graph->leds[i].when.named & reached) + !!(graph->leds[i].flash.named & reached);
    return count;
}
