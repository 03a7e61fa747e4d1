/* All that an expression can call. A Lua error leaves by longjmp(), so none of them allocates. */
#include "expression/functions.h"

#include <math.h>
#include <stdlib.h>

#include "expression/decimal.h"
#include "expression/interpreter.h"
#include "text/number.h"

static double finite_number(lua_State *lua, int index)
{
    luaL_checktype(lua, index, LUA_TNUMBER);
    double number = lua_tonumber(lua, index);
    if (!isfinite(number))
        luaL_error(lua, NOT_FINITE);
    return number;
}

/* So that floor(0.29 * 100) is 29. */
static double tidy_number(lua_State *lua, int index)
{
    return strtod(decimal_of_result(finite_number(lua, index)).text, NULL);
}

static int call_abs(lua_State *lua)
{
    return push_number(lua, fabs(finite_number(lua, 1)));
}

static int call_floor(lua_State *lua)
{
    return push_number(lua, floor(tidy_number(lua, 1)));
}

static int call_ceil(lua_State *lua)
{
    return push_number(lua, ceil(tidy_number(lua, 1)));
}

static int call_sqrt(lua_State *lua)
{
    double number = tidy_number(lua, 1) == 0 ? 0 : finite_number(lua, 1);
    luaL_argcheck(lua, number >= 0, 1, "it is negative");
    return push_number(lua, sqrt(number));
}

static int call_clamp(lua_State *lua)
{
    double number = finite_number(lua, 1), low = finite_number(lua, 2);
    double high = finite_number(lua, 3);
    luaL_argcheck(lua, low <= high, 3, "write the low limit first");
    return push_number(lua, fmin(fmax(number, low), high));
}

/* In decimal and half away from zero, as a page's `decimals` does it. */
static void write_rounded(lua_State *lua, double amount, size_t places,
                          char text[NUMBER_FORMAT_SIZE])
{
    struct number number;
    luaL_argcheck(lua, number_parse(decimal_of_result(amount).text, &number), 1, "it is too large");
    number_format(&number, places, text);
}

static int call_round(lua_State *lua)
{
    char text[NUMBER_FORMAT_SIZE];
    lua_Integer places = luaL_optinteger(lua, 2, 0);
    luaL_argcheck(lua, places >= -RESULT_PLACES && places <= RESULT_PLACES, 2, "use -9 to 9");
    double unit = places < 0 ? pow(10, (double)-places) : 1;
    write_rounded(lua, finite_number(lua, 1) / unit, places < 0 ? 0 : (size_t)places, text);
    return push_number(lua, strtod(text, NULL) * unit);
}

static int call_fixed(lua_State *lua)
{
    char text[NUMBER_FORMAT_SIZE];
    lua_Integer places = luaL_optinteger(lua, 2, 0);
    luaL_argcheck(lua, places >= 0 && places <= RESULT_PLACES, 2, "use 0 to 9");
    write_rounded(lua, finite_number(lua, 1), (size_t)places, text);
    lua_pushstring(lua, text);
    return 1;
}

/* Combines numbers and the members of lists. NaN stands for there being none. */
static double fold(lua_State *lua, double result, double (*combine)(double, double))
{
    for (int index = 1, count = lua_gettop(lua); index <= count; index++) {
        bool is_list = lua_istable(lua, index) || lua_isuserdata(lua, index);
        lua_Integer length = is_list ? luaL_len(lua, index) : 0;
        if (!is_list)
            result = combine(result, finite_number(lua, index));
        if (length > interpreter_of(lua)->members_left)
            luaL_error(lua, "it goes through too many members of lists");
        interpreter_of(lua)->members_left -= length;
        for (lua_Integer place = 1; place <= length; place++) {
            luaL_argcheck(lua, lua_geti(lua, index, place) == LUA_TNUMBER, index,
                          "a member is no number");
            result = combine(result, finite_number(lua, -1));
            lua_pop(lua, 1);
        }
    }
    luaL_argcheck(lua, !isnan(result), 1, "the list is empty");
    return result;
}

static double add(double a, double b)
{
    return a + b;
}

static int call_sum(lua_State *lua)
{
    return push_number(lua, fold(lua, 0, add));
}

static int call_min(lua_State *lua)
{
    return push_number(lua, fold(lua, NAN, fmin));
}

static int call_max(lua_State *lua)
{
    return push_number(lua, fold(lua, NAN, fmax));
}

static int call_has(lua_State *lua)
{
    return push_answer(lua, luaL_checkstring(lua, 1), ASK_HAS);
}

static int call_age(lua_State *lua)
{
    return push_answer(lua, luaL_checkstring(lua, 1), ASK_AGE);
}

static const luaL_Reg functions[] = {
    {"abs", call_abs},   {"min", call_min},     {"max", call_max},     {"floor", call_floor},
    {"ceil", call_ceil}, {"sqrt", call_sqrt},   {"round", call_round}, {"clamp", call_clamp},
    {"sum", call_sum},   {"fixed", call_fixed}, {"has", call_has},     {"age", call_age},
    {NULL, NULL},
};

const char *expression_function_name(unsigned index)
{
    return functions[index].name;
}

void functions_install(lua_State *lua)
{
    lua_pushglobaltable(lua);
    luaL_setfuncs(lua, functions, 0);
    lua_pop(lua, 1);
}
