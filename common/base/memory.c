#include "base/memory.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *allocated(void *pointer)
{
    if (!pointer) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return pointer;
}

void *xcalloc(size_t count, size_t size)
{
    return allocated(calloc(count ? count : 1, size));
}

void *xreallocarray(void *pointer, size_t count, size_t size)
{
    return allocated(reallocarray(pointer, count ? count : 1, size));
}

char *xstrdup(const char *text)
{
    return text ? allocated(strdup(text)) : NULL;
}

char *xvasprintf(const char *format, va_list arguments)
{
    char *text;
    return allocated(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *xasprintf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    return text;
}

void *grown_by_one(void *array, unsigned count, size_t size)
{
    bool is_full = (count & (count - 1)) == 0;
    if (is_full)
        array = xreallocarray(array, count ? 2 * count : 1, size);
    memset((char *)array + count * size, 0, size);
    return array;
}

void *pool_keep(struct pool *pool, void *block)
{
    return *APPEND(pool->blocks, pool->count) = block;
}

void pool_clear(struct pool *pool)
{
    while (pool->count)
        free(pool->blocks[--pool->count]);
    free(pool->blocks);
}
