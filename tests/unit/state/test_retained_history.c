#include <stdlib.h>
#include <string.h>

#include "../panel/fixture.h"
#include "base/memory.h"
#include "state/retained_history.h"

#define FOLLOWERS FOUR_DIGITS LEDS "[page p/out]\ntopic = rtl/+\n"

static struct retained_history *history;

static void start(void)
{
    retained_history_free(history);
    history = retained_history_new();
    fixture_start(FOLLOWERS);
}

static struct message message_of(const char *topic, const char *payload, enum retention retention)
{
    return (struct message){topic, payload, strlen(payload), retention};
}

/* Returns whether the state must be saved at once. */
static bool apply_on(const char *topic, const char *target, const char *payload, enum retention how)
{
    struct message message = message_of(topic, payload, how);
    assert_int_not_equal(retained_history_judge(history, &message), MESSAGE_REPLAYED);
    return retained_history_note(history, target, &message);
}

static enum novelty judge(const char *topic, const char *payload)
{
    struct message message = message_of(topic, payload, SENT_FROM_STORE);
    return retained_history_judge(history, &message);
}

/* For a command, the tests let the path stand for the topic too. */
#define apply(path, payload, how) apply_on(path, path, payload, how)
#define skips(path, payload) (judge(path, payload) == MESSAGE_REPLAYED)

static void restart(const char *panel_lines)
{
    struct cause cause;
    json_t *file = retained_history_save(history);
    retained_history_free(history);
    fixture_start(panel_lines);
    history = retained_history_restore(file, fixture.layout->panels, &cause);
    json_decref(file);
    assert_non_null(history);
}

static size_t await_replays(void)
{
    json_t *topics = json_object();
    retained_history_await_replays(history, topics);
    size_t count = json_object_size(topics);
    json_decref(topics);
    return count;
}

PANEL_TEST(only_the_latest_retained_payload_is_a_replay)
{
    start();
    assert_false(skips("display", "1"));
    apply("display", "1", SENT_FROM_STORE);
    apply("display", "2", SENT_LIVE);
    assert_true(skips("display", "1"));
    assert_false(skips("display", "2"));
    apply("display", "1", SENT_LIVE_RETAINED);
    apply("display", "3", SENT_LIVE_RETAINED);
    restart(FOLLOWERS);
    assert_false(skips("display", "1"));
    assert_true(skips("display", "3"));
    assert_false(skips("group", "3"));
    apply("display", "", SENT_LIVE_RETAINED);
    assert_false(skips("display", "3"));
}

PANEL_TEST(under_3_1_1_only_the_last_message_is_a_replay)
{
    start();
    apply("display", "OPEn", SENT_LIVE_UNKNOWN);
    apply("display", "SHUt", SENT_LIVE_UNKNOWN);
    assert_false(skips("display", "OPEn"));
    assert_true(skips("display", "SHUt"));
}

PANEL_TEST(a_repeat_that_the_file_would_take_for_old_hurries_the_save)
{
    static const char *const overriding[] = {"display", "segments", "page/main", ""};
    for (size_t i = 0; i < COUNT(overriding); i++) {
        start();
        apply("display", "3", SENT_LIVE_RETAINED);
        apply(overriding[i], "2", SENT_LIVE);
        assert_false(apply("display", "4", SENT_LIVE_RETAINED));
        assert_true(apply("display", "3", SENT_LIVE_RETAINED));
        assert_false(apply("display", "3", SENT_LIVE_RETAINED));
    }
}

PANEL_TEST(other_targets_do_not_hurry_it_but_a_restart_does)
{
    start();
    apply("page/a", "1", SENT_LIVE_RETAINED);
    apply("page/b", "2", SENT_LIVE);
    apply("", "{}", SENT_LIVE);
    assert_false(apply("page/a", "1", SENT_LIVE_RETAINED));
    restart(FOLLOWERS);
    assert_true(apply("page/a", "1", SENT_LIVE_RETAINED));
}

PANEL_TEST(what_the_layout_loses_is_forgotten)
{
    static const char *const lost[] = {"led/alarm", "led/ready", "brightness", "page/taken"};
    start();
    for (size_t i = 0; i < COUNT(lost); i++)
        apply(lost[i], "1", SENT_FROM_STORE);
    apply("page/kept", "1", SENT_FROM_STORE);
    apply_on("rtl/a", FOLLOWED_BY_WILDCARD, "1", SENT_FROM_STORE);
    apply_on("rtl/b", FOLLOWED_BY_WILDCARD, "1", SENT_FROM_STORE);
    restart("digits = plain:0-3\nled.ready = plain:9.a\n[led p/ready]\ntopic = r\n"
            "[page p/taken]\ntext = A\n[page p/out]\ntopic = rtl/b\n");
    for (size_t i = 0; i < COUNT(lost); i++)
        assert_false(skips(lost[i], "1"));
    assert_false(skips("rtl/a", "1"));
    assert_true(skips("rtl/b", "1"));
    assert_true(skips("page/kept", "1"));
}

PANEL_TEST(a_wildcard_with_many_topics_evicts_only_its_own)
{
    start();
    apply("display", "1", SENT_FROM_STORE);
    apply("page/a", "1", SENT_FROM_STORE);
    apply_on("exact", FOLLOWED_BY_NAME, "1", SENT_FROM_STORE);
    for (int i = 0; i < 600; i++) {
        char *topic = xasprintf("rtl/%d", i);
        apply_on(topic, FOLLOWED_BY_WILDCARD, "1", SENT_FROM_STORE);
        free(topic);
    }
    assert_true(skips("display", "1"));
    assert_true(skips("page/a", "1"));
    assert_true(skips("exact", "1"));
    assert_int_equal(judge("rtl/0", "1"), MESSAGE_UNSURE);
    assert_true(skips("rtl/599", "1"));
}

PANEL_TEST(only_what_the_broker_surely_retained_is_awaited)
{
    start();
    apply("page/gone", "1", SENT_LIVE_RETAINED);
    apply("page/there", "1", SENT_FROM_STORE);
    apply("page/unsure", "1", SENT_LIVE_UNKNOWN);
    apply("page/cleared", "", SENT_LIVE_RETAINED);
    apply("display", "1", SENT_LIVE_RETAINED);
    restart(FOLLOWERS);
    assert_int_equal(await_replays(), 3);
    apply("", "{\"text\":\"newer\"}", SENT_LIVE);

    assert_null(retained_history_note_gone(history, "page/unsure"));
    assert_null(retained_history_note_gone(history, "display"));
    assert_string_equal(retained_history_note_gone(history, "page/gone"), "page/gone");
    assert_int_equal(await_replays(), 1);
}

PANEL_TEST(any_of_an_older_files_payloads_is_a_replay_until_one_has_come)
{
    struct cause cause;
    start();
    json_t *file = json_array();
    static const char *const lists[][2] = {{"1", "2"}, {"3", "3"}};
    for (size_t i = 0; i < COUNT(lists); i++)
        json_array_append_new(file, json_pack("{ss ss s[II]}", "topic", "rtl/a", "target",
                                              FOLLOWED_BY_WILDCARD, "payloads",
                                              (json_int_t)fingerprint(lists[i][0], 1),
                                              (json_int_t)fingerprint(lists[i][1], 1)));
    retained_history_free(history);
    history = retained_history_restore(file, fixture.layout->panels, &cause);
    json_decref(file);
    restart(FOLLOWERS);
    assert_true(skips("rtl/a", "1") && skips("rtl/a", "2") && skips("rtl/a", "3"));
    assert_false(skips("rtl/a", "4"));
    struct message replay = message_of("rtl/a", "2", SENT_FROM_STORE);
    retained_history_note(history, FOLLOWED_BY_WILDCARD, &replay);
    assert_true(skips("rtl/a", "2"));
    assert_false(skips("rtl/a", "1"));
}

PANEL_TEST(a_malformed_list_is_refused)
{
    static const char *const texts[] = {
        "{}", "[1]", JSON([ {"topic" : "t", "target" : "", "payloads" : ["1"]} ]),
        JSON([ {"topic" : "t", "target" : "", "payloads" : [], "on_broker" : 1} ])};
    start();
    for (size_t i = 0; i < COUNT(texts); i++) {
        struct cause cause;
        json_t *file = json_loads(texts[i], 0, NULL);
        assert_non_null(file);
        assert_null(retained_history_restore(file, fixture.layout->panels, &cause));
        json_decref(file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        panel_test(only_the_latest_retained_payload_is_a_replay),
        panel_test(under_3_1_1_only_the_last_message_is_a_replay),
        panel_test(a_repeat_that_the_file_would_take_for_old_hurries_the_save),
        panel_test(other_targets_do_not_hurry_it_but_a_restart_does),
        panel_test(what_the_layout_loses_is_forgotten),
        panel_test(a_wildcard_with_many_topics_evicts_only_its_own),
        panel_test(only_what_the_broker_surely_retained_is_awaited),
        panel_test(any_of_an_older_files_payloads_is_a_replay_until_one_has_come),
        panel_test(a_malformed_list_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
