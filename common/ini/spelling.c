#include "ini/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

#define EXCERPT_LENGTH 70
#define SHORTEST_ABBREVIATION 4

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Whether that many insertions, deletions, changes or swaps turn one word into the other. */
static bool within_edits(const char *a, const char *b, size_t edits)
{
    for (; *a && same_letter(*a, *b); a++)
        b++;
    if (!*a || !*b)
        return strnlen(*a ? a : b, edits + 1) <= edits;
    if (edits-- == 0)
        return false;
    if (same_letter(a[0], b[1]) && same_letter(a[1], b[0]) && within_edits(a + 2, b + 2, edits))
        return true;
    return within_edits(a + 1, b + 1, edits) || within_edits(a + 1, b, edits) ||
           within_edits(a, b + 1, edits);
}

void guess_consider(struct guess *guess, const char *candidate)
{
    size_t tolerance = strlen(candidate) > 4 ? 2 : 1;
    for (size_t edits = 0; edits <= tolerance; edits++) {
        if ((!guess->best || edits < guess->distance) &&
            within_edits(guess->word, candidate, edits)) {
            guess->best = candidate;
            guess->distance = edits;
        }
    }
    /* "user" for "username" */
    size_t length = strlen(guess->word);
    if (!guess->best && length >= SHORTEST_ABBREVIATION &&
        strncasecmp(guess->word, candidate, length) == 0) {
        guess->best = candidate;
        guess->distance = tolerance + 1;
    }
}

struct phrase did_you_mean(const struct guess *guess)
{
    struct phrase phrase = {""};
    if (guess->best)
        snprintf(phrase.text, sizeof phrase.text, "; did you mean '%s'?", guess->best);
    return phrase;
}

struct phrase listed(const char *const *words, size_t count)
{
    struct phrase phrase = {""};
    for (size_t i = 0; i < count; i++) {
        size_t used = strlen(phrase.text);
        const char *separator = i + 1 < count ? ", " : " or ";
        snprintf(phrase.text + used, sizeof phrase.text - used, "%s%s", i ? separator : "",
                 words[i]);
    }
    return phrase;
}

struct phrase abridged(const char *text)
{
    int length = utf8_fit(text, EXCERPT_LENGTH);
    struct phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.*s%s", length, text, text[length] ? "..." : "");
    return phrase;
}

int find_word(const char *word, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(word, words[i]) == 0)
            return i;
    }
    return -1;
}
