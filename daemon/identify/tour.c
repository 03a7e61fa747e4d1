/* --identify with nobody to answer questions. Its captions are comments, so all can be pasted. */
#include "identify/tour.h"

#include <stdarg.h>
#include <stdio.h>

#define INDEXES_TIME (5 * SECOND)
#define STEP_TIME SECOND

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

static void visit(const struct tour *tour, struct probe *probe)
{
    const char *name = probe->layout->name;
    probe_show_indexes(probe, 1);
    hold(tour, INDEXES_TIME,
         "# %s: each digit shows its index (A is 10, b is 11). 3210 means: digits = %s:3-0\n", name,
         name);
    if (probe->layout->digit_count > INDEX_BASE) {
        probe_show_indexes(probe, INDEX_BASE);
        hold(tour, INDEXES_TIME, "# %s: each digit shows how many times to add 16 to that\n", name);
    }
    for (unsigned output = 0; output < MAX_OUTPUTS; output++) {
        if (!probe_has_output(probe, output))
            continue;
        probe_show_output(probe, output);
        hold(tour, STEP_TIME, "# %s: output %u is lit on every digit, and should be segment %s\n",
             name, output + 1, probe_output_name(probe, output).text);
    }
    unsigned dot = probe->output_of_segment[SEGMENT_DOT];
    for (unsigned digit = 0; probe_has_dots(probe) && digit < probe->layout->digit_count; digit++) {
        probe_show_lamp(probe, digit, dot);
        hold(tour, STEP_TIME, "# %s:%u.dp is lit\n", name, digit);
    }
    probe_show_nothing(probe);
}

void tour_run(struct identify_session *session)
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
