/*
 * Expressions, which are Lua, and templates, which are texts with ${expressions} in them. One can
 * hold no function, and so no loop: it always ends. It reaches only what its scope gives it.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "base/cause.h"

#define MAX_EXPRESSION_LENGTH 1024
#define WORD_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

/* Owns what was compiled in it. It is made when the first expression needs it. */
struct interpreter;
void interpreter_free(struct interpreter *interpreter);

enum name_kind {
    NAME_HOUR,
    NAME_MINUTE,
    NAME_WEEKDAY,
    NAME_NOW,
    NAME_NODE,
    NAME_ONLINE,
    NAME_X,
    NAME_OF_VALUE,
};

/* A name that an expression reads. */
struct reference {
    const char *name;
    bool is_in_quotes; /* as in has("name") */
    enum name_kind kind;
    struct value_layout *value; /* for NAME_OF_VALUE */
};

struct expression_part {
    const char *before; /* in a template: the text up to it */
    int code;           /* in Lua's registry */
    bool is_one_name;
};

struct expression {
    struct interpreter *interpreter;
    const char *text;
    struct expression_part *parts;
    unsigned part_count;
    bool is_template;
    const char *ending; /* of a template */
    bool is_json;       /* a template whose results must not break out of their place */
    bool asks_an_age;
    struct reference *references; /* sorted, each once */
    unsigned reference_count;
};

struct compiler {
    struct interpreter **interpreter;
    /* Sets the reference's `kind` and `value`, or refuses its name. */
    int (*bind)(void *context, struct reference *reference, struct cause *cause);
    void *context;
};

/* Both borrow the text. This returns NULL with a cause. */
struct expression *expression_compile(const struct compiler *compiler, const char *text,
                                      struct cause *cause);
/* Returns NULL if it is all plain text. `doubt` tells of the first ${...} left as is, or is "". */
struct expression *template_compile(const struct compiler *compiler, const char *text,
                                    struct cause *doubt);

/* Lua's own words, and then NULL. */
extern const char *const expression_keywords[];
/* The functions' names by index, and then NULL. */
const char *expression_function_name(unsigned index);

enum operand_kind {
    OPERAND_MISSING,
    OPERAND_BOOLEAN,
    OPERAND_NUMBER,
    OPERAND_TEXT,
    OPERAND_JSON, /* a list or an object */
};

/* It borrows its text or its JSON. */
struct operand {
    enum operand_kind kind;
    double number;    /* also 1 or 0 for a boolean */
    const char *text; /* also how a number or a boolean was spelt, if that is known */
    const json_t *json;
};

enum question {
    ASK_VALUE,
    ASK_HAS,
    ASK_AGE,
};

struct scope {
    struct operand (*read)(void *context, const struct reference *reference,
                           enum question question);
    struct operand (*read_member)(void *context, const json_t *member);
    void *context;
};

enum outcome {
    OUTCOME_RESULT,
    OUTCOME_MISSING, /* it read something that is missing */
    OUTCOME_FAULT,
};

/* A result is text, which the caller frees: "21.5", "true", or "" for nil. A fault has a cause. */
enum outcome expression_evaluate(const struct expression *expression, const struct scope *scope,
                                 char **result, struct cause *cause);
