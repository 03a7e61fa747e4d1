#include <stdio.h>

#include "fake_network.h"

#define MAX_AGE (5 * SECOND)

static int start_online(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    let_pass(100 * SECOND);
    return 0;
}

static void assert_arrived(unsigned count, const int *seqs)
{
    assert_int_equal(network.arrival_count, count);
    for (unsigned i = 0; i < count; i++)
        assert_int_equal(network.arrivals[i].seq, seqs[i]);
}

static void an_event_leaves_at_once_with_its_number_and_time(void **state)
{
    (void)state;
    let_pass(250 * MILLISECOND);
    press("k1");
    assert_string_equal(network.arrivals[0].payload,
                        "{\"seq\":1,\"time\":\"2001-09-09T02:05:00.250Z\"}");
    let_pass(100 * SECOND);
    assert_arrived(1, (int[]){1});
    assert_int_equal(network.logins, 1);
}

static void a_plain_message_keeps_its_place_and_takes_no_number(void **state)
{
    (void)state;
    set_host('a', HOST_REFUSES);
    press("k1");
    outbox_add_message(network.outbox, "lamp/set", "TOGGLE", monotonic_now());
    press("k2");
    set_host('a', HOST_UP);
    let_pass(SECOND);
    assert_arrived(3, (int[]){1, 0, 2});
    assert_string_equal(network.arrivals[1].payload, "TOGGLE");
}

static void a_dead_connection_is_replaced_after_two_seconds(void **state)
{
    (void)state;
    forget_connection();
    press("k1");
    let_pass(2 * SECOND);
    assert_int_equal(network.logins, 1);
    let_pass(200 * MILLISECOND);
    assert_arrived(1, (int[]){1});
    assert_int_equal(outbox_dropped(network.outbox), 0);
}

static void a_short_key_max_age_leaves_time_for_a_second_try(void **state)
{
    (void)state;
    outbox_attach(network.outbox, network.mqtt, SECOND);
    forget_connection();
    press("k1");
    let_pass(SECOND);
    assert_arrived(1, (int[]){1});
}

static void a_press_after_a_long_outage_dials_at_once(void **state)
{
    (void)state;
    set_host('a', HOST_REFUSES);
    let_pass(600 * SECOND);
    for (unsigned attempts = network.attempts; network.attempts == attempts;)
        let_pass(MILLISECOND);
    let_pass(100 * MILLISECOND);
    set_host('a', HOST_UP);
    let_pass(300 * MILLISECOND);
    press("k1");
    let_pass(4 * network.round_trip);
    assert_arrived(1, (int[]){1});
}

static void an_event_past_key_max_age_is_dropped_and_counted(void **state)
{
    (void)state;
    set_host('a', HOST_REFUSES);
    press("k1");
    let_pass(SECOND);
    press("k2");
    let_pass(MAX_AGE - SECOND);
    assert_int_equal(outbox_dropped(network.outbox), 0);
    let_pass(1);
    assert_int_equal(outbox_dropped(network.outbox), 1);
    set_host('a', HOST_UP);
    let_pass(100 * SECOND);
    assert_arrived(1, (int[]){2});
}

static void an_event_whose_acknowledgement_is_lost_is_sent_again(void **state)
{
    (void)state;
    network.loses_acknowledgements = true;
    press("k1");
    let_pass(SECOND);
    network.loses_acknowledgements = false;
    let_pass(100 * SECOND);
    assert_arrived(2, (int[]){1, 1});
    assert_int_equal(outbox_dropped(network.outbox), 0);
}

static void an_event_that_the_broker_refuses_is_counted_and_not_repeated(void **state)
{
    (void)state;
    network.refuses_messages = true;
    press("k1");
    let_pass(100 * SECOND);
    assert_arrived(1, (int[]){1});
    assert_int_equal(outbox_dropped(network.outbox), 1);
}

static void events_wait_for_online(void **state)
{
    (void)state;
    network.time_to_online = SECOND;
    set_host('a', HOST_REFUSES);
    press("k1");
    set_host('a', HOST_UP);
    let_pass(MAX_AGE);
    assert_arrived(1, (int[]){1});
    assert_true(network.arrivals[0].was_online);
}

static void an_event_about_to_expire_does_not_wait_for_online(void **state)
{
    (void)state;
    network.time_to_online = 1900 * MILLISECOND;
    set_host('a', HOST_REFUSES);
    press("k1");
    let_pass(3500 * MILLISECOND);
    set_host('a', HOST_UP);
    let_pass(MAX_AGE);
    assert_arrived(1, (int[]){1});
    assert_false(network.arrivals[0].was_online);
}

static void events_of_one_key_are_spaced_and_others_are_not(void **state)
{
    (void)state;
    press("k1");
    press("k2");
    press("k1");
    let_pass(SECOND);
    assert_arrived(3, (int[]){1, 2, 3});
    assert_int_equal(network.arrivals[1].at, network.arrivals[0].at);
    assert_int_equal(network.arrivals[2].at - network.arrivals[0].at, 10 * MILLISECOND);
}

static void a_full_outbox_drops_the_oldest_and_sends_ten_at_a_time(void **state)
{
    (void)state;
    set_host('a', HOST_REFUSES);
    for (int i = 0; i < 1030; i++) {
        char topic[16];
        snprintf(topic, sizeof topic, "k%d", i);
        press(topic);
    }
    assert_int_equal(outbox_dropped(network.outbox), 6);
    set_host('a', HOST_UP);
    let_pass(MAX_AGE);
    assert_int_equal(network.arrival_count, 1024);
    for (int i = 0; i < 1024; i++)
        assert_int_equal(network.arrivals[i].seq, 7 + i);
    assert_int_equal(network.most_in_flight, 10);
}

static void a_backlog_of_one_key_is_not_lost_to_the_spacing(void **state)
{
    (void)state;
    for (int i = 0; i < 1000; i++)
        press("k1");
    let_pass(2 * MAX_AGE);
    assert_int_equal(network.arrival_count, 1000);
}

static void a_stall_of_the_daemon_is_not_blamed_on_the_broker(void **state)
{
    (void)state;
    network.round_trip = 3 * SECOND; /* the answer is read just after the outbox's timer runs */
    press("k1");
    stall_for(3 * SECOND);
    let_pass(100 * SECOND);
    assert_arrived(1, (int[]){1});
    assert_int_equal(network.logins, 1);
}

static void a_very_slow_link_gets_its_answer_in_the_end(void **state)
{
    (void)state;
    outbox_attach(network.outbox, network.mqtt, 600 * SECOND);
    network.round_trip = 5 * SECOND;
    press("k1");
    let_pass(300 * SECOND);
    unsigned logins = network.logins, arrivals = network.arrival_count;
    let_pass(600 * SECOND);
    assert_int_equal(network.logins, logins);
    assert_int_equal(network.arrival_count, arrivals);
    assert_int_equal(outbox_dropped(network.outbox), 0);
}

static void a_plain_message_whose_acknowledgement_is_lost_is_counted_and_not_repeated(void **state)
{
    (void)state;
    press("k1");
    outbox_add_message(network.outbox, "lamp/set", "TOGGLE", monotonic_now());
    let_pass(network.round_trip);
    forget_connection();
    let_pass(100 * SECOND);
    assert_arrived(2, (int[]){1, 0});
    assert_int_equal(outbox_dropped(network.outbox), 1);
}

static void an_unanswered_plain_message_does_not_keep_a_dead_connection(void **state)
{
    (void)state;
    outbox_attach(network.outbox, network.mqtt, 15 * SECOND);
    forget_connection();
    outbox_add_message(network.outbox, "lamp/set", "TOGGLE", monotonic_now());
    press("k2");
    let_pass(2200 * MILLISECOND);
    assert_arrived(1, (int[]){1});
}

static void a_plain_message_is_not_spent_on_a_dead_connection(void **state)
{
    (void)state;
    forget_connection();
    press("k1");
    outbox_add_message(network.outbox, "lamp/set", "TOGGLE", monotonic_now());
    let_pass(100 * SECOND);
    assert_arrived(2, (int[]){1, 0});
    assert_int_equal(outbox_dropped(network.outbox), 0);
}

static void in_a_flood_no_event_waits_for_the_acknowledgements(void **state)
{
    (void)state;
    network.is_flooded = true;
    for (unsigned i = 0; i < 30; i++) {
        press("k1");
        assert_int_equal(network.arrival_count, i + 1);
        assert_int_equal(network.arrivals[i].wants_answer, i < 10);
        let_pass(SECOND);
    }
    assert_int_equal(network.logins, 1);
}

static void a_flush_spaces_events_until_its_deadline_and_then_sends_the_rest(void **state)
{
    (void)state;
    int64_t began = monotonic_now();
    for (int i = 0; i < 30; i++)
        press("k1");
    outbox_flush(network.outbox, began + 100 * MILLISECOND);
    assert_int_equal(monotonic_now(), began + 100 * MILLISECOND);
    assert_int_equal(network.arrival_count, 30);
    for (int i = 0; i < 30; i++) {
        assert_int_equal(network.arrivals[i].seq, i + 1);
        assert_int_equal(network.arrivals[i].at - began, MILLISECOND * 10 * earlier(i, 10));
    }
    let_pass(100 * SECOND);
    assert_int_equal(network.arrival_count, 30);
}

static void a_flush_sends_nothing_that_is_too_old(void **state)
{
    (void)state;
    press("k1");
    press("k1");
    stall_for(MAX_AGE + 1);
    outbox_flush(network.outbox, NEVER);
    assert_arrived(1, (int[]){1});
}

static void a_flush_in_an_outage_neither_waits_nor_drops(void **state)
{
    (void)state;
    set_host('a', HOST_REFUSES);
    press("k1");
    int64_t began = monotonic_now();
    outbox_flush(network.outbox, began + SECOND);
    assert_int_equal(monotonic_now(), began);
    set_host('a', HOST_UP);
    let_pass(SECOND);
    assert_arrived(1, (int[]){1});
}

static void check_outage(unsigned seed)
{
    network_start("a", MAX_AGE);
    network.random_state = seed;
    network.round_trip = MILLISECOND + random_below(100 * MILLISECOND);
    let_pass(SECOND + random_below(120 * SECOND));
    enum host_state fault = random_below(2) ? HOST_REFUSES : HOST_SILENT;
    set_host('a', fault);
    let_pass(random_below(random_below(2) ? 3 * SECOND : 300 * SECOND));

    /* The outage ends up to 2 s before the press, or up to 7 s after it. */
    int64_t end = random_below(9 * SECOND) - 2 * SECOND;
    if (end < 0) {
        set_host('a', HOST_UP);
        let_pass(-end);
    }
    int64_t pressed = monotonic_now();
    press("k1");
    let_pass(later(end, 0));
    set_host('a', HOST_UP);
    let_pass(100 * SECOND);

    /* An unanswered SYN is repeated within 2 s; then comes the login. */
    int64_t needed =
        (fault == HOST_SILENT ? 2 * SECOND : 250 * MILLISECOND) + 5 * network.round_trip;
    if (end + needed < MAX_AGE && network.arrival_count != 1)
        fail_msg("seed %u: %u arrivals, with the broker back after %d ms", seed,
                 network.arrival_count, (int)(end / MILLISECOND));
    if (network.arrival_count && network.arrivals[0].at > pressed + MAX_AGE)
        fail_msg("seed %u: the press came late", seed);
    assert_int_equal(outbox_dropped(network.outbox), !network.arrival_count);
    assert_true(mqtt_client_is_online(network.mqtt));
    network_stop(NULL);
}

static void a_press_arrives_if_the_broker_returns_in_time_and_never_late(void **state)
{
    (void)state;
    for (unsigned seed = 1; seed <= 2000; seed++)
        check_outage(seed);
}

#define ONLINE_TEST(test) cmocka_unit_test_setup_teardown(test, start_online, network_stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ONLINE_TEST(an_event_leaves_at_once_with_its_number_and_time),
        ONLINE_TEST(a_plain_message_keeps_its_place_and_takes_no_number),
        ONLINE_TEST(a_dead_connection_is_replaced_after_two_seconds),
        ONLINE_TEST(a_short_key_max_age_leaves_time_for_a_second_try),
        ONLINE_TEST(a_press_after_a_long_outage_dials_at_once),
        ONLINE_TEST(an_event_past_key_max_age_is_dropped_and_counted),
        ONLINE_TEST(an_event_whose_acknowledgement_is_lost_is_sent_again),
        ONLINE_TEST(an_event_that_the_broker_refuses_is_counted_and_not_repeated),
        ONLINE_TEST(events_wait_for_online),
        ONLINE_TEST(an_event_about_to_expire_does_not_wait_for_online),
        ONLINE_TEST(events_of_one_key_are_spaced_and_others_are_not),
        ONLINE_TEST(a_full_outbox_drops_the_oldest_and_sends_ten_at_a_time),
        ONLINE_TEST(a_backlog_of_one_key_is_not_lost_to_the_spacing),
        ONLINE_TEST(a_stall_of_the_daemon_is_not_blamed_on_the_broker),
        ONLINE_TEST(a_very_slow_link_gets_its_answer_in_the_end),
        ONLINE_TEST(a_plain_message_whose_acknowledgement_is_lost_is_counted_and_not_repeated),
        ONLINE_TEST(an_unanswered_plain_message_does_not_keep_a_dead_connection),
        ONLINE_TEST(a_plain_message_is_not_spent_on_a_dead_connection),
        ONLINE_TEST(in_a_flood_no_event_waits_for_the_acknowledgements),
        ONLINE_TEST(a_flush_spaces_events_until_its_deadline_and_then_sends_the_rest),
        ONLINE_TEST(a_flush_sends_nothing_that_is_too_old),
        ONLINE_TEST(a_flush_in_an_outage_neither_waits_nor_drops),
        cmocka_unit_test_teardown(a_press_arrives_if_the_broker_returns_in_time_and_never_late,
                                  network_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
