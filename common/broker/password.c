/* The broker's password, from wherever it is kept. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "broker/settings.h"
#include "ini/encoding.h"
#include "ini/file.h"
#include "ini/values.h"

/* The password is the file's one line, exactly, without what an editor adds round it. */
static char *extract_password(struct document *file, const char *bytes, size_t length)
{
    char *text = decode_file(file, bytes, length), *password = NULL;
    if (!text)
        return NULL;
    const char *start = text + (strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
    const char *end = strchrnul(start, '\n');
    if (end[strspn(end, "\n")])
        refuse_line(file, 2, "the password file has several lines; leave only the password");
    else if (end == start)
        refuse_line(file, 1, "the password file is empty; put the password in it");
    else
        password = allocated(strndup(start, end - start));
    free(text);
    return password;
}

static int read_password_file(const char *path, char **password, struct cause *cause)
{
    size_t length;
    char *bytes = read_bounded(path, MAX_PASSWORD_LENGTH, &length);
    if (!bytes)
        return refuse(cause, "%s: cannot read the password file: %s", path, strerror(errno));
    struct document file = {.path = path, .cause = cause};
    if (length > MAX_PASSWORD_LENGTH)
        refuse_line(&file, 1, "the password is longer than the limit of %d bytes",
                    MAX_PASSWORD_LENGTH);
    else
        *password = extract_password(&file, bytes, length);
    free(bytes);
    return file.failed ? -EINVAL : 0;
}

int broker_read_password(const struct broker_settings *broker, char **password, struct cause *cause)
{
    *password = xstrdup(broker->password);
    if (*password)
        return 0;
    if (broker->password_file)
        return read_password_file(broker->password_file, password, cause);
    const char *credentials = getenv("CREDENTIALS_DIRECTORY");
    if (!credentials || !*credentials)
        return 0;
    char *path = xasprintf("%s/mqtt-password", credentials);
    bool is_absent = access(path, F_OK) < 0 && errno == ENOENT;
    int result = is_absent ? 0 : read_password_file(path, password, cause);
    free(path);
    return result;
}

void broker_use_service_credential(struct broker_settings *broker)
{
    if (broker->username && !broker->password && !broker->password_file &&
        !getenv("CREDENTIALS_DIRECTORY") && access(SERVICE_CREDENTIAL_PATH, R_OK) == 0)
        broker->password_file = xstrdup(SERVICE_CREDENTIAL_PATH);
}
