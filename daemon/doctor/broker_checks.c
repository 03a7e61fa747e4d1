#include "doctor/checks.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "broker/session.h"
#include "node/routes.h"
#include "protocol/topics.h"

#define ANSWER_TIMEOUT (5 * SECOND)
#define ECHO_TIMEOUT (2 * SECOND)
/* MQTT does not say when retained messages come, so wait until they have stopped for this long. */
#define QUIET_TIME (300 * MILLISECOND)
#define MAX_FOLLOWED_TOPICS 16

struct broker_check {
    struct findings *findings;
    const struct layout *layout;
    struct broker_session session;
    char *node_topic, *status_topic, *test_topic;
    bool echoed, is_online;
    int64_t heard_at;
    json_t *problems;  /* by the panel's name */
    json_t *followed;  /* by topic: whether it was heard */
    bool follows_more; /* than the report has room for */
};

static void receive(void *context, const struct received *message)
{
    struct broker_check *check = context;
    check->heard_at = monotonic_now();
    check->echoed |= strcmp(message->topic, check->test_topic) == 0;
    if (strcmp(message->topic, check->status_topic) == 0)
        check->is_online = strcmp(message->payload, "online") == 0;
    const char *path = topic_below(message->topic, check->node_topic), *filter;
    for (unsigned i = 0; i < check->layout->panel_count; i++) {
        const char *panel = check->layout->panels[i].name;
        if (same_text(topic_below(path, panel), "problem"))
            json_object_set_new(check->problems, panel, utf8_json(message->payload));
    }
    json_t *was_heard;
    json_object_foreach(check->followed, filter, was_heard)
        if (topic_matches(filter, message->topic))
            json_object_set(check->followed, filter, json_true());
}

/* Serves the connection for a moment. Returns false if it has ended or the time is up. */
static bool serve(struct broker_check *check, int64_t deadline)
{
    broker_session_wait(&check->session, deadline, -1);
    return !*check->session.loss.text && monotonic_now() < deadline;
}

/* Waits for the SUBACK or PUBACK. Returns NULL, or what the broker did in place of agreeing. */
static const char *wait_for_consent(struct broker_session *session)
{
    session->refused_subscription = session->refused_message = false;
    broker_session_await_answers(session);
    if (session->refused_subscription || session->refused_message)
        return "refused";
    return *session->loss.text ? "hung up on" : session->is_silent ? "did not answer" : NULL;
}

static bool subscribe(struct broker_check *check, const char *filter, int qos)
{
    if (*check->session.loss.text || check->session.is_silent)
        return false;
    broker_session_subscribe(&check->session, filter, qos);
    const char *refusal = wait_for_consent(&check->session);
    if (refusal)
        found_fault(check->findings, "ACL",
                    "the broker %s a subscription to %s: let this login read it%s", refusal, filter,
                    qos ? ", or try qos = 0 in [mqtt]" : "");
    return !refusal;
}

static void subscribe_below(struct broker_check *check, const char *base, const char *levels)
{
    char *filter = topic_join(base, levels);
    subscribe(check, filter, 0);
    free(filter);
}

/* Some brokers grant every subscription and then deliver nothing, so send a message round. */
static void check_round_trip(struct broker_check *check)
{
    if (!subscribe(check, check->test_topic, check->layout->broker.qos))
        return;
    broker_session_publish(&check->session, check->test_topic, "", 1);
    const char *refusal = wait_for_consent(&check->session);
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

static void note_followed(struct broker_check *check, const struct value_layout *follow)
{
    if (!follow->topic || follow->would_loop || json_object_get(check->followed, follow->topic))
        return;
    if (json_object_size(check->followed) == MAX_FOLLOWED_TOPICS)
        check->follows_more = true;
    else
        json_object_set(check->followed, follow->topic, json_false());
}

/* The service does without its optional filters, so only the needed ones are tried. */
static void subscribe_as_the_service_does(struct broker_check *check)
{
    struct routes *routes = routes_new(check->layout);
    json_t *filters = routes_filters(routes), *is_needed;
    const char *filter;
    json_object_foreach(filters, filter, is_needed)
        if (json_is_true(is_needed) && !subscribe(check, filter, check->layout->broker.qos))
            json_object_del(check->followed, filter);
    routes_free(routes);
}

static void listen_to_topics(struct broker_check *check)
{
    const struct layout *layout = check->layout;
    for (unsigned i = 0; i < layout->panel_count; i++)
        for (unsigned j = 0; j < layout->panels[i].follower_count; j++)
            note_followed(check, layout->panels[i].followers[j]);
    subscribe(check, check->status_topic, 0);
    subscribe_below(check, check->node_topic, "+/problem");
    if (layout->discovery)
        subscribe_below(check, layout->discovery_prefix, "status");
    subscribe_as_the_service_does(check);
    check->heard_at = monotonic_now();
    for (int64_t end = check->heard_at + ECHO_TIMEOUT;
         serve(check, earlier(end, check->heard_at + QUIET_TIME));)
        continue;
}

static void report_what_was_heard(const struct broker_check *check)
{
    const char *topic;
    json_t *was_heard;
    json_object_foreach(check->followed, topic, was_heard) {
        if (json_is_true(was_heard))
            found_ok(check->findings, "topic", "%s has a message", topic);
        else
            found_note(check->findings, "topic",
                       "nothing is retained on %s: if it never shows, check its spelling, "
                       "and that this login may read it",
                       topic);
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
    for (unsigned i = 0; i < check->layout->panel_count; i++) {
        const char *panel = check->layout->panels[i].name;
        const char *problem = json_string_value(json_object_get(check->problems, panel));
        if (problem && *problem)
            found_fault(check->findings, "service", "panel %s: %s", panel, problem);
    }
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
        .session = {.receive = receive, .context = &check, .timeout = ANSWER_TIMEOUT},
        .node_topic = topic_of_node(layout->broker.prefix, layout->node),
        .problems = allocated(json_object()),
        .followed = allocated(json_object()),
    };
    check.status_topic = topic_join(check.node_topic, "status");
    /* No panel can be called `status`, so nothing takes this for a command or a state. */
    check.test_topic = topic_join(check.status_topic, "doctor");
    broker_session_begin(&check.session, client);
    unsigned failures = findings->failures;
    check_round_trip(&check);
    listen_to_topics(&check);
    if (*check.session.loss.text && findings->failures == failures)
        found_fault(findings, "connection", "the broker hung up: see its log");
    if (findings->failures == failures || check.is_online)
        report_what_was_heard(&check);
    broker_session_end(&check.session);
    json_decref(check.followed);
    json_decref(check.problems);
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
        else
            mosquitto_destroy(login.client);
    }
    mosquitto_lib_cleanup();
    return is_online;
}
