/*
 * A text, a form feed, and a payload. The text is tried as an expression, as a template and as a
 * pattern, with none of the configuration file's quoting in the way. The names `a` and `x` read the
 * payload, as a text and as JSON; `n` is a number, and `gone` is missing.
 */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "expression/expression.h"
#include "expression/pattern.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct names {
    const char *text;
    const json_t *json; /* or NULL */
    bool gave_missing;
};

static int bind_name(void *context, struct reference *reference, struct cause *cause)
{
    (void)context;
    const char *name = reference->name;
    reference->kind = NAME_OF_VALUE;
    bool is_known = same_text(name, "a") || same_text(name, "x") || same_text(name, "n") ||
                    same_text(name, "gone");
    return is_known ? 0 : refuse(cause, "unknown name");
}

static struct operand read_member(void *context, const json_t *json)
{
    struct names *names = context;
    if (json_is_string(json))
        return (struct operand){OPERAND_TEXT, .text = json_string_value(json)};
    if (json_is_number(json))
        return (struct operand){OPERAND_NUMBER, .number = json_number_value(json)};
    if (json_is_boolean(json))
        return (struct operand){OPERAND_BOOLEAN, .number = json_is_true(json)};
    if (json_is_array(json) || json_is_object(json))
        return (struct operand){OPERAND_JSON, .json = json};
    names->gave_missing = true;
    return (struct operand){.kind = OPERAND_MISSING};
}

static struct operand read_name(void *context, const struct reference *reference,
                                enum question question)
{
    struct names *names = context;
    bool is_gone = same_text(reference->name, "gone");
    if (question == ASK_HAS)
        return (struct operand){OPERAND_BOOLEAN, .number = !is_gone};
    if (is_gone)
        return read_member(names, NULL);
    if (question == ASK_AGE || same_text(reference->name, "n"))
        return (struct operand){OPERAND_NUMBER, .number = 21.5};
    if (same_text(reference->name, "x"))
        return read_member(names, names->json);
    return (struct operand){OPERAND_TEXT, .text = names->text};
}

/* Returns the result, or NULL. Nothing can catch the read of a missing value and go on. */
static char *evaluate(const struct expression *expression, struct names names)
{
    struct cause cause = {""};
    char *result;
    enum outcome outcome = expression_evaluate(
        expression, &(struct scope){read_name, read_member, &names}, &result, &cause);
    assert((outcome == OUTCOME_MISSING) == names.gave_missing);
    assert((outcome == OUTCOME_RESULT) == (result != NULL));
    assert(outcome != OUTCOME_FAULT || *cause.text);
    return result;
}

/* An evaluation leaves nothing behind that the next could see. */
static void check_repeats(const struct expression *expression, struct names names)
{
    char *first = evaluate(expression, names), *second = evaluate(expression, names);
    assert(first ? second && strcmp(first, second) == 0 : !second);
    free(second);
    free(first);
}

static void check_expression(const struct compiler *compiler, const char *text, struct names names)
{
    struct cause cause = {""};
    const struct expression *expression = expression_compile(compiler, text, &cause);
    assert(expression || *cause.text);
    if (expression)
        check_repeats(expression, names);
}

static void check_template(const struct compiler *compiler, const char *text, struct names names)
{
    struct cause doubt;
    struct expression *template = template_compile(compiler, text, &doubt);
    if (!template)
        return;
    check_repeats(template, names);
    template->is_json = true;
    check_repeats(template, names);
}

/* Whatever an expression gives, it stays in its place: within a string, or as a whole member. */
static void check_json_template(const struct compiler *compiler, const char *source,
                                struct names names)
{
    char *text =
        xasprintf("{\"in\": \"\\\"${%s}\\\\\", \"bare\": ${%s}, \"end\": [${a}]}", source, source);
    struct cause doubt;
    struct expression *template = template_compile(compiler, text, &doubt);
    bool is_as_meant = template && !*doubt.text && template->part_count == 3 &&
                       same_text(template->parts[1].before, "\\\\\", \"bare\": ") &&
                       same_text(template->parts[2].before, ", \"end\": [");
    if (is_as_meant)
        template->is_json = true;
    char *result = is_as_meant ? evaluate(template, names) : NULL;
    if (result) {
        json_t *json = json_loads(result, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, NULL);
        const char *last = json_string_value(json_array_get(json_object_get(json, "end"), 0));
        assert(json_object_size(json) == 3 && json_is_string(json_object_get(json, "in")));
        assert(same_text(last, names.text));
        json_decref(json);
    }
    free(result);
    free(text);
}

static void check_pattern(const char *text, const char *subject)
{
    struct cause cause = {""};
    struct pattern *pattern = pattern_compile(text, &cause);
    assert(pattern || *cause.text);
    if (!pattern)
        return;
    char *group = NULL;
    int result = pattern_extract(pattern, subject, &group, &cause);
    assert(result == 0 ? !group || strstr(subject, group) : *cause.text && !group);
    json_t *valid = group ? json_string(group) : json_null();
    assert(valid);
    json_decref(valid);
    free(group);
    pattern_free(pattern);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data, *form_feed = memchr(bytes, '\f', size);
    if (!form_feed || form_feed - bytes > MAX_EXPRESSION_LENGTH)
        return 0;
    char *text = utf8_from_bytes(bytes, form_feed - bytes);
    char *payload = utf8_from_bytes(form_feed + 1, size - (form_feed + 1 - bytes));
    json_t *json = json_loads(payload, JSON_DECODE_ANY, NULL);
    struct names names = {payload, .json = json};
    struct interpreter *interpreter = NULL;
    struct compiler compiler = {&interpreter, .bind = bind_name};

    check_expression(&compiler, text, names);
    check_template(&compiler, text, names);
    check_json_template(&compiler, text, names);
    check_pattern(text, payload);

    interpreter_free(interpreter);
    json_decref(json);
    free(payload);
    free(text);
    return 0;
}
