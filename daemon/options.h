#pragma once

#include "base/cause.h"
#include "config/layout.h"

struct options {
    const char *config_path;
    int simulate, check, identify, as_board, doctor, trace, verbose;
    const char *try_name, *try_payload; /* or NULL */
    const char *sim_socket;
    const char **try_settings, **sim_commands; /* each ends with NULL; the caller frees it */
};

#define OPTIONS_PROCEED (-1)

/* Returns OPTIONS_PROCEED, or the exit status after help, the version or a usage error. */
int options_parse(struct options *options, int argc, char **argv);
/* Reads the configuration file, and checks its keys' commands too. Returns NULL with a cause. */
struct layout *options_load_config(const struct options *options, struct cause *cause);
