#include "identify/interview.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

#define NO_SEGMENT (-1)

/* The digits of one chip that a person sees, left to right. */
struct digit_order {
    unsigned digits[SEGPANEL_MAX_WIDE_DIGITS];
    unsigned count;
};

static const char seven_picture[] = "     aaa\n"
                                    "    f   b\n"
                                    "     ggg\n"
                                    "    e   c\n"
                                    "     ddd  dp\n";

static const char fourteen_picture[] = "     aaaaaaa\n"
                                       "    f h i j b\n"
                                       "    f  hij  b\n"
                                       "     g1   g2\n"
                                       "    e  klm  c\n"
                                       "    e k l m c\n"
                                       "     ddddddd  dp\n";

static const char *last_segment(const struct face *face)
{
    return face->segment_names[dot_segment(face) - 1];
}

static int ask_segment(struct identify_session *session, const struct face *face, unsigned output,
                       unsigned taken)
{
    for (;;) {
        const char *answer =
            session_ask(session, "Output %u: which segment is lit? (Enter if none) ", output + 1);
        int segment = segment_named(face, answer);
        if (!answer[0] || (segment != NO_SEGMENT && !(taken & 1U << segment)))
            return segment;
        fprintf(stderr, "Type one of a to %s or dp, and each only once.\n", last_segment(face));
    }
}

/* With the wrong `common`, digits and segments change places, which no `segments` line mends. */
static void advise_on_common_pin(const struct probe *probe)
{
    const struct segpanel_config *config = &probe->layout->config;
    unsigned features = segpanel_model_features(config->model);
    if (features & (SEGPANEL_FEATURE_COMMON_ANODE | SEGPANEL_FEATURE_GRIDS))
        fprintf(stderr,
                "If one whole digit lights at a time, press Ctrl-C, and give [chip %s] the lines\n"
                "model = %s and common = %s, with no board line.\n",
                probe->layout->name, segpanel_model_name(config->model),
                config->common_anode ? "cathode" : "anode");
}

static void walk_segments(struct identify_session *session, struct probe *probe)
{
    if (probe->layout->wires) {
        fputs("Its segments are placed by grid.N lines, of its board or of the file, and those\n"
              "cannot be found by eye. Try another board, or correct the lines.\n",
              stderr);
        return;
    }
    const struct face *face = probe->layout->face;
    uint8_t output_of_segment[MAX_OUTPUTS];
    unsigned taken = 0, dot = dot_segment(face), spare = dot;
    fputs(face == &seven_face ? seven_picture : fourteen_picture, stderr);
    advise_on_common_pin(probe);
    for (unsigned output = 0; output < face->slot_lights && probe_has_output(probe, output);
         output++) {
        probe_show_output(probe, output);
        int segment = ask_segment(session, face, output, taken);
        if (segment == NO_SEGMENT) {
            spare = output;
            continue;
        }
        output_of_segment[segment] = output;
        taken |= 1U << segment;
    }
    if (!(taken & face->dot))
        output_of_segment[dot] = spare;
    if ((taken | face->dot) == face_whole_slot(face))
        memcpy(probe->tried.output_of_segment, output_of_segment, face->slot_lights);
    else if (!session->stopped)
        fprintf(stderr, "One of a to %s never lit: check the wiring of the segments.\n",
                last_segment(face));
}

static bool parse_figures(const char *answer, struct digit_order *order)
{
    *order = (struct digit_order){0};
    for (; *answer; answer++) {
        if (isspace((unsigned char)*answer))
            continue;
        if (!isxdigit((unsigned char)*answer) || order->count == ARRAY_LENGTH(order->digits))
            return false;
        order->digits[order->count++] = strtoul((char[]){*answer, '\0'}, NULL, INDEX_BASE);
    }
    return true;
}

/* A chain has more digits than there are figures, so its indexes are read in two goes. */
static bool ask_sixteens(struct identify_session *session, struct probe *probe,
                         struct digit_order *order)
{
    if (probe->layout->digit_count <= INDEX_BASE || !order->count)
        return true;
    struct digit_order sixteens;
    probe_show_indexes(probe, INDEX_BASE);
    const char *answer = session_ask(session, "The digits have changed. Type them again: ");
    if (!parse_figures(answer, &sixteens) || sixteens.count != order->count)
        return false;
    for (unsigned i = 0; i < order->count; i++)
        order->digits[i] += INDEX_BASE * sixteens.digits[i];
    return true;
}

static bool is_possible(const struct digit_order *order, unsigned digit_count)
{
    uint64_t seen = 0;
    for (unsigned i = 0; i < order->count; i++) {
        if (order->digits[i] >= digit_count || seen >> order->digits[i] & 1)
            return false;
        seen |= UINT64_C(1) << order->digits[i];
    }
    return true;
}

static void ask_digits(struct identify_session *session, struct probe *probe, struct board_map *map)
{
    unsigned digit_count = probe->layout->digit_count;
    struct digit_order order;
    fprintf(stderr, "\nEach digit of chip %s now shows its index.\n", probe->layout->name);
    for (;;) {
        probe_show_indexes(probe, 1);
        const char *answer = session_ask(
            session,
            "Type what you read, left to right (? if garbled, Enter if it has no digits): ");
        if (strcmp(answer, "?") == 0)
            walk_segments(session, probe);
        else if (parse_figures(answer, &order) && ask_sixteens(session, probe, &order) &&
                 is_possible(&order, digit_count))
            break;
        else if (digit_count > INDEX_BASE)
            fputs("Type one figure for each digit, both times.\n", stderr);
        else
            fprintf(stderr, "Type indexes from 0 to %X, each only once.\n", digit_count - 1);
    }
    probe_show_nothing(probe);
    for (unsigned i = 0; i < order.count; i++)
        *APPEND(map->digits, map->digit_count) =
            (struct mapped_digit){probe, order.digits[i], false};
}

/* A panel has one face, which is that of the first chip with digits. */
static void ask_chip(struct identify_session *session, struct probe *probe, struct board_map *map)
{
    probe->is_left_out = map->digit_count && board_map_face(map) != probe->layout->face;
    if (probe->is_left_out)
        fprintf(stderr,
                "\nChip %s is left out, because a panel has one face. To map it, give --identify\n"
                "a file with only that chip.\n",
                probe->layout->name);
    else if (probe_is_matrix(probe))
        matrix_search_run(session, probe, map);
    else
        ask_digits(session, probe, map);
}

/* The digits count 1234567890 from the left. */
static unsigned figure_at(unsigned position)
{
    return (position + 1) % 10;
}

static bool take_dots(struct board_map *map, char *answer)
{
    for (unsigned i = 0; i < map->digit_count; i++)
        map->digits[i].has_dot =
            !answer[0] && probe_has_dot(map->digits[i].probe, map->digits[i].digit);
    if (strcmp(answer, "0") == 0 || strcasecmp(answer, "none") == 0)
        return true;
    for (char *word, *end; (word = strtok_r(answer, " \t,", &answer));) {
        unsigned long position = strtoul(word, &end, 10);
        if (*end || position < 1 || position > map->digit_count)
            return false;
        struct mapped_digit *digit = &map->digits[position - 1];
        digit->has_dot = probe_has_dot(digit->probe, digit->digit);
    }
    return true;
}

static void ask_dots(struct identify_session *session, struct board_map *map)
{
    bool may_have_dots = false;
    for (unsigned i = 0; i < map->digit_count; i++) {
        probe_draw(map->digits[i].probe, map->digits[i].digit, figure_at(i), true);
        may_have_dots |= probe_has_dots(map->digits[i].probe);
    }
    while (
        may_have_dots &&
        !take_dots(map, session_ask(session, "\nWhich digits have a decimal point lit? (Enter if "
                                             "all, 0 if none, or such as 1 2 3) ")))
        fprintf(stderr, "Type numbers from 1 to %u, with spaces between.\n", map->digit_count);
    map->knows_dots = !session->stopped;
}

static void ask_keys(struct identify_session *session)
{
    bool any_has_keys = false;
    for (unsigned i = 0; i < session->probe_count; i++) {
        probe_show_indexes(&session->probes[i], 1);
        any_has_keys |= segpanel_model_key_count(session->probes[i].layout->config.model) > 0;
    }
    session->key_stream = stderr;
    if (any_has_keys)
        session_ask(session, "\nPress each key on the board, and then Enter here.\n");
    session->key_stream = NULL;
}

/* Shows a number with its first possible dot, and every lamp. Returns the number as text. */
static char *show_sample(struct identify_session *session, const struct board_map *map)
{
    char *text = xcalloc(map->digit_count + 2, 1), *end = text;
    bool has_dot = false;
    session_show_nothing(session);
    for (unsigned i = 0; i < map->digit_count; i++) {
        bool with_dot = !has_dot && map->digits[i].has_dot && i + 1 < map->digit_count;
        probe_draw(map->digits[i].probe, map->digits[i].digit, figure_at(i), with_dot);
        *end++ = (char)('0' + figure_at(i));
        if (with_dot)
            *end++ = '.';
        has_dot |= with_dot;
    }
    for (unsigned i = 0; i < map->lamp_count; i++)
        map->lamps[i].probe->outputs[map->lamps[i].digit] |= 1U << map->lamps[i].output;
    return text;
}

static bool confirm(struct identify_session *session, const struct board_map *map)
{
    if (!map->digit_count && !map->lamp_count)
        return !session->stopped;
    char *number = show_sample(session, map);
    const char *answer = session_ask(session, "\nDoes the board now show %s%s%s? (Y/n) ", number,
                                     map->digit_count && map->lamp_count ? ", with " : "",
                                     map->lamp_count ? "every colon and LED lit" : "");
    free(number);
    return !session->stopped && tolower((unsigned char)answer[0]) != 'n';
}

bool interview_run(struct identify_session *session, struct board_map *map)
{
    for (;;) {
        session_show_nothing(session);
        for (unsigned i = 0; i < session->probe_count && !session->stopped; i++)
            if (!session->probes[i].writes_fail && session->probes[i].layout->digit_count)
                ask_chip(session, &session->probes[i], map);
        ask_dots(session, map);
        if (!session->stopped)
            lamp_search_run(session, map);
        ask_keys(session);
        if (confirm(session, map))
            return true;
        if (session->stopped)
            return false;
        fputs("Starting again. Ctrl-C ends.\n", stderr);
        board_map_clear(map);
    }
}
