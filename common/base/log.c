#include "base/log.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"

#define MAX_MESSAGE 1024

static int lowest_priority = LOG_INFO;
static bool to_journal;

/* A shell started by a service inherits JOURNAL_STREAM, so its presence proves nothing. */
static bool stderr_is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status) < 0)
        return false;
    char identity[48];
    snprintf(identity, sizeof identity, "%ju:%ju", (uintmax_t)status.st_dev,
             (uintmax_t)status.st_ino);
    return strcmp(stream, identity) == 0;
}

void log_start(bool verbose)
{
    lowest_priority = verbose ? LOG_DEBUG : LOG_INFO;
    to_journal = stderr_is_journal();
}

static void write_prefix(FILE *line, int priority)
{
    if (to_journal) {
        fprintf(line, "<%d>", priority);
        return;
    }
    time_t now = time(NULL);
    struct tm local;
    localtime_r(&now, &local);
    fprintf(line, "%02d:%02d:%02d %s", local.tm_hour, local.tm_min, local.tm_sec,
            priority == LOG_ERR       ? "error: "
            : priority == LOG_WARNING ? "warning: "
                                      : "");
}

/* Text from the broker must not forge a line or steer a terminal, with C0 or C1 controls. */
static void write_escaped(FILE *line, const char *message)
{
    char *text = utf8_from_bytes(message, utf8_fit(message, MAX_MESSAGE));
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool is_c1 = at[0] == 0xC2 && at[1] < 0xA0;
        at += is_c1;
        if (is_c1 || *at < 0x20 || *at == 0x7F)
            fprintf(line, "\\x%02X", *at);
        else
            fputc(*at, line);
    }
    free(text);
}

/* The line is built on the heap: on the stack it would cost every bus thread a page for good. */
void log_line(int priority, const char *format, ...)
{
    if (priority > lowest_priority)
        return;
    char *message, *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&message, format, arguments);
    va_end(arguments);
    if (length < 0)
        return;

    size_t size;
    FILE *line = allocated(open_memstream(&text, &size));
    write_prefix(line, priority);
    write_escaped(line, message);
    fputc('\n', line);
    fclose(line);
    fwrite(text, 1, size, stderr);
    free(text);
    free(message);
}

bool log_is_verbose(void)
{
    return lowest_priority == LOG_DEBUG;
}
