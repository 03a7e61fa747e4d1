#include "ini/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"

char *read_bounded(const char *path, size_t limit, size_t *length)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return NULL;
    char *bytes = allocated(malloc(limit + 2));
    *length = fread(bytes, 1, limit + 1, file);
    bytes[*length] = '\0';
    int error = ferror(file) ? errno : 0;
    fclose(file);
    if (!error)
        return bytes;
    free(bytes);
    errno = error;
    return NULL;
}
