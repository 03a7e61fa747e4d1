#include "machine/sample.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "expression/decimal.h"
#include "machine/address.h"
#include "value/pick.h"

/* The kernel's own files take up no blocks, and are made anew at each read. */
static int64_t time_written(int fd)
{
    struct stat file;
    struct statvfs system;
    if (fstat(fd, &file) < 0 || !S_ISREG(file.st_mode) || fstatvfs(fd, &system) < 0 ||
        !system.f_blocks)
        return 0;
    return file.st_mtim.tv_sec * SECOND + file.st_mtim.tv_nsec / 1000;
}

/* Not stdio, as exit() would wait for a stream that is blocked. */
static int read_all(struct sample *sample, const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (fd < 0)
        return errno;
    sample->written = time_written(fd);
    ssize_t count = 1;
    while (count > 0 && sample->length <= MAX_FOLLOWED_FILE) {
        count = read(fd, sample->bytes + sample->length, MAX_FOLLOWED_FILE + 1 - sample->length);
        sample->length += count > 0 ? (size_t)count : 0;
    }
    int error = count < 0 ? errno : 0;
    close(fd);
    return error;
}

void sample_file(struct sample *sample, const char *path)
{
    char words[128];
    sample->bytes = allocated(malloc(MAX_FOLLOWED_FILE + 1));
    int error = read_all(sample, path);
    if (!error && sample->length <= MAX_FOLLOWED_FILE) {
        sample->bytes[sample->length] = '\0';
        return;
    }
    free(sample->bytes);
    sample->bytes = NULL;
    refuse(&sample->failure, "cannot read %s: %s", path,
           error ? strerror_r(error, words, sizeof words) : "it is over the limit of 64 KiB");
    if (error && (starts_with(path, "/home/") || starts_with(path, "/root/") ||
                  starts_with(path, "/tmp/") || starts_with(path, "/var/tmp/")))
        cause_add(&sample->failure, "; the systemd service cannot see /home, /root or /tmp");
}

void sample_fact(struct sample *sample, enum system_fact fact)
{
    char name[HOST_NAME_MAX + 1] = "";
    if (fact == SYSTEM_IP)
        sample->bytes = address_find();
    else if (gethostname(name, sizeof name - 1) == 0)
        sample->bytes = xstrdup(name);
    if (sample->bytes)
        sample->length = strlen(sample->bytes);
    else if (errno)
        refuse(&sample->failure, "cannot ask the kernel: %s", strerror(errno));
}

struct reading sample_pick(const struct sample *sample, const struct value_layout *value,
                           struct instant now, struct cause *cause)
{
    struct reading reading = {.picked = json_null(), .age = age_starting(now)};
    if (!sample->bytes) {
        reading.failure = *sample->failure.text ? sample->failure.text : NULL;
        return reading;
    }
    if (sample->written && sample->written < now.wall)
        reading.age.since =
            (struct instant){now.mono - (now.wall - sample->written), sample->written};
    struct followed_message message = {.payload = sample->bytes, .length = sample->length};
    /* The system's files start with the number, and a temperature is in thousandths. */
    struct decimal number;
    if (value->source == SOURCE_SYSTEM && value->path) {
        number = decimal_of_result(strtod(sample->bytes, NULL) /
                                   (value->fact == SYSTEM_CPU_TEMPERATURE ? 1000 : 1));
        message = (struct followed_message){.payload = number.text, .length = strlen(number.text)};
    }
    enum pick pick = pick_reading(value, &message, &reading.picked, cause);
    followed_message_clear(&message);
    /* A file is always whole, so one that does not give the value is at fault. */
    bool is_absent = pick == PICK_NO_FIELD || pick == PICK_NO_MATCH;
    if (is_absent ? value->absent == ABSENT_MISSING : pick != PICK_READING) {
        reading.picked = json_null();
        reading.failure = cause->text;
    }
    return reading;
}
