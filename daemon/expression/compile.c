/* Lua's own compiler answers every question about a source, so nothing here parses one. */
#include "expression/compile.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "expression/advice.h"
#include "expression/functions.h"

/* Lua allows a function 200 locals. */
#define WORDS_AT_A_TIME 100

const char *const expression_keywords[] = {
    "and",      "break",  "do",   "else", "elseif", "end",   "false", "for",
    "function", "goto",   "if",   "in",   "local",  "nil",   "not",   "or",
    "repeat",   "return", "then", "true", "until",  "while", "_ENV",  NULL,
};

/* Frees the program. It leaves the function, or else the error, on the stack. */
static bool load(lua_State *lua, char *program)
{
    bool compiles = luaL_loadbufferx(lua, program, strlen(program), "=", "t") == LUA_OK;
    free(program);
    return compiles;
}

/* Within quotes a misspelt "function" changes nothing, and anywhere else it does not compile. */
static char *without_functions(const char *source)
{
    char *copy = xstrdup(source);
    for (char *at = copy; (at = strstr(at, "function"));)
        at[strlen("function") - 1] = '_';
    return copy;
}

/* Likewise for `a | round(1)` and `a ~ b`, which Lua would take for sums of bits. */
static char *without_filters(const char *source)
{
    char *copy = xstrdup(source);
    for (char *at = copy; (at = strpbrk(at, "|~")); at++) {
        char next = at[1 + strspn(at + 1, " ")];
        if (isalpha((unsigned char)next) || next == '"' || next == '\'')
            *at = '$';
    }
    return copy;
}

/* "1), (2" compiles only within brackets, and "1, 2" only without them. */
int check_syntax(lua_State *lua, const char *source, struct cause *cause)
{
    char *defused = without_functions(source), *unfiltered = without_filters(source);
    const char *cure = find_cure(source);
    int result = 0;
    if (*source == '{' || strstr(source, "{{ ")) /* to Lua, a list within a list */
        result = refuse(cause, "braces make a list");
    else if (!load(lua, xasprintf("return %s", source)))
        result = refuse(cause, "this is no expression (%s)", interpreter_error(lua));
    else if (!load(lua, xasprintf("return function() return (%s) end", source)))
        result = refuse(cause, "write one expression, with a point in decimal numbers");
    else if (!load(lua, xasprintf("return (%s)", defused)))
        result = refuse(cause, "an expression cannot define a function");
    else if (!load(lua, xasprintf("return (%s)", unfiltered)))
        result = refuse(cause, "| and ~ work on bits here; call a function, as in round(a, 1), or "
                               "join texts with ..");
    if (result < 0 && cure)
        cause_add(cause, "; %s", cure);
    lua_settop(lua, 0);
    free(defused);
    free(unfiltered);
    return result;
}

static void add_reference(struct expression *expression, const char *name, size_t length,
                          bool is_in_quotes)
{
    *APPEND(expression->references, expression->reference_count) = (struct reference){
        .name = pool_keep(&expression->interpreter->pool, allocated(strndup(name, length))),
        .is_in_quotes = is_in_quotes};
}

static bool is_function(const char *name)
{
    unsigned index = 0;
    while (expression_function_name(index) && strcmp(expression_function_name(index), name) != 0)
        index++;
    return expression_function_name(index);
}

static bool may_be_name(const char *word, size_t length)
{
    for (const char *const *keyword = expression_keywords; *keyword; keyword++)
        if (strlen(*keyword) == length && starts_with(word, *keyword))
            return false;
    return length && !isdigit((unsigned char)*word);
}

/* "local _,a,b" for the next words that could be names. The caller frees it. */
static char *declare_words(const char **at)
{
    char *declaration = xcalloc(sizeof "local _," + strlen(*at), 1);
    char *end = stpcpy(declaration, "local _");
    for (unsigned count = 0; **at && count < WORDS_AT_A_TIME;) {
        size_t length = strspn(*at, WORD_CHARACTERS);
        if (may_be_name(*at, length)) {
            end = mempcpy(stpcpy(end, ","), *at, length);
            count++;
        }
        *at += length ? length : 1;
    }
    return declaration;
}

/* The values that has() and age() ask about must be known before anything runs. */
static int add_quoted_names(struct expression *expression, const char *source, const char *function,
                            struct cause *cause)
{
    expression->asks_an_age |= strcmp(function, "age") == 0;
    for (const char *at = source; *at; at++) {
        bool is_word =
            starts_with(at, function) && (at == source || !strchr(WORD_CHARACTERS "\"'", at[-1]));
        const char *open = is_word ? at + strlen(function) : "";
        open += strspn(open, " ");
        if (!*open || !strchr("(\"'", *open))
            continue;
        const char *quote = open + strspn(open, "( ");
        size_t length = *quote && strchr("\"'", *quote) ? strspn(quote + 1, WORD_CHARACTERS) : 0;
        if (!length || quote[1 + length] != *quote)
            return refuse(cause, "%s() takes the name of a value in quotes, as in %s(\"room\")",
                          function, function);
        add_reference(expression, quote + 1, length, true);
    }
    return 0;
}

/*
 * With every word declared as a local, a function round the source has as its upvalues just those
 * that it reads: no field, and no word within quotes.
 */
static int add_names(struct expression *expression, const char *source, struct cause *cause)
{
    lua_State *lua = expression->interpreter->lua;
    int result = 0;
    for (const char *at = source, *name; *at && result == 0; lua_settop(lua, 0)) {
        char *declaration = declare_words(&at);
        if (load(lua, xasprintf("%s return function() return (%s) end", declaration, source)))
            lua_call(lua, 0, 1);
        else
            result = refuse(cause, "this is no expression (%s)", interpreter_error(lua));
        for (int i = 1; result == 0 && (name = lua_getupvalue(lua, 1, i)); i++, lua_pop(lua, 1)) {
            if (strcmp(name, "has") == 0 || strcmp(name, "age") == 0)
                result = add_quoted_names(expression, source, name, cause);
            else if (!is_function(name) && strcmp(name, "_ENV") != 0)
                add_reference(expression, name, strlen(name), false);
        }
        free(declaration);
    }
    return result;
}

int expression_add_part(struct expression *expression, const struct compiler *compiler,
                        const char *source, struct cause *cause)
{
    unsigned before = expression->reference_count;
    int result = add_names(expression, source, cause);
    for (unsigned i = before; result == 0 && i < expression->reference_count; i++)
        result = compiler->bind(compiler->context, &expression->references[i], cause);
    if (result == 0 && expression->is_template && before == expression->reference_count)
        result = refuse(cause, "it names no value");
    if (result < 0) {
        expression->reference_count = before;
        return result;
    }
    lua_State *lua = expression->interpreter->lua;
    load(lua, xasprintf("return (%s)", source));
    const char *start = source + strspn(source, " "), *end = start + strspn(start, WORD_CHARACTERS);
    *APPEND(expression->parts, expression->part_count) = (struct expression_part){
        .code = luaL_ref(lua, LUA_REGISTRYINDEX), .is_one_name = !end[strspn(end, " ")]};
    return 0;
}

struct expression *expression_begin(const struct compiler *compiler, const char *text)
{
    if (!*compiler->interpreter) {
        *compiler->interpreter = interpreter_new();
        functions_install((*compiler->interpreter)->lua);
    }
    struct interpreter *interpreter = *compiler->interpreter;
    struct expression *expression = pool_keep(&interpreter->pool, xcalloc(1, sizeof *expression));
    *expression = (struct expression){.interpreter = interpreter, .text = text};
    return expression;
}

void expression_finish(struct expression *expression)
{
    struct reference *references = expression->references;
    unsigned kept = 0;
    if (references)
        qsort(references, expression->reference_count, sizeof *references, compare_references);
    for (unsigned i = 0; references && i < expression->reference_count; i++)
        if (!kept || compare_references(&references[kept - 1], &references[i]) != 0)
            references[kept++] = references[i];
    expression->reference_count = kept;
    pool_keep(&expression->interpreter->pool, references);
    pool_keep(&expression->interpreter->pool, expression->parts);
}

struct expression *expression_compile(const struct compiler *compiler, const char *text,
                                      struct cause *cause)
{
    struct expression *expression = expression_begin(compiler, text);
    bool is_sound = check_syntax(expression->interpreter->lua, text, cause) == 0 &&
                    expression_add_part(expression, compiler, text, cause) == 0;
    expression_finish(expression);
    return is_sound ? expression : NULL;
}
