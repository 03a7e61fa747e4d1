/* Where the broker is: the configuration file, with the options laid over it. */
#pragma once

#include <jansson.h>

#include "broker/settings.h"

#define MAX_OPERANDS 4

enum option_id {
    OPTION_CONFIG,
    OPTION_HOST,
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
    OPTION_DURATION, /* only some commands take this and the next five */
    OPTION_HOLD,
    OPTION_FLASH,
    OPTION_REPLACE,
    OPTION_COUNT,
    OPTION_ONCE,
    OPTION_VERSION,
};

/* What was not given is zero. Strings are those of argv. */
struct options {
    const struct subcommand *command;
    const char *operands[MAX_OPERANDS]; /* the first names the panel */
    unsigned operand_count;
    const char *given[OPTION_VERSION]; /* "" for an option that takes no value */
    long port, count;
    double timeout, duration; /* seconds */
};

struct settings {
    struct broker_settings broker;
    int64_t timeout;
    char *node;     /* of the file, or NULL if none was read */
    json_t *panels; /* the set of the names of the file's panels */
};

/* Returns an exit status. Free the settings either way. */
int settings_load(struct settings *settings, const struct options *options);
void settings_free(struct settings *settings);
