#include "ini/document.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ini/spelling.h"

const char *const section_type_names[SECTION_TYPE_COUNT] = {
    "daemon", "mqtt", "homeassistant", "chip",  "panel", "page",
    "entry",  "led",  "key",           "value", "rule",
};

void document_clear(struct document *document)
{
    pool_clear(&document->pool);
    free(document->warnings);
}

__attribute__((format(printf, 5, 0))) static void record(struct document *document,
                                                         enum severity severity, unsigned line,
                                                         const char *context, const char *format,
                                                         va_list arguments)
{
    if (document->failed)
        return;
    struct cause words;
    vsnprintf(words.text, sizeof words.text, format, arguments);
    char *message = xasprintf("%s:%u: %s%s", document->path, line, context, words.text);
    if (severity == SEVERITY_WARNING) {
        *APPEND(document->warnings, document->warning_count) = pool_keep(&document->pool, message);
        return;
    }
    refuse(document->cause, "%s", message);
    document->failed = true;
    free(message);
}

bool refuse_line(struct document *document, unsigned line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(document, SEVERITY_FAULT, line, "", format, arguments);
    va_end(arguments);
    return false;
}

bool report_section(enum severity severity, const struct section *section, const char *format, ...)
{
    char context[2 * sizeof(struct phrase)];
    snprintf(context, sizeof context, "[%s%s%s]: ", section_type_names[section->type],
             *section->name ? " " : "", abridged(section->name).text);
    va_list arguments;
    va_start(arguments, format);
    record(section->document, severity, section->line, context, format, arguments);
    va_end(arguments);
    return false;
}

bool report_setting(enum severity severity, const struct setting *setting, const char *format, ...)
{
    /* A password can stray into a neighbouring value: a URL, or two lines run together. */
    bool repeats_value = *setting->value && setting->section->type != SECTION_MQTT &&
                         !strcasestr(setting->value, "password");
    char context[3 * sizeof(struct phrase)];
    snprintf(context, sizeof context, "%s%s%s: ", abridged(setting->key).text,
             repeats_value ? " = " : "", repeats_value ? abridged(setting->value).text : "");
    va_list arguments;
    va_start(arguments, format);
    record(setting->section->document, severity, setting->line, context, format, arguments);
    va_end(arguments);
    return false;
}
