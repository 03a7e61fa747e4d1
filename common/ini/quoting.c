#include "ini/quoting.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/encoding.h"

/* Word processors curl quotes, and not always the right way, so any of a family closes any. */
static const char *const double_quotes[] = {"\"", "“", "”", "„", "«", "»", NULL};
static const char *const single_quotes[] = {"'", "‘", "’", "‚", NULL};

static size_t quote_size(const char *text, const char *const *family)
{
    for (; *family; family++) {
        if (starts_with(text, *family))
            return strlen(*family);
    }
    return 0;
}

/* A straight quote is closed only by itself, so that it can hold a curly apostrophe. */
bool find_quotation(const char *text, struct quotation *quotation)
{
    const char *const *family = quote_size(text, double_quotes) ? double_quotes : single_quotes;
    size_t opening = quote_size(text, family);
    for (const char *at = text + opening; opening && *at; at++) {
        size_t closing = opening == 1 ? *at == *text : quote_size(at, family);
        if (closing) {
            *quotation = (struct quotation){text + opening, at - text - opening, at + closing};
            return true;
        }
    }
    return false;
}

static bool is_comment(const char *text)
{
    return *text == '#' || *text == ';';
}

bool is_line_end(const char *text)
{
    text = skip_blanks(text);
    return !*text || is_comment(text);
}

static bool has_unpaired(const char *text, char quote)
{
    bool is_open = false;
    for (; *text; text++)
        is_open ^= *text == quote;
    return is_open;
}

/* As in: publish t "a  ; b". A single quote counts only where it is no apostrophe. */
static bool splits_quotation(const char *value, const char *comment)
{
    return (has_unpaired(value, '"') && has_unpaired(comment, '"')) ||
           (strstr(value, " '") && has_unpaired(value, '\'') && has_unpaired(comment, '\''));
}

/* There are no escapes: the closing quote is the first that only a comment follows. */
static bool read_quoted(struct setting *setting, const char *text, const char *const *family)
{
    text += quote_size(text, family);
    for (const char *at = text; *at; at++) {
        const char *after = at + quote_size(at, family);
        if (after > at && !is_comment(after) && is_line_end(after)) {
            setting->value = keep_with(setting, allocated(strndup(text, at - text)));
            setting->quoted = true;
            if (splits_quotation(setting->value, after))
                setting->comment = COMMENT_SPACED;
            return true;
        }
    }
    return refuse_line(setting->section->document, setting->line,
                       "the value starts with a quote but does not end with one; close it, or put "
                       "other quotes round the whole value");
}

/* A comment starts at a "#" or ";" that follows a blank. */
static const char *find_value_end(const char *text)
{
    while (*text) {
        const char *after = skip_blanks(text);
        if (after > text && is_line_end(after))
            break;
        text = after > text ? after : text + 1;
    }
    return text;
}

/* `rest` is what follows the value. */
static enum trailing_comment classify_comment(const char *value, const char *rest)
{
    const char *mark = skip_blanks(rest), *remark = mark + strspn(mark, "#;");
    if (!*mark)
        return COMMENT_NONE;
    if (*rest != ' ' || mark > rest + 1)
        return splits_quotation(value, rest) ? COMMENT_SPACED : COMMENT_CLEAR;
    if (skip_blanks(remark) > remark)
        return COMMENT_SPACED;
    return *mark == '#' && isdigit((unsigned char)*remark) ? COMMENT_NUMBERED : COMMENT_TIGHT;
}

static void read_bare(struct setting *setting, const char *text)
{
    const char *end = find_value_end(text);
    const char *start = end > text ? skip_blanks(text) : end;
    setting->value = keep_with(setting, fold_blanks(start, end - start));
    setting->blanks_folded = strncmp(setting->value, start, end - start) != 0;
    setting->comment = classify_comment(setting->value, end);
}

bool unquote_value(struct setting *setting, const char *text)
{
    const char *start = skip_blanks(text);
    if (quote_size(start, double_quotes))
        return read_quoted(setting, start, double_quotes);
    if (quote_size(start, single_quotes))
        return read_quoted(setting, start, single_quotes);
    read_bare(setting, text);
    return true;
}
