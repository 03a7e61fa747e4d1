/* The steps of compiling, which expressions and templates share. */
#pragma once

#include "expression/interpreter.h"

/* An empty one, in the compiler's interpreter. Call expression_finish() whatever happens. */
struct expression *expression_begin(const struct compiler *compiler, const char *text);
/* Whether the source is exactly one expression. */
int check_syntax(lua_State *lua, const char *source, struct cause *cause);
/* Adds a source that passed check_syntax(), or refuses one of its names and adds nothing. */
int expression_add_part(struct expression *expression, const struct compiler *compiler,
                        const char *source, struct cause *cause);
void expression_finish(struct expression *expression);
