/* What segpanelctl needs from the daemon's configuration file. Mistakes elsewhere are ignored. */
#pragma once

#include "broker/settings.h"

struct file_settings {
    char *node;
    char **panels;
    unsigned panel_count;
};

/* Clear both results, also after a failure. */
int config_file_read(const char *path, struct file_settings *file, struct broker_settings *broker,
                     struct cause *cause);
void file_settings_clear(struct file_settings *file);
