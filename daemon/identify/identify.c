#include "identify/identify.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/log.h"
#include "hardware/other_daemon.h"
#include "identify/config_update.h"
#include "identify/interview.h"

#define INDEXES_TIME (5 * SECOND)
#define STEP_TIME SECOND
#define WIRING_TIME (2 * SECOND)

struct tour {
    struct identify_session *session;
    bool has_captions;
};

__attribute__((format(printf, 3, 4))) static void hold(const struct tour *tour, int64_t duration,
                                                       const char *caption, ...)
{
    if (tour->has_captions && !tour->session->stopped) {
        va_list arguments;
        va_start(arguments, caption);
        vprintf(caption, arguments);
        va_end(arguments);
    }
    session_wait(tour->session, duration);
}

static void visit_outputs(const struct tour *tour, struct probe *probe)
{
    for (unsigned output = 0; probe_has_output(probe, output); output++) {
        probe_show_lamp(probe, 0, output);
        hold(tour, STEP_TIME, "# %s:%u is on, which is %s\n", probe->layout->name, output + 1,
             probe->layout->config.lines[output]);
    }
    probe_show_nothing(probe);
    session_wait(tour->session, STEP_TIME);
}

static void visit_matrix(const struct tour *tour, struct probe *probe)
{
    const char *name = probe->layout->name;
    hold(tour, 0,
         "# %s: each wiring in turn shows its letter, and then each module's index (A is 10).\n"
         "# 3210 means: chain = 4. 0123 means that too, and: chain_reversed = yes\n"
         "# If no letter is ever upright, take the one on its head, read the indexes from the\n"
         "# right, and give the [panel]: upside_down = yes\n",
         name);
    for (unsigned wiring = 0; wiring < MATRIX_WIRING_COUNT; wiring++) {
        probe_try_wiring(probe, wiring, false);
        hold(tour, WIRING_TIME, "# %s: %c, upright and not mirrored, means: wiring = %s\n", name,
             wiring_letters[wiring], wiring_names[wiring]);
        probe_show_indexes(probe, 1);
        session_wait(tour->session, WIRING_TIME);
    }
    probe_show_nothing(probe);
}

static void visit_digits(const struct tour *tour, struct probe *probe)
{
    const char *name = probe->layout->name;
    probe_show_indexes(probe, 1);
    hold(tour, INDEXES_TIME,
         "# %s: each digit shows its index (A is 10, %c is 11). 3210 means: digits = %s:3-0\n",
         name, probe->layout->face == &seven_face ? 'b' : 'B', name);
    if (probe->layout->digit_count > INDEX_BASE) {
        probe_show_indexes(probe, INDEX_BASE);
        hold(tour, INDEXES_TIME, "# %s: each digit shows how many times to add 16 to that\n", name);
    }
    for (unsigned output = 0; output < MAX_OUTPUTS; output++) {
        if (!probe_has_output(probe, output))
            continue;
        probe_show_output(probe, output);
        const char *segment =
            output_name(probe->layout->face, probe->layout->output_of_segment, output);
        if (probe->layout->wires)
            hold(tour, STEP_TIME, "# %s: segment %s is lit on each digit that has it\n", name,
                 segment);
        else
            hold(tour, STEP_TIME,
                 "# %s: output %u is lit on every digit, and should be segment %s\n", name,
                 output + 1, segment);
    }
    for (unsigned digit = 0; digit < probe->layout->digit_count; digit++) {
        if (!probe_has_dot(probe, digit))
            continue;
        probe_show_lamp(probe, digit, probe_dot_output(probe));
        hold(tour, STEP_TIME, "# %s:%u.dp is lit\n", name, digit);
    }
    probe_show_nothing(probe);
}

static void visit(const struct tour *tour, struct probe *probe)
{
    if (chip_is_plain(probe->layout))
        visit_outputs(tour, probe);
    else if (probe_is_matrix(probe))
        visit_matrix(tour, probe);
    else
        visit_digits(tour, probe);
}

/* For when nobody can answer questions. Its captions are comments, so all can be pasted. */
static void tour_run(struct identify_session *session)
{
    struct tour tour = {.session = session, .has_captions = true};
    puts("# Press each key, and paste its line into a [panel]. Ctrl-C ends.");
    probes_print_keys_line(session->probes, session->probe_count, probe_has_keys, stdout);
    session->key_stream = stdout;
    while (!session->stopped) {
        for (unsigned i = 0; i < session->probe_count; i++)
            visit(&tour, &session->probes[i]);
        tour.has_captions = false;
    }
}

static int offer_to_write(struct identify_session *session, const struct board_map *map,
                          const char *path)
{
    struct cause cause;
    char *text = config_with_map(path, map, &cause), *backup = NULL;
    if (!text) {
        fprintf(stderr, "\nPaste the result into the file yourself, because %s.\n", cause.text);
        return EX_OK;
    }
    int status = EX_OK;
    const char *answer = session_ask(session, "\nWrite the result into %s? (y/N) ", path);
    if (tolower((unsigned char)answer[0]) == 'y') {
        backup = config_replace(path, text, &cause);
        if (backup)
            fprintf(stderr, "Written. The old file is %s. Next: systemctl restart segpanel\n",
                    backup);
        else
            fprintf(stderr, "Nothing was written: %s.\n", cause.text);
        status = backup ? EX_OK : EX_CANTCREAT;
    }
    free(backup);
    free(text);
    return status;
}

static int interview(struct identify_session *session, const struct layout *layout,
                     const char *config_path, bool as_board)
{
    struct board_map map = {
        .panel_name = layout->panel_count == 1 ? layout->panels[0].name : layout->chips[0].name,
        .probes = session->probes,
        .probe_count = session->probe_count,
    };
    bool is_confirmed = interview_run(session, &map);
    int status = EX_OK;
    if (board_map_is_empty(&map)) {
        fputs("\nNo digit, LED or key was found. segpaneld --doctor looks for the cause.\n",
              stderr);
        status = EX_UNAVAILABLE;
    } else if (as_board) {
        board_map_print_board_file(&map, stdout);
    } else {
        /* Through a pipe the lines could reach the screen inside a question, so they go last. */
        bool prints_last = !isatty(STDOUT_FILENO);
        if (!prints_last)
            board_map_print(&map, stdout);
        if (is_confirmed)
            status = offer_to_write(session, &map, config_path);
        if (prints_last)
            board_map_print(&map, stdout);
    }
    board_map_clear(&map);
    return status;
}

static bool is_free(const struct layout *layout)
{
    for (unsigned i = 0; i < layout->chip_count; i++) {
        pid_t other = other_daemon_using(&layout->chips[i]);
        if (other) {
            log_error("another segpaneld, process %d, is driving chip %s: run systemctl stop "
                      "segpanel first",
                      other, layout->chips[i].name);
            return false;
        }
    }
    return true;
}

static bool can_make_board_file(const struct layout *layout)
{
    const struct chip_layout *chip = layout->chips;
    if (layout->chip_count > 1 || (chip->config.chain > 1 && chip->face != &matrix_face))
        log_error("--as-board describes one chip: give it a file with one [chip] and no chain");
    else if (chip_is_plain(chip))
        log_error("--as-board describes a display module, and chip %s has no digits", chip->name);
    else if (!isatty(STDIN_FILENO))
        log_error("--as-board asks questions, so it needs a terminal");
    else
        return true;
    return false;
}

int identify_run(const struct layout *layout, const char *config_path, struct segpanel_board *board,
                 bool simulated, bool as_board)
{
    if (as_board && !can_make_board_file(layout))
        return EX_USAGE;
    if (!simulated && !is_free(layout))
        return EX_UNAVAILABLE;
    struct identify_session session;
    setvbuf(stdout, NULL, _IOLBF, 0);
    int status = session_open(&session, layout, board) ? EX_OK : EX_UNAVAILABLE;
    if (status == EX_OK && isatty(STDIN_FILENO))
        status = interview(&session, layout, config_path, as_board);
    else if (status == EX_OK)
        tour_run(&session);
    session_close(&session);
    return status;
}
