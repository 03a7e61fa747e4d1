/* Allocation that aborts when memory runs out: the service manager restarts the daemon. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* Passes on the result of any other allocator. */
void *allocated(void *pointer) __attribute__((returns_nonnull));

void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xreallocarray(void *pointer, size_t count, size_t size) __attribute__((returns_nonnull));
/* NULL gives NULL. */
char *xstrdup(const char *text);
char *xasprintf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *xvasprintf(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0), returns_nonnull));

/* Adds a zeroed element to an array, which doubles as it fills, and returns the element. */
#define APPEND(array, count)                                                                       \
    ((array) = grown_by_one((array), (count), sizeof *(array)), &(array)[(count)++])
void *grown_by_one(void *array, unsigned count, size_t size) __attribute__((returns_nonnull));

/* Blocks that are freed together. Start from zeros. */
struct pool {
    void **blocks;
    unsigned count;
};

/* Takes over a block, which may be NULL, and returns it. */
void *pool_keep(struct pool *pool, void *block);
void pool_clear(struct pool *pool);
