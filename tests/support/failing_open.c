/* Preloaded, it fails the first opening of state.json, as when memory is short for a moment. */
#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* With 64-bit file offsets the header renames this as it does the daemon's call. */
FILE *fopen(const char *filename, const char *modes)
{
    static bool has_failed;
    if (strstr(filename, "/state.json") && !has_failed) {
        has_failed = true;
        fputs("the opening fails\n", stderr);
        errno = ENOMEM;
        return NULL;
    }
    FILE *(*real_open)(const char *, const char *);
    *(void **)&real_open = dlsym(RTLD_NEXT, "fopen64");
    return real_open(filename, modes);
}
