/* What people bring to an expression from other languages. Each returns advice, or NULL. */
#pragma once

#include <stdbool.h>

/* For a source that does not compile. */
const char *find_cure(const char *source);
/* For one that does, but has a comparison that can never hold. */
const char *find_doubt(const char *source, bool reads_literal_text);
