#include "connect.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/memory.h"
#include "output.h"

/* Of several hosts, each first gets this long, so that one that hangs does not use up the time. */
#define FIRST_TURN SECOND
#define LOOKUP_GRACE (500 * MILLISECOND)

static char last_words[512];

static void give_up(int signal_number)
{
    (void)signal_number;
    ssize_t written = write(STDERR_FILENO, last_words, strlen(last_words));
    (void)written;
    _exit(EXIT_NO_BROKER);
}

/* A name lookup blocks inside the library, so only leaving from a signal handler can bound it. */
static void set_alarm(int64_t delay)
{
    signal(SIGALRM, give_up);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {delay / SECOND, delay % SECOND}}, NULL);
}

static int complain_of_password(const struct settings *settings, const char *address,
                                bool sent_password)
{
    const char *username = settings->broker.username;
    if (!username)
        return complain(EXIT_FORBIDDEN,
                        "the broker at %s refused the login: give --username and "
                        "--password-file, or -c; no username and no password were sent. If it "
                        "needs none, its clientid_prefixes must allow '%s-'",
                        address, settings->broker.prefix);
    if (sent_password)
        return complain(EXIT_FORBIDDEN,
                        "the broker at %s refused the login of '%s'; check the name and the "
                        "password",
                        address, username);
    return complain(EXIT_FORBIDDEN,
                    "the broker at %s refused the login of '%s', and no password was sent: give "
                    "--password-file FILE. If the service has it as a systemd credential, use "
                    "sudo, with --password-file " SERVICE_CREDENTIAL_PATH,
                    address, username);
}

static int complain_of(const struct settings *settings, const char *host,
                       const struct login_result *login)
{
    const struct login_failure *failure = &login->failure;
    char address[320];
    snprintf(address, sizeof address, "%.300s:%d", host, settings->broker.port);
    if (failure->stage == LOGIN_FILES)
        return complain(EXIT_CONFIG, "%s", failure->cause.text);
    if (failure->stage == LOGIN_PASSWORD)
        return complain_of_password(settings, address, login->sent_password);
    if (failure->timed_out)
        return complain(EXIT_NO_BROKER, "cannot reach the broker at %s: no answer in %g s; %s",
                        address, (double)settings->timeout / SECOND, failure->remedy);
    return complain(EXIT_NO_BROKER, "cannot reach the broker at %s: %s; %s", address,
                    failure->cause.text, failure->remedy);
}

/* Returns the index of the host that answered, or -1. Each round doubles the time for a host. */
static int try_hosts(const struct settings *settings, struct login_result *logins)
{
    const struct broker_settings *broker = &settings->broker;
    int64_t deadline = monotonic_now() + settings->timeout;
    int64_t turn = broker->host_count == 1
                       ? settings->timeout
                       : MIN(FIRST_TURN, settings->timeout / broker->host_count);
    for (bool is_first = true, any_slow = true; any_slow; is_first = false, turn *= 2) {
        any_slow = false;
        for (unsigned i = 0; i < broker->host_count; i++) {
            int64_t left = deadline - monotonic_now();
            if (!is_first && (!logins[i].failure.timed_out || left <= 0))
                continue;
            logins[i] = broker_login(&(struct login_request){
                .broker = broker,
                .host = broker->hosts[i],
                .timeout = MAX(MIN(turn, left), MILLISECOND),
            });
            if (logins[i].client)
                return (int)i;
            any_slow |= logins[i].failure.timed_out;
        }
    }
    return -1;
}

int connect_to_broker(const struct settings *settings, struct login_result *login, char **address)
{
    const struct broker_settings *broker = &settings->broker;
    snprintf(last_words, sizeof last_words,
             "segpanelctl: cannot reach the broker at %.300s:%d: no answer in %g s\n", broker->host,
             broker->port, (double)settings->timeout / SECOND);
    struct login_result *logins = xcalloc(broker->host_count, sizeof *logins);
    set_alarm(settings->timeout + LOOKUP_GRACE);
    int found = try_hosts(settings, logins), status = 0;
    set_alarm(0);
    if (found >= 0) {
        *login = logins[found];
        *address = xasprintf("%s:%d", broker->hosts[found], broker->port);
    }
    /* An unusable file is the same for every host, and a refused login says more than silence. */
    for (unsigned i = 0; found < 0 && i < broker->host_count && status != EXIT_CONFIG; i++) {
        int own = complain_of(settings, broker->hosts[i], &logins[i]);
        status = status == EXIT_FORBIDDEN ? status : own;
    }
    free(logins);
    return status;
}
