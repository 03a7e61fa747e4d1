#pragma once

#include <stdio.h>

#include "base/cause.h"
#include "config/layout.h"
#include "ini/document.h"

/* Return NULL with "FILE:LINE: cause". Neither opens any other file, device or socket. */
struct layout *config_load(const char *path, struct cause *cause);
struct layout *config_parse(const char *path, const char *bytes, size_t length,
                            struct cause *cause);

/* Prints the resolved layout, its topics and its warnings, and no secret. */
void config_describe(const struct layout *layout, FILE *stream);
/* Logs what the file says that is legal but surely unmeant. */
void config_log_warnings(const struct layout *layout);
