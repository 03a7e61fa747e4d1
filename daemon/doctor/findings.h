/* The lines of --doctor's report. Each says what was checked, and then what was found. */
#pragma once

#include <stdio.h>

struct findings {
    FILE *stream;
    unsigned failures;
};

enum verdict {
    VERDICT_NONE, /* a heading */
    VERDICT_OK,
    VERDICT_NOTE,  /* what could not be checked, or what a chip did where either way is allowed */
    VERDICT_FAULT, /* the text gives the cause and then the remedy */
};

void findings_add(struct findings *findings, enum verdict verdict, const char *check,
                  const char *format, ...) __attribute__((format(printf, 4, 5)));

#define findings_heading(findings, ...) findings_add(findings, VERDICT_NONE, "", __VA_ARGS__)
#define found_ok(findings, ...) findings_add(findings, VERDICT_OK, __VA_ARGS__)
#define found_note(findings, ...) findings_add(findings, VERDICT_NOTE, __VA_ARGS__)
#define found_fault(findings, ...) findings_add(findings, VERDICT_FAULT, __VA_ARGS__)
