#include "broker/settings.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "ini/encoding.h"
#include "ini/file.h"
#include "ini/names.h"
#include "ini/values.h"

#define MAX_PREFIX_LENGTH 128
#define MAX_USERNAME_LENGTH 4096

char *read_node_name(const struct setting *setting)
{
    if (!setting) {
        char host[HOST_NAME_MAX + 1] = "";
        gethostname(host, sizeof host - 1);
        return node_name_from_host(host);
    }
    if (!is_fit_name(setting->value))
        refuse_setting(setting, "this name is unfit for a topic; " NAME_RULE);
    else if (strcmp(setting->value, "group") == 0)
        refuse_setting(setting, "'group' is reserved for group topics; choose another name");
    return xstrdup(setting->value);
}

char *read_topic_prefix(const struct setting *setting, const char *fallback)
{
    const char *prefix = value_word(setting);
    if (!prefix)
        return xstrdup(fallback);
    size_t length = strlen(prefix);
    if (length > MAX_PREFIX_LENGTH)
        refuse_setting(setting, "longer than the limit of %d characters", MAX_PREFIX_LENGTH);
    else if (strpbrk(prefix, "+# \t") || *prefix == '$')
        refuse_setting(setting, "unfit for a topic; use no '+', '#', space or leading '$'");
    else if (*prefix == '/' || prefix[length - 1] == '/' || strstr(prefix, "//"))
        refuse_setting(setting, "has an empty level; remove the spare '/'");
    return xstrdup(prefix);
}

static void clear_hosts(struct broker_settings *broker)
{
    while (broker->host_count)
        free(broker->hosts[--broker->host_count]);
    free(broker->host);
}

/* One colon sets off a port; an IPv6 address has several. */
static bool is_bare_host(const char *host)
{
    const char *colon = strchr(host, ':');
    bool is_bare = !colon || colon != strrchr(host, ':');
    for (const char *at = host; *at; at++)
        is_bare &= isalnum((unsigned char)*at) || strchr(".-_:%", *at);
    return is_bare;
}

const char *broker_settings_set_hosts(struct broker_settings *broker, const char *list)
{
    clear_hosts(broker);
    broker->host = xstrdup(list);
    for (const char *at = list; *(at += strspn(at, ", \t"));) {
        if (broker->host_count == MAX_HOSTS)
            return "more than the limit of 16 hosts";
        size_t length = strcspn(at, ", \t");
        char *host = broker->hosts[broker->host_count++] = allocated(strndup(at, length));
        at += length;
        at += strspn(at, " \t");
        if (!is_bare_host(host) || (*at && *at != ','))
            return "give only a host name or address, or several between commas; 'port', 'tls' "
                   "and 'username' are set apart, and hold for every host";
    }
    return broker->host_count ? NULL : "give a host name or address";
}

static void read_hosts(const struct setting *setting, struct broker_settings *broker)
{
    const char *list = value_word(setting);
    const char *mistake = broker_settings_set_hosts(broker, list ? list : "localhost");
    if (mistake)
        refuse_setting(setting, "%s", mistake);
}

static void check_login(const struct section *section)
{
    const struct setting *password = section_find(section, "password");
    const struct setting *file = section_find(section, "password_file");
    if (password && file)
        refuse_setting(file, "line %u gives a password too; keep one of them", password->line);
    else if ((password || file) && !section_find(section, "username"))
        refuse_setting(password ? password : file, "needs a 'username' line too");
}

static void check_tls(const struct section *section, const struct broker_settings *broker)
{
    const struct setting *cert = section_find(section, "cert_file");
    const struct setting *key = section_find(section, "key_file");
    const struct setting *files[] = {section_find(section, "ca_file"), cert, key};
    for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
        if (files[i] && !broker->tls)
            refuse_setting(files[i], "TLS is off, so the connection would not be encrypted; set "
                                     "'tls = yes', or remove this line");
    }
    if (!cert != !key)
        refuse_setting(cert ? cert : key, "needs a '%s' line too", cert ? "key_file" : "cert_file");
    if (broker->port == MQTT_TLS_PORT && !section_find(section, "tls"))
        refuse_setting(section_find(section, "port"),
                       "8883 is the port for TLS; add 'tls = yes', or 'tls = no' if you mean it");
}

static int64_t read_keepalive(const struct setting *setting, unsigned host_count)
{
    /* Only the keepalive reveals a member that hangs, and there is another to move to. */
    int64_t fallback = host_count > 1 ? 5 * SECOND : 60 * SECOND;
    int64_t keepalive = value_duration(setting, 5 * SECOND, 18 * HOUR, fallback);
    if (keepalive % SECOND)
        refuse_setting(setting, "use a whole number of seconds");
    return keepalive;
}

void broker_settings_read(struct section *section, struct broker_settings *broker)
{
    read_hosts(section_take(section, "host"), broker);
    broker->tls = value_boolean(section_take(section, "tls"), false);
    broker->port = value_integer(section_take(section, "port"), 1, UINT16_MAX,
                                 broker->tls ? MQTT_TLS_PORT : MQTT_PORT);
    broker->username = xstrdup(value_text(section_take(section, "username"), MAX_USERNAME_LENGTH));
    broker->password = xstrdup(value_password(section_take(section, "password")));
    broker->password_file = value_path(section_take(section, "password_file"));
    broker->ca_file = value_path(section_take(section, "ca_file"));
    broker->cert_file = value_path(section_take(section, "cert_file"));
    broker->key_file = value_path(section_take(section, "key_file"));
    broker->keepalive = read_keepalive(section_take(section, "keepalive"), broker->host_count);
    broker->qos = value_integer(section_take(section, "qos"), 0, 1, 1);
    broker->prefix = read_topic_prefix(section_take(section, "prefix"), "segpanel");
    broker->key_max_age =
        value_duration(section_take(section, "key_max_age"), MILLISECOND, DAY, 5 * SECOND);
    if (section && section_finish(section)) {
        check_login(section);
        check_tls(section, broker);
    }
}

void broker_settings_clear(struct broker_settings *broker)
{
    clear_hosts(broker);
    free(broker->username);
    free(broker->password);
    free(broker->password_file);
    free(broker->ca_file);
    free(broker->cert_file);
    free(broker->key_file);
    free(broker->prefix);
}

struct broker_settings broker_settings_copy(const struct broker_settings *broker)
{
    struct broker_settings copy = *broker;
    char **texts[] = {&copy.host,    &copy.username,  &copy.password, &copy.password_file,
                      &copy.ca_file, &copy.cert_file, &copy.key_file, &copy.prefix};
    for (size_t i = 0; i < ARRAY_LENGTH(texts); i++)
        *texts[i] = xstrdup(*texts[i]);
    for (unsigned i = 0; i < copy.host_count; i++)
        copy.hosts[i] = xstrdup(copy.hosts[i]);
    return copy;
}

bool broker_settings_same_connection(const struct broker_settings *a,
                                     const struct broker_settings *b)
{
    bool same_hosts = a->host_count == b->host_count;
    for (unsigned i = 0; same_hosts && i < a->host_count; i++)
        same_hosts = same_text(a->hosts[i], b->hosts[i]);
    return same_hosts && a->port == b->port && a->keepalive == b->keepalive && a->tls == b->tls &&
           a->qos == b->qos && same_text(a->prefix, b->prefix) &&
           same_text(a->username, b->username) && same_text(a->password, b->password) &&
           same_text(a->password_file, b->password_file) && same_text(a->ca_file, b->ca_file) &&
           same_text(a->cert_file, b->cert_file) && same_text(a->key_file, b->key_file);
}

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
