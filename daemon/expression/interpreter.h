/* The Lua state, for the files of this folder. It has none of Lua's libraries. */
#pragma once

#include <lauxlib.h>
#include <lua.h>

#include "base/memory.h"
#include "expression/expression.h"

#define JSON_TYPE "list"
#define NOT_FINITE "a number is infinite or undefined, as after a division by zero"

struct interpreter {
    lua_State *lua;
    size_t used, allowed; /* bytes */
    struct pool pool;

    /* Of the evaluation in progress. */
    const struct expression *expression;
    const struct scope *scope;
    lua_Integer members_left;
    bool has_read_missing;
    const char *last_spelling;              /* of what it read last, or NULL */
    const char *last_text, *last_text_name; /* the likeliest cause of a type error */
};

struct interpreter *interpreter_new(void);
struct interpreter *interpreter_of(lua_State *lua);
/* The error on top of the stack, without Lua's line number. */
const char *interpreter_error(lua_State *lua);

/* These raise a Lua error for what is missing. */
int push_answer(lua_State *lua, const char *name, enum question question);
int push_member(lua_State *lua, const json_t *member);
int push_number(lua_State *lua, double number);

int compare_references(const void *first, const void *second);
