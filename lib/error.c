#include "errors.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* What is kept of the start of a message that is too long. The longest remedy fits in the rest. */
#define KEPT_START 56
#define ELLIPSIS "..."

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* Leaves out the middle, where a long device name is, and cuts only between UTF-8 characters. */
static void shorten(struct segpanel_error *error, const char *message, size_t length)
{
    int start_length = KEPT_START;
    const char *end = &message[length - (sizeof error->message - KEPT_START - sizeof ELLIPSIS)];
    while (start_length && continues_character(message[start_length]))
        start_length--;
    while (continues_character(*end))
        end++;
    snprintf(error->message, sizeof error->message, "%.*s" ELLIPSIS "%s", start_length, message,
             end);
}

int error_set(struct segpanel_error *error, int code, const char *format, ...)
{
    if (!error)
        return code;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    char *whole = length >= (int)sizeof error->message ? malloc((size_t)length + 1) : NULL;
    if (!whole)
        return code;
    va_start(arguments, format);
    vsnprintf(whole, (size_t)length + 1, format, arguments);
    va_end(arguments);
    shorten(error, whole, (size_t)length);
    free(whole);
    return code;
}
