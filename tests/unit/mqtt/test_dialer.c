#include "fake_network.h"

#define MAX_AGE (5 * SECOND)
#define CLUSTER "a, b, c"
#define CLUSTER_MAX_AGE (15 * SECOND)

static int64_t time_to_next_attempt(void)
{
    int64_t last = network.last_attempt_at;
    while (network.last_attempt_at == last)
        let_pass(MILLISECOND);
    return network.last_attempt_at - last;
}

static void attempts_back_off_to_fifteen_seconds(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    network.round_trip = 0;
    set_host('a', HOST_REFUSES);
    let_pass(0);
    static const int64_t longest[] = {250, 500, 1000, 2000, 4000, 8000, 15000, 15000, 15000};
    for (size_t i = 0; i < sizeof longest / sizeof *longest; i++)
        assert_in_range(time_to_next_attempt(), longest[i] * MILLISECOND / 2,
                        longest[i] * MILLISECOND);
    assert_int_equal(network.warnings, 1);
}

static void a_success_ends_the_back_off(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    set_host('a', HOST_REFUSES);
    let_pass(100 * SECOND);
    set_host('a', HOST_UP);
    let_pass(100 * SECOND);
    unsigned attempts = network.attempts;
    set_host('a', HOST_REFUSES);
    let_pass(600 * MILLISECOND);
    assert_true(network.attempts >= attempts + 2);
}

static void a_hammered_key_does_not_hammer_the_broker(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    network.round_trip = 0;
    set_host('a', HOST_REFUSES);
    for (int i = 0; i < 1000; i++) {
        press("k1");
        let_pass(10 * MILLISECOND);
    }
    assert_in_range(network.attempts, 30, 50);
    let_pass(MAX_AGE);
    unsigned attempts = network.attempts;
    let_pass(60 * SECOND);
    assert_in_range(network.attempts - attempts, 4, 8);
}

static void a_daemon_that_lost_its_name_is_slow_to_take_it_back(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    let_pass(SECOND);
    dialer_note_duplicate_node(mqtt_client_dialer(network.mqtt));
    set_host('a', HOST_REFUSES);
    set_host('a', HOST_UP);
    assert_in_range(time_to_next_attempt(), 16 * SECOND, 31 * SECOND);
}

static void a_member_that_dies_is_left_for_the_next(void **state)
{
    (void)state;
    network_start(CLUSTER, MAX_AGE);
    let_pass(100 * SECOND);
    char first = network.host;
    set_host(first, HOST_REFUSES);
    let_pass(300 * MILLISECOND);
    assert_true(mqtt_client_is_online(network.mqtt));
    assert_int_not_equal(network.host, first);
    assert_int_equal(network.attempts, 2);
}

static void hosts_are_tried_in_the_order_written(void **state)
{
    (void)state;
    network_start("b, c, a", MAX_AGE);
    set_host('b', HOST_SILENT);
    let_pass(4200 * MILLISECOND);
    assert_true(mqtt_client_is_online(network.mqtt));
    assert_int_equal(network.host, 'c');
}

static void a_press_finds_the_one_member_that_is_left(void **state)
{
    (void)state;
    for (unsigned faults = 0; faults < 8; faults++) {
        network_start(CLUSTER, CLUSTER_MAX_AGE);
        let_pass(100 * SECOND);
        set_host(faults & 4 ? 'b' : 'c', faults & 2 ? HOST_SILENT : HOST_REFUSES);
        set_host('a', faults & 1 ? HOST_SILENT : HOST_REFUSES);
        press("k1");
        let_pass(CLUSTER_MAX_AGE);
        assert_int_equal(network.arrival_count, 1);
        network_stop(NULL);
    }
}

static void a_cluster_behind_a_slow_link_is_reached(void **state)
{
    (void)state;
    network_start(CLUSTER, MAX_AGE);
    network.round_trip = 4 * SECOND;
    let_pass(60 * SECOND);
    assert_true(mqtt_client_is_online(network.mqtt));
}

static void presses_do_not_keep_a_slow_link_from_connecting(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    network.round_trip = 1500 * MILLISECOND;
    for (int i = 0; i < 60; i++) {
        press("k1");
        let_pass(500 * MILLISECOND);
    }
    assert_true(mqtt_client_is_online(network.mqtt));
    assert_true(network.arrival_count > 0);
}

static void a_press_does_not_restart_a_slow_attempt(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    network.stall = 3 * SECOND;
    for (int i = 0; i < 3; i++) {
        let_pass(900 * MILLISECOND);
        press("k1");
    }
    let_pass(SECOND);
    assert_int_equal(network.attempts, 1);
    assert_int_equal(network.arrival_count, 3);
}

static void reconnect_with_stall(int64_t stall)
{
    set_host('a', HOST_REFUSES);
    set_host('a', HOST_UP);
    network.stall = stall;
    let_pass(100 * SECOND);
    assert_true(mqtt_client_is_online(network.mqtt));
}

static void go_silent_for(int64_t duration)
{
    set_host('a', HOST_REFUSES);
    set_host('a', HOST_SILENT);
    let_pass(duration);
}

static void assert_delivered_after_outage(void)
{
    unsigned arrivals = network.arrival_count;
    set_host('a', HOST_UP);
    let_pass(300 * MILLISECOND);
    press("k1");
    let_pass(MAX_AGE);
    assert_int_equal(network.arrival_count, arrivals + 1);
}

static void a_stalled_login_does_not_cost_a_press_after_the_next_outage(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    network.stall = 15 * SECOND;
    let_pass(100 * SECOND);
    for (int64_t outage = SECOND; outage < 80 * SECOND; outage += 3 * SECOND) {
        go_silent_for(outage);
        assert_delivered_after_outage();
        reconnect_with_stall(15 * SECOND);
    }
}

static void nor_one_made_just_before_that_outage_ends(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    let_pass(100 * SECOND);
    reconnect_with_stall(15 * SECOND);
    go_silent_for(10 * SECOND);
    press("k1");
    let_pass(2 * SECOND);
    set_host('a', HOST_UP);
    let_pass(MAX_AGE);
    assert_int_equal(network.arrival_count, 1);
}

static void vain_presses_in_an_outage_do_not_cost_the_one_after_it(void **state)
{
    (void)state;
    for (int64_t pause = MAX_AGE; pause < 90 * SECOND; pause += 3 * SECOND) {
        network_start("a", MAX_AGE);
        let_pass(100 * SECOND);
        go_silent_for(0);
        for (int i = 0; i < 30; i++) {
            press("k1");
            let_pass(2 * SECOND);
        }
        let_pass(pause);
        assert_delivered_after_outage();
        network_stop(NULL);
    }
}

static void a_link_that_is_always_slow_gets_the_time_that_its_login_needs(void **state)
{
    (void)state;
    network_start("a", MAX_AGE);
    network.round_trip = 1400 * MILLISECOND;
    let_pass(100 * SECOND);
    go_silent_for(10 * SECOND);
    set_host('a', HOST_UP);
    let_pass(30 * SECOND);
    assert_true(mqtt_client_is_online(network.mqtt));
    assert_int_equal(network.logins, 2);
}

#define TEST(test) cmocka_unit_test_teardown(test, network_stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(attempts_back_off_to_fifteen_seconds),
        TEST(a_success_ends_the_back_off),
        TEST(a_hammered_key_does_not_hammer_the_broker),
        TEST(a_daemon_that_lost_its_name_is_slow_to_take_it_back),
        TEST(a_member_that_dies_is_left_for_the_next),
        TEST(hosts_are_tried_in_the_order_written),
        TEST(a_press_finds_the_one_member_that_is_left),
        TEST(a_cluster_behind_a_slow_link_is_reached),
        TEST(presses_do_not_keep_a_slow_link_from_connecting),
        TEST(a_press_does_not_restart_a_slow_attempt),
        TEST(a_stalled_login_does_not_cost_a_press_after_the_next_outage),
        TEST(nor_one_made_just_before_that_outage_ends),
        TEST(vain_presses_in_an_outage_do_not_cost_the_one_after_it),
        TEST(a_link_that_is_always_slow_gets_the_time_that_its_login_needs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
