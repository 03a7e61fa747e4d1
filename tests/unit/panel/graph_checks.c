#include "graph_checks.h"

#include <stdio.h>
#include <string.h>

#include "fixture.h"

/* Two other pages, each with its label, its two seconds and dashes; twice, if reordered. */
#define LONGEST_WAIT (16 * SECOND)

#define require(claim) graph_run_require(run, claim, #claim)

void graph_run_require(const struct graph_run *run, bool holds, const char *claim)
{
    if (holds)
        return;
    fputs(run->lines, stderr);
    fail_msg("%s, showing \"%s\": not %s", run->where, run->picture, claim);
}

void graph_run_forget_panel(struct graph_run *run)
{
    run->label = -1;
    run->labelled = -1;
    run->may_part_until = LONG_AGO;
    for (unsigned i = 0; i < GRAPH_PAGES; i++)
        run->waits_since[i] = fixture.now.mono;
}

static bool is_spelt(const char *text, const struct answer *answer)
{
    char number[24];
    snprintf(number, sizeof number, "%ld", answer->number);
    return strcmp(text, answer->kind == ANSWER_WORD ? GRAPH_WORD : number) == 0;
}

static bool is_vertex(const char *name, unsigned index)
{
    char expected[16];
    snprintf(expected, sizeof expected, "v%u", index);
    return strcmp(name, expected) == 0;
}

static const struct result *result_of(unsigned index)
{
    const struct panel_layout *panel = fixture.layout->panels;
    for (unsigned i = 0; i < panel->page_count; i++)
        if (is_vertex(panel->pages[i].name, index))
            return store_result(fixture.values, panel->pages[i].value);
    char name[16];
    snprintf(name, sizeof name, "v%u", index);
    return store_result(fixture.values, layout_find_value(fixture.layout, name));
}

static void note_sights(struct graph_run *run, unsigned index)
{
    const struct vertex *vertex = &run->world.graph.vertices[index];
    const struct answer *answer = &run->answers[index];
    bool is_there = answer_is_there(answer), reads_a_lack = false;
    for (unsigned i = 0; i < index; i++) {
        const struct answer *other = &run->answers[i];
        bool is_read = answer->read >> i & 1, is_named = vertex->formula.named >> i & 1;
        reads_a_lack |= is_read && !answer_is_there(other);
        run->sights[SAW_RESULT_OF_RESULTS] += is_there && is_read && other->read;
        run->sights[SAW_EXPIRY_PASSED_ON] += is_read && other->has_expired;
        run->sights[SAW_MISSING_PASSED_ON] += is_read && other->kind == ANSWER_MISSING;
        run->sights[SAW_LACK_AVOIDED] += is_there && is_named && !answer_is_there(other);
    }
    require(!(is_there && reads_a_lack));
    run->sights[SAW_RESULT_OUTLIVED_BY_ITS_MESSAGES] +=
        answer->has_expired && answer->read && !reads_a_lack;
    run->sights[SAW_WORD_AS_NUMBER] += answer->is_fault;
    run->sights[SAW_AGE_UNTOLD] += answer->has_expired && answer->age == UNTOLD;
    run->sights[SAW_RESTORED_AND_JUDGED_FRESH] +=
        is_there && vertex->lifetime && run->world.messages[index].is_restored;
}

static void check_value(struct graph_run *run, unsigned index)
{
    const struct answer *answer = &run->answers[index];
    const struct result *result = result_of(index);
    bool is_gone = result->is_expired || result->value.kind == VALUE_NONE;
    bool agrees = answer_is_there(answer)
                      ? result_holds(result) && is_spelt(result->value.text, answer)
                      : !result_holds(result) && is_gone == (answer->kind == ANSWER_GONE);
    if (!agrees)
        print_error("v%u is \"%s\" of kind %d%s; the oracle has %ld of kind %d\n", index,
                    result->value.text, result->value.kind, result->is_expired ? ", expired" : "",
                    answer->number, answer->kind);
    require(agrees);
    note_sights(run, index);
}

static bool comes_to(const struct graph_run *run, const struct formula *condition, bool truth)
{
    if (!condition->count)
        return false;
    struct answer answer = oracle_answer(&run->world, run->answers, condition);
    return answer_is_there(&answer) && answer.number == truth;
}

static void check_led(struct graph_run *run, unsigned index)
{
    const struct graph_led *led = &run->world.graph.leds[index];
    enum led_state expected = comes_to(run, &led->flash, true)  ? LED_FLASH
                              : comes_to(run, &led->when, true) ? LED_ON
                                                                : LED_OFF;
    require(fixture.view.leds[index] == expected);
    run->sights[SAW_LED_ON] += expected == LED_ON;
    run->sights[SAW_LED_FLASHING] += expected == LED_FLASH;
    run->sights[SAW_LED_CONDITION_MISSING] +=
        expected == LED_OFF && !comes_to(run, &led->when, false);
}

struct standing {
    const struct answer *answer;
    bool takes_turns, has_value, is_awaited, flashes;
};

static struct standing standing_of(const struct graph_run *run, unsigned index)
{
    const struct graph_page *page = &run->world.graph.pages[index];
    const struct answer *answer = &run->answers[NAMED_VALUES + index];
    bool is_declared = run->world.graph.vertices[NAMED_VALUES + index].is_declared;
    bool is_wanted = is_declared && (!page->when.count || comes_to(run, &page->when, true));
    return (struct standing){
        answer,
        .takes_turns = is_wanted && (answer->kind != ANSWER_GONE || page->keeps_turn),
        .has_value = is_wanted && answer_is_there(answer),
        .is_awaited =
            is_declared && answer->kind == ANSWER_GONE && !comes_to(run, &page->when, false),
        .flashes = comes_to(run, &page->flash, true),
    };
}

/* The page that PANEL/state names, or -1. */
static int find_current_page(void)
{
    json_t *state = panel_state(fixture.panel);
    int current = -1;
    for (int i = 0; i < GRAPH_PAGES; i++)
        if (is_vertex(json_string_value(json_object_get(state, "page")), NAMED_VALUES + i))
            current = i;
    json_decref(state);
    return current;
}

static bool shows_dashes(const struct graph_run *run)
{
    return *run->picture && !run->picture[strspn(run->picture, "-")];
}

static void check_turn(struct graph_run *run, unsigned index)
{
    struct standing page = standing_of(run, index);
    require(page.takes_turns);
    if (run->world.graph.pages[index].has_label && page.has_value)
        run->labelled = (int)index;
    if (strcmp(run->picture, graph_labels[index]) == 0) {
        require(run->world.graph.pages[index].has_label && page.has_value);
        require(!fixture.view.flash);
        run->label = (int)index;
        run->sights[SAW_LABEL]++;
        return;
    }
    require(page.has_value ? is_spelt(run->picture, page.answer) : shows_dashes(run));
    require(!!fixture.view.flash == page.flashes);
    static const enum sight sights[] = {
        [ANSWER_GONE] = SAW_DASHES_KEEPING_TURN,
        [ANSWER_MISSING] = SAW_DASHES_IN_TURN,
        [ANSWER_NUMBER] = SAW_NUMBER,
        [ANSWER_WORD] = SAW_WORD,
    };
    run->sights[sights[page.answer->kind]]++;
    run->sights[SAW_FLASHING] += page.flashes;
}

/* What follows a label is its own value or dashes. Returns whether such dashes may be lit now. */
static bool check_after_label(struct graph_run *run, int current)
{
    int64_t now = fixture.now.mono;
    if (run->label >= 0) {
        bool has_lost_its_value = !standing_of(run, run->label).has_value;
        require(has_lost_its_value ? shows_dashes(run) : current == run->label);
        run->sights[SAW_DASHES_AFTER_LABEL] += has_lost_its_value;
    }
    if (run->labelled >= 0 && !standing_of(run, run->labelled).takes_turns)
        run->may_part_until = now + SECOND;
    run->label = -1;
    run->labelled = -1;
    return now < run->may_part_until && shows_dashes(run);
}

static void check_digits(struct graph_run *run)
{
    int current = find_current_page();
    bool any_takes_turns = false, any_is_awaited = false;
    for (int i = 0; i < GRAPH_PAGES; i++) {
        struct standing page = standing_of(run, i);
        any_takes_turns |= page.takes_turns;
        any_is_awaited |= page.is_awaited;
        if (i == current || !page.takes_turns)
            run->waits_since[i] = fixture.now.mono;
        require(fixture.now.mono - run->waits_since[i] <= LONGEST_WAIT);
    }
    if (check_after_label(run, current))
        return;
    if (any_takes_turns) {
        require(current >= 0);
        check_turn(run, current < 0 ? 0 : current);
    } else {
        require(any_is_awaited ? shows_dashes(run) : !*run->picture);
        require(!fixture.view.flash);
        run->sights[any_is_awaited ? SAW_DASHES_FOR_ALL : SAW_DARK]++;
    }
}

void graph_run_check(struct graph_run *run)
{
    char *end = run->picture;
    for (const char *at = look(); *at; at++)
        if (*at != '_')
            *end++ = *at;
    *end = '\0';
    oracle_answer_all(&run->world, run->answers);
    for (unsigned i = 0; i < VERTICES; i++)
        if (run->world.graph.vertices[i].is_declared)
            check_value(run, i);
    for (unsigned i = 0; i < GRAPH_LEDS; i++)
        check_led(run, i);
    check_digits(run);
}
