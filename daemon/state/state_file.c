#include "state/state_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "state/snapshot.h"

#define FILE_NAME "state.json"
#define NEW_NAME FILE_NAME ".new"
#define DAMAGED_NAME FILE_NAME ".damaged"
/* At every limit a panel saves under 1 MiB. The spare is for panels that were since removed. */
#define MIB_PER_PANEL 1
#define SPARE_MIB 8
/* Parsed, the fullest panel takes under 3 MiB, while 1 MiB of "{}," would take 75. */
#define GROWTH_WHEN_PARSED 3
#define BYTES_PER_CONTAINER 256
#define BYTES_PER_ITEM 64

void state_file_set_aside(const char *directory, const struct cause *damage)
{
    char *path = xasprintf("%s/" FILE_NAME, directory);
    char *aside = xasprintf("%s/" DAMAGED_NAME, directory);
    if (rename(path, aside) == 0)
        log_warning("cannot use %s: %s; it is kept as %s", path, damage->text, aside);
    else
        log_warning("cannot use %s: %s; nor set it aside: %s", path, damage->text, strerror(errno));
    free(aside);
    free(path);
}

/* Estimates what jansson would allocate besides the strings, and rewinds the file. */
static bool parses_within(FILE *file, int64_t most_bytes)
{
    int64_t bytes = 0;
    bool is_in_string = false, is_escaped = false;
    for (int byte; bytes <= most_bytes && (byte = getc(file)) != EOF && byte;) {
        is_in_string ^= byte == '"' && !is_escaped;
        is_escaped = byte == '\\' && !is_escaped;
        if (!is_in_string && (byte == '{' || byte == '['))
            bytes += BYTES_PER_CONTAINER;
        if (!is_in_string && (byte == ',' || byte == ':'))
            bytes += BYTES_PER_ITEM;
    }
    return fseek(file, 0, SEEK_SET) == 0 && bytes <= most_bytes;
}

static json_t *read_snapshot(FILE *file, unsigned panel_count, int64_t *written,
                             struct cause *cause)
{
    struct stat status;
    unsigned most_mib = SPARE_MIB + panel_count * MIB_PER_PANEL;
    if (fstat(fileno(file), &status) < 0 || status.st_size > (off_t)most_mib << 20) {
        refuse(cause, "it is larger than %u MiB", most_mib);
        return NULL;
    }
    if (!parses_within(file, (int64_t)(GROWTH_WHEN_PARSED * most_mib) << 20)) {
        refuse(cause, "it holds more values than the panels could have saved");
        return NULL;
    }
    *written = status.st_mtime * SECOND;
    return snapshot_read(file, cause);
}

json_t *state_file_load(const char *directory, unsigned panel_count, int64_t *written)
{
    char *path = xasprintf("%s/" FILE_NAME, directory);
    FILE *file = fopen(path, "re");
    int reason = errno;
    free(path);
    if (!file && (reason == ENOENT || reason == ENOTDIR))
        return NULL;

    struct cause damage;
    json_t *snapshot = NULL;
    if (file) {
        snapshot = read_snapshot(file, panel_count, written, &damage);
        fclose(file);
    } else {
        refuse(&damage, "%s", strerror(reason));
    }
    if (!snapshot)
        state_file_set_aside(directory, &damage);
    return snapshot;
}

static int write_new_file(int folder, const char *text)
{
    int file = openat(folder, NEW_NAME, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (file < 0)
        return -errno;
    int result = dprintf(file, "%s\n", text) < 0 || fsync(file) < 0 ? -errno : 0;
    return close(file) < 0 && !result ? -errno : result;
}

static int replace_in(int folder, const char *text)
{
    int result = write_new_file(folder, text);
    if (!result && renameat(folder, NEW_NAME, folder, FILE_NAME) < 0)
        result = -errno;
    if (result < 0)
        unlinkat(folder, NEW_NAME, 0);
    else
        fsync(folder);
    return result;
}

int state_file_replace(const char *directory, const char *text, struct cause *cause)
{
    mkdir(directory, 0700);
    int folder = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int result = folder < 0 ? -errno : replace_in(folder, text);
    if (folder >= 0)
        close(folder);
    if (result < 0)
        refuse(cause, "cannot save the state in %s: %s", directory, strerror(-result));
    return result;
}
