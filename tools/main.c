#include <locale.h>

#include "output.h"
#include "subcommands.h"

static const struct subcommand commands[] = {
    {"list", "[PANEL]", "List the panels, one a line.", 0, 1, false, 0, run_list},
    {"status", "[PANEL]", "Describe panels in full, and fail if one is offline.", 0, 1, false, 0,
     run_status},
    {"show", "PANEL TEXT", "Show text or a number. '' clears.", 2, 2, true, 0, run_show},
    {"notify", "PANEL TEXT [--duration SECONDS] [--hold] [--flash]",
     "Show text for a while, over the rest. '' dismisses.", 2, 2, true,
     EXTRA_DURATION | EXTRA_HOLD | EXTRA_FLASH, run_notify},
    {"flash", "PANEL [on|off|POSITION,...] [--duration SECONDS]",
     "Flash all digits, none, or those given, counted from 0.", 1, 2, false, EXTRA_DURATION,
     run_flash},
    {"turn", "PANEL [next|previous|PAGE]", "Turn to another page.", 1, 2, false, 0, run_turn},
    {"toggle", "PANEL [power|flash|led/NAME]", "Switch it on if it is off, and off if it is on.", 1,
     2, false, 0, run_toggle},
    {"send", "PANEL PATH [PAYLOAD]", "Send any command, such as: send front led/alarm on", 2, 3,
     true, 0, run_send},
    {"keys", "[PANEL] [--count N]", "Print key events and entered codes as they come.", 0, 1, false,
     EXTRA_COUNT, run_keys},
    {"watch", "[PANEL] [--once] [--count N]",
     "Draw a panel live. The keyboard presses a simulated panel's keys.", 0, 1, false,
     EXTRA_ONCE | EXTRA_COUNT, run_watch},
    {"explain", "[TOPIC [PAYLOAD]] [--count N]",
     "Say which panel a topic reaches, or what is wrong with it. With no topic, listen.", 0, 2,
     true, EXTRA_COUNT, run_explain},
    {0},
};

static int run(const struct options *options)
{
    struct client client;
    int status = client_init(&client, options);
    if (!status)
        status = options->command->run(&client, options);
    client_free(&client);
    return status;
}

int main(int argc, char **argv)
{
    setlocale(LC_CTYPE, "");
    struct options options;
    int status = options_parse(&options, commands, argc, argv);
    if (!status && options.command)
        status = run(&options);
    return status ? status : flush_output();
}
