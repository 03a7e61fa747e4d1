/* Printing. Whatever came from the broker goes through here, so it cannot steer a terminal. */
#pragma once

#include <jansson.h>
#include <stdio.h>
#include <sysexits.h>

enum exit_status {
    EXIT_USAGE = EX_USAGE,
    EXIT_REFUSED = EX_DATAERR,
    EXIT_NO_PANEL = EX_NOHOST,
    EXIT_NO_BROKER = EX_UNAVAILABLE,
    EXIT_NO_OUTPUT = EX_IOERR,
    EXIT_OFFLINE = EX_TEMPFAIL,
    EXIT_FORBIDDEN = EX_NOPERM,
    EXIT_CONFIG = EX_CONFIG,
};

/* The columns that printable text takes. */
int text_width(const char *text);

/* A string as it is, an array or object as a list with commas, and nothing as "". Printable. */
char *printable_value(json_t *value);
/* The same for the start of an array that may hold a whole fleet. */
char *some_names(json_t *names);
void print_text(FILE *stream, const char *text);
/* One line of ASCII on standard output. */
void print_json(const json_t *value);
/* Returns 0, or complains that standard output took nothing. */
int flush_output(void);

/* Prints one line on standard error, and returns `status`. */
int complain(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));
