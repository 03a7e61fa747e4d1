#include "panel/content.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void content_clear(struct content *content)
{
    free(content->text);
    free(content->prefix);
    free(content->suffix);
    *content = (struct content){0};
}

void content_assign(struct content *content, const struct content *source)
{
    content_clear(content);
    *content = *source;
    content->text = xstrdup(source->text);
    content->prefix = xstrdup(source->prefix);
    content->suffix = xstrdup(source->suffix);
}

int content_from_plain(struct content *content, const char *text, struct cause *cause)
{
    if (*text) {
        content->kind = text_is_number(text) ? CONTENT_NUMBER : CONTENT_TEXT;
        content->text = xstrdup(text);
    }
    content->decimals = KEEP_DECIMALS;
    return check_text_length(text, "the text", cause);
}

int content_from_reading(struct content *content, const char *text, struct cause *cause)
{
    int result = content_from_plain(content, text, cause);
    if (content->kind == CONTENT_TEXT && text_means_missing(text))
        content->kind = CONTENT_MISSING;
    return result;
}
