/* The command line. */
#include <ctype.h>
#include <getopt.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "client.h"
#include "output.h"

#define DEFAULT_TIMEOUT_SECONDS 10
#define MAX_SECONDS 1e6
#define MAX_COUNT 1000000000L
#define TAKES(option) (1U << (option))

struct subcommand {
    const char *name, *synopsis, *summary;
    unsigned min_operands, max_operands;
    bool ends_in_text; /* its last operand may start with a dash */
    unsigned extras;   /* the options that it takes, of those that only some do */
    int (*run)(struct client *client);
};

static const struct subcommand commands[] = {
    {"list", "[PANEL]", "List the panels, one a line.", 0, 1, false, 0, run_list},
    {"status", "[PANEL]", "Describe panels in full, and fail if one is not online.", 0, 1, false, 0,
     run_status},
    {"show", "PANEL TEXT", "Show text or a number. '' clears.", 2, 2, true, 0, run_show},
    {"notify", "PANEL TEXT [--duration SECONDS] [--hold] [--flash] [--replace]",
     "Show text for a while, over the rest. '' dismisses.", 2, 2, true,
     TAKES(OPTION_DURATION) | TAKES(OPTION_HOLD) | TAKES(OPTION_FLASH) | TAKES(OPTION_REPLACE),
     run_notify},
    {"flash", "PANEL [on|off|POSITION,...] [--duration SECONDS]",
     "Flash all digits, none, or those given, counted from 0.", 1, 2, false, TAKES(OPTION_DURATION),
     run_flash},
    {"brightness", "PANEL PERCENT|up|down", "Dim it, or go one step up or down.", 2, 2, false, 0,
     run_brightness},
    {"led", "PANEL NAME on|off|flash|toggle|pulse [SECONDS]",
     "Switch an LED, or light it for a moment.", 3, 4, false, 0, run_led},
    {"pages", "[PANEL]", "List the pages, and why any takes no turn.", 0, 1, false, 0, run_pages},
    {"turn", "PANEL [next|previous|PAGE]", "Turn to another page.", 1, 2, false, 0, run_turn},
    {"toggle", "PANEL [power|flash|led/NAME]", "Switch it on if it is off, and off if it is on.", 1,
     2, false, 0, run_toggle},
    {"value", "[PANEL [NAME [CHANGE]]]",
     "List the values that people change, print one, or change it.", 0, 4, false, 0, run_value},
    {"adjust", "PANEL CHANGE", "Change the value that the panel is showing.", 2, 3, false, 0,
     run_adjust},
    {"send", "PANEL PATH [PAYLOAD]", "Send any command, such as: send front led/alarm on", 2, 3,
     true, 0, run_send},
    {"keys", "[PANEL] [--count N]", "Print key events and entered codes as they come.", 0, 1, false,
     TAKES(OPTION_COUNT), run_keys},
    {"watch", "[PANEL] [--once] [--count N]",
     "Draw a panel live. The keyboard presses a simulated panel's keys.", 0, 1, false,
     TAKES(OPTION_ONCE) | TAKES(OPTION_COUNT), run_watch},
    {"explain", "[TOPIC [PAYLOAD]] [--count N]",
     "Say which panel a topic reaches, or what is wrong with it. With no topic, listen.", 0, 2,
     true, TAKES(OPTION_COUNT), run_explain},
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
    {"duration", required_argument, NULL, OPTION_DURATION},
    {"hold", no_argument, NULL, OPTION_HOLD},
    {"flash", no_argument, NULL, OPTION_FLASH},
    {"replace", no_argument, NULL, OPTION_REPLACE},
    {"count", required_argument, NULL, OPTION_COUNT},
    {"once", no_argument, NULL, OPTION_ONCE},
    {"version", no_argument, NULL, OPTION_VERSION},
    {"help", no_argument, NULL, 'h'},
    {0},
};

static const char options_help[] =
    "\nPANEL is a panel's name, NODE/PANEL, or group/GROUP.\n"
    "CHANGE is a value, up [AMOUNT], down [AMOUNT] or reset; for a timer also start, stop or "
    "toggle.\n\n"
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
    "  --timeout SECONDS     how long to wait for each answer (10; 5 for a node's health)\n"
    "  --json                print JSON\n"
    "  --version, -h, --help\n";

static void print_help(void)
{
    puts("Usage: segpanelctl [OPTION]... COMMAND\n"
         "Show things on segpanel's LED panels, and read their keys, over MQTT.\n");
    for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
        printf("  %s %s\n      %s\n", commands[i].name, commands[i].synopsis, commands[i].summary);
    fputs(options_help, stdout);
}

static int parse_whole(const char *name, const char *text, long highest, long *number)
{
    char *end;
    long long value = strtoll(text, &end, 10);
    if (*end || value < 1 || value > highest)
        return complain(EXIT_USAGE, "--%s takes a number from 1 to %ld, not '%s'", name, highest,
                        text);
    *number = (long)value;
    return 0;
}

static int parse_seconds(const char *name, const char *text, double *seconds)
{
    char *end;
    *seconds = strtod(text, &end);
    if (*end || !(*seconds >= 0.001 && *seconds <= MAX_SECONDS))
        return complain(EXIT_USAGE, "--%s takes seconds, from 0.001 to %.0f, not '%s'", name,
                        MAX_SECONDS, text);
    return 0;
}

static int take_option(struct options *options, enum option_id option, const char *text)
{
    options->given[option] = text;
    switch (option) {
    case OPTION_PORT:
        return parse_whole("port", text, UINT16_MAX, &options->port);
    case OPTION_COUNT:
        return parse_whole("count", text, MAX_COUNT, &options->count);
    case OPTION_TIMEOUT:
        return parse_seconds("timeout", text, &options->timeout);
    case OPTION_DURATION:
        return parse_seconds("duration", text, &options->duration);
    default:
        return 0;
    }
}

static int complain_of_usage(const struct subcommand *command, const char *problem)
{
    return complain(EXIT_USAGE, "%s; usage: segpanelctl %s %s", problem, command->name,
                    command->synopsis);
}

static int take_operand(struct options *options, const char *word)
{
    if (!options->command) {
        for (size_t i = 0; i < ARRAY_LENGTH(commands); i++)
            if (strcmp(commands[i].name, word) == 0)
                options->command = &commands[i];
        return options->command ? 0 : complain(EXIT_USAGE, "no command '%s'; try --help", word);
    }
    if (options->operand_count == options->command->max_operands)
        return complain_of_usage(options->command, "too many arguments (quote text with spaces)");
    options->operands[options->operand_count++] = word;
    return 0;
}

/* Where text is due, "-3.5", "-Hi-" and "----" are text. After the panel, "-5" is never an option.
 */
static bool is_operand(const struct options *options, const char *word)
{
    if (word[0] != '-' || !word[1])
        return true;
    if (options->operand_count && (isdigit((unsigned char)word[1]) || word[1] == '.'))
        return true;
    const struct subcommand *command = options->command;
    bool is_long_option = word[1] == '-' && (!word[2] || islower((unsigned char)word[2]));
    return command && command->ends_in_text && !is_long_option &&
           options->operand_count + 1 == command->max_operands;
}

static int check_command(const struct options *options)
{
    const struct subcommand *command = options->command;
    if (!command)
        return complain(EXIT_USAGE, "no command given; try --help");
    if (options->operand_count < command->min_operands)
        return complain_of_usage(command, "too few arguments");
    for (const struct option *option = long_options; option->name; option++)
        if (option->val >= OPTION_DURATION && option->val < OPTION_VERSION &&
            options->given[option->val] && !(command->extras & TAKES(option->val)))
            return complain(EXIT_USAGE, "%s does not take --%s", command->name, option->name);
    return 0;
}

/* After --help and --version it returns 0, and there is no command to run. */
static int parse(struct options *options, int argc, char **argv)
{
    bool options_ended = false;
    int status = 0;
    while (!status && optind < argc) {
        const char *word = argv[optind];
        if (options_ended || is_operand(options, word)) {
            status = take_operand(options, argv[optind++]);
            continue;
        }
        int option = getopt_long(argc, argv, "+:c:h", long_options, NULL);
        if (option == 'h' || option == OPTION_VERSION) {
            if (option == 'h')
                print_help();
            else
                puts("segpanelctl " SEGPANEL_VERSION);
            options->command = NULL;
            return 0;
        }
        if (option == -1)
            options_ended = true;
        else if (option == '?')
            status = complain(EXIT_USAGE, "no option '%s'; try --help", word);
        else if (option == ':' || (optarg && !*optarg))
            status = complain(EXIT_USAGE, "%s needs a value", word);
        else
            status =
                take_option(options, option == 'c' ? OPTION_CONFIG : option, optarg ? optarg : "");
    }
    return status ? status : check_command(options);
}

int main(int argc, char **argv)
{
    setlocale(LC_CTYPE, "");
    struct options options = {.timeout = DEFAULT_TIMEOUT_SECONDS};
    int status = parse(&options, argc, argv);
    if (!status && options.command) {
        struct client client;
        bool names_panel = strstr(options.command->synopsis, "PANEL");
        status = client_init(&client, &options, names_panel ? options.operands[0] : NULL);
        if (!status)
            status = options.command->run(&client);
        client_free(&client);
    }
    return status ? status : flush_output();
}
