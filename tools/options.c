#include "options.h"

#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/instant.h"
#include "ini/document.h"
#include "output.h"

#define DEFAULT_TIMEOUT (10 * SECOND)
#define MAX_SECONDS 1e6
#define MAX_COUNT 1000000000L

/* An option from `enum extra` has this added to its value. */
#define EXTRA 0x1000

enum {
    OPTION_HOST = 0x100,
    OPTION_PORT,
    OPTION_USERNAME,
    OPTION_PASSWORD_FILE,
    OPTION_TLS,
    OPTION_CA_FILE,
    OPTION_CERT_FILE,
    OPTION_KEY_FILE,
    OPTION_PREFIX,
    OPTION_NODE,
    OPTION_TIMEOUT,
    OPTION_JSON,
    OPTION_VERSION,
};

static const struct option long_options[] = {
    {"config", required_argument, NULL, 'c'},
    {"host", required_argument, NULL, OPTION_HOST},
    {"port", required_argument, NULL, OPTION_PORT},
    {"username", required_argument, NULL, OPTION_USERNAME},
    {"password-file", required_argument, NULL, OPTION_PASSWORD_FILE},
    {"tls", no_argument, NULL, OPTION_TLS},
    {"ca-file", required_argument, NULL, OPTION_CA_FILE},
    {"cert-file", required_argument, NULL, OPTION_CERT_FILE},
    {"key-file", required_argument, NULL, OPTION_KEY_FILE},
    {"prefix", required_argument, NULL, OPTION_PREFIX},
    {"node", required_argument, NULL, OPTION_NODE},
    {"timeout", required_argument, NULL, OPTION_TIMEOUT},
    {"json", no_argument, NULL, OPTION_JSON},
    {"duration", required_argument, NULL, EXTRA + EXTRA_DURATION},
    {"hold", no_argument, NULL, EXTRA + EXTRA_HOLD},
    {"flash", no_argument, NULL, EXTRA + EXTRA_FLASH},
    {"count", required_argument, NULL, EXTRA + EXTRA_COUNT},
    {"once", no_argument, NULL, EXTRA + EXTRA_ONCE},
    {"version", no_argument, NULL, OPTION_VERSION},
    {"help", no_argument, NULL, 'h'},
    {0},
};

static const char options_help[] =
    "\nPANEL is a panel's name, NODE/PANEL, or group/GROUP.\n\n"
    "  -c, --config FILE     take the broker from FILE (" DEFAULT_CONFIG_PATH ")\n"
    "  --host HOST           the broker, or a cluster as a,b,c (localhost)\n"
    "  --port PORT           its port (1883; 8883 with TLS)\n"
    "  --username NAME       log in as NAME\n"
    "  --password-file FILE  with the password in FILE\n"
    "  --tls                 use TLS; the next three imply it\n"
    "  --ca-file FILE        trust these authorities, not the system's\n"
    "  --cert-file FILE      present this client certificate\n"
    "  --key-file FILE       with this key\n"
    "  --prefix PREFIX       the start of every topic (segpanel)\n"
    "  --node NODE           see only the panels of NODE\n"
    "  --timeout SECONDS     how long to wait for each answer (10)\n"
    "  --json                print JSON\n"
    "  --version, -h, --help\n";

static void print_help(const struct subcommand *commands)
{
    puts("Usage: segpanelctl [OPTION]... COMMAND\n"
         "Show things on segpanel's LED panels, and read their keys, over MQTT.\n");
    for (const struct subcommand *command = commands; command->name; command++)
        printf("  %s %s\n      %s\n", command->name, command->synopsis, command->summary);
    fputs(options_help, stdout);
}

static int parse_whole(const char *name, long highest, long *number)
{
    char *end;
    long long value = strtoll(optarg, &end, 10);
    if (*end || value < 1 || value > highest)
        return complain(EXIT_USAGE, "--%s takes a number from 1 to %ld, not '%s'", name, highest,
                        optarg);
    *number = (long)value;
    return 0;
}

static int parse_seconds(const char *name, double *seconds)
{
    char *end;
    *seconds = strtod(optarg, &end);
    if (*end || !(*seconds >= 0.001 && *seconds <= MAX_SECONDS))
        return complain(EXIT_USAGE, "--%s takes seconds, from 0.001 to %.0f, not '%s'", name,
                        MAX_SECONDS, optarg);
    return 0;
}

static int take_number(struct options *options, int option)
{
    long port = 0;
    double seconds;
    int status = 0;
    if (option == OPTION_PORT) {
        status = parse_whole("port", 65535, &port);
        options->broker.port = (int)port;
    } else if (option == OPTION_TIMEOUT) {
        status = parse_seconds("timeout", &seconds);
        options->timeout = status ? 0 : (int64_t)(seconds * SECOND);
    } else if (option == EXTRA + EXTRA_DURATION) {
        status = parse_seconds("duration", &options->duration);
    } else if (option == EXTRA + EXTRA_COUNT) {
        status = parse_whole("count", MAX_COUNT, &options->count);
    }
    return status;
}

static int take_option(struct options *options, int option)
{
    if (option > EXTRA)
        options->extras |= option - EXTRA;
    switch (option) {
    case 'c':
        options->config_path = optarg;
        return 0;
    case OPTION_HOST:
        options->broker.host = optarg;
        return 0;
    case OPTION_USERNAME:
        options->broker.username = optarg;
        return 0;
    case OPTION_PASSWORD_FILE:
        options->broker.password_file = optarg;
        return 0;
    case OPTION_TLS:
        options->broker.tls = true;
        return 0;
    case OPTION_CA_FILE:
        options->broker.ca_file = optarg;
        return 0;
    case OPTION_CERT_FILE:
        options->broker.cert_file = optarg;
        return 0;
    case OPTION_KEY_FILE:
        options->broker.key_file = optarg;
        return 0;
    case OPTION_PREFIX:
        options->prefix = optarg;
        return 0;
    case OPTION_NODE:
        options->node = optarg;
        return 0;
    case OPTION_JSON:
        options->json = true;
        return 0;
    default:
        return take_number(options, option);
    }
}

static int complain_of_usage(const struct subcommand *command, const char *problem)
{
    return complain(EXIT_USAGE, "%s; usage: segpanelctl %s %s", problem, command->name,
                    command->synopsis);
}

static int take_operand(struct options *options, const struct subcommand *commands,
                        const char *word)
{
    if (!options->command) {
        for (const struct subcommand *command = commands; command->name; command++)
            if (strcmp(command->name, word) == 0)
                options->command = command;
        return options->command ? 0 : complain(EXIT_USAGE, "no command '%s'; try --help", word);
    }
    if (options->operand_count == options->command->max_operands)
        return complain_of_usage(options->command, "too many arguments (quote text with spaces)");
    options->operands[options->operand_count++] = word;
    return 0;
}

/* Where text is due, "-3.5", "-Hi-" and "----" are text. */
static bool is_operand(const struct options *options, const char *word)
{
    if (word[0] != '-' || !word[1])
        return true;
    const struct subcommand *command = options->command;
    bool is_long_option = word[1] == '-' && (!word[2] || islower((unsigned char)word[2]));
    return command && command->ends_in_text && !is_long_option &&
           options->operand_count + 1 == command->max_operands;
}

static bool takes_value(int value)
{
    const struct option *option = long_options;
    while (option->name && option->val != value)
        option++;
    return option->has_arg;
}

static int check_command(const struct options *options)
{
    const struct subcommand *command = options->command;
    if (!command)
        return complain(EXIT_USAGE, "no command given; try --help");
    if (options->operand_count < command->min_operands)
        return complain_of_usage(command, "too few arguments");
    for (const struct option *option = long_options; option->name; option++)
        if (option->val > EXTRA && (option->val - EXTRA) & options->extras & ~command->extras)
            return complain(EXIT_USAGE, "%s does not take --%s", command->name, option->name);
    return 0;
}

int options_parse(struct options *options, const struct subcommand *commands, int argc, char **argv)
{
    *options = (struct options){.timeout = DEFAULT_TIMEOUT};
    bool options_ended = false;
    int status = 0;
    while (!status && optind < argc) {
        const char *word = argv[optind];
        if (options_ended || is_operand(options, word)) {
            status = take_operand(options, commands, argv[optind++]);
            continue;
        }
        int option = getopt_long(argc, argv, "+:c:h", long_options, NULL);
        if (option == 'h' || option == OPTION_VERSION) {
            if (option == 'h')
                print_help(commands);
            else
                puts("segpanelctl " SEGPANEL_VERSION);
            options->command = NULL;
            return 0;
        }
        if (option == -1)
            options_ended = true;
        else if (option == '?')
            status = complain(EXIT_USAGE, "no option '%s'; try --help", word);
        else if (option == ':' || (takes_value(option) && !*optarg))
            status = complain(EXIT_USAGE, "%s needs a value", word);
        else
            status = take_option(options, option);
    }
    return status ? status : check_command(options);
}
