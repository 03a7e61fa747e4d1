/* The lines of --doctor's report. Each says what was checked, and then what was found. */
#pragma once

#include <stdio.h>

struct findings {
    FILE *stream;
    unsigned failures;
};

#define FINDING __attribute__((format(printf, 3, 4)))

void findings_heading(struct findings *findings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void found_ok(struct findings *findings, const char *check, const char *format, ...) FINDING;
/* What could not be checked, or what a chip did where either way is allowed. */
void found_note(struct findings *findings, const char *check, const char *format, ...) FINDING;
/* The text gives the cause and then the remedy. */
void found_fault(struct findings *findings, const char *check, const char *format, ...) FINDING;
