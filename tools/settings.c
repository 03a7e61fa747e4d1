#include "settings.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "output.h"
#include "topic.h"

#define PLAIN_PORT 1883
#define TLS_PORT 8883
#define KEEPALIVE (30 * SECOND)

/* --host sets the system's file aside, so that its password goes to no other broker. */
static const char *config_path(const struct options *options)
{
    if (options->config_path || options->broker.host)
        return options->config_path;
    return access(DEFAULT_CONFIG_PATH, R_OK) == 0 ? DEFAULT_CONFIG_PATH : NULL;
}

static void override(char **setting, const char *given)
{
    if (!given)
        return;
    free(*setting);
    *setting = xstrdup(given);
}

static void override_broker(struct broker_settings *broker, const struct broker_settings *given)
{
    if (given->username || given->password_file) {
        free(broker->password);
        free(broker->password_file);
        broker->password = NULL;
        broker->password_file = xstrdup(given->password_file);
    }
    override(&broker->username, given->username);
    override(&broker->ca_file, given->ca_file);
    override(&broker->cert_file, given->cert_file);
    override(&broker->key_file, given->key_file);
    if (!broker->tls && (given->tls || given->ca_file || given->cert_file || given->key_file)) {
        broker->tls = true;
        broker->port = broker->port == PLAIN_PORT ? TLS_PORT : broker->port;
    }
    if (given->port)
        broker->port = given->port;
}

static int check(const struct settings *settings)
{
    const struct broker_settings *broker = &settings->broker;
    if (broker->password_file && !broker->username)
        return complain(EXIT_USAGE, "--password-file needs --username");
    if (!broker->cert_file != !broker->key_file)
        return complain(EXIT_USAGE, "--cert-file and --key-file go together");
    if (!is_fit_for_topic(settings->prefix))
        return complain(EXIT_USAGE, "the prefix '%s' cannot be part of a topic", settings->prefix);
    return 0;
}

/* The service's password goes only to the broker, and with the name, that the service uses. */
static bool is_as_the_service(const char *path, const struct options *options)
{
    return same_text(path, DEFAULT_CONFIG_PATH) && !options->broker.host && !options->broker.port &&
           !options->broker.username;
}

int settings_load(struct settings *settings, const struct options *options)
{
    const char *path = config_path(options);
    *settings = (struct settings){.config_path = path, .timeout = options->timeout};
    struct broker_settings *broker = &settings->broker;
    struct cause cause;
    if (!path)
        broker_settings_read(NULL, broker);
    else if (config_file_read(path, &settings->file, broker, &cause) < 0)
        return complain(EXIT_CONFIG, "%s", cause.text);
    const char *hosts = options->broker.host;
    const char *mistake = hosts ? broker_settings_set_hosts(broker, hosts) : NULL;
    if (mistake)
        return complain(EXIT_USAGE, "--host '%s': %s", hosts, mistake);
    override_broker(broker, &options->broker);
    if (is_as_the_service(path, options))
        broker_use_service_credential(broker);
    broker->keepalive = KEEPALIVE;
    settings->prefix = options->prefix ? options->prefix : broker->prefix;
    return check(settings);
}

void settings_free(struct settings *settings)
{
    file_settings_clear(&settings->file);
    broker_settings_clear(&settings->broker);
}

const char *settings_node_of(const struct settings *settings, const char *panel)
{
    const struct file_settings *file = &settings->file;
    for (unsigned i = 0; i < file->panel_count; i++)
        if (strcmp(file->panels[i], panel) == 0)
            return file->node;
    return NULL;
}
