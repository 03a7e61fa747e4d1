#include "broker/login.h"

#include <errno.h>
#include <inttypes.h>
#include <netdb.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"

#define INTERRUPT_SIGNAL SIGURG
#define POLL_SLICE_MS 100
#define LONGEST_PORTABLE_ID 23
/* After a hang-up, enough reads to find a refusal; libmosquitto's TLS would retry for ever. */
#define READS_AFTER_HANGUP 8
/* A broker queues what this does not let it send at once, and drops what overflows its queue. */
#define RECEIVE_MAXIMUM UINT16_MAX
/* A broker that lacks MQTT 5 may misread such a login, and wait for the rest of it for ever. */
#define MQTT5_TIMEOUT (3 * SECOND)

/* The C library names this field only from version 2.41. */
#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid
#endif

/* One try, with one version of MQTT. */
struct login {
    const struct login_request *request;
    struct login_result result;
    struct login_outcome outcome;
    bool answered;
};

static void on_connack(struct mosquitto *client, void *context, int reason, int flags,
                       const mosquitto_property *properties)
{
    (void)client, (void)flags;
    struct login *login = context;
    struct login_result *result = &login->result;
    login->answered = true;
    login->outcome.refusal = reason;

    uint8_t has_ids = result->is_mqtt5;
    mosquitto_property_read_byte(properties, MQTT_PROP_SUBSCRIPTION_ID_AVAILABLE, &has_ids, false);
    result->has_subscription_ids = has_ids;
    uint8_t retains = 1, highest_qos = 1;
    mosquitto_property_read_byte(properties, MQTT_PROP_RETAIN_AVAILABLE, &retains, false);
    mosquitto_property_read_byte(properties, MQTT_PROP_MAXIMUM_QOS, &highest_qos, false);
    result->lacks_retain = !retains;
    result->lacks_qos1 = !highest_qos;
    uint16_t seconds = 0;
    mosquitto_property_read_int16(properties, MQTT_PROP_SERVER_KEEP_ALIVE, &seconds, false);
    if (seconds)
        result->keepalive = seconds * SECOND;
}

/* The log is the only place where libmosquitto says what was wrong with a certificate. */
static void on_log(struct mosquitto *client, void *context, int level, const char *text)
{
    (void)client;
    struct login *login = context;
    if (level == MOSQ_LOG_ERR && !login->outcome.logged.text[0])
        cause_add(&login->outcome.logged, "%s", text);
}

static bool is_cancelled(const struct login_request *request)
{
    return request->cancelled && *request->cancelled;
}

static void on_interrupt(int signal_number)
{
    (void)signal_number;
}

void login_interrupt(pthread_t thread)
{
    pthread_kill(thread, INTERRUPT_SIGNAL);
}

static void set_up_signals(void)
{
    signal(SIGPIPE, SIG_IGN); /* OpenSSL writes without MSG_NOSIGNAL */
    sigaction(INTERRUPT_SIGNAL, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
}

/*
 * libmosquitto's connect() blocks, for two minutes if the address drops packets. A signal ends
 * that wait, and the library moves on to the host's next address.
 */
static bool start_interrupting(timer_t *timer, int64_t interval)
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = INTERRUPT_SIGNAL};
    event.sigev_notify_thread_id = gettid();
    if (timer_create(CLOCK_MONOTONIC, &event, timer) < 0)
        return false;
    struct timespec time = {.tv_sec = interval / SECOND, .tv_nsec = interval % SECOND * 1000};
    timer_settime(*timer, 0, &(struct itimerspec){.it_interval = time, .it_value = time}, NULL);
    return true;
}

/* libmosquitto 2.1 overwrites connect()'s errno with EBADF, so connect once more to learn it. */
static int find_connect_error(const struct login_request *request)
{
    char port[8];
    snprintf(port, sizeof port, "%d", request->broker->port);
    struct addrinfo *address;
    if (getaddrinfo(request->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &address))
        return EHOSTUNREACH;
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    int error = fd < 0 || connect(fd, address->ai_addr, address->ai_addrlen) < 0 ? errno : EAGAIN;
    if (fd >= 0)
        close(fd);
    freeaddrinfo(address);
    return error;
}

static void open_connection(struct login *login)
{
    const struct login_request *request = login->request;
    struct login_outcome *outcome = &login->outcome;
    mosquitto_property *properties = NULL;
    if (login->result.is_mqtt5 && request->max_packet_size)
        mosquitto_property_add_int32(&properties, MQTT_PROP_MAXIMUM_PACKET_SIZE,
                                     request->max_packet_size);
    timer_t timer;
    bool has_timer = start_interrupting(&timer, request->timeout);
    outcome->code =
        mosquitto_connect_bind_v5(login->result.client, request->host, request->broker->port,
                                  (int)(login->result.keepalive / SECOND), NULL, properties);
    outcome->error_number = errno;
    outcome->reached = outcome->code == MOSQ_ERR_SUCCESS;
    if (outcome->code == MOSQ_ERR_ERRNO && errno == EBADF && !is_cancelled(request))
        outcome->error_number = find_connect_error(request);
    if (has_timer)
        timer_delete(timer);
    mosquitto_property_free_all(&properties);
}

/*
 * It never waits for the socket to be writable. A new socket always is, and newer libmosquitto
 * wants to write for as long as the TLS handshake lasts, so that wait would spin.
 */
static int await_connack(struct login *login, int64_t timeout)
{
    struct mosquitto *client = login->result.client;
    int64_t deadline = monotonic_now() + timeout;
    for (int reads_left = READS_AFTER_HANGUP; reads_left > 0;) {
        if (is_cancelled(login->request) || monotonic_now() > deadline)
            return MOSQ_ERR_TIMEOUT;
        errno = 0;
        int code = mosquitto_want_write(client) ? mosquitto_loop_write(client, 1) : 0;
        if (code)
            return code;
        struct pollfd socket = {.fd = mosquitto_socket(client), .events = POLLIN | POLLRDHUP};
        poll(&socket, 1, POLL_SLICE_MS);
        if (socket.revents & (POLLRDHUP | POLLHUP | POLLERR | POLLNVAL))
            reads_left--;
        errno = 0;
        code = mosquitto_loop_read(client, 1);
        if (code || login->answered)
            return code;
    }
    return MOSQ_ERR_CONN_LOST;
}

/*
 * It starts as the daemon's id does, so that it passes the same rule of the broker. A broker need
 * not take an empty id, nor a long one.
 */
static char *make_random_id(const char *prefix)
{
    uint64_t number = (uint64_t)instant_now().wall ^ (uint64_t)getpid() << 32;
    /* Just after a boot this may fail, which leaves the time and the process id. */
    ssize_t drawn = getrandom(&number, sizeof number, GRND_NONBLOCK);
    (void)drawn;
    int room = LONGEST_PORTABLE_ID - (int)strlen(prefix) - 1;
    int digits = MIN(MAX(room, 8), 14);
    char *id =
        xasprintf("%s-%0*" PRIx64, prefix, digits, number & ((UINT64_C(1) << 4 * digits) - 1));
    for (char *slash = id; (slash = strchr(slash, '/'));)
        *slash = '-';
    return id;
}

/* A new handle for each try: an old one would send its stale QoS 1 messages again. */
static struct mosquitto *new_client(struct login *login)
{
    const struct login_request *request = login->request;
    char *id =
        request->client_id ? xstrdup(request->client_id) : make_random_id(request->broker->prefix);
    struct mosquitto *client = allocated(mosquitto_new(id, true, login));
    free(id);
    mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION,
                         login->result.is_mqtt5 ? MQTT_PROTOCOL_V5 : MQTT_PROTOCOL_V311);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_int_option(client, MOSQ_OPT_RECEIVE_MAXIMUM, RECEIVE_MAXIMUM);
    /* It then only queues, so a login that was cancelled during the lookup is never sent. */
    mosquitto_threaded_set(client, true);
    if (request->will_topic)
        mosquitto_will_set(client, request->will_topic, strlen("offline"), "offline", 1, true);
    mosquitto_connect_v5_callback_set(client, on_connack);
    mosquitto_log_callback_set(client, on_log);
    return client;
}

static int apply_login(struct mosquitto *client, const struct broker_settings *broker,
                       bool *has_password, struct cause *cause)
{
    if (!broker->username)
        return 0;
    char *password = NULL;
    int result = broker_read_password(broker, &password, cause);
    if (result < 0)
        return result;
    result = mosquitto_username_pw_set(client, broker->username, password);
    *has_password = password;
    if (password)
        explicit_bzero(password, strlen(password));
    free(password);
    return result ? refuse(cause, "cannot use the login: %s", mosquitto_strerror(result)) : 0;
}

/* libmosquitto would only say "invalid arguments". */
static int check_readable(const char *setting, const char *path, struct cause *cause)
{
    if (path && access(path, R_OK) < 0)
        return refuse(cause, "cannot read %s %s: %s", setting, path, strerror(errno));
    return 0;
}

/* An encrypted key must fail, rather than have OpenSSL prompt on a terminal that nobody watches. */
static int no_passphrase(char *buffer, int size, int writing, void *context)
{
    (void)buffer, (void)size, (void)writing, (void)context;
    return 0;
}

static int apply_tls(struct mosquitto *client, const struct broker_settings *broker,
                     struct cause *cause)
{
    if (check_readable("ca_file", broker->ca_file, cause) < 0 ||
        check_readable("cert_file", broker->cert_file, cause) < 0 ||
        check_readable("key_file", broker->key_file, cause) < 0)
        return -EINVAL;
    /* mosquitto_tls_set() takes a client certificate only beside a CA file or folder. */
    const char *ca_folder = broker->ca_file ? NULL : "/etc/ssl/certs";
    int result = mosquitto_tls_set(client, broker->ca_file, ca_folder, broker->cert_file,
                                   broker->key_file, no_passphrase);
    if (!result && !broker->ca_file)
        result = mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
    return result ? refuse(cause, "cannot set up TLS: %s", mosquitto_strerror(result)) : 0;
}

/* A reset discards an unanswered login, which could otherwise arrive late and end a newer one. */
static void discard_client(struct login *login)
{
    setsockopt(mosquitto_socket(login->result.client), SOL_SOCKET, SO_LINGER,
               &(struct linger){.l_onoff = 1}, sizeof(struct linger));
    mosquitto_destroy(login->result.client);
    login->result.client = NULL;
}

static void try_login(struct login *login, const struct login_request *request, bool is_mqtt5,
                      int64_t timeout)
{
    *login = (struct login){
        .request = request,
        .result = {.is_mqtt5 = is_mqtt5, .keepalive = request->broker->keepalive},
    };
    struct login_result *result = &login->result;
    struct login_outcome *outcome = &login->outcome;
    struct mosquitto *client = result->client = new_client(login);
    /* Files are read anew for each try, so renewed secrets are used. */
    struct cause *cause = &result->failure.cause;
    if (apply_login(client, request->broker, &result->sent_password, cause) < 0 ||
        (request->broker->tls && apply_tls(client, request->broker, cause) < 0)) {
        result->failure.stage = LOGIN_FILES;
        result->failure.remedy = "mend that file, or its name in [mqtt]";
        discard_client(login);
        return;
    }
    open_connection(login);
    if (outcome->reached)
        outcome->code = await_connack(login, timeout);
    mosquitto_connect_v5_callback_set(client, NULL);
    mosquitto_log_callback_set(client, NULL);
    mosquitto_user_data_set(client, NULL);
    if (!outcome->code && !outcome->refusal)
        return;
    outcome->sent_password = result->sent_password;
    outcome->timeout = request->timeout;
    result->failure = login_failure_from(outcome, request->broker);
    discard_client(login);
}

/* Brokers that lack MQTT 5 say so, hang up, give some other refusal, or say nothing. */
static bool may_lack_mqtt5(const struct login *login)
{
    const struct login_failure *failure = &login->result.failure;
    return !login->result.client && (failure->hung_up || failure->stage == LOGIN_MQTT ||
                                     login->outcome.code == MOSQ_ERR_TIMEOUT);
}

/* Returns whether MQTT 5 got no answer, which an outage explains as well as an old broker does. */
static bool try_each_version(struct login *login, const struct login_request *request)
{
    int64_t mqtt5_timeout = MIN(MQTT5_TIMEOUT, request->timeout / 2);
    try_login(login, request, true, mqtt5_timeout);
    bool timed_out = login->result.failure.timed_out;
    bool was_unanswered = timed_out || (login->result.failure.hung_up && !login->outcome.refusal);
    /* A reason code of MQTT 5 shows that the broker speaks it, and says more than 3.1.1 could. */
    int refusal = login->outcome.refusal;
    bool speaks_mqtt5 =
        refusal >= MQTT_RC_UNSPECIFIED && refusal != MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION;
    if (may_lack_mqtt5(login) && !speaks_mqtt5 && !is_cancelled(request))
        try_login(login, request, false, request->timeout - (timed_out ? mqtt5_timeout : 0));
    return was_unanswered;
}

/* A clean disconnect, so that the broker sends no will. */
static void log_out(struct mosquitto *client)
{
    mosquitto_disconnect(client);
    mosquitto_loop_write(client, 1);
    mosquitto_destroy(client);
}

struct login_result broker_login(const struct login_request *request)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_up_signals);
    struct login login;
    /* A broker that was only away answers whichever login comes first when it is back. */
    if (try_each_version(&login, request) && login.result.client && request->expects_mqtt5) {
        log_out(login.result.client);
        try_each_version(&login, request);
    }
    return login.result;
}
