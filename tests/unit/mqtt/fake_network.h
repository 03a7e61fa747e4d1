/* The real outbox and dialer, over fakes of connect_attempt.c and client.c. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "fake_clock.h"
#include "mqtt/outbox.h"

#define MAX_ARRIVALS 2048
#define HOST_COUNT 3

enum host_state {
    HOST_UP,
    HOST_REFUSES, /* its connections end, and new ones fail at once */
    HOST_SILENT,  /* its connections are dead for good, and new ones get no answer */
};

struct arrival {
    int seq; /* 0 for a payload that has none */
    int64_t at;
    bool was_online; /* the broker had the connection's `online` by then */
    bool wants_answer;
    char payload[96];
};

struct network {
    /* A test may change these at any time. */
    int64_t round_trip;
    int64_t time_to_online; /* from the login */
    int64_t stall;          /* delays the next login only, as when it begins in an outage */
    bool is_flooded;        /* answers wait unread behind other messages */
    bool loses_acknowledgements, refuses_messages;
    unsigned random_state;

    struct outbox *outbox;
    struct mqtt_client *mqtt;
    struct arrival arrivals[MAX_ARRIVALS];
    unsigned arrival_count, attempts, logins, most_in_flight, warnings;
    int64_t last_attempt_at;
    char host; /* of the latest attempt */
};

extern struct network network;

/* `hosts` is "a", or "a, b, c". Every host is up, and the first attempt is yet to come. */
void network_start(const char *hosts, int64_t key_max_age);
/* A cmocka teardown. */
int network_stop(void **state);

void set_host(char host, enum host_state state);
/* As after a NAT time-out: the connection passes nothing, though a new one would work. */
void forget_connection(void);
void press(const char *topic);
/* From 0 to limit - 1. */
int64_t random_below(int64_t limit);
