/*
 * A result that rests on a missing or expired value is missing too: seeded graphs of values are
 * held against an oracle through messages, reloads, restarts, outages and steps of the clock.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "fixture.h"
#include "graph_checks.h"
#include "value/pick.h"

#define SEEDS (160 * PERCENT_OF_ROUNDS / 100)
#define STEPS 200
#define AN_HOUR (3600 * SECOND)

#define require(claim) graph_run_require(&run, claim, #claim)

static struct graph_run run;
static uint64_t seed;
static int clock_error; /* in seconds, since a start with a doubtful clock */

static bool is_same_answer(const struct answer *a, const struct answer *b)
{
    return a->kind == b->kind && (a->kind != ANSWER_NUMBER || a->number == b->number);
}

/* Returns whether any value differs from the last check. */
static bool check(void)
{
    struct answer before[VERTICES];
    memcpy(before, run.answers, sizeof before);
    graph_run_check(&run);
    for (unsigned i = 0; i < VERTICES; i++)
        if (!is_same_answer(&before[i], &run.answers[i]))
            return true;
    return false;
}

/* As the router does, it gives the message to every follower before it settles. */
static unsigned deliver(int topic, const char *payload)
{
    char name[16];
    snprintf(name, sizeof name, "t%d", topic);
    struct followed_message message = {.payload = payload, .length = strlen(payload)};
    unsigned followers = 0;
    for (unsigned i = 0; i < fixture.layout->value_count; i++) {
        const struct value_layout *value = fixture.layout->values[i];
        if (!value->topic || strcmp(value->topic, name) != 0)
            continue;
        struct cause cause;
        struct reading reading = {.age = age_starting(fixture.now)};
        require(pick_reading(value, &message, &reading.picked, &cause) == PICK_READING);
        store_take(fixture.values, value, &reading);
        json_decref(reading.picked);
        followers++;
    }
    followed_message_clear(&message);
    return followers;
}

static void send_a_message(void)
{
    static const struct {
        const char *payload;
        enum answer_kind kind;
    } oddities[] = {
        {"null", ANSWER_MISSING},
        {"unavailable", ANSWER_MISSING},
        {GRAPH_WORD, ANSWER_WORD},
        {"", ANSWER_GONE},
    };
    int topic = (int)random_below(&seed, GRAPH_TOPICS);
    unsigned choice = random_below(&seed, 6 * COUNT(oddities));
    long number = (long)random_below(&seed, 25) - 5;
    char figures[24];
    snprintf(figures, sizeof figures, "%ld", number);
    bool is_odd = choice < COUNT(oddities);
    world_take_message(&run.world, topic, is_odd ? oddities[choice].kind : ANSWER_NUMBER, number);

    uint64_t before = store_evaluations(fixture.values);
    unsigned followers = deliver(topic, is_odd ? oddities[choice].payload : figures);
    check();
    uint64_t evaluated = store_evaluations(fixture.values) - before;
    unsigned dependents = oracle_count_dependents(&run.world.graph, topic);
    require(evaluated >= followers && evaluated <= dependents);
    run.sights[SAW_MESSAGE_FOR_FEW] +=
        evaluated > followers && dependents < fixture.layout->value_count / 2;
}

static void move_both_clocks(int64_t time)
{
    run.sights[SAW_NEW_HOUR] += fixture.now.wall / AN_HOUR != (fixture.now.wall + time) / AN_HOUR;
    fixture.now.mono += time;
    fixture.now.wall += time;
    world_pass_time(&run.world, time);
}

static void sleep_unchanged(int64_t time)
{
    struct view before = fixture.view;
    uint64_t evaluations = store_evaluations(fixture.values);
    move_both_clocks(time);
    require(!check());
    require(store_evaluations(fixture.values) == evaluations);
    require(memcmp(before.lights, fixture.view.lights, sizeof before.lights) == 0);
    require(memcmp(before.leds, fixture.view.leds, sizeof before.leds) == 0);
    require(before.flash == fixture.view.flash);
}

/* It wakes at each deadline, as the daemon does, and also looks a microsecond before. */
static void pass_time(void)
{
    uint32_t longest = random_below(&seed, 8) ? 12 : 120;
    int64_t end = fixture.now.mono + 100 * MILLISECOND * (1 + random_below(&seed, longest));
    while (fixture.next <= end) {
        sleep_unchanged(fixture.next - 1 - fixture.now.mono);
        move_both_clocks(1);
        run.sights[SAW_CHANGE_AT_DEADLINE] += check();
    }
    sleep_unchanged(end - fixture.now.mono);
}

static void write_lines(void)
{
    free(run.lines);
    run.lines = graph_lines(&run.world.graph, &seed);
}

static void reload(void)
{
    struct graph graph = run.world.graph;
    for (unsigned edits = random_below(&seed, 3); edits; edits--)
        graph_edit(&graph, &seed);
    world_reload(&run.world, &graph);
    write_lines();
    fixture_reload(run.lines);
    run.sights[SAW_EDIT_CHANGED_RESULT] += check();
}

static void notice_clock(void)
{
    store_set_clock(fixture.values, run.world.clock_is_wrong);
    panel_doubt_clock(fixture.panel, run.world.clock_is_wrong);
}

static void judge(void)
{
    world_judge_ages(&run.world);
    judge_ages(run.world.saved_at);
}

static void restart(void)
{
    bool is_trusted = !run.world.clock_is_wrong && random_below(&seed, 2);
    int stopped_for = (int)random_below(&seed, 20);
    int error = is_trusted ? 0 : (int)random_below(&seed, 20000) - 15000;
    int step = stopped_for + error - clock_error;
    clock_error = error;
    struct answer before[VERTICES];
    memcpy(before, run.answers, sizeof before);
    world_restart(&run.world, step * SECOND, is_trusted);
    write_lines();
    fixture_reboot(run.lines, step, is_trusted);
    notice_clock();
    graph_run_forget_panel(&run);
    check();
    for (unsigned i = 0; is_trusted && i < VERTICES; i++) {
        if (!answer_is_there(&before[i]) || before[i].age == NO_MESSAGE)
            continue;
        run.sights[SAW_EXPIRED_WHILE_STOPPED] += run.answers[i].has_expired;
        run.sights[SAW_KEPT_OVER_RESTART] +=
            run.world.graph.vertices[i].lifetime && answer_is_there(&run.answers[i]);
    }
}

/* A doubtful clock is put right. Any other is set a little, or to just before an hour ends. */
static void step_the_clock(void)
{
    int64_t step = (int64_t)random_below(&seed, 21) - 10;
    if (run.world.clock_is_wrong)
        step = -clock_error;
    else if (random_below(&seed, 2))
        step = 3600 * (int64_t)random_below(&seed, 3) - 2 - fixture.now.wall / SECOND % 3600;
    clock_error = 0;
    fixture.now.wall += step * SECOND;
    run.world.wall += step * SECOND;
    judge();
    notice_clock();
    check();
}

static void switch_the_broker(void)
{
    run.world.is_online = !run.world.is_online;
    store_set_online(fixture.values, run.world.is_online);
    check();
}

static void take_a_step(unsigned round, unsigned count)
{
    static const struct {
        const char *name;
        void (*take)(void);
        unsigned percent;
    } steps[] = {
        {"a message", send_a_message, 47}, {"time", pass_time, 36},
        {"a reload", reload, 5},           {"a restart", restart, 3},
        {"the clock", step_the_clock, 5},  {"the broker", switch_the_broker, 4},
    };
    unsigned i = 0;
    for (unsigned roll = random_below(&seed, 100); roll >= steps[i].percent; i++)
        roll -= steps[i].percent;
    snprintf(run.where, sizeof run.where, "seed %u, step %u (%s)", round, count, steps[i].name);
    steps[i].take();
}

static void start(unsigned round)
{
    seed = round;
    clock_error = 0;
    fixture_stop(NULL);
    run.world = (struct world){0};
    graph_invent(&run.world.graph, &seed);
    write_lines();
    fixture_start(run.lines);
    run.world.wall = fixture.now.wall;
    snprintf(run.where, sizeof run.where, "seed %u, at the start", round);
    graph_run_forget_panel(&run);
    check();
}

#define SIGHT_NAME(name) #name,

PANEL_TEST(values_pages_and_leds_agree_with_the_oracle)
{
    for (unsigned round = 1; round <= SEEDS; round++) {
        start(round);
        for (unsigned count = 1; count <= STEPS; count++)
            take_a_step(round, count);
    }
    free(run.lines);
    static const char *const names[] = {SIGHTS(SIGHT_NAME)};
    for (unsigned i = 0; i < SIGHT_COUNT; i++)
        if (run.sights[i] < SEEDS / 10)
            fail_msg("%s came only %u times", names[i], run.sights[i]);
}

int main(void)
{
    setenv("TZ", "UTC", 1);
    tzset();
    const struct CMUnitTest tests[] = {
        panel_test(values_pages_and_leds_agree_with_the_oracle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
