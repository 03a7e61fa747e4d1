#include "hardware/other_daemon.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

/* Whether the process's `file` has this word. `separator` ends each word. */
static bool has_word(pid_t pid, const char *file, int separator, const char *word)
{
    char *path = xasprintf("/proc/%d/%s", pid, file), *text = NULL;
    FILE *stream = fopen(path, "re");
    bool found = false;
    for (size_t size = 0; stream && !found && getdelim(&text, &size, separator, stream) > 0;)
        found = strcmp(text, word) == 0;
    if (stream)
        fclose(stream);
    free(text);
    free(path);
    return found;
}

/* GPIO lines show no name here, so any line counts. So does a process that we may not inspect. */
static bool may_hold(pid_t pid, const struct segpanel_config *config)
{
    struct stat device, held;
    if (config->device && stat(config->device, &device) < 0)
        return false;
    char *path = xasprintf("/proc/%d/fd", pid);
    DIR *descriptors = opendir(path);
    bool has_ended = !descriptors && (errno == ENOENT || errno == ESRCH);
    free(path);
    if (!descriptors)
        return !has_ended;
    bool holds = false;
    int folder = dirfd(descriptors);
    for (const struct dirent *entry; folder >= 0 && !holds && (entry = readdir(descriptors));) {
        char target[64] = "";
        if (config->device)
            holds = fstatat(folder, entry->d_name, &held, 0) == 0 && S_ISCHR(held.st_mode) &&
                    held.st_rdev == device.st_rdev;
        else
            holds = readlinkat(folder, entry->d_name, target, sizeof target - 1) > 0 &&
                    strstr(target, "gpio");
    }
    closedir(descriptors);
    return holds;
}

pid_t other_daemon_using(const struct chip_layout *chip)
{
    glob_t processes;
    if (glob("/proc/[0-9]*", GLOB_NOSORT, NULL, &processes) != 0)
        return 0;
    pid_t found = 0;
    for (size_t i = 0; !found && i < processes.gl_pathc; i++) {
        pid_t pid = (pid_t)strtol(processes.gl_pathv[i] + strlen("/proc/"), NULL, 10);
        if (pid != getpid() && has_word(pid, "comm", '\n', "segpaneld\n") &&
            !has_word(pid, "cmdline", '\0', "--simulate") && may_hold(pid, &chip->config))
            found = pid;
    }
    globfree(&processes);
    return found;
}
