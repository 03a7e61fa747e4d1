/*
 * What each value of a graph must be, by docs/values.md. It shares no code with the daemon, and
 * keeps no results: it works everything out anew from the last messages. Times are microseconds.
 */
#pragma once

#include "graph.h"

enum answer_kind {
    ANSWER_GONE,    /* it has expired, or has yet to come */
    ANSWER_MISSING, /* its page shows dashes */
    ANSWER_NUMBER,  /* of a condition, 1 or 0 */
    ANSWER_WORD,    /* always GRAPH_WORD */
};

#define GRAPH_WORD "Err"
#define NO_MESSAGE INT64_C(-1)
#define UNTOLD INT64_MAX

struct answer {
    enum answer_kind kind;
    long number;
    int64_t age; /* of the oldest message that it read; or NO_MESSAGE, or UNTOLD */
    bool has_expired, is_fault;
    unsigned read; /* bit n is set if it asked for the value of vertex n */
};

struct last_message {
    enum answer_kind kind;
    long number;
    int64_t age;      /* or UNTOLD */
    bool is_restored; /* at a start with a doubtful clock, so that only `came` tells its age */
    bool awaits_clock;
    int64_t came; /* by the wall clock */
};

struct world {
    struct graph graph;
    struct last_message messages[VERTICES];
    int64_t wall, saved_at, since_load;
    bool is_online, clock_is_wrong;
};

void world_pass_time(struct world *world, int64_t time);
void world_take_message(struct world *world, int topic, enum answer_kind kind, long number);
void world_reload(struct world *world, const struct graph *graph);
void world_restart(struct world *world, int64_t wall_step, bool clock_is_trusted);
/* The wall clock is taken to be right. */
void world_judge_ages(struct world *world);

bool answer_is_there(const struct answer *answer);
void oracle_answer_all(const struct world *world, struct answer answers[VERTICES]);
struct answer oracle_answer(const struct world *world, const struct answer answers[VERTICES],
                            const struct formula *condition);
/* How many values and conditions follow the topic, or name one that does at any remove. */
unsigned oracle_count_dependents(const struct graph *graph, int topic);
