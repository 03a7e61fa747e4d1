#include <fenv.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/utf8.h"
#include "expression/decimal.h"
#include "expression/interpreter.h"
#include "protocol/limits.h"

/* With no loops, only joining texts and going through lists can cost much. */
#define MOST_MEMORY (1024 * 1024)
#define MOST_MEMBERS 100000

static enum outcome run(struct interpreter *interpreter, int code, struct cause *cause)
{
    lua_State *lua = interpreter->lua;
    interpreter->last_text = NULL;
    interpreter->allowed = interpreter->used + MOST_MEMORY;
    lua_rawgeti(lua, LUA_REGISTRYINDEX, code);
    feclearexcept(FE_DIVBYZERO | FE_INVALID);
    int status = lua_pcall(lua, 0, 1, 0);
    interpreter->allowed = SIZE_MAX;
    /* Lua would go on with infinity, and find a / 0 > 1 true. */
    if (fetestexcept(FE_DIVBYZERO | FE_INVALID) && !interpreter->has_read_missing) {
        refuse(cause, NOT_FINITE);
        return OUTCOME_FAULT;
    }
    if (status == LUA_OK)
        return OUTCOME_RESULT;
    const char *error = interpreter_error(lua), *text = interpreter->last_text;
    refuse(cause, "%s", status == LUA_ERRMEM ? "it needs more than 1 MiB of memory" : error);
    if (text && strstr(error, "string"))
        cause_add(cause, "; %s is the text \"%.*s\"", interpreter->last_text_name,
                  utf8_fit(text, 60), text);
    return interpreter->has_read_missing ? OUTCOME_MISSING : OUTCOME_FAULT;
}

/* What is on top of the stack, or NULL with a cause. */
static char *text_of_result(lua_State *lua, struct cause *cause)
{
    size_t length;
    const char *bytes;
    switch (lua_type(lua, -1)) {
    case LUA_TNIL:
        return xstrdup("");
    case LUA_TBOOLEAN:
        return xstrdup(lua_toboolean(lua, -1) ? "true" : "false");
    case LUA_TNUMBER:
        if (isfinite(lua_tonumber(lua, -1)))
            return xstrdup(decimal_of_result(lua_tonumber(lua, -1)).text);
        refuse(cause, NOT_FINITE);
        return NULL;
    case LUA_TSTRING:
        bytes = lua_tolstring(lua, -1, &length);
        return utf8_from_bytes(bytes, MIN(length, MAX_PAYLOAD + 1)); /* enough to be refused */
    case LUA_TFUNCTION:
        refuse(cause, "it gives a function; call that, as in abs(a)");
        return NULL;
    default:
        refuse(cause, "it gives a whole list or object; pick one member, as in x[1] or x.a");
        return NULL;
    }
}

static bool ends_within_string(const char *json, bool is_within)
{
    for (; *json; json++) {
        if (*json == '\\' && json[1])
            json++;
        else
            is_within ^= *json == '"';
    }
    return is_within;
}

/* A text becomes a string, or part of one, and so can add no field. */
static void write_as_json(FILE *stream, const char *text, bool is_within_string)
{
    json_t *string = json_string(text);
    char *quoted = allocated(json_dumps(string, JSON_ENCODE_ANY));
    fwrite(quoted + is_within_string, 1, strlen(quoted) - 2 * (size_t)is_within_string, stream);
    free(quoted);
    json_decref(string);
}

static enum outcome write_parts(FILE *stream, const struct expression *expression,
                                struct cause *cause)
{
    lua_State *lua = expression->interpreter->lua;
    bool is_within_string = false;
    for (unsigned i = 0; i < expression->part_count; i++, lua_settop(lua, 0)) {
        const struct expression_part *part = &expression->parts[i];
        enum outcome outcome = run(expression->interpreter, part->code, cause);
        if (outcome != OUTCOME_RESULT)
            return outcome;
        fputs(part->before, stream);
        is_within_string =
            expression->is_json && ends_within_string(part->before, is_within_string);
        /* An id such as 0042 is filled in as it came, except where JSON needs a plain number. */
        if (part->is_one_name && expression->interpreter->last_spelling &&
            (is_within_string || !expression->is_json))
            lua_pushstring(lua, expression->interpreter->last_spelling);
        char *text = text_of_result(lua, cause);
        if (!text)
            return OUTCOME_FAULT;
        if (expression->is_json && lua_type(lua, -1) == LUA_TSTRING)
            write_as_json(stream, text, is_within_string);
        else
            fputs(expression->is_json && !is_within_string && !*text ? "null" : text, stream);
        free(text);
    }
    fputs(expression->ending, stream);
    return OUTCOME_RESULT;
}

static enum outcome fill_in(const struct expression *template, char **result, struct cause *cause)
{
    size_t size;
    FILE *stream = allocated(open_memstream(result, &size));
    enum outcome outcome = write_parts(stream, template, cause);
    fclose(stream);
    return outcome;
}

static enum outcome compute(const struct expression *expression, char **result, struct cause *cause)
{
    enum outcome outcome = run(expression->interpreter, expression->parts->code, cause);
    *result =
        outcome == OUTCOME_RESULT ? text_of_result(expression->interpreter->lua, cause) : NULL;
    return outcome == OUTCOME_RESULT && !*result ? OUTCOME_FAULT : outcome;
}

enum outcome expression_evaluate(const struct expression *expression, const struct scope *scope,
                                 char **result, struct cause *cause)
{
    struct interpreter *interpreter = expression->interpreter;
    interpreter->expression = expression;
    interpreter->scope = scope;
    interpreter->members_left = MOST_MEMBERS;
    interpreter->has_read_missing = false;

    enum outcome outcome = (expression->is_template ? fill_in : compute)(expression, result, cause);
    lua_settop(interpreter->lua, 0);
    if (outcome == OUTCOME_RESULT && strlen(*result) > MAX_PAYLOAD) {
        refuse(cause, "it gives a text of more than %d bytes", MAX_PAYLOAD);
        outcome = OUTCOME_FAULT;
    }
    if (outcome != OUTCOME_RESULT) {
        free(*result);
        *result = NULL;
    }
    return outcome;
}
