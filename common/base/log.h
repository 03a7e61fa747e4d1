/* One line a message on standard error, from any thread. Control characters are escaped. */
#pragma once

#include <stdbool.h>
#include <syslog.h>

/* Call before starting threads. Lines carry a priority for the journal, else the time. */
void log_start(bool verbose);
bool log_is_verbose(void);
void log_line(int priority, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define log_error(...) log_line(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_INFO, __VA_ARGS__)
#define log_debug(...) log_line(LOG_DEBUG, __VA_ARGS__)
