#include "expression/interpreter.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

static void *allocate(void *context, void *block, size_t old_size, size_t size)
{
    struct interpreter *interpreter = context;
    size_t before = block ? old_size : 0;
    if (size > before && interpreter->used + (size - before) > interpreter->allowed)
        return NULL;
    interpreter->used = interpreter->used - before + size;
    if (size)
        return allocated(realloc(block, size));
    free(block);
    return NULL;
}

struct interpreter *interpreter_of(lua_State *lua)
{
    void *interpreter;
    lua_getallocf(lua, &interpreter);
    return interpreter;
}

const char *interpreter_error(lua_State *lua)
{
    const char *text = lua_tostring(lua, -1);
    return starts_with(text, ":1: ") ? text + strlen(":1: ") : text;
}

/* Lua's integers wrap round, so only those whose product fits become one. */
int push_number(lua_State *lua, double number)
{
    if (fabs(number) <= INT32_MAX && number == trunc(number))
        lua_pushinteger(lua, (lua_Integer)number);
    else
        lua_pushnumber(lua, number);
    return 1;
}

/* A missing value cannot be nil, since nil ~= "open" is true. */
static int push_operand(lua_State *lua, struct operand operand, const char *name)
{
    struct interpreter *interpreter = interpreter_of(lua);
    interpreter->last_spelling = operand.text;
    switch (operand.kind) {
    case OPERAND_MISSING:
        interpreter->has_read_missing = true;
        return luaL_error(lua, "%s is missing", name);
    case OPERAND_BOOLEAN:
        lua_pushboolean(lua, operand.number != 0);
        break;
    case OPERAND_NUMBER:
        push_number(lua, operand.number);
        break;
    case OPERAND_TEXT:
        interpreter->last_text = operand.text;
        interpreter->last_text_name = name;
        lua_pushstring(lua, operand.text);
        break;
    case OPERAND_JSON:
        *(const json_t **)lua_newuserdatauv(lua, sizeof(json_t *), 0) = operand.json;
        luaL_setmetatable(lua, JSON_TYPE);
        break;
    }
    return 1;
}

int compare_references(const void *first, const void *second)
{
    return strcmp(((const struct reference *)first)->name,
                  ((const struct reference *)second)->name);
}

int push_answer(lua_State *lua, const char *name, enum question question)
{
    const struct interpreter *interpreter = interpreter_of(lua);
    const struct expression *expression = interpreter->expression;
    const struct scope *scope = interpreter->scope;
    const struct reference *reference =
        expression->reference_count
            ? bsearch(&(struct reference){.name = name}, expression->references,
                      expression->reference_count, sizeof *reference, compare_references)
            : NULL;
    if (!reference || (question != ASK_VALUE && reference->kind != NAME_OF_VALUE))
        return luaL_error(lua, "write the name of a value in full, as in has(\"room\")");
    return push_operand(lua, scope->read(scope->context, reference, question), reference->name);
}

int push_member(lua_State *lua, const json_t *member)
{
    const struct scope *scope = interpreter_of(lua)->scope;
    return push_operand(lua, scope->read_member(scope->context, member), "a member of x");
}

static int index_names(lua_State *lua)
{
    return push_answer(lua, luaL_checkstring(lua, 2), ASK_VALUE);
}

/* Lists count from 1, as is Lua's way. */
static int index_json(lua_State *lua)
{
    const json_t *json = *(const json_t **)lua_touserdata(lua, 1);
    if (json_is_array(json)) {
        lua_Integer place = lua_tointeger(lua, 2), size = (lua_Integer)json_array_size(json);
        if (place < 1 || place > size)
            return luaL_error(lua, "the list has no member %s; it has %I, counted from 1",
                              luaL_tolstring(lua, 2, NULL), size);
        return push_member(lua, json_array_get(json, (size_t)place - 1));
    }
    const char *name = luaL_tolstring(lua, 2, NULL);
    const json_t *member = json_object_get(json, name);
    return member ? push_member(lua, member) : luaL_error(lua, "there is no field \"%s\"", name);
}

static int measure_json(lua_State *lua)
{
    const json_t *json = *(const json_t **)lua_touserdata(lua, 1);
    return push_number(lua, (double)(json_array_size(json) + json_object_size(json)));
}

struct interpreter *interpreter_new(void)
{
    struct interpreter *interpreter = xcalloc(1, sizeof *interpreter);
    interpreter->allowed = SIZE_MAX;
    lua_State *lua = interpreter->lua = allocated(lua_newstate(allocate, interpreter));
    luaL_newmetatable(lua, JSON_TYPE);
    luaL_setfuncs(lua, (luaL_Reg[]){{"__index", index_json}, {"__len", measure_json}, {0}}, 0);
    lua_pushglobaltable(lua);
    lua_newtable(lua);
    luaL_setfuncs(lua, (luaL_Reg[]){{"__index", index_names}, {0}}, 0);
    lua_setmetatable(lua, -2);
    lua_settop(lua, 0);
    return interpreter;
}

void interpreter_free(struct interpreter *interpreter)
{
    if (!interpreter)
        return;
    lua_close(interpreter->lua);
    pool_clear(&interpreter->pool);
    free(interpreter);
}
