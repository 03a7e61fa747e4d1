#include "doctor/broker_checks.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "broker/login.h"
#include "protocol/topics.h"

#define ANSWER_TIMEOUT (5 * SECOND)
#define ECHO_TIMEOUT (2 * SECOND)
/* MQTT does not say when retained messages come, so wait until they have stopped for this long. */
#define QUIET_TIME (300 * MILLISECOND)
#define MAX_FOLLOWED_TOPICS 16
#define NO_REPLY (-1)

struct broker_check {
    struct findings *findings;
    const struct layout *layout;
    struct mosquitto *client;
    char *node_topic, *status_topic, *test_topic;
    int reply; /* the reason code of the last SUBACK or PUBACK, or NO_REPLY */
    bool is_lost, echoed, is_online;
    int64_t heard_at;
    char **problems; /* one for each panel, or NULL */
    const char *followed[MAX_FOLLOWED_TOPICS];
    bool followed_was_heard[MAX_FOLLOWED_TOPICS];
    unsigned followed_count;
    bool follows_more; /* than the report has room for */
};

static void on_subscribed(struct mosquitto *client, void *context, int id, int count,
                          const int *granted)
{
    (void)client, (void)id;
    ((struct broker_check *)context)->reply = count ? granted[0] : MQTT_RC_UNSPECIFIED;
}

static void on_published(struct mosquitto *client, void *context, int id, int reason,
                         const mosquitto_property *properties)
{
    (void)client, (void)id, (void)properties;
    ((struct broker_check *)context)->reply = reason;
}

static void take_problem(struct broker_check *check, const char *topic, const char *text)
{
    const char *path = topic_below(topic, check->node_topic);
    for (unsigned i = 0; i < check->layout->panel_count; i++) {
        const char *level = topic_below(path, check->layout->panels[i].name);
        if (level && strcmp(level, "problem") == 0) {
            free(check->problems[i]);
            check->problems[i] = text[0] ? xstrdup(text) : NULL;
        }
    }
}

static void on_message(struct mosquitto *client, void *context,
                       const struct mosquitto_message *message)
{
    (void)client;
    struct broker_check *check = context;
    const char *text = message->payload ? message->payload : "";
    check->heard_at = monotonic_now();
    check->echoed |= strcmp(message->topic, check->test_topic) == 0;
    if (strcmp(message->topic, check->status_topic) == 0)
        check->is_online = strcmp(text, "online") == 0;
    take_problem(check, message->topic, text);
    for (unsigned i = 0; i < check->followed_count; i++) {
        bool matches = false;
        mosquitto_topic_matches_sub(check->followed[i], message->topic, &matches);
        check->followed_was_heard[i] |= matches;
    }
}

/* Serves the connection for a moment. Returns false if it has ended or the time is up. */
static bool serve(struct broker_check *check, int64_t deadline)
{
    check->is_lost = check->is_lost || mosquitto_loop(check->client, 20, 1) != MOSQ_ERR_SUCCESS;
    return !check->is_lost && monotonic_now() < deadline;
}

/* Waits for the SUBACK or PUBACK. Returns NULL, or what the broker did in place of agreeing. */
static const char *wait_for_consent(struct broker_check *check)
{
    check->reply = NO_REPLY;
    for (int64_t end = monotonic_now() + ANSWER_TIMEOUT;
         check->reply == NO_REPLY && serve(check, end);)
        continue;
    if (check->reply == NO_REPLY)
        return check->is_lost ? "hung up on" : "did not answer";
    return check->reply >= MQTT_RC_UNSPECIFIED ? "refused" : NULL;
}

static bool subscribe(struct broker_check *check, const char *filter, int qos)
{
    if (check->is_lost)
        return false;
    mosquitto_subscribe(check->client, NULL, filter, qos);
    const char *refusal = wait_for_consent(check);
    if (refusal)
        found_fault(check->findings, "ACL",
                    "the broker %s a subscription to %s: let this login read it%s", refusal, filter,
                    qos ? ", or try qos = 0 in [mqtt]" : "");
    return !refusal;
}

static void subscribe_below(struct broker_check *check, const char *base, const char *levels,
                            int qos)
{
    char *filter = topic_join(base, levels);
    subscribe(check, filter, qos);
    free(filter);
}

/* Some brokers grant every subscription and then deliver nothing, so send a message round. */
static void check_round_trip(struct broker_check *check)
{
    if (!subscribe(check, check->test_topic, check->layout->broker.qos))
        return;
    mosquitto_publish(check->client, NULL, check->test_topic, 0, NULL, 1, false);
    const char *refusal = wait_for_consent(check);
    for (int64_t end = monotonic_now() + ECHO_TIMEOUT;
         !refusal && !check->echoed && serve(check, end);)
        continue;
    if (check->echoed)
        found_ok(check->findings, "ACL", "a message under %s came back", check->node_topic);
    else
        found_fault(check->findings, "ACL",
                    "the broker %s a message on %s: let this login read and write %s/#, or check "
                    "`node` and `prefix`",
                    refusal ? refusal : "did not deliver", check->test_topic, check->node_topic);
}

static void follow(struct broker_check *check, const char *topic)
{
    for (unsigned i = 0; i < check->followed_count; i++)
        if (strcmp(check->followed[i], topic) == 0)
            return;
    if (check->followed_count == MAX_FOLLOWED_TOPICS) {
        check->follows_more = true;
        return;
    }
    check->followed[check->followed_count++] = topic;
    if (!subscribe(check, topic, 0))
        check->followed_count--;
}

static void subscribe_as_the_service_does(struct broker_check *check)
{
    const struct layout *layout = check->layout;
    subscribe(check, check->status_topic, 0);
    subscribe_below(check, check->node_topic, "+/problem", 0);
    subscribe_below(check, check->node_topic, "+/+/set", layout->broker.qos);
    if (layout->discovery)
        subscribe_below(check, layout->discovery_prefix, "status", 0);
    for (unsigned i = 0; i < layout->panel_count; i++) {
        const struct panel_layout *panel = &layout->panels[i];
        for (unsigned group = 0; group < panel->group_count; group++) {
            char *topic = topic_of_group(layout->broker.prefix, panel->groups[group]);
            subscribe_below(check, topic, "+/set", 0);
            free(topic);
        }
        for (unsigned page = 0; page < panel->page_count; page++)
            if (panel->pages[page].follow)
                follow(check, panel->pages[page].follow->topic);
        for (unsigned led = 0; led < panel->led_count; led++)
            if (panel->leds[led].follow)
                follow(check, panel->leds[led].follow->topic);
    }
    check->heard_at = monotonic_now();
    for (int64_t end = check->heard_at + ECHO_TIMEOUT;
         serve(check, earlier(end, check->heard_at + QUIET_TIME));)
        continue;
}

static void report_what_was_heard(const struct broker_check *check)
{
    for (unsigned i = 0; i < check->followed_count; i++) {
        if (check->followed_was_heard[i])
            found_ok(check->findings, "topic", "%s has a message", check->followed[i]);
        else
            found_note(check->findings, "topic",
                       "nothing is retained on %s: if it never shows, check its spelling, "
                       "and that this login may read it",
                       check->followed[i]);
    }
    if (check->follows_more)
        found_note(check->findings, "topic", "only the first %d followed topics were checked",
                   MAX_FOLLOWED_TOPICS);
    if (!check->is_online) {
        found_note(check->findings, "service",
                   "%s is not online: run systemctl enable --now segpanel, or if it already "
                   "runs, systemctl restart segpanel",
                   check->node_topic);
        return;
    }
    found_ok(check->findings, "service", "%s is online", check->node_topic);
    unsigned failures = check->findings->failures;
    for (unsigned i = 0; i < check->layout->panel_count; i++)
        if (check->problems[i])
            found_fault(check->findings, "service", "panel %s: %s", check->layout->panels[i].name,
                        check->problems[i]);
    if (check->findings->failures > failures)
        found_note(check->findings, "service",
                   "if you have mended the file since it started, run systemctl reload segpanel");
}

static bool check_topics(struct findings *findings, const struct layout *layout,
                         struct mosquitto *client)
{
    struct broker_check check = {
        .findings = findings,
        .layout = layout,
        .client = client,
        .node_topic = topic_of_node(layout->broker.prefix, layout->node),
        .problems = xcalloc(layout->panel_count, sizeof *check.problems),
    };
    check.status_topic = topic_join(check.node_topic, "status");
    /* No panel can be called `status`, so nothing takes this for a command or a state. */
    check.test_topic = topic_join(check.status_topic, "doctor");
    mosquitto_user_data_set(client, &check);
    mosquitto_subscribe_callback_set(client, on_subscribed);
    mosquitto_publish_v5_callback_set(client, on_published);
    mosquitto_message_callback_set(client, on_message);
    unsigned failures = findings->failures;
    check_round_trip(&check);
    subscribe_as_the_service_does(&check);
    if (check.is_lost && findings->failures == failures)
        found_fault(findings, "connection", "the broker hung up: see its log");
    if (findings->failures == failures || check.is_online)
        report_what_was_heard(&check);
    mosquitto_disconnect(client);
    mosquitto_loop_write(client, 1);

    for (unsigned i = 0; i < layout->panel_count; i++)
        free(check.problems[i]);
    free(check.problems);
    free(check.test_topic);
    free(check.status_topic);
    free(check.node_topic);
    return check.is_online;
}

static void report_login(struct findings *findings, const struct broker_settings *broker,
                         const char *host, const struct login_result *login)
{
    static const char *const checks[] = {
        [LOGIN_FILES] = "files", [LOGIN_LOOKUP] = "lookup", [LOGIN_TCP] = "connection",
        [LOGIN_TLS] = "TLS",     [LOGIN_MQTT] = "MQTT",     [LOGIN_PASSWORD] = "login",
    };
    const struct login_failure *failure = &login->failure;
    unsigned reached = login->client ? ARRAY_LENGTH(checks) : failure->stage;
    if (reached > LOGIN_LOOKUP)
        found_ok(findings, checks[LOGIN_LOOKUP], "%s has an address", host);
    if (reached > LOGIN_TCP)
        found_ok(findings, checks[LOGIN_TCP], "port %d accepts", broker->port);
    if (reached > LOGIN_TLS && broker->tls)
        found_ok(findings, checks[LOGIN_TLS], "its certificate is trusted");
    if (!login->client)
        found_fault(findings, checks[failure->stage], "%s: %s", failure->cause.text,
                    failure->remedy);
    else
        found_ok(findings, checks[LOGIN_PASSWORD], "accepted %s a password, with MQTT %s",
                 login->sent_password ? "with" : "without", login->is_mqtt5 ? "5" : "3.1.1");
    if (reached == LOGIN_PASSWORD && broker->username && !login->sent_password)
        found_note(findings, checks[LOGIN_PASSWORD],
                   "if the password is already in " SERVICE_CREDENTIAL_PATH
                   ", run this with sudo and without -c");
}

/* The service's will needs both, so its login is refused where the doctor's is not. */
static bool offers_enough(struct findings *findings, const struct login_result *login)
{
    if (login->lacks_retain)
        found_fault(findings, "MQTT",
                    "the broker keeps no retained messages: turn them on (in mosquitto, "
                    "retain_available true)");
    if (login->lacks_qos1)
        found_fault(findings, "MQTT",
                    "the broker offers only QoS 0: allow QoS 1 (in mosquitto, max_qos 1)");
    return !login->lacks_retain && !login->lacks_qos1;
}

bool check_brokers(struct findings *findings, const struct layout *layout)
{
    const struct broker_settings *broker = &layout->broker;
    bool is_online = false;
    mosquitto_lib_init();
    for (unsigned i = 0; i < broker->host_count; i++) {
        const char *host = broker->hosts[i];
        findings_heading(findings, "Broker %s, port %d", host, broker->port);
        struct login_result login = broker_login(
            &(struct login_request){.broker = broker, .host = host, .timeout = ANSWER_TIMEOUT});
        report_login(findings, broker, host, &login);
        if (login.client && offers_enough(findings, &login))
            is_online |= check_topics(findings, layout, login.client);
        mosquitto_destroy(login.client);
    }
    mosquitto_lib_cleanup();
    return is_online;
}
