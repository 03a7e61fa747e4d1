/* The command line. */
#pragma once

#include "broker/settings.h"

#define MAX_OPERANDS 3

struct client;
struct options;

/* The options that only some commands take. */
enum extra {
    EXTRA_DURATION = 1,
    EXTRA_HOLD = 2,
    EXTRA_FLASH = 4,
    EXTRA_COUNT = 8,
    EXTRA_ONCE = 16,
};

struct subcommand {
    const char *name, *synopsis, *summary;
    unsigned min_operands, max_operands;
    bool ends_in_text; /* its last operand may start with a dash */
    unsigned extras;
    /* Returns the exit status. */
    int (*run)(struct client *client, const struct options *options);
};

/* What was not given is zero. Strings are those of argv. */
struct options {
    const struct subcommand *command;
    const char *operands[MAX_OPERANDS]; /* the first names the panel */
    unsigned operand_count;
    const char *config_path, *prefix, *node;
    struct broker_settings broker;
    int64_t timeout;
    bool json;
    unsigned extras;
    double duration;
    long count;
};

/*
 * `commands` ends with an empty row. Returns an exit status; after --help and --version it is 0,
 * and there is no command to run.
 */
int options_parse(struct options *options, const struct subcommand *commands, int argc,
                  char **argv);
