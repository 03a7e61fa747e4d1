#include "settings.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "output.h"
#include "topic.h"

#define KEEPALIVE (30 * SECOND)

/* Mistakes outside the broker's settings are ignored. Returns an exit status. */
static int read_file(struct settings *settings, const char *path)
{
    struct cause cause;
    struct document document = {.path = path, .cause = &cause, .is_only_for_broker = true};
    document_load(&document);
    /* With no [panel], each chip is one. */
    const struct section *panel = document.sections[SECTION_PANEL];
    for (panel = panel ? panel : document.sections[SECTION_CHIP]; panel; panel = panel->next)
        json_object_set(settings->panels, panel->name, json_true());
    if (!document.failed) {
        settings->node = read_node_name(section_take(document.sections[SECTION_DAEMON], "node"));
        document.known_key_count = 0;
        broker_settings_read(document.sections[SECTION_MQTT], &settings->broker);
    }
    int status = document.failed ? complain(EXIT_CONFIG, "%s", cause.text) : 0;
    document_clear(&document);
    return status;
}

static void override(char **setting, const char *given)
{
    if (!given)
        return;
    free(*setting);
    *setting = xstrdup(given);
}

static int apply_options(struct broker_settings *broker, const struct options *options)
{
    const char *const *given = options->given, *hosts = given[OPTION_HOST];
    const char *mistake = hosts ? broker_settings_set_hosts(broker, hosts) : NULL;
    if (mistake)
        return complain(EXIT_USAGE, "--host '%s': %s", hosts, mistake);
    if (given[OPTION_USERNAME] || given[OPTION_PASSWORD_FILE]) {
        free(broker->password);
        free(broker->password_file);
        broker->password = NULL;
        broker->password_file = xstrdup(given[OPTION_PASSWORD_FILE]);
    }
    override(&broker->username, given[OPTION_USERNAME]);
    override(&broker->ca_file, given[OPTION_CA_FILE]);
    override(&broker->cert_file, given[OPTION_CERT_FILE]);
    override(&broker->key_file, given[OPTION_KEY_FILE]);
    override(&broker->prefix, given[OPTION_PREFIX]);
    if (!broker->tls &&
        (given[OPTION_TLS] || broker->ca_file || broker->cert_file || broker->key_file)) {
        broker->tls = true;
        broker->port = broker->port == MQTT_PORT ? MQTT_TLS_PORT : broker->port;
    }
    if (options->port)
        broker->port = (int)options->port;
    if (broker->password_file && !broker->username)
        return complain(EXIT_USAGE, "--password-file needs --username");
    if (!broker->cert_file != !broker->key_file)
        return complain(EXIT_USAGE, "--cert-file and --key-file go together");
    if (!is_fit_for_topic(broker->prefix))
        return complain(EXIT_USAGE, "the prefix '%s' cannot be part of a topic", broker->prefix);
    return 0;
}

int settings_load(struct settings *settings, const struct options *options)
{
    *settings = (struct settings){.timeout = (int64_t)(options->timeout * SECOND),
                                  .panels = allocated(json_object())};
    const char *const *given = options->given, *path = given[OPTION_CONFIG];
    /* --host sets the system's file aside, so that its password goes to no other broker. */
    if (!path && !given[OPTION_HOST] && access(DEFAULT_CONFIG_PATH, R_OK) == 0)
        path = DEFAULT_CONFIG_PATH;
    if (!path)
        broker_settings_read(NULL, &settings->broker);
    int status = path ? read_file(settings, path) : 0;
    if (status || (status = apply_options(&settings->broker, options)))
        return status;
    /* The service's password goes only to the broker, and with the name, that the service uses. */
    if (same_text(path, DEFAULT_CONFIG_PATH) && !given[OPTION_HOST] && !given[OPTION_PORT] &&
        !given[OPTION_USERNAME])
        broker_use_service_credential(&settings->broker);
    settings->broker.keepalive = KEEPALIVE;
    return 0;
}

void settings_free(struct settings *settings)
{
    broker_settings_clear(&settings->broker);
    json_decref(settings->panels);
    free(settings->node);
}
