/* Undoes what editors do to a file: byte-order marks, UTF-16, line ends and odd spaces. */
#pragma once

#include "ini/document.h"

/*
 * Returns the file with "\n" line ends, or NULL if it is no text. UTF-16 becomes UTF-8. Other
 * bytes stay as they are, because a comment may be in any code page.
 */
char *decode_file(struct document *document, const char *bytes, size_t length);
/* Refuses text that is not UTF-8 or holds a control character. */
bool check_encoding(struct document *document, unsigned line, const char *text);

/* Blanks are tabs, every kind of space, and marks of no width. */
const char *skip_blanks(const char *text);
/* A copy with no blanks at its ends, and only plain spaces within. */
char *fold_blanks(const char *text, size_t length);
