#include "output.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "base/memory.h"
#include "base/utf8.h"

#define MAX_NAMES_LISTED 12
/* So that 21.1 is not 21.100000000000001. */
#define AS_WRITTEN JSON_REAL_PRECISION(15)

void print_text(FILE *stream, const char *text)
{
    char *harmless = utf8_printable(text, NULL);
    fputs(harmless, stream);
    free(harmless);
}

int text_width(const char *text)
{
    int width = 0;
    while (*text) {
        int32_t character;
        text += utf8proc_iterate((const uint8_t *)text, -1, &character);
        width += utf8proc_charwidth(character);
    }
    return width;
}

static void print_scalar(FILE *stream, const json_t *value)
{
    if (json_is_string(value)) {
        print_text(stream, json_string_value(value));
    } else if (json_is_boolean(value)) {
        fputs(json_is_true(value) ? "on" : "off", stream);
    } else if (value && !json_is_null(value)) {
        char *text = allocated(json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY | AS_WRITTEN));
        print_text(stream, text);
        free(text);
    }
}

char *printable_value(json_t *value)
{
    char *text;
    size_t length, index;
    FILE *stream = allocated(open_memstream(&text, &length));
    const char *separator = "", *name;
    json_t *item;
    json_array_foreach(value, index, item) {
        fputs(index ? ", " : "", stream);
        print_scalar(stream, item);
    }
    json_object_foreach(value, name, item) {
        fputs(separator, stream);
        print_text(stream, name);
        fputc(' ', stream);
        print_scalar(stream, item);
        separator = ", ";
    }
    if (!json_is_array(value) && !json_is_object(value))
        print_scalar(stream, value);
    fclose(stream);
    return text;
}

char *some_names(json_t *names)
{
    size_t count = json_array_size(names);
    json_t *first = allocated(json_array());
    for (size_t i = 0; i < count && i < MAX_NAMES_LISTED; i++)
        json_array_append(first, json_array_get(names, i));
    if (count > MAX_NAMES_LISTED)
        json_array_append_new(first, json_sprintf("and %zu more", count - MAX_NAMES_LISTED));
    char *text = printable_value(first);
    json_decref(first);
    return text;
}

void print_json(const json_t *value)
{
    json_dumpf(value, stdout, JSON_COMPACT | JSON_ENSURE_ASCII | AS_WRITTEN);
    putchar('\n');
}

int flush_output(void)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return 0;
    /* A reader that has seen enough, such as head, needs no explanation. */
    if (errno == EPIPE)
        return EXIT_NO_OUTPUT;
    return complain(EXIT_NO_OUTPUT, "cannot write the output: %s", strerror(errno));
}

int complain(int status, const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    char *line = utf8_printable(message, NULL);
    fprintf(stderr, "segpanelctl: %s\n", line);
    free(line);
    return status;
}
