#pragma once

#include <lua.h>

/* Makes abs(), min() and the others global. */
void functions_install(lua_State *lua);
