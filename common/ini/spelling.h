/* Wording for refusals: the nearest known word, lists, and excerpts. */
#pragma once

#include <stddef.h>

/* Returned by value, so that `.text` lasts until the end of the statement that uses it. */
struct phrase {
    char text[280];
};

/* Start with only `word` set, and offer each candidate. `best` stays NULL if none is near. */
struct guess {
    const char *word;
    const char *best;
    size_t distance;
};

/* The index of a word in any case, or -1. */
int find_word(const char *word, const char *const *words, size_t count);

void guess_consider(struct guess *guess, const char *candidate);
/* "; did you mean 'best'?", or nothing. */
struct phrase did_you_mean(const struct guess *guess);
/* "a, b or c" */
struct phrase listed(const char *const *words, size_t count);
/* The start of a long UTF-8 text. */
struct phrase abridged(const char *text);
