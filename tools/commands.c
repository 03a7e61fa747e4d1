/* The subcommands that change a panel. The daemon judges their payloads. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "delivery.h"
#include "output.h"
#include "subcommands.h"
#include "topic.h"

/* Adds --duration to the object, and takes its reference. */
static int deliver_object(struct client *client, const struct options *options, const char *path,
                          json_t *object)
{
    if (options->extras & EXTRA_DURATION)
        json_object_set_new(object, "duration", json_real(options->duration));
    char *payload = allocated(json_dumps(object, JSON_COMPACT | JSON_REAL_PRECISION(12)));
    int status = deliver(client, path, payload, options->json);
    free(payload);
    json_decref(object);
    return status;
}

int run_show(struct client *client, const struct options *options)
{
    return deliver(client, "display", options->operands[1], options->json);
}

int run_notify(struct client *client, const struct options *options)
{
    const char *text = options->operands[1];
    if (!*text)
        return deliver(client, "notify", "", options->json);
    json_t *notification = json_pack("{so}", "text", utf8_json(text));
    if (options->extras & EXTRA_HOLD)
        json_object_set(notification, "hold", json_true());
    if (options->extras & EXTRA_FLASH)
        json_object_set(notification, "flash", json_true());
    return deliver_object(client, options, "notify", notification);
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

int run_flash(struct client *client, const struct options *options)
{
    const char *text = options->operands[1] ? options->operands[1] : "on";
    if (strcasecmp(text, "toggle") == 0 && !(options->extras & EXTRA_DURATION))
        return deliver(client, "flash", "toggle", options->json);
    json_t *digits = parse_digits(text);
    if (!digits)
        return complain(EXIT_USAGE, "flash takes on, off or positions such as 0,1, not '%s'", text);
    return deliver_object(client, options, "flash", json_pack("{so}", "digits", digits));
}

int run_turn(struct client *client, const struct options *options)
{
    const char *page = options->operands[1];
    return deliver(client, "turn", page ? page : "next", options->json);
}

int run_toggle(struct client *client, const struct options *options)
{
    const char *path = options->operands[1] ? options->operands[1] : "power";
    const char *led = topic_below(path, "led");
    if (strcmp(path, "power") != 0 && strcmp(path, "flash") != 0 && !(led && is_name(led)))
        return complain(EXIT_USAGE, "toggle takes power, flash or led/NAME, not '%s'", path);
    return deliver(client, path, "toggle", options->json);
}

int run_send(struct client *client, const struct options *options)
{
    const char *given = options->operands[1], *payload = options->operands[2];
    const char *last_level = strrchr(given, '/');
    /* "display/set" is taken as the manual spells it, except that an LED or page may be "set". */
    bool has_ending = last_level && strcmp(last_level, "/set") == 0 &&
                      strcmp(given, "led/set") != 0 && strcmp(given, "page/set") != 0;
    char *path =
        allocated(strndup(given, has_ending ? (size_t)(last_level - given) : strlen(given)));
    /* The daemon subscribes two levels deep, so it could not refuse a longer path. */
    int status =
        !is_fit_for_topic(path) || strchr(path, '/') != strrchr(path, '/')
            ? complain(EXIT_USAGE, "'%s' is not a path such as power, led/alarm or set", given)
            : deliver(client, strcmp(path, "set") == 0 ? "" : path, payload ? payload : "",
                      options->json);
    free(path);
    return status;
}
