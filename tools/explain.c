/* The subcommand that judges a topic that someone meant as a command, against the known panels. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "client.h"
#include "ini/spelling.h"
#include "output.h"
#include "topic.h"

#define MAX_LEVELS 80

struct advice {
    bool is_wrong;
    struct cause words;  /* what it reaches; or the mistake and the remedy */
    struct cause mended; /* the topic that was probably meant, or "" */
};

/* The topic is read from the left. Each mistake is noted, and mended so that reading can go on. */
struct reading {
    json_t *fleet;
    json_t *panels;
    const char *levels[MAX_LEVELS];
    unsigned count, next;
    const char *panel; /* one that it reaches */
    struct advice advice;
    bool is_hopeless; /* a mistake could not be mended */
};

__attribute__((format(printf, 2, 3))) static void note_mistake(struct reading *reading,
                                                               const char *format, ...)
{
    struct cause mistake;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(mistake.text, sizeof mistake.text, format, arguments);
    va_end(arguments);
    cause_add(&reading->advice.words, "%s%s", reading->advice.is_wrong ? "; " : "", mistake.text);
    reading->advice.is_wrong = true;
}

static void keep_level(struct reading *reading, const char *level)
{
    cause_add(&reading->advice.mended, "%s%s", *reading->advice.mended.text ? "/" : "", level);
}

static const char *peek(const struct reading *reading)
{
    return reading->next < reading->count ? reading->levels[reading->next] : "";
}

/* Takes the next level as one of the names, which are the keys of an object. Returns that name. */
static const char *take_name(struct reading *reading, const char *kind, json_t *names)
{
    const char *level = peek(reading), *name;
    struct guess guess = {.word = level};
    json_t *list = allocated(json_array()), *unused;
    json_object_foreach(names, name, unused) {
        if (!guess.best || strcmp(guess.best, level) != 0)
            guess_consider(&guess, name);
        guess.best = strcmp(name, level) == 0 ? name : guess.best;
        json_array_append_new(list, json_string(name));
    }
    char *known = some_names(list);
    if (!*level)
        note_mistake(reading, "the %s is missing (known: %s)", kind, *known ? known : "none");
    else if (!guess.best)
        note_mistake(reading, "there is no %s '%s' (known: %s)", kind, level,
                     *known ? known : "none");
    else if (strcmp(guess.best, level) != 0)
        note_mistake(reading, "the %s is '%s', not '%s'%s", kind, guess.best, level,
                     strcasecmp(guess.best, level) == 0 ? ": case matters" : "");
    free(known);
    json_decref(list);
    reading->is_hopeless = !*level || !guess.best;
    if (reading->is_hopeless)
        return NULL;
    reading->next++;
    keep_level(reading, guess.best);
    return guess.best;
}

static bool take_prefix(struct reading *reading, const char *prefix)
{
    char *copy = xstrdup(prefix), *rest = copy;
    while (rest && !reading->is_hopeless) {
        json_t *names = json_pack("{sb}", strsep(&rest, "/"), true);
        take_name(reading, "prefix", names);
        json_decref(names);
    }
    free(copy);
    return !reading->is_hopeless;
}

static void add_names(json_t *names, json_t *list, json_t *value)
{
    size_t index;
    json_t *item;
    json_array_foreach(list, index, item)
        if (json_is_string(item))
            json_object_set(names, json_string_value(item), value);
}

/* Takes the panel of this node, or the group if `node` is the group level. */
static void take_panel(struct reading *reading, const char *node)
{
    bool is_group = strcmp(node, GROUP_LEVEL) == 0;
    json_t *names = allocated(json_object()), *address;
    size_t index;
    json_array_foreach(reading->panels, index, address) {
        const char *panel = json_string_value(address), *name = topic_below(panel, node);
        if (is_group)
            add_names(names, json_object_get(fleet_info(reading->fleet, panel), "groups"), address);
        else if (name)
            json_object_set(names, name, address);
    }
    const char *name = take_name(reading, is_group ? "group" : "panel", names);
    reading->panel = name ? json_string_value(json_object_get(names, name)) : NULL;
    json_decref(names);
}

static void take_ending(struct reading *reading)
{
    if (strcasecmp(peek(reading), "set") != 0)
        note_mistake(reading, "a command ends in /set");
    else if (strcmp(peek(reading), "set") != 0)
        note_mistake(reading, "the ending is 'set', in lower case");
    if (reading->next + 1 < reading->count)
        note_mistake(reading, "it has too many levels");
    keep_level(reading, "set");
}

static bool is_json_object(const char *payload)
{
    json_t *value = payload ? json_loads(payload, 0, NULL) : NULL;
    bool is_object = json_is_object(value);
    json_decref(value);
    return is_object;
}

static void take_argument(struct reading *reading, const char *command)
{
    json_t *info = fleet_info(reading->fleet, reading->panel);
    if (strcmp(command, "led") == 0) {
        json_t *names = allocated(json_object());
        add_names(names, json_object_get(info, "leds"), json_true());
        take_name(reading, "LED", names);
        json_decref(names);
    } else if (strcmp(command, "value") == 0) {
        take_name(reading, "value", json_object_get(info, "values"));
    } else if (strcmp(command, "page") == 0 || strcmp(command, "simulate") == 0) {
        reading->is_hopeless = reading->next + 1 >= reading->count &&
                               (!*peek(reading) || strcmp(peek(reading), "set") == 0);
        if (reading->is_hopeless)
            note_mistake(reading, "a name is missing, as in %s/NAME/set", command);
        else
            keep_level(reading, reading->levels[reading->next++]);
    }
}

/* What starts as an object is meant as JSON, and would only scroll past on display/set. */
static void check_payload_of_set(struct reading *reading, const char *payload)
{
    if (!payload || !*payload || is_json_object(payload))
        return;
    if (payload[strspn(payload, " \t\r\n")] != '{') {
        note_mistake(reading, "PANEL/set takes a JSON object, and display/set takes text");
        keep_level(reading, "display");
        return;
    }
    json_error_t error;
    json_decref(json_loads(payload, 0, &error));
    note_mistake(reading,
                 "the payload is not valid JSON (%s); in a shell, put single quotes round it",
                 error.text);
    reading->is_hopeless = true;
}

/* By spelling alone, "text" would be taken for the lamp test. */
static void take_word_for_display(struct reading *reading)
{
    static const char *const words[] = {"text", "number", "value", "show"};
    bool is_a_command = strcasecmp(peek(reading), "value") == 0 &&
                        fleet_info_lists(reading->fleet, reading->panel, "abilities", "value");
    if (!is_a_command && find_word(peek(reading), words, ARRAY_LENGTH(words)) >= 0) {
        note_mistake(reading, "the command is 'display', not '%s'", peek(reading));
        reading->levels[reading->next] = "display";
    }
}

static void take_command(struct reading *reading, const char *payload)
{
    if (!*peek(reading) || strcasecmp(peek(reading), "set") == 0) {
        check_payload_of_set(reading, payload);
        take_ending(reading);
        return;
    }
    take_word_for_display(reading);
    json_t *names = json_pack("{sb}", "ping", true);
    add_names(names, json_object_get(fleet_info(reading->fleet, reading->panel), "abilities"),
              json_true());
    const char *command = take_name(reading, "command", names);
    if (command && strcmp(command, "display") == 0 && is_json_object(payload)) {
        note_mistake(reading, "display/set shows its payload as text, and JSON goes to PANEL/set");
        *strrchr(reading->advice.mended.text, '/') = '\0';
    } else if (command) {
        take_argument(reading, command);
    }
    if (!reading->is_hopeless)
        take_ending(reading);
    json_decref(names);
}

static void take_node(struct reading *reading, const char *payload)
{
    json_t *nodes = allocated(json_object()), *address;
    size_t index;
    json_array_foreach(reading->panels, index, address) {
        const char *panel = json_string_value(address);
        json_object_setn(nodes, panel, strcspn(panel, "/"), address);
    }
    if (strncasecmp(peek(reading), GROUP_LEVEL, strlen(GROUP_LEVEL)) == 0)
        json_object_set(nodes, GROUP_LEVEL, json_true());
    const char *node = take_name(reading, "node", nodes);
    if (node && strcmp(peek(reading), "stats") == 0) {
        keep_level(reading, reading->levels[reading->next++]);
        take_ending(reading);
    } else if (node) {
        take_panel(reading, node);
        if (reading->panel)
            take_command(reading, payload);
    }
    json_decref(nodes);
}

/* Splits the topic in place. */
static void split(struct reading *reading, char *topic)
{
    if (*topic && topic[strlen(topic) - 1] == '/')
        note_mistake(reading, "it ends in a slash");
    if (*topic == '/')
        note_mistake(reading, "it starts with a slash");
    if (strstr(topic, "//"))
        note_mistake(reading, "it has two slashes in a row");
    if (strchr(topic, ' '))
        note_mistake(reading, "it has a space");
    while (topic && reading->count < MAX_LEVELS) {
        const char *level = strsep(&topic, "/ ");
        if (*level)
            reading->levels[reading->count++] = level;
    }
}

static bool is_one_of(const char *leaf, const char *const *words)
{
    while (*words && strcmp(*words, leaf) != 0)
        words++;
    return *words;
}

/* Whether it has the shape of one that a daemon publishes. */
static bool is_report_topic(const char *topic)
{
    static const char *const of_node[] = {"status",   "info",          "stats",
                                          "counters", "status/doctor", NULL};
    static const char *const of_panel[] = {"availability", "state", "frame",   "entry",
                                           "pong",         "error", "problem", "showing",
                                           "pages",        "layer", NULL};
    const char *slash = strchr(topic, '/'), *leaf = topic_leaf(topic),
               *key = topic_below(leaf, "key"), *value = topic_below(leaf, "value");
    return (slash && is_one_of(slash + 1, of_node)) || is_one_of(leaf, of_panel) ||
           (key && is_name(key)) || (value && is_name(value) && strcmp(value, "set") != 0);
}

/* `payload` may be NULL if it is unknown. */
static struct advice advise_on_topic(const struct client *client, const char *topic,
                                     const char *payload)
{
    const char *prefix = client->settings.broker.prefix;
    json_t *panels = client->panels;
    struct reading reading = {.fleet = client->fleet, .panels = panels};
    const char *below = topic_below(topic, prefix);
    if (below && is_report_topic(below)) {
        note_mistake(
            &reading,
            "the daemon publishes this topic; a command ends in /set, as in PANEL/display/set");
        return reading.advice;
    }
    char *copy = xstrdup(topic);
    split(&reading, copy);
    bool has_prefix = take_prefix(&reading, prefix);
    if (has_prefix)
        take_node(&reading, payload);
    free(copy);
    /* A level that is left out, or a placeholder from the manual, is best shown by an example. */
    if (reading.is_hopeless && !reading.panel && json_array_size(panels))
        note_mistake(&reading, "a whole topic is like %s/%s/display/set", prefix,
                     json_string_value(json_array_get(panels, 0)));
    if (!has_prefix && *topic)
        note_mistake(&reading, "that is for commands: if a page or an LED follows this topic, "
                               "test it with segpaneld --check --try PANEL/NAME");
    struct advice advice = reading.advice;
    if (!advice.is_wrong)
        cause_add(&advice.words, "a command for %s%s",
                  topic_below(below, GROUP_LEVEL) ? "a group, which holds " : "",
                  reading.panel ? reading.panel : "the node");
    if (!advice.is_wrong || reading.is_hopeless)
        advice.mended.text[0] = '\0';
    return advice;
}

static void print_advice(const char *topic, const struct advice *advice, bool as_json)
{
    const char *mended = advice->mended.text;
    if (as_json) {
        json_t *line = json_pack("{so sb so so*}", "topic", utf8_json(topic), "ok",
                                 !advice->is_wrong, "explanation", utf8_json(advice->words.text),
                                 "use", *mended ? utf8_json(mended) : NULL);
        print_json(line);
        json_decref(line);
        return;
    }
    char *line =
        xasprintf("%s: %s%s%s", topic, advice->words.text, *mended ? "; use " : "", mended);
    print_text(stdout, line);
    putchar('\n');
    free(line);
}

static void explain_message(struct client *client, const struct received *message)
{
    /* A node's info changes the panels. They are listed anew only when they are needed. */
    if (same_text(strrchr(message->topic, '/'), "/info")) {
        json_decref(client->panels);
        client->panels = NULL;
    }
    if (is_report_topic(message->topic))
        return;
    if (!client->panels)
        client->panels = fleet_panels(client->fleet);
    char *topic = topic_join(client->settings.broker.prefix, message->topic);
    struct advice advice = advise_on_topic(client, topic, message->payload);
    /* Dashboards and other runs of this program ping all the time. */
    if (advice.is_wrong || strcmp(topic_leaf(message->topic), "ping/set") != 0) {
        print_advice(topic, &advice, client->as_json);
        client->prints_left--;
    }
    free(topic);
}

static int listen_and_explain(struct client *client)
{
    client->listener = explain_message;
    client_subscribe(client, "+", "#");
    int status = client_sync(client);
    if (status)
        return status;
    complain(0, "waiting for messages under %s/; send yours now", client->settings.broker.prefix);
    return client_listen(client);
}

int run_explain(struct client *client)
{
    const char *topic = client->options->operands[0];
    if (client->options->given[OPTION_NODE])
        return complain(EXIT_USAGE, "explain looks at every node: drop --node");
    int status = client_connect(client);
    if (status || (status = client_require_panels(client)))
        return status;
    if (!topic)
        return listen_and_explain(client);
    struct advice advice = advise_on_topic(client, topic, client->options->operands[1]);
    print_advice(topic, &advice, client->as_json);
    status = flush_output();
    return status || !advice.is_wrong ? status : EXIT_REFUSED;
}
