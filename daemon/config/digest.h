/* A short hash of what a configuration says, by which nodes that are set up alike are known. */
#pragma once

#include "ini/document.h"

/*
 * Eight hex digits, which the caller frees. The document must be sound, and not yet built, as
 * boards add to it.
 */
char *config_digest(const struct document *document);
