#include "service.h"

#include <inttypes.h>
#include <malloc.h>
#include <mosquitto.h>
#include <signal.h>
#include <sys/resource.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>
#include <time.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "config/config.h"
#include "loop/must.h"
#include "loop/thread.h"
#include "loop/timer.h"
#include "node/node.h"
#include "node/simulation.h"

#define CHECKS_PER_WATCHDOG 4
/* A bus that is timing out frees itself within a second or two. */
#define RELOAD_PATIENCE (6 * SECOND)
#define RELOAD_RETRY (50 * MILLISECOND)

struct service {
    const struct options *options;
    struct node *node;
    struct timer *watchdog, *reload;
    int64_t check_interval;
    bool logged_blocked;
    struct layout *next_layout; /* read, and waiting for a blocked bus until `reload_by` */
    int64_t reload_by;
};

static void on_watchdog(void *context)
{
    struct service *service = context;
    const char *blocked_bus = node_blocked_bus(service->node, service->check_interval);
    if (!blocked_bus)
        sd_notify(0, "WATCHDOG=1");
    else if (!service->logged_blocked)
        log_error("bus %s is blocked, so the watchdog is not being fed", blocked_bus);
    service->logged_blocked = blocked_bus;
    timer_set(service->watchdog, monotonic_now() + service->check_interval);
}

static void start_watchdog(struct service *service)
{
    uint64_t timeout;
    if (sd_watchdog_enabled(false, &timeout) <= 0)
        return;
    service->check_interval = (int64_t)timeout / CHECKS_PER_WATCHDOG;
    timer_set(service->watchdog, 0);
}

static void try_reload(void *context)
{
    struct service *service = context;
    struct cause cause;
    if (!service->next_layout) {
        tzset();
        service->next_layout = options_load_config(service->options, &cause);
        service->reload_by = monotonic_now() + RELOAD_PATIENCE;
    }
    struct layout *layout = service->next_layout;
    service->next_layout = NULL;
    if (layout && node_reload(service->node, layout, &cause) == 0) {
        config_log_warnings(layout);
        log_info("reloaded %s", service->options->config_path);
        sd_notify(0, "READY=1\nSTATUS=Reloaded");
        return;
    }
    if (layout && monotonic_now() < service->reload_by) {
        service->next_layout = layout;
        timer_set(service->reload, monotonic_now() + RELOAD_RETRY);
        return;
    }
    layout_free(layout);
    log_error("%s; keeping the running configuration", cause.text);
    sd_notify(0, "READY=1\nSTATUS=The reload failed; keeping the running configuration");
}

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
    struct service *service = context;
    if (info->ssi_signo != SIGHUP)
        return sd_event_exit(sd_event_source_get_event(source), EX_OK);
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, monotonic_now());
    layout_free(service->next_layout);
    service->next_layout = NULL;
    timer_set(service->reload, 0);
    return 0;
}

/* Before any thread starts, so that all of them inherit the mask. */
static void catch_signals(sd_event *event, struct service *service)
{
    static const int signals[] = {SIGTERM, SIGINT, SIGHUP};
    sigset_t blocked;
    sigemptyset(&blocked);
    for (size_t i = 0; i < ARRAY_LENGTH(signals); i++) {
        sigaddset(&blocked, signals[i]);
        sigprocmask(SIG_BLOCK, &blocked, NULL);
        must(sd_event_add_signal(event, NULL, signals[i], on_signal, service), "catch signals");
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is just another full disk */
}

static void fit_process_to_many_buses(void)
{
    /* The threads hardly allocate, and an arena for each would cost more than its chip. */
    mallopt(M_ARENA_MAX, 1);
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static int run_until_stopped(sd_event *event, struct service *service, const struct layout *layout)
{
    node_start(service->node);
    start_watchdog(service);
    log_info("segpaneld " SEGPANEL_VERSION " started as %s/%s%s", layout->broker.prefix,
             layout->node, service->options->simulate ? ", on simulated chips" : "");
    sd_notify(0, "READY=1");
    int status = must(sd_event_loop(event), "run the event loop");
    log_info("stopping");
    sd_notify(0, "STOPPING=1");
    return status;
}

int service_run(const struct options *options, struct layout *layout, struct segpanel_board *board)
{
    struct service service = {.options = options};
    sd_event *event;
    must(sd_event_new(&event), "create the event loop");
    catch_signals(event, &service);
    fit_process_to_many_buses();
    mosquitto_lib_init();
    service.watchdog = timer_new(event, on_watchdog, &service);
    service.reload = timer_new(event, try_reload, &service);
    config_log_warnings(layout);
    service.node = node_new(event, layout, board, options->simulate);

    struct cause cause;
    int status = EX_USAGE;
    if (simulation_run_commands(board, options->sim_commands, &cause) < 0 ||
        (options->sim_socket && simulation_listen(event, board, options->sim_socket, &cause) < 0))
        log_error("%s", cause.text);
    else
        status = run_until_stopped(event, &service, layout);
    if (!node_stop(service.node) || thread_was_abandoned())
        _exit(status);
    layout_free(service.next_layout);
    timer_free(service.reload);
    timer_free(service.watchdog);
    sd_event_unref(event);
    return status;
}
