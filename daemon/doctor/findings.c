#include "doctor/findings.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"

void findings_add(struct findings *findings, enum verdict verdict, const char *check,
                  const char *format, ...)
{
    static const char *const words[] = {
        [VERDICT_OK] = "ok", [VERDICT_NOTE] = "note", [VERDICT_FAULT] = "FAIL"};
    va_list arguments;
    va_start(arguments, format);
    char *bytes = xvasprintf(format, arguments);
    va_end(arguments);
    /* Some text comes from the broker. */
    char *text = utf8_printable(bytes, " ");
    if (verdict == VERDICT_NONE)
        fprintf(findings->stream, "\n%s\n", text);
    else
        fprintf(findings->stream, "  %-5s %-10s %s\n", words[verdict], check, text);
    fflush(findings->stream);
    findings->failures += verdict == VERDICT_FAULT;
    free(text);
    free(bytes);
}
