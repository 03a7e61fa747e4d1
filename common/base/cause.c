#include "base/cause.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

int refuse(struct cause *cause, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause->text, sizeof cause->text, format, arguments);
    va_end(arguments);
    utf8_trim(cause->text);
    return -EINVAL;
}

void cause_add(struct cause *cause, const char *format, ...)
{
    size_t used = strlen(cause->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause->text + used, sizeof cause->text - used, format, arguments);
    va_end(arguments);
    utf8_trim(cause->text);
}

int refuse_in(struct cause *cause, const char *format, ...)
{
    struct cause inner = *cause;
    struct cause context;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context.text, sizeof context.text, format, arguments);
    va_end(arguments);
    return refuse(cause, "%s: %s", context.text, inner.text);
}
