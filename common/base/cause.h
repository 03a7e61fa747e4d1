#pragma once

/* Why something was refused, in words for the person who asked. */
struct cause {
    char text[512];
};

/* Sets the cause, cut at a whole character if it is too long, and returns -EINVAL. */
int refuse(struct cause *cause, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Adds to the end of its text. */
void cause_add(struct cause *cause, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Puts "CONTEXT: " before the cause and returns -EINVAL. */
int refuse_in(struct cause *cause, const char *format, ...) __attribute__((format(printf, 2, 3)));
