#include <stdlib.h>
#include <string.h>

#include "expression/compile.h"
#include "ini/spelling.h"

/* Where "${" at `start` is closed: by the first brace before which stands a whole expression. */
static const char *add_placeholder(struct expression *template, const struct compiler *compiler,
                                   const char *start, struct cause *cause)
{
    const char *inside = start + strlen("${");
    refuse(cause, "it has no closing }");
    for (const char *end = strchr(inside, '}'); end && end - inside <= MAX_EXPRESSION_LENGTH;
         end = strchr(end + 1, '}')) {
        struct cause later;
        char *source = allocated(strndup(inside, end - inside));
        bool is_whole = check_syntax(template->interpreter->lua, source,
                                     strchr(source, '}') ? &later : cause) == 0;
        bool is_added = is_whole && expression_add_part(template, compiler, source, cause) == 0;
        free(source);
        if (is_whole || !memchr(inside, '{', end - inside))
            return is_added ? end + 1 : NULL;
    }
    return NULL;
}

struct expression *template_compile(const struct compiler *compiler, const char *text,
                                    struct cause *doubt)
{
    *doubt->text = '\0';
    if (!strstr(text, "${"))
        return NULL;
    struct expression *template = expression_begin(compiler, text);
    template->is_template = true;
    template->ending = text;
    for (const char *at = text; (at = strstr(at, "${"));) {
        struct cause cause;
        const char *after = add_placeholder(template, compiler, at, &cause);
        if (after) {
            char *before = allocated(strndup(template->ending, at - template->ending));
            template->parts[template->part_count - 1].before =
                pool_keep(&template->interpreter->pool, before);
            template->ending = after;
        } else if (!*doubt->text) {
            refuse(doubt, "the ${ before '%s' stays as it is written: %s", abridged(at + 2).text,
                   cause.text);
        }
        at = after ? after : at + 1;
    }
    expression_finish(template);
    return template->part_count ? template : NULL;
}
