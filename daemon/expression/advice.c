#include "expression/advice.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "expression/expression.h"
#include "ini/quoting.h"
#include "ini/spelling.h"
#include "text/line.h"

static bool has_lone_equals_sign(const char *source)
{
    for (const char *at = source; (at = strchr(at, '=')); at += strspn(at, "="))
        if (at[1] != '=' && (at == source || !strchr("<>~", at[-1])))
            return true;
    return false;
}

const char *find_cure(const char *source)
{
    static const char *const cures[][2] = {
        {"*{{*", "write the expression without {{ }}, as in a + b"},
        {"*${*", "write the expression without ${ }, as in a + b"},
        {"*===*", "write == for 'equal'"},
        {"*!=*", "write ~= for 'not equal'"},
        {"*<>*", "write ~= for 'not equal'"},
        {"*&&*", "write 'and' for &&"},
        {"*||*", "write 'or' for ||"},
        {"*!*", "write 'not' for !"},
        {"*=>*", "write >= for 'at least'"},
        {"*=<*", "write <= for 'at most'"},
        {"*[*][*]*", "write ^ for a power"},
        {"*--*", "two minus signs start a comment in Lua; put a space between them"},
        {"*[?]*", "write a choice as 'CONDITION and A or B'"},
        {"*if *", "write a choice as 'CONDITION and A or B'"},
        {"* AND *", "write 'and' in small letters"},
        {"* OR *", "write 'or' in small letters"},
        {"* is *", "compare with == or ~=, or ask has(\"name\")"},
        {"* in *", "compare with each, as in a == 1 or a == 2"},
        {"*[0-9]:[0-9][0-9]*", "compare a time in parts, as in hour * 60 + minute >= 1350"},
        {"*([[]*", "leave out the [ ], as in max(a, b)"},
        {"*[0-9]%", "leave out the unit"},
        {"*.end*", "write x[\"end\"] for a field that has the name of a Lua word"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cures); i++)
        if (fnmatch(cures[i][0], source, 0) == 0)
            return cures[i][1];
    if (has_lone_equals_sign(source))
        return "write == to compare";
    return *source && strchr("<>=~", *source) ? "say what to compare, as in value > 80" : NULL;
}

static bool negates_before_comparing(const char *source)
{
    for (const char *at = source; (at = strstr(at, "not ")); at++) {
        const char *after = at + strlen("not ");
        after += strspn(after, WORD_CHARACTERS ".");
        bool is_word = at == source || !strchr(WORD_CHARACTERS, at[-1]);
        if (is_word && strspn(after + strspn(after, " "), "=~<>"))
            return true;
    }
    return false;
}

static const char *doubt_quoted(const struct quotation *quoted)
{
    static const char *const words[] = {"unavailable", "unknown", "null", "true", "false"};
    char *text = allocated(strndup(quoted->inside, quoted->length));
    int word = find_word(text, words, ARRAY_LENGTH(words));
    bool is_number = text_is_number(text);
    free(text);
    if (is_number || word >= 3)
        return "a number, true or false never equals a text; leave out the quotes, or give the "
               "value 'format = text'";
    return word >= 0 ? "a missing value equals nothing; ask, as in not has(\"name\")" : NULL;
}

const char *find_doubt(const char *source, bool reads_literal_text)
{
    const char *doubt = NULL;
    if (negates_before_comparing(source))
        return "'not' takes only the next name; put ( ) round the comparison";
    for (const char *at = source; !reads_literal_text && !doubt && (at = strchr(at, '=')); at++) {
        struct quotation quoted;
        if (at > source && strchr("=~", at[-1]) &&
            find_quotation(at + 1 + strspn(at + 1, " "), &quoted))
            doubt = doubt_quoted(&quoted);
    }
    return doubt;
}
