#include "ini/document.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "ini/spelling.h"

const char *const section_type_names[SECTION_TYPE_COUNT] = {
    "daemon", "mqtt", "homeassistant", "chip", "panel", "page", "entry", "led", "key",
};

static void free_section(struct section *section)
{
    for (struct setting *setting = section->settings, *next; setting; setting = next) {
        next = setting->next;
        free(setting->key);
        free(setting->value);
        free(setting);
    }
    free(section->name);
    free(section);
}

void document_clear(struct document *document)
{
    for (unsigned type = 0; type < SECTION_TYPE_COUNT; type++) {
        for (struct section *section = document->sections[type], *next; section; section = next) {
            next = section->next;
            free_section(section);
        }
    }
    for (unsigned i = 0; i < document->warning_count; i++)
        free(document->warnings[i]);
    free(document->warnings);
}

__attribute__((format(printf, 4, 0))) static void record(struct document *document, unsigned line,
                                                         const char *context, const char *format,
                                                         va_list arguments)
{
    if (document->failed)
        return;
    struct cause fault;
    vsnprintf(fault.text, sizeof fault.text, format, arguments);
    refuse(document->cause, "%s:%u: %s%s", document->path, line, context, fault.text);
    document->failed = true;
}

bool refuse_line(struct document *document, unsigned line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(document, line, "", format, arguments);
    va_end(arguments);
    return false;
}

/* What a message repeats of the line that it is about. */
struct context {
    char text[3 * sizeof(struct phrase)];
};

static struct context section_context(const struct section *section)
{
    struct context context;
    snprintf(context.text, sizeof context.text, "[%s%s%s]: ", section_type_names[section->type],
             *section->name ? " " : "", abridged(section->name).text);
    return context;
}

/* A password can stray into a neighbouring value: a URL, or two lines run together. */
static bool may_repeat_value(const struct setting *setting)
{
    return *setting->value && setting->section->type != SECTION_MQTT &&
           !strcasestr(setting->value, "password");
}

static struct context setting_context(const struct setting *setting)
{
    struct context context;
    if (may_repeat_value(setting))
        snprintf(context.text, sizeof context.text, "%s = %s: ", abridged(setting->key).text,
                 abridged(setting->value).text);
    else
        snprintf(context.text, sizeof context.text, "%s: ", abridged(setting->key).text);
    return context;
}

bool refuse_section(const struct section *section, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(section->document, section->line, section_context(section).text, format, arguments);
    va_end(arguments);
    return false;
}

bool refuse_setting(const struct setting *setting, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(setting->section->document, setting->line, setting_context(setting).text, format,
           arguments);
    va_end(arguments);
    return false;
}

__attribute__((format(printf, 4, 0))) static void add_warning(struct document *document,
                                                              unsigned line, const char *context,
                                                              const char *format, va_list arguments)
{
    struct cause advice;
    vsnprintf(advice.text, sizeof advice.text, format, arguments);
    document->warnings =
        xreallocarray(document->warnings, document->warning_count + 1, sizeof *document->warnings);
    document->warnings[document->warning_count++] =
        xasprintf("%s:%u: %s%s", document->path, line, context, advice.text);
}

void warn_section(const struct section *section, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_warning(section->document, section->line, section_context(section).text, format, arguments);
    va_end(arguments);
}

void warn_setting(const struct setting *setting, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_warning(setting->section->document, setting->line, setting_context(setting).text, format,
                arguments);
    va_end(arguments);
}
