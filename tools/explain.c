/* The subcommand that names what is wrong with a topic. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "output.h"
#include "subcommands.h"
#include "topic.h"
#include "topic_advice.h"

struct explaining {
    struct client *client;
    const struct options *options;
    json_t *panels; /* NULL when a node's info has changed */
    int64_t printed;
};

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

static bool is_complete(const struct explaining *explaining)
{
    return explaining->options->count && explaining->printed >= explaining->options->count;
}

static void explain_message(void *context, const struct received *message)
{
    struct explaining *explaining = context;
    const struct client *client = explaining->client;
    const char *last_level = strrchr(message->topic, '/');
    if (last_level && strcmp(last_level, "/info") == 0) {
        json_decref(explaining->panels);
        explaining->panels = NULL;
    }
    if (is_report_topic(message->topic) || is_complete(explaining))
        return;
    if (!explaining->panels)
        explaining->panels = fleet_panels(client->fleet);
    char *topic = topic_join(client->settings.prefix, message->topic);
    struct advice advice = advise_on_topic(client->fleet, explaining->panels,
                                           client->settings.prefix, topic, message->payload);
    print_advice(topic, &advice, explaining->options->json);
    explaining->printed++;
    free(topic);
}

static int listen_and_explain(struct client *client, const struct options *options)
{
    struct explaining explaining = {.client = client, .options = options};
    client->listener = explain_message;
    client->listener_context = &explaining;
    session_subscribe(client->session, "+", "#");
    int status = session_sync(client->session);
    if (!status)
        complain(0, "waiting for messages under %s/; send yours now", client->settings.prefix);
    while (!status && !(status = flush_output()) && !is_complete(&explaining))
        status = session_wait(client->session, NEVER, -1);
    client->listener = NULL;
    client->listener_context = NULL;
    json_decref(explaining.panels);
    return status;
}

int run_explain(struct client *client, const struct options *options)
{
    const char *topic = options->operands[0];
    if (options->node)
        return complain(EXIT_USAGE, "explain looks at every node: drop --node");
    int status = client_connect(client);
    if (status || (status = client_require_panels(client)))
        return status;
    if (!topic)
        return listen_and_explain(client, options);
    struct advice advice = advise_on_topic(client->fleet, client->panels, client->settings.prefix,
                                           topic, options->operands[1]);
    print_advice(topic, &advice, options->json);
    status = flush_output();
    return status || !advice.is_wrong ? status : EXIT_REFUSED;
}
