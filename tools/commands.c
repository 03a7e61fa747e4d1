/* The subcommands that change a panel. The daemon judges their payloads. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "delivery.h"
#include "output.h"
#include "topic.h"

/* Adds --duration to the object, and takes its reference. */
static int deliver_object(struct client *client, const char *path, json_t *object)
{
    if (client->options->given[OPTION_DURATION])
        json_object_set_new(object, "duration", json_real(client->options->duration));
    char *payload = allocated(json_dumps(object, JSON_COMPACT | JSON_REAL_PRECISION(12)));
    int status = deliver(client, path, payload);
    free(payload);
    json_decref(object);
    return status;
}

int run_show(struct client *client)
{
    return deliver(client, "display", client->options->operands[1]);
}

static bool all_take_display_field(const struct client *client)
{
    for (size_t i = 0; i < client_panel_count(client); i++)
        if (fleet_is_running(client->fleet, client_panel(client, i)) &&
            fleet_protocol(client->fleet, client_panel(client, i)) < 2)
            return false;
    return true;
}

int run_notify(struct client *client)
{
    const char *text = client->options->operands[1];
    if (!*text && !client->options->given[OPTION_REPLACE])
        return deliver(client, "notify", "");
    int status = client_connect(client);
    if (status)
        return status;
    const char *field = *text && all_take_display_field(client) ? "display" : "text";
    json_t *notification = json_pack("{so}", field, utf8_json(text));
    if (client->options->given[OPTION_HOLD])
        json_object_set(notification, "hold", json_true());
    if (client->options->given[OPTION_FLASH])
        json_object_set(notification, "flash", json_true());
    if (client->options->given[OPTION_REPLACE])
        json_object_set(notification, "replace", json_true());
    return deliver_object(client, "notify", notification);
}

/* A bare 0 or 1 is a position here, although the topic would read it as a boolean. */
static json_t *parse_digits(const char *text)
{
    if (strcasecmp(text, "on") == 0 || strcasecmp(text, "off") == 0)
        return json_boolean(strcasecmp(text, "on") == 0);
    if (!isdigit((unsigned char)*text))
        return NULL;
    char *list = xasprintf("[%s]", text);
    json_t *digits = json_loads(list, 0, NULL);
    free(list);
    return digits;
}

int run_flash(struct client *client)
{
    const char *text = client->options->operands[1] ? client->options->operands[1] : "on";
    if (strcasecmp(text, "toggle") == 0 && !client->options->given[OPTION_DURATION])
        return deliver(client, "flash", "toggle");
    json_t *digits = parse_digits(text);
    if (!digits)
        return complain(EXIT_USAGE, "flash takes on, off or positions such as 0,1, not '%s'", text);
    return deliver_object(client, "flash", json_pack("{so}", "digits", digits));
}

int run_turn(struct client *client)
{
    const char *page = client->options->operands[1];
    return deliver(client, "turn", page ? page : "next");
}

int run_toggle(struct client *client)
{
    const char *path = client->options->operands[1] ? client->options->operands[1] : "power";
    const char *led = topic_below(path, "led");
    if (strcmp(path, "power") != 0 && strcmp(path, "flash") != 0 && !(led && is_name(led)))
        return complain(EXIT_USAGE, "toggle takes power, flash or led/NAME, not '%s'", path);
    return deliver(client, path, "toggle");
}

int run_brightness(struct client *client)
{
    return deliver(client, "brightness", client->options->operands[1]);
}

/* The payload is the operand at `first` and any that follows it, as in "up 5". */
static int deliver_words(struct client *client, const char *path, unsigned first)
{
    const char *const *words = &client->options->operands[first];
    char *payload = words[1] ? xasprintf("%s %s", words[0], words[1]) : xstrdup(words[0]);
    int status = deliver(client, path, payload);
    free(payload);
    return status;
}

/* The operands are PANEL NAME WORD [WORD]. */
static int deliver_to_named(struct client *client, const char *command)
{
    const char *name = client->options->operands[1];
    if (!is_name(name))
        return complain(EXIT_USAGE, "%s takes a name, not '%s'", command, name);
    char *path = topic_join(command, name);
    int status = deliver_words(client, path, 2);
    free(path);
    return status;
}

int run_led(struct client *client)
{
    return deliver_to_named(client, "led");
}

int run_value(struct client *client)
{
    return client->options->operands[2] ? deliver_to_named(client, "value") : read_values(client);
}

int run_adjust(struct client *client)
{
    return deliver_words(client, "adjust", 1);
}

int run_send(struct client *client)
{
    const char *given = client->options->operands[1], *payload = client->options->operands[2];
    const char *last_level = strrchr(given, '/');
    /* "display/set" is taken as the manual spells it, except that a name may be "set". */
    bool has_ending = last_level && strcmp(last_level, "/set") == 0 &&
                      strcmp(given, "led/set") != 0 && strcmp(given, "page/set") != 0 &&
                      strcmp(given, "value/set") != 0;
    char *path =
        allocated(strndup(given, has_ending ? (size_t)(last_level - given) : strlen(given)));
    /* The daemon subscribes two levels deep, so it could not refuse a longer path. */
    int status =
        !is_fit_for_topic(path) || strchr(path, '/') != strrchr(path, '/')
            ? complain(EXIT_USAGE, "'%s' is not a path such as power, led/alarm or set", given)
            : deliver(client, strcmp(path, "set") == 0 ? "" : path, payload ? payload : "");
    free(path);
    return status;
}
