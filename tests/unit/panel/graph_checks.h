/* Holds the fixture's values and its panel against the oracle. */
#pragma once

#include "graph_oracle.h"

/* What a run must come across, or its checks prove little. */
#define SIGHTS(X)                                                                                  \
    X(RESULT_OF_RESULTS)                                                                           \
    X(EXPIRY_PASSED_ON)                                                                            \
    X(MISSING_PASSED_ON)                                                                           \
    X(RESULT_OUTLIVED_BY_ITS_MESSAGES)                                                             \
    X(LACK_AVOIDED)                                                                                \
    X(WORD_AS_NUMBER)                                                                              \
    X(AGE_UNTOLD)                                                                                  \
    X(RESTORED_AND_JUDGED_FRESH)                                                                   \
    X(LABEL)                                                                                       \
    X(DASHES_AFTER_LABEL)                                                                          \
    X(NUMBER)                                                                                      \
    X(WORD)                                                                                        \
    X(FLASHING)                                                                                    \
    X(DASHES_IN_TURN)                                                                              \
    X(DASHES_KEEPING_TURN)                                                                         \
    X(DASHES_FOR_ALL)                                                                              \
    X(DARK)                                                                                        \
    X(LED_ON)                                                                                      \
    X(LED_FLASHING)                                                                                \
    X(LED_CONDITION_MISSING)                                                                       \
    X(CHANGE_AT_DEADLINE)                                                                          \
    X(NEW_HOUR)                                                                                    \
    X(MESSAGE_FOR_FEW)                                                                             \
    X(EDIT_CHANGED_RESULT)                                                                         \
    X(KEPT_OVER_RESTART)                                                                           \
    X(EXPIRED_WHILE_STOPPED)

#define SIGHT_CONSTANT(name) SAW_##name,
enum sight {
    SIGHTS(SIGHT_CONSTANT) SIGHT_COUNT
};

struct graph_run {
    struct world world;
    char *lines;
    char where[100]; /* for a failure's message */
    unsigned sights[SIGHT_COUNT];

    /* As of the last check. */
    struct answer answers[VERTICES];
    char picture[40]; /* without dark digits */
    int label;        /* the page whose label was lit, or -1 */
    int labelled;     /* the page with a label that showed that or its value, or -1 */

    /* By the monotonic clock. */
    int64_t may_part_until;           /* with dashes, a label from the next page */
    int64_t waits_since[GRAPH_PAGES]; /* for its turn */
};

/* Call it when the panel is new. */
void graph_run_forget_panel(struct graph_run *run);
/* Renders, and checks every value, the digits and the LEDs. */
void graph_run_check(struct graph_run *run);
/* Fails the test with the seed and the configuration, unless the claim holds. */
void graph_run_require(const struct graph_run *run, bool holds, const char *claim);
