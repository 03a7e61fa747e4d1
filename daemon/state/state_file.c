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
#include "loop/timer.h"
#include "state/snapshot.h"
#include "value/pick.h"

#define FILE_NAME "state.json"
#define NEW_NAME FILE_NAME ".new"
#define DAMAGED_NAME FILE_NAME ".damaged"
/* At every limit a panel saves under 1 MiB. The spare is for panels that were since removed. */
#define MIB_PER_PANEL 1
#define SPARE_MIB 8
#define BYTES_PER_NAMED_VALUE 32768
/* The file may be sound although it cannot be read just now, as when memory is short at boot. */
#define READ_ATTEMPTS 5
#define READ_PAUSE (250 * MILLISECOND)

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

static json_t *read_snapshot(FILE *file, unsigned most_mib, int64_t *written, struct cause *cause)
{
    struct stat status;
    if (fstat(fileno(file), &status) < 0 || status.st_size > (off_t)most_mib << 20) {
        refuse(cause, "it is larger than %u MiB", most_mib);
        return NULL;
    }
    *written = status.st_mtime * SECOND;
    return snapshot_read(file, cause);
}

static unsigned largest_size_in_mib(const struct layout *layout)
{
    size_t bytes = 0;
    for (unsigned i = 0; i < layout->value_count; i++) {
        const struct value_layout *value = layout->values[i];
        bytes += value->owner == SECTION_VALUE ? BYTES_PER_NAMED_VALUE : 0;
        bytes += takes_json(value) ? 2 * MAX_KEPT_JSON : 0; /* as a string, with its escapes */
    }
    return SPARE_MIB + layout->panel_count * MIB_PER_PANEL + (unsigned)(bytes >> 20);
}

json_t *state_file_load(const struct layout *layout, int64_t *written)
{
    const char *directory = layout->state_dir;
    char *path = xasprintf("%s/" FILE_NAME, directory);
    struct cause damage;
    json_t *snapshot = NULL;
    bool is_absent = false, is_unreadable = true;
    for (int attempt = 0; attempt < READ_ATTEMPTS && is_unreadable && !is_absent; attempt++) {
        timer_sleep_until(attempt ? monotonic_now() + READ_PAUSE : 0);
        FILE *file = fopen(path, "re");
        if (file) {
            snapshot = read_snapshot(file, largest_size_in_mib(layout), written, &damage);
            is_unreadable = !snapshot && ferror(file);
            fclose(file);
        } else {
            is_absent = errno == ENOENT || errno == ENOTDIR;
            refuse(&damage, "%s", strerror(errno));
        }
    }
    free(path);
    if (!snapshot && !is_absent)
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
