/* From any bytes to the characters that a face has. */
#pragma once

#include <stddef.h>

#include "text/face.h"

/* The most that one character folds to. */
#define FOLD_MAX_EXPANSION 4

struct folder {
    const struct face *face;
    const uint8_t *rest;
    int32_t previous, break_state;
    char16_t pending[FOLD_MAX_EXPANSION];
    unsigned pending_count, next_pending;
};

/* NULL reads as empty. */
struct folder fold_start(const struct face *face, const char *text);
/* Returns 0 at the end. */
char16_t fold_next(struct folder *folder);
/* Folds a whole text into UTF-8. Returns false if that does not fit in `size` bytes. */
bool fold_all(const struct face *face, const char *text, char *folded, size_t size);
