/*
 * Every output that forms no character gets its own pattern of lit and dark over a few rounds, and
 * in each round the person says which lamps are lit. Eight rounds tell 70 outputs apart, however
 * many lamps there are. All patterns are lit equally often, so one slip matches no output.
 */
#include "identify/interview.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ini/names.h"
#include "ini/values.h"

#define SEPARATORS " \t,"

struct spare_output {
    struct probe *probe;
    unsigned digit, output;
    unsigned pattern; /* bit n is set if it is lit in round n */
};

struct lamp_search {
    struct identify_session *session;
    struct board_map *map;
    struct spare_output *outputs;
    char **names;
    unsigned *patterns; /* as seen, for each name */
    unsigned output_count, name_count, rounds;
};

static bool is_spare(const struct board_map *map, const struct probe *probe, unsigned digit,
                     unsigned output)
{
    for (unsigned i = 0; i < map->digit_count; i++)
        if (map->digits[i].probe == probe && map->digits[i].digit == digit)
            return output == probe_dot_output(probe) ? !map->digits[i].has_dot
                                                     : output >= probe->layout->face->slot_lights;
    return true;
}

static void list_spare_outputs(struct lamp_search *search, struct probe *probe)
{
    const struct chip_layout *chip = probe->layout;
    unsigned count = chip->wires ? chip->digit_count : segpanel_config_digits(&chip->config);
    for (unsigned digit = 0; digit < count; digit++) {
        for (unsigned output = 0; output < MAX_OUTPUTS; output++) {
            if (!chip_has_output(chip, digit, output) ||
                !is_spare(search->map, probe, digit, output))
                continue;
            *APPEND(search->outputs, search->output_count) =
                (struct spare_output){.probe = probe, .digit = digit, .output = output};
        }
    }
}

/* Returns whether that many rounds give enough patterns. */
static bool assign_patterns(struct lamp_search *search, unsigned rounds)
{
    unsigned assigned = 0;
    for (unsigned pattern = 0; pattern < 1U << rounds && assigned < search->output_count; pattern++)
        if ((unsigned)__builtin_popcount(pattern) == rounds / 2)
            search->outputs[assigned++].pattern = pattern;
    return assigned == search->output_count;
}

/* Lights the outputs whose pattern has all of these bits, so 0 lights every one. */
static void light(const struct lamp_search *search, unsigned bits)
{
    session_show_nothing(search->session);
    for (unsigned i = 0; i < search->output_count; i++) {
        const struct spare_output *spare = &search->outputs[i];
        if ((spare->pattern & bits) == bits)
            spare->probe->outputs[spare->digit] |= 1U << spare->output;
    }
}

/* A matrix draws its own colons. */
static bool is_colon(const char *word, const struct board_map *map)
{
    unsigned after;
    return word[0] == ':' && word[1] != '0' && parse_index(word + 1, &after) &&
           after <= map->digit_count && board_map_face(map)->dot;
}

static int find_name(const struct lamp_search *search, const char *word)
{
    return find_word(word, (const char *const *)search->names, search->name_count);
}

static void forget_names(struct lamp_search *search)
{
    while (search->name_count)
        free(search->names[--search->name_count]);
}

static bool take_names(struct lamp_search *search, char *answer)
{
    forget_names(search);
    for (char *word; (word = strtok_r(answer, SEPARATORS, &answer));) {
        if (!(is_colon(word, search->map) || is_fit_name(word)) || find_name(search, word) >= 0)
            return false;
        *APPEND(search->names, search->name_count) = xstrdup(word);
    }
    return true;
}

static void ask_names(struct lamp_search *search)
{
    light(search, 0);
    fputs("\nAny colons or single LEDs are now lit. Give each LED a name; :2 is the colon after\n"
          "the second digit.\n",
          stderr);
    while (!take_names(
        search, session_ask(search->session, "Type them all, such as alarm :2 (Enter if none): ")))
        fputs("For an LED's name, " NAME_RULE ". A colon must follow one of the digits. Type each "
              "only once.\n",
              stderr);
}

static bool take_round(struct lamp_search *search, unsigned bit, char *answer)
{
    for (unsigned i = 0; i < search->name_count; i++)
        search->patterns[i] &= ~bit;
    for (char *word; (word = strtok_r(answer, SEPARATORS, &answer));) {
        int index = find_name(search, word);
        if (index < 0)
            return false;
        search->patterns[index] |= bit;
    }
    return true;
}

static void ask_round(struct lamp_search *search, unsigned round)
{
    light(search, 1U << round);
    while (!take_round(search, 1U << round,
                       session_ask(search->session, "%u of %u: which are lit now? (Enter if none) ",
                                   round + 1, search->rounds)))
        fputs("Type only the names that you gave.\n", stderr);
}

static void add_lamp(struct lamp_search *search, unsigned index)
{
    struct board_map *map = search->map;
    for (unsigned i = 0; i < search->output_count; i++) {
        struct spare_output *spare = &search->outputs[i];
        if (!spare->probe || spare->pattern != search->patterns[index])
            continue;
        *APPEND(map->lamps, map->lamp_count) = (struct mapped_lamp){
            xstrdup(search->names[index]), spare->probe, spare->digit, spare->output};
        spare->probe = NULL; /* an output has one name */
        return;
    }
    fprintf(stderr,
            "The answers for %s fit no output, so it is left out. If it has two colours or two "
            "halves, give each its own name.\n",
            search->names[index]);
}

void lamp_search_run(struct identify_session *session, struct board_map *map)
{
    struct lamp_search search = {.session = session, .map = map};
    for (struct probe *probe = map->probes; probe < map->probes + map->probe_count; probe++)
        if (!probe->writes_fail && !probe->is_left_out && !probe_is_matrix(probe))
            list_spare_outputs(&search, probe);
    while (!assign_patterns(&search, search.rounds))
        search.rounds++;
    if (search.output_count)
        ask_names(&search);
    search.patterns = xcalloc(search.name_count, sizeof *search.patterns);
    for (unsigned round = 0; search.name_count && round < search.rounds; round++)
        ask_round(&search, round);
    for (unsigned i = 0; !session->stopped && i < search.name_count; i++)
        add_lamp(&search, i);
    forget_names(&search);
    free(search.names);
    free(search.patterns);
    free(search.outputs);
}
