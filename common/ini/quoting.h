/* Where a value starts and ends: quotes and trailing comments. */
#pragma once

#include "ini/document.h"

/* Sets the value, and how it was written, from all that follows "=". */
bool unquote_value(struct setting *setting, const char *text);

/* A part of a value between quotes, such as one item of a list. */
struct quotation {
    const char *inside;
    size_t length;
    const char *after;
};

/* Returns false unless `text` starts with a quote that is closed again. */
bool find_quotation(const char *text, struct quotation *quotation);
/* Whether only blanks and perhaps a comment remain. */
bool is_line_end(const char *text);
