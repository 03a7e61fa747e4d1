/* Announces each panel to Home Assistant as a device, and removes what is gone. */
#pragma once

#include <jansson.h>

#include "mqtt/client.h"

struct discovery;

struct discovery_handlers {
    /* Home Assistant has just started, so fresh counters are worth sending. */
    void (*publish_stats)(void *context);
    /*
     * Home Assistant may just have subscribed. Publish again each state whose payload is empty,
     * as a broker does not retain those. Do the same with PANEL/state where pages are configured:
     * Home Assistant may have compared the last one with an old list of pages. Likewise each
     * PANEL/value/NAME, with an old range or old options.
     */
    void (*repeat_state)(void *context);
};

struct discovery *discovery_new(sd_event *event, const struct discovery_handlers *handlers,
                                void *context);
void discovery_free(struct discovery *discovery);
/* Call whenever the client or the layout is replaced, connected or not. */
void discovery_attach(struct discovery *discovery, struct mqtt_client *mqtt,
                      const struct layout *layout);

/* Call on each connect and after each reload. It also removes what this run no longer has. */
void discovery_announce(struct discovery *discovery);
/* Removes what an earlier run's NODE/info had and the layout lacks. It may be any JSON. */
void discovery_remove_old(struct discovery *discovery, const json_t *old_info);
/* Removes every device. Call before leaving a connection under a name that is given up. */
void discovery_withdraw(struct discovery *discovery);

/* Give it every message that is no command. */
void discovery_handle(struct discovery *discovery, const struct message *message);
/* Give it each NODE/stats, of which it keeps a retained copy for the sensors. */
void discovery_publish_counters(struct discovery *discovery, json_t *stats);
