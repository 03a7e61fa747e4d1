#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <sysexits.h>

#include "base/memory.h"
#include "config/boards.h"
#include "config/config.h"
#include "keys/actions.h"

static const char help[] =
    "Usage: segpaneld [OPTION]...\n"
    "Put LED and keypad panels on MQTT.\n"
    "\n"
    "  -c, --config FILE       read FILE instead of " DEFAULT_CONFIG_PATH "\n"
    "      --check             check the file, print the layout and its topics, and exit\n"
    "      --try PANEL/NAME    with --check, show each step of a value, page or LED\n"
    "      --payload TEXT      its payload; without this it is read from standard input\n"
    "      --set NAME=VALUE    with --try, give a value that it reads, or the hour; repeatable\n"
    "      --identify          map a new board's digits, segments and keys; needs no broker\n"
    "      --as-board          with --identify, print the result as a file for boards/\n"
    "      --doctor            check the chips and the broker, print a report, and exit\n"
    "      --trace             log every bus transfer and KEY_INT edge\n"
    "      --list-boards       print the names that 'board =' takes, and exit\n"
    "      --simulate          put a simulated chip behind every bus\n"
    "      --sim-socket PATH   with --simulate, take the simulator's commands on a Unix socket\n"
    "      --sim-command LINE  with --simulate, give the simulator a command first; repeatable\n"
    "  -v, --verbose           log more\n"
    "      --version           print the version and exit\n"
    "  -h, --help              print this and exit\n"
    "\n"
    "SIGHUP reloads the file. A bad file exits with status 78.\n";

static int usage_error(const char *problem)
{
    if (problem)
        fprintf(stderr, "segpaneld: %s\n", problem);
    fputs("Try 'segpaneld --help'.\n", stderr);
    return EX_USAGE;
}

static int check_combination(const struct options *options, bool has_operands)
{
    if (has_operands)
        return usage_error("unexpected argument; a configuration file follows -c");
    if (options->try_payload && !options->try_name)
        return usage_error("--payload needs --try PANEL/NAME");
    if (options->try_settings[0] && !options->try_name)
        return usage_error("--set needs --try PANEL/NAME");
    if (options->check && options->identify)
        return usage_error("--check and --identify exclude each other");
    if (options->as_board && !options->identify)
        return usage_error("--as-board needs --identify");
    if (options->doctor && (options->check || options->identify))
        return usage_error("--doctor excludes --check and --identify");
    if (options->doctor && options->sim_socket)
        return usage_error("--doctor takes --sim-command, but no --sim-socket");
    if (!options->simulate && (options->sim_socket || options->sim_commands[0]))
        return usage_error("--sim-socket and --sim-command need --simulate");
    if (options->identify && options->sim_socket)
        return usage_error("--identify takes --sim-command, but no --sim-socket");
    return OPTIONS_PROCEED;
}

static void take_once(const char **value, const char *option)
{
    if (*value && strcmp(*value, optarg) != 0)
        fprintf(stderr, "segpaneld: warning: only the last %s counts, so '%s' is ignored\n", option,
                *value);
    *value = optarg;
}

int options_parse(struct options *options, int argc, char **argv)
{
    *options = (struct options){
        .try_settings = xcalloc(argc + 1, sizeof *options->try_settings),
        .sim_commands = xcalloc(argc + 1, sizeof *options->sim_commands),
    };
    const struct option long_options[] = {
        {"config", required_argument, NULL, 'c'},
        {"check", no_argument, &options->check, true},
        {"try", required_argument, NULL, 'T'},
        {"payload", required_argument, NULL, 'P'},
        {"set", required_argument, NULL, 'E'},
        {"identify", no_argument, &options->identify, true},
        {"as-board", no_argument, &options->as_board, true},
        {"doctor", no_argument, &options->doctor, true},
        {"trace", no_argument, &options->trace, true},
        {"list-boards", no_argument, NULL, 'b'},
        {"simulate", no_argument, &options->simulate, true},
        {"sim-socket", required_argument, NULL, 'S'},
        {"sim-command", required_argument, NULL, 'C'},
        {"verbose", no_argument, NULL, 'v'},
        {"version", no_argument, NULL, 'V'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const char **next_command = options->sim_commands, **next_setting = options->try_settings;
    for (int option; (option = getopt_long(argc, argv, "c:vh", long_options, NULL)) != -1;) {
        switch (option) {
        case 0: /* a flag, which getopt_long() has set */
            break;
        case 'c':
            take_once(&options->config_path, "-c");
            break;
        case 'T':
            options->check = true;
            take_once(&options->try_name, "--try");
            break;
        case 'P':
            take_once(&options->try_payload, "--payload");
            break;
        case 'E':
            *next_setting++ = optarg;
            break;
        case 'S':
            take_once(&options->sim_socket, "--sim-socket");
            break;
        case 'C':
            *next_command++ = optarg;
            break;
        case 'v':
            options->verbose = true;
            break;
        case 'b':
            boards_list(stdout);
            return EX_OK;
        case 'V':
            puts("segpaneld " SEGPANEL_VERSION);
            return EX_OK;
        case 'h':
            fputs(help, stdout);
            return EX_OK;
        default:
            return usage_error(NULL);
        }
    }
    if (!options->config_path)
        options->config_path = DEFAULT_CONFIG_PATH;
    return check_combination(options, optind < argc);
}

struct layout *options_load_config(const struct options *options, struct cause *cause)
{
    struct layout *layout = config_load(options->config_path, cause);
    if (!layout || actions_check(layout, options->config_path, cause) < 0) {
        layout_free(layout);
        return NULL;
    }
    /* Run by hand in the service's place, as for --trace, it must log in as the service does. */
    if (!options->check && strcmp(options->config_path, DEFAULT_CONFIG_PATH) == 0)
        broker_use_service_credential(&layout->broker);
    return layout;
}
