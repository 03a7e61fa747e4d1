#include <errno.h>
#include <stdlib.h>
#include <sysexits.h>
#include <time.h>

#include "base/log.h"
#include "base/memory.h"
#include "config/config.h"
#include "doctor/doctor.h"
#include "hardware/trace.h"
#include "identify/identify.h"
#include "node/simulation.h"
#include "options.h"
#include "service.h"
#include "trial/trial.h"

/* --identify and --doctor drive the chips themselves, with no node. */
static int run_tool(const struct options *options, struct layout *layout,
                    struct segpanel_board *board)
{
    for (unsigned i = 0; options->simulate && i < layout->chip_count; i++) {
        struct segpanel_error error;
        const struct chip_layout *chip = &layout->chips[i];
        if (segpanel_sim_attach(board, chip->name, &chip->config, &error) < 0)
            log_error("cannot simulate chip %s: %s", chip->name, error.message);
    }
    struct cause cause;
    if (simulation_run_commands(board, options->sim_commands, &cause) < 0) {
        log_error("%s", cause.text);
        return EX_USAGE;
    }
    if (options->doctor)
        return doctor_run(layout, options->config_path, board, options->simulate);
    return identify_run(layout, options->config_path, board, options->simulate, options->as_board);
}

static int check(const struct options *options, const struct layout *layout)
{
    for (unsigned i = 0; options->try_name && i < layout->warning_count; i++)
        fprintf(stderr, "warning: %s\n", layout->warnings[i]);
    if (options->try_name)
        return trial_run(layout, options->try_name, options->try_payload, options->try_settings);
    config_describe(layout, stdout);
    return EX_OK;
}

static int run_on_board(const struct options *options, struct segpanel_board *board)
{
    struct cause cause;
    struct layout *layout = options_load_config(options, &cause);
    if (!layout) {
        fprintf(stderr, "%s\n", cause.text);
        return EX_CONFIG;
    }
    if (!options->check && !options->identify && !options->doctor)
        return service_run(options, layout, board);
    int status = options->check ? check(options, layout) : run_tool(options, layout, board);
    layout_free(layout);
    return status;
}

/* A new board has opened nothing yet, so --check still touches no device. */
static int run(const struct options *options)
{
    struct segpanel_board *board =
        options->simulate ? segpanel_board_new_simulated() : segpanel_board_new();
    if (!board && errno == ENOTSUP) {
        fputs("segpaneld: --simulate needs the simulator, which this build leaves out; build with "
              "-Dsimulator=true\n",
              stderr);
        return EX_USAGE;
    }
    int status = run_on_board(options, allocated(board));
    segpanel_board_free(board);
    return status;
}

int main(int argc, char **argv)
{
    struct options options;
    int status = options_parse(&options, argc, argv);
    if (status == OPTIONS_PROCEED) {
        tzset();
        log_start(options.verbose);
        if (options.trace)
            trace_enable();
        status = run(&options);
    }
    free(options.try_settings);
    free(options.sim_commands);
    return status;
}
