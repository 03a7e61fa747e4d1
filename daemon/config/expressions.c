/* Settings that hold an expression or a ${...}, and what the names in them mean. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "config/builder.h"
#include "expression/advice.h"
#include "ini/values.h"

#define NODE_PLACEHOLDER "${node}"

const char *const builtin_names[NAME_OF_VALUE] = {
    [NAME_HOUR] = "hour", [NAME_MINUTE] = "minute", [NAME_WEEKDAY] = "weekday",
    [NAME_NOW] = "now",   [NAME_NODE] = "node",     [NAME_ONLINE] = "online",
    [NAME_X] = "x",
};

struct place {
    const struct layout *layout;
    const char *text;
    bool has_x;
    struct value_layout *own;
};

static int find_builtin(const char *name)
{
    int kind = find_word(name, builtin_names, ARRAY_LENGTH(builtin_names));
    return kind >= 0 && same_text(builtin_names[kind], name) ? kind : -1;
}

bool is_reserved_name(const char *name)
{
    bool is_reserved = find_builtin(name) >= 0 || same_text(name, "value");
    for (const char *const *keyword = expression_keywords; *keyword; keyword++)
        is_reserved |= same_text(name, *keyword);
    for (unsigned i = 0; expression_function_name(i); i++)
        is_reserved |= same_text(name, expression_function_name(i));
    return is_reserved;
}

static const char *nearest_name(const struct place *place, const char *name)
{
    struct guess guess = {.word = name};
    for (unsigned i = 0; i < json_object_size(place->layout->value_names); i++)
        guess_consider(&guess, place->layout->values[i]->name);
    for (enum name_kind kind = 0; kind < NAME_X; kind++)
        guess_consider(&guess, builtin_names[kind]);
    for (unsigned i = 0; expression_function_name(i); i++)
        guess_consider(&guess, expression_function_name(i));
    guess_consider(&guess, "true");
    guess_consider(&guess, "false");
    if (place->own)
        guess_consider(&guess, "value");
    return guess.best;
}

static bool is_called(const struct place *place, const char *name)
{
    for (const char *at = place->text; (at = strstr(at, name)); at++)
        if (at[strlen(name)] == '(' &&
            (at == place->text || !strchr(WORD_CHARACTERS "\"'", at[-1])))
            return true;
    return false;
}

static int refuse_name(const struct place *place, const char *name, struct cause *cause)
{
    static const char *const foreign[] = {"math", "string", "table", "os", "io", "float", "int"};
    static const char *const own_words[] = {"x", "value", "value_json", "payload"};
    const char *nearest = nearest_name(place, name);
    refuse(cause, "unknown name '%s'; ", abridged(name).text);
    if (find_word(name, own_words, ARRAY_LENGTH(own_words)) >= 0) {
        cause_add(cause, "%s",
                  place->has_x ? "what came is x here"
                  : place->own ? "the section's own value is 'value' here"
                               : "nothing comes here; name a [value], or add a 'topic'");
    } else if (strcasecmp(name, "yes") == 0 || strcasecmp(name, "no") == 0) {
        cause_add(cause, "write true or false");
    } else if (strcasecmp(name, "none") == 0 || strcasecmp(name, "null") == 0) {
        cause_add(cause, "write nil for no value, or ask has(\"name\")");
    } else if (find_word(name, foreign, ARRAY_LENGTH(foreign)) >= 0 ||
               (is_called(place, name) && !nearest)) {
        cause_add(cause, "numbers need no converting, and the only functions are");
        for (unsigned i = 0; expression_function_name(i); i++)
            cause_add(cause, "%s %s()", i ? "," : "", expression_function_name(i));
    } else if (nearest) {
        cause_add(cause, "did you mean '%s'?", nearest);
    } else {
        cause_add(cause, "add a [value %s/%s], or put quotes round a word, as in a == \"%s\"",
                  place->layout->panels[0].name, abridged(name).text, abridged(name).text);
    }
    return -EINVAL;
}

static int bind_name(void *context, struct reference *reference, struct cause *cause)
{
    const struct place *place = context;
    const char *name = reference->name;
    struct value_layout *named = layout_find_value(place->layout, name);
    int builtin = find_builtin(name);
    reference->value = same_text(name, "value")                ? place->own
                       : named && same_text(named->name, name) ? named
                                                               : NULL;
    reference->kind = builtin >= 0 ? (enum name_kind)builtin : NAME_OF_VALUE;
    if (builtin >= 0 && reference->is_in_quotes)
        return refuse(cause, "has() and age() take the name of a [value], which '%s' is not", name);
    bool is_known = reference->value || (builtin >= 0 && (builtin != NAME_X || place->has_x));
    if (is_known && is_called(place, name))
        return refuse(cause, "'%s' is no function; write it without ( )", name);
    return is_known ? 0 : refuse_name(place, name, cause);
}

bool expression_reads(const struct expression *expression, const char *name)
{
    for (unsigned i = 0; i < expression->reference_count; i++)
        if (same_text(expression->references[i].name, name))
            return true;
    return false;
}

static void warn_of_doubts(const struct setting *setting, const struct expression *expression)
{
    const struct setting *format = section_find(setting->section, "format");
    bool reads_literal_text = format && strcasecmp(format->value, "text") == 0;
    for (unsigned i = 0; i < expression->reference_count; i++) {
        const struct reference *read = &expression->references[i];
        reads_literal_text |=
            read->kind == NAME_NODE || (read->value && read->value->format == FORMAT_TEXT);
    }
    const char *doubt = find_doubt(expression->text, reads_literal_text);
    if (doubt)
        warn_setting(setting, "%s", doubt);
}

const struct expression *read_expression(struct builder *builder, const struct setting *setting,
                                         bool has_x, struct value_layout *own)
{
    const char *text = value_text(setting, MAX_EXPRESSION_LENGTH);
    if (!text || builder->document->failed)
        return NULL;
    if (setting->comment == COMMENT_TIGHT || setting->comment == COMMENT_NUMBERED) {
        refuse_setting(setting, "the '#' or ';' starts a comment; for the length of a list leave "
                                "out the space before it, as in sum(x)/#x, and before a comment "
                                "put two spaces");
        return NULL;
    }
    struct place place = {builder->layout, text, has_x, own};
    struct compiler compiler = {&builder->layout->interpreter, bind_name, &place};
    struct cause cause;
    const struct expression *expression = expression_compile(&compiler, text, &cause);
    if (!expression)
        refuse_setting(setting, "%s%s", cause.text,
                       setting->quoted ? " (the quotes round the whole value are not part of it: "
                                         "to keep them, put ( ) round it all)"
                                       : "");
    else
        warn_of_doubts(setting, expression);
    return expression;
}

struct value_layout *read_condition(struct builder *builder, const struct panel_layout *panel,
                                    const struct setting *setting, const char *name,
                                    struct value_layout *own)
{
    const struct expression *expression = read_expression(builder, setting, false, own);
    if (!expression)
        return NULL;
    struct value_layout *condition =
        add_value(builder, panel, setting->section, name, setting->key);
    condition->line = setting->line;
    condition->expression = expression;
    condition->use = USE_CONDITION;
    return condition;
}

static void warn_of_other_templates(const struct setting *setting, const char *text)
{
    const char *braces = strstr(text, "{{"), *node = strstr(text, "{node}");
    if (braces && strstr(braces, "}}"))
        warn_setting(setting, "{{ }} stays as it is written; to fill something in, write ${NAME}");
    else if (node && (node == text || node[-1] != '$'))
        warn_setting(setting, "{node} stays as it is written; for this node's name, write ${node}");
}

struct expression *read_template(struct builder *builder, const struct setting *setting,
                                 const char *text, struct value_layout *own)
{
    struct place place = {builder->layout, text, false, own};
    struct compiler compiler = {&builder->layout->interpreter, bind_name, &place};
    struct cause doubt;
    struct expression *template = template_compile(&compiler, text, &doubt);
    if (*doubt.text)
        warn_setting(setting, "%s", doubt.text);
    warn_of_other_templates(setting, text);
    return template;
}

char *fill_in_topic(const struct layout *layout, const struct setting *setting, const char *topic)
{
    char *filled = NULL;
    size_t size;
    FILE *stream = allocated(open_memstream(&filled, &size));
    for (const char *at; (at = strstr(topic, NODE_PLACEHOLDER));
         topic = at + strlen(NODE_PLACEHOLDER))
        fprintf(stream, "%.*s%s", (int)(at - topic), topic, layout->node);
    fputs(topic, stream);
    fclose(stream);
    if (strstr(filled, "${"))
        warn_setting(setting, "a ${...} stays as it is written; a topic takes only ${node}");
    warn_of_other_templates(setting, filled);
    return keep_with(setting, filled);
}
