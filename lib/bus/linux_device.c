/* Opens device files, and says what to do when that fails. */
#include "advice.h"
#include "linux.h"

#include <fcntl.h>
#include <grp.h>
#include <string.h>
#include <sys/stat.h>

static int explain_permission(const char *path, struct segpanel_error *error)
{
    struct stat file;
    struct group entry, *group = NULL;
    char names[4096];
    if (stat(path, &file) == 0 && file.st_gid != 0 && file.st_mode & S_IWGRP)
        getgrgid_r(file.st_gid, &entry, names, sizeof names, &group);
    if (group)
        return error_set(error, -EACCES, "no permission to open %s: add this user to the group %s",
                         path, group->gr_name);
    return error_set(error, -EACCES,
                     "no permission to open %s: give it a group with a udev rule, and add this "
                     "user to that group",
                     path);
}

int device_explain(const char *path, int code, const char *if_missing, struct segpanel_error *error)
{
    if (code == -ENOENT)
        return error_set(error, code, "%s does not exist: %s", path, if_missing);
    if (code == -EACCES)
        return explain_permission(path, error);
    if (code == -EPERM)
        return error_set(error, code,
                         "not allowed to open %s: allow it in the service's DeviceAllow or the "
                         "container's devices, and load its kernel module before they start",
                         path);
    if (code == -EISDIR || code == -ENOTDIR || code == -ENAMETOOLONG || code == -ELOOP)
        return error_set(error, code, "cannot open %s: %s; name a device file in /dev", path,
                         strerror(-code));
    return error_set(error, code, "cannot open %s: %s; %s", path, strerror(-code),
                     advice_for_code(code));
}

int device_open(const char *path, const char *if_missing, struct segpanel_error *error)
{
    /* The flags keep a serial port, named by mistake, from blocking or becoming our terminal. */
    int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    return fd >= 0 ? fd : device_explain(path, -errno, if_missing, error);
}
