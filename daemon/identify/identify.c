#include "identify/identify.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/log.h"
#include "hardware/other_daemon.h"
#include "identify/config_update.h"
#include "identify/interview.h"
#include "identify/tour.h"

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
                     const struct identify_options *options)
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
    } else if (options->as_board) {
        board_map_print_board_file(&map, stdout);
    } else {
        /* Through a pipe the lines could reach the screen inside a question, so they go last. */
        bool prints_last = !isatty(STDOUT_FILENO);
        if (!prints_last)
            board_map_print(&map, stdout);
        if (is_confirmed)
            status = offer_to_write(session, &map, options->config_path);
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
    if (layout->chip_count > 1 || layout->chips[0].config.chain > 1)
        log_error("--as-board describes one chip: give it a file with one [chip] and no chain");
    else if (!isatty(STDIN_FILENO))
        log_error("--as-board asks questions, so it needs a terminal");
    else
        return true;
    return false;
}

int identify_run(const struct layout *layout, struct segpanel_board *board,
                 const struct identify_options *options)
{
    if (options->as_board && !can_make_board_file(layout))
        return EX_USAGE;
    if (!options->simulated && !is_free(layout))
        return EX_UNAVAILABLE;
    struct identify_session session;
    setvbuf(stdout, NULL, _IOLBF, 0);
    int status = session_open(&session, layout, board) ? EX_OK : EX_UNAVAILABLE;
    if (status == EX_OK && isatty(STDIN_FILENO))
        status = interview(&session, layout, options);
    else if (status == EX_OK)
        tour_run(&session);
    session_close(&session);
    return status;
}
