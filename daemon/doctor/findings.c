#include "doctor/findings.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"

/* Some text comes from the broker, and must not drive the terminal or forge a line. */
__attribute__((format(printf, 2, 0))) static void print_text(FILE *stream, const char *format,
                                                             va_list arguments)
{
    char *bytes = NULL;
    int length = vasprintf(&bytes, format, arguments);
    char *text = utf8_from_bytes(allocated(length < 0 ? NULL : bytes), length);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool is_c1_control = at[0] == 0xC2 && at[1] < 0xA0;
        fputc(*at < ' ' || *at == 0x7F || is_c1_control ? ' ' : *at, stream);
        at += is_c1_control;
    }
    fputc('\n', stream);
    fflush(stream);
    free(text);
    free(bytes);
}

__attribute__((format(printf, 4, 0))) static void print_finding(FILE *stream, const char *verdict,
                                                                const char *check,
                                                                const char *format,
                                                                va_list arguments)
{
    fprintf(stream, "  %-5s %-10s ", verdict, check);
    print_text(stream, format, arguments);
}

void findings_heading(struct findings *findings, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputc('\n', findings->stream);
    print_text(findings->stream, format, arguments);
    va_end(arguments);
}

void found_ok(struct findings *findings, const char *check, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_finding(findings->stream, "ok", check, format, arguments);
    va_end(arguments);
}

void found_note(struct findings *findings, const char *check, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_finding(findings->stream, "note", check, format, arguments);
    va_end(arguments);
}

void found_fault(struct findings *findings, const char *check, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_finding(findings->stream, "FAIL", check, format, arguments);
    va_end(arguments);
    findings->failures++;
}
