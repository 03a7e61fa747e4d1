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

static char *make_line(int priority, const char *text)
{
    if (to_journal)
        return xasprintf("<%d>%s\n", priority, text);
    time_t now = time(NULL);
    struct tm local;
    localtime_r(&now, &local);
    const char *label = priority == LOG_ERR       ? "error: "
                        : priority == LOG_WARNING ? "warning: "
                                                  : "";
    return xasprintf("%02d:%02d:%02d %s%s\n", local.tm_hour, local.tm_min, local.tm_sec, label,
                     text);
}

/* The line is built on the heap: on the stack it would cost every bus thread a page for good. */
void log_line(int priority, const char *format, ...)
{
    if (priority > lowest_priority)
        return;
    va_list arguments;
    va_start(arguments, format);
    char *message = xvasprintf(format, arguments);
    va_end(arguments);
    message[utf8_fit(message, MAX_MESSAGE)] = '\0';
    char *text = utf8_printable(message, NULL), *line = make_line(priority, text);
    fputs(line, stderr);
    free(line);
    free(text);
    free(message);
}

bool log_is_verbose(void)
{
    return lowest_priority == LOG_DEBUG;
}
