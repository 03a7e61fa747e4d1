/*
 * The router between fakes: the linker's --wrap replaces the panels and the refusals,
 * and each fake writes what it was asked to a journal.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"
#include "broker/libmosquitto.h"
#include "config/config.h"
#include "node/router.h"

#define TEST(name) static void name(__attribute__((unused)) void **state)
#define PANELS                                                                                     \
    "[daemon]\nnode = n\n[chip c]\nmodel = zlg72128\ndevice = /dev/i2c-1\n"                        \
    "[panel a]\ndigits = c:0-3\ngroups = g\nled.x = c:8.a\n[panel b]\ndigits = c:4-7\ngroups = "   \
    "g, h\n"

struct panel_runtime {
    const char *name;
};

static struct panel_runtime panel_a = {.name = "a"}, panel_b = {.name = "b"};
static struct panel_runtime *runtimes[] = {&panel_a, &panel_b};
static const struct panel_set panels = {runtimes, 2};
static struct services services;
static struct router *router;
static char journal[2048];
static char remembered[256];

static void note(const char *format, ...) __attribute__((format(printf, 1, 2)));
static void note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(journal + strlen(journal), sizeof journal - strlen(journal), format, arguments);
    va_end(arguments);
}

/* Declares a fake with the type of the function that it replaces, and starts its definition. */
#define FAKE(type, name)                                                                           \
    __typeof__(name) __wrap_##name;                                                                \
    type __wrap_##name

FAKE(int, panel_runtime_command)
(struct panel_runtime *runtime, const char *path, const struct message *message,
 struct cause *cause)
{
    if (strcmp(message->payload, "bad") == 0)
        return refuse(cause, "bad");
    note("%s:%s ", runtime->name, path);
    return 0;
}

FAKE(bool, panel_runtime_follow)
(struct panel_runtime *runtime, const struct value_layout *follow, const struct message *message,
 struct reading reading)
{
    reading.source = message->topic;
    store_take(services.values, follow, &reading);
    const char *text = json_string_value(reading.picked);
    note("%s:%s=%s ", runtime->name, follow->label, text ? text : "(absent)");
    return true;
}

FAKE(void, panel_runtime_remember)
(struct panel_runtime *runtime, const char *target, const struct message *message)
{
    snprintf(remembered + strlen(remembered), sizeof remembered - strlen(remembered), "%s:%s %s ",
             runtime->name, target, message->payload);
}

FAKE(void, refusals_report)
(struct refusals *refusals, const char *panel, const char *topic, const struct message *command,
 const struct cause *cause)
{
    (void)refusals;
    (void)command;
    (void)topic;
    note("%s!%.14s ", panel, cause->text);
}

FAKE(bool, refusals_publish)
(struct refusals *refusals, const char *panel, const char *topic, const struct cause *cause)
{
    __wrap_refusals_report(refusals, panel, topic, NULL, cause);
    return true;
}

/* Starts or reloads, in the order of node.c. Returns false if the sections are refused. */
static bool try_load(const char *sections)
{
    char *text = xasprintf(PANELS "%s", sections);
    struct cause cause;
    struct layout *layout = config_parse("test", text, strlen(text), &cause);
    free(text);
    if (!layout)
        return false;
    store_free(services.values);
    layout_free(services.layout);
    services.layout = layout;
    services.values = store_new(layout, instant_now());
    router_rebind(router);
    return true;
}

#define load(sections) assert_true(try_load(sections))

static int set_up(void **state)
{
    (void)state;
    static char topic[] = "segpanel/n";
    services = (struct services){.topic = topic, .refusals = refusals_new()};
    router = router_new(&services, &panels);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    router_free(router);
    refusals_free(services.refusals);
    store_free(services.values);
    layout_free(services.layout);
    return 0;
}

static enum routed take(const char *topic, const char *payload)
{
    return router_take(router, &(struct message){topic, payload, strlen(payload), SENT_LIVE});
}

/* libmosquitto is the witness for what a filter matches. */
static bool broker_matches(const char *filter, const char *topic)
{
    bool matches = false;
    assert_int_equal(mosquitto_topic_matches_sub(filter, topic, &matches), MOSQ_ERR_SUCCESS);
    return matches;
}

static unsigned count_subscriptions(const char *topic)
{
    const char *filter;
    json_t *unused;
    unsigned count = 0;
    json_object_foreach(router_filters(router), filter, unused)
        count += broker_matches(filter, topic);
    return count;
}

/* Returns the journal. */
static const char *publish(const char *topic, const char *payload)
{
    *journal = *remembered = '\0';
    if (count_subscriptions(topic))
        take(topic, payload);
    return journal;
}

#define assert_routes(topic, payload, expected)                                                    \
    assert_string_equal(publish(topic, payload), expected)

TEST(a_command_goes_to_its_panel_or_group)
{
    load("");
    assert_routes("segpanel/n/b/display/set", "1", "b:display ");
    assert_routes("segpanel/n/a/set", "1", "a: ");
    assert_routes("segpanel/n/a/led/x/set", "1", "a:led/x ");
    assert_routes("segpanel/group/g/power/set", "1", "a:power b:power ");
    assert_routes("segpanel/group/h/power/set", "bad", "b!bad ");
    assert_routes("segpanel/n/z/display/set", "1", "z!this node has  ");
    assert_int_equal(take("segpanel/n/stats/set", ""), ROUTED_STATS_REQUEST);
    assert_int_equal(take("segpanel/n/info", ""), ROUTED_NO_COMMAND);
    assert_int_equal(router_counters(router)->messages, 7);
}

TEST(a_message_goes_to_each_follower_of_its_topic)
{
    load("[page a/1]\ntopic = m\n[page a/2]\ntopic = z\n[page b/3]\ntopic = m\n"
         "[page b/4]\ntopic = m/x\n[page b/5]\ntopic = a\n[led a/x]\ntopic = m\n");
    assert_routes("m", "1", "a:page 1=1 b:page 3=1 a:led x=1 ");
    assert_routes("a", "1", "b:page 5=1 ");
    assert_routes("z", "1", "a:page 2=1 ");
    assert_int_equal(router_counters(router)->messages, 3);
}

TEST(a_lacking_field_is_a_fault_only_before_the_first_value)
{
    load("[page a/p]\ntopic = t\nmatch = id=1\njson = v\nscale = 2\n");
    assert_routes("t", "{\"id\":2}", "");
    assert_routes("t", "{\"id\":1}", "a!page p: the me ");
    assert_routes("t", "{\"id\":1,\"v\":3}", "a:page p=3 ");
    assert_routes("t", "{\"id\":1}", "");
    assert_routes("t", "{\"id\":1", "a!page p: invali ");
}

TEST(under_a_wildcard_a_topic_takes_away_only_its_own_value)
{
    load("[value a/v]\ntopic = t/+\njson = v\nabsent = skip\n");
    assert_routes("t/1", "{\"v\":3}", "a:value v=3 ");
    assert_routes("t/2", "{}", "");
    assert_routes("t/2", "", "");
    assert_routes("t/1", "{}", "a:value v=(absent) ");
}

TEST(each_panel_remembers_a_message_once)
{
    load("[page a/p]\ntopic = t/+\n[page a/q]\ntopic = t/u\n[page b/r]\ntopic = +/u\n");
    publish("t/u", "1");
    assert_string_equal(remembered, "a:follow/ 1 b:follow/+ 1 ");
}

TEST(only_match_sees_an_entered_code)
{
    static const char entry[] = "{\"code\":\"42\",\"key\":\"ok\",\"seq\":1}";
    load("[page a/p]\ntopic = site/o/d/entry\n[page b/q]\ntopic = site/o/d/entry\njson = code\n"
         "[page a/r]\ntopic = segpanel/o/d/entry\nmatch = code=42\njson = key\n"
         "[page a/s]\ntopic = segpanel/o/d/entry\nmatch = code=43\njson = key\n");
    assert_routes("site/o/d/entry", entry, "a:page p={\"key\":\"ok\",\"seq\":1} b!page q: an ent ");
    assert_routes("segpanel/o/d/entry", entry, "a:page r=ok ");
    assert_string_equal(remembered, "a:follow/ {\"key\":\"ok\",\"seq\":1} ");
}

TEST(a_wildcard_skips_own_topics_commands_and_codes)
{
    load("[page a/p]\ntopic = '#'\n");
    assert_routes("segpanel/n/a/frame", "1", "");
    assert_routes("segpanel/n/status", "1", "");
    assert_routes("segpanel/other/door/entry", "1", "");
    assert_routes("site/other/door/entry", "{\"code\":\"1\",\"seq\":1}", "");
    assert_routes("segpanel/group/elsewhere/display/set", "1", "");
    assert_int_equal(router_counters(router)->messages, 0);
    assert_routes("garage/entry", "1", "a:page p=1 ");
    assert_routes("segpanel/n2/a/frame", "1", "a:page p=1 ");
}

TEST(another_nodes_error_is_not_answered_with_one)
{
    load("[page a/p]\ntopic = segpanel/other/+/+\njson = v\n");
    assert_routes("segpanel/other/a/error", "{}", "");
    assert_routes("segpanel/other/a/state", "{}", "a!page p: the me ");
}

TEST(a_page_that_would_close_a_circle_gets_nothing)
{
    load("[page a/p]\ntopic = segpanel/n/b/showing\n[page b/q]\ntopic = segpanel/n/a/showing\n");
    assert_routes("segpanel/n/b/showing", "1", "a:page p=1 ");
    assert_routes("segpanel/n/a/showing", "1", "");
}

TEST(a_mistyped_topic_is_answered_and_no_subscription_hears_the_panels_themselves)
{
    static const char *const own[] = {"frame",    "state",   "error",   "pong",  "entry",
                                      "key/set1", "showing", "problem", "pages", "layer"};
    load("");
    assert_routes("segpanel/n/b/display", "1", "b!a command's to ");
    assert_routes("segpanel/n/b/display", "", "");
    assert_routes("segpanel/n/b/power/set/", "on", "b!the topic ends ");
    assert_routes("segpanel/n/b/led/set", "bad", "b!bad ");
    for (size_t i = 0; i < ARRAY_LENGTH(own); i++) {
        char *topic = xasprintf("segpanel/n/a/%s", own[i]);
        assert_int_equal(count_subscriptions(topic), 0);
        free(topic);
    }
}

static unsigned random_below(unsigned limit)
{
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (state >> 16) % limit;
}

/* Each level is one that a command could have there, or "z", or in a filter a wildcard. */
static void write_random_topic(char text[64], bool is_filter)
{
    static const char *const levels[][4] = {{"segpanel", "segpanel", "segpanel", "z"},
                                            {"n", "group", "n", "z"},
                                            {"a", "g", "a", "z"},
                                            {"set", "test", "test", "z"},
                                            {"set", "set", "set", "z"}};
    unsigned count = 3 + random_below(3);
    for (unsigned i = 0; i < count; i++) {
        const char *level = levels[i][random_below(4)];
        if (is_filter && random_below(2))
            level = i + 1 == count && random_below(2) ? "#" : "+";
        text += sprintf(text, "%s%s", i ? "/" : "", level);
    }
}

static unsigned count_in(const char *text, const char *part)
{
    unsigned count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

TEST(whatever_the_filters_a_command_runs_once_and_a_page_gets_a_message_once)
{
    unsigned loaded = 0, followed = 0;
    for (unsigned round = 0; round < 1500; round++) {
        char filters[3][64], topic[64];
        for (size_t i = 0; i < ARRAY_LENGTH(filters); i++)
            write_random_topic(filters[i], true);
        char *sections = xasprintf("[page a/0]\ntopic = %s\n[page a/1]\ntopic = %s\n"
                                   "[page a/2]\ntopic = %s\n",
                                   filters[0], filters[1], filters[2]);
        bool is_loaded = try_load(sections);
        free(sections);
        if (!is_loaded)
            continue;
        loaded++;
        assert_int_equal(count_subscriptions("segpanel/n/a/test/set"), 1);
        assert_int_equal(count_subscriptions("segpanel/n/a/set"), 1);
        assert_int_equal(count_subscriptions("segpanel/group/g/test/set"), 1);
        assert_routes("segpanel/group/g/test/set", "", "a:test b:test ");
        for (unsigned message = 0; message < 20; message++) {
            write_random_topic(topic, false);
            if (broker_matches("segpanel/n/#", topic) || broker_matches("segpanel/group/#", topic))
                continue;
            publish(topic, "1");
            for (unsigned i = 0; i < ARRAY_LENGTH(filters); i++) {
                const char label[] = {(char)('0' + i), '=', '\0'};
                assert_int_equal(count_in(journal, label), broker_matches(filters[i], topic));
                followed += count_in(journal, label);
            }
        }
    }
    assert_true(loaded > 500 && followed > 500);
}

#define router_test(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        router_test(a_command_goes_to_its_panel_or_group),
        router_test(a_message_goes_to_each_follower_of_its_topic),
        router_test(a_lacking_field_is_a_fault_only_before_the_first_value),
        router_test(under_a_wildcard_a_topic_takes_away_only_its_own_value),
        router_test(each_panel_remembers_a_message_once),
        router_test(only_match_sees_an_entered_code),
        router_test(a_wildcard_skips_own_topics_commands_and_codes),
        router_test(another_nodes_error_is_not_answered_with_one),
        router_test(a_page_that_would_close_a_circle_gets_nothing),
        router_test(a_mistyped_topic_is_answered_and_no_subscription_hears_the_panels_themselves),
        router_test(whatever_the_filters_a_command_runs_once_and_a_page_gets_a_message_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
