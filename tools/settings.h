/* Where the broker is: the configuration file, with the options laid over it. */
#pragma once

#include "config_file.h"
#include "options.h"

struct settings {
    struct file_settings file; /* zeros if no file was read */
    struct broker_settings broker;
    const char *config_path; /* of that file, or NULL */
    const char *prefix;
    int64_t timeout;
};

/* Returns an exit status. Free the settings either way. */
int settings_load(struct settings *settings, const struct options *options);
void settings_free(struct settings *settings);

/* The file's node if the file has a panel of that name, else NULL. */
const char *settings_node_of(const struct settings *settings, const char *panel);
