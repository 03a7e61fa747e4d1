/* Finds by eye how a matrix's modules are wired, how many there are, and which way they run. */
#include "identify/interview.h"

#include <ctype.h>

#include "base/memory.h"

/* An fc16 upside down is an icstation, so only two wirings need a second try. */
static const struct attempt {
    enum segpanel_wiring wiring;
    bool is_other_way_up;
} attempts[] = {
    {SEGPANEL_WIRING_FC16, false},    {SEGPANEL_WIRING_PAROLA, false},
    {SEGPANEL_WIRING_GENERIC, false}, {SEGPANEL_WIRING_ICSTATION, false},
    {SEGPANEL_WIRING_PAROLA, true},   {SEGPANEL_WIRING_GENERIC, true},
};

static bool ask_wiring(struct identify_session *session, struct probe *probe,
                       const struct board_map *map)
{
    /* A whole panel is one way up, so its first chip settles that. */
    bool is_settled = map->digit_count > 0;
    bool is_turned =
        is_settled ? map->digits->probe->is_turned : probe->panel && probe->panel->upside_down;
    unsigned count = is_settled ? MATRIX_WIRING_COUNT : ARRAY_LENGTH(attempts);
    fprintf(stderr, "\nChip %s now tries each wiring. Look at it as it will be mounted.\n",
            probe->layout->name);
    for (unsigned i = 0; i < count; i++) {
        probe_try_wiring(probe, attempts[i].wiring, is_turned != attempts[i].is_other_way_up);
        const char *answer = session_ask(
            session, "%u of %u: does each module show %c, upright and not mirrored? (y/N) ", i + 1,
            count, wiring_letters[attempts[i].wiring]);
        if (tolower((unsigned char)answer[0]) == 'y')
            return true;
    }
    if (!session->stopped)
        fputs("No wiring fits. If the modules stand on their side, turn them.\n", stderr);
    return false;
}

/* Returns how many indexes there are, or 0 unless they count up from 0 or down to it. */
static unsigned read_run(const char *answer, bool *counts_up)
{
    char figures[SEGPANEL_MAX_MODULES];
    unsigned count = 0;
    for (; *answer; answer++) {
        if (isspace((unsigned char)*answer))
            continue;
        if (count == ARRAY_LENGTH(figures))
            return 0;
        figures[count++] = (char)toupper((unsigned char)*answer);
    }
    *counts_up = count && figures[0] == '0';
    for (unsigned i = 0; i < count; i++)
        if (figures[*counts_up ? i : count - 1 - i] != "0123456789ABCDEF"[i])
            return 0;
    return count;
}

static void ask_chain(struct identify_session *session, struct probe *probe, struct board_map *map)
{
    unsigned count;
    bool counts_up;
    probe_show_indexes(probe, 1);
    fputs("\nEach module now shows its index.\n", stderr);
    while (!(count = read_run(session_ask(session, "Type what you read, left to right: "),
                              &counts_up))) {
        if (session->stopped)
            return;
        fputs("Type one figure for each module, such as 3210 or 0123.\n", stderr);
    }
    for (unsigned i = 0; i < count; i++)
        *APPEND(map->digits, map->digit_count) =
            (struct mapped_digit){probe, counts_up ? i : count - 1 - i, false};
}

void matrix_search_run(struct identify_session *session, struct probe *probe, struct board_map *map)
{
    if (ask_wiring(session, probe, map))
        ask_chain(session, probe, map);
    probe_show_nothing(probe);
}
