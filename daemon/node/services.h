/* What the node lends to its parts. Only node.c changes it, at the start and on a reload. */
#pragma once

#include "hardware/hardware.h"
#include "loop/clock_watch.h"
#include "mqtt/client.h"
#include "mqtt/outbox.h"
#include "node/refusals.h"
#include "node/repaint.h"
#include "state/saver.h"
#include "value/rules.h"

struct services {
    sd_event *event;
    struct layout *layout;
    char *topic;                   /* NODE */
    struct simulation *simulation; /* NULL on real hardware */
    struct clock_watch *clock_watch;
    struct hardware *hardware;
    struct repaints *repaints;
    struct mqtt_client *mqtt;
    struct outbox *outbox;
    struct refusals *refusals;
    struct saver *saver;
    struct value_store *values;
    struct rules *rules;
    struct value_runtime *value_runtime;
    /* value_runtime_act(), for the panels, which the values' runtime itself calls upon. */
    void (*act)(struct value_runtime *runtime, const struct action_list *actions, const char *topic,
                int64_t made);
};
